"""Inexact `zeros`, against the exact zeros of a product whose factors are known."""

import math
from fractions import Fraction
from typing import NamedTuple

import skewinterp
from skewinterp import GMPRationals, PolynomialRing, QuaternionAlgebra

EXACT = PolynomialRing(QuaternionAlgebra(GMPRationals()))
KINDS = "real", "sphere", "repeated", "same class", "nearly real", "thin sphere", "close"


def _product(draw, degree):
    """Rational linear factors: random ones, and up to four groups of a special kind."""
    H, spread = EXACT.base, draw.choice(["normal", "normal", "circle", "off centre", "integers"])
    unit = Fraction(10) ** draw.choice([0, 0, 0, -4, 3])

    def point():
        if spread == "integers":
            return H(draw.randint(-4, 4), draw.randint(1, 4), *draw.choices(range(-4, 5), k=2))
        x = [draw.gauss() for _ in range(4)]
        if spread == "circle":
            angle = draw.uniform(0, math.pi)
            x = [math.cos(angle), *(c * math.sin(angle) / math.hypot(*x[1:]) for c in x[1:])]
        x[0] += 3 * (spread == "off centre")
        return H(*(unit * Fraction(round(997 * c) or 1, 997) for c in x))

    def group(kind):
        x, small = point(), Fraction(10) ** -draw.randint(1, 14)
        thin = x.real + x.imag * small
        return {
            "real": [H(x.real)] * draw.choice([1, 1, 2, 3]),
            "sphere": [x, x.conjugate()] * draw.choice([1, 1, 1, 2]) + [x] * draw.choice([0, 0, 1]),
            "repeated": [x] * draw.randint(2, 4),
            "same class": [x, H("1 + 2i + k") * x / H("1 + 2i + k")],
            "nearly real": [thin],
            "thin sphere": [thin, thin.conjugate()],
            "close": [x, x * (1 + small)],
        }[kind]

    groups = [group(draw.choice(KINDS)) for _ in range(draw.randint(0, 4))]
    while sum(map(len, groups)) > degree:
        groups.pop()
    groups += [[point()] for _ in range(degree - sum(map(len, groups)))]
    draw.shuffle(groups)
    leading = draw.choice([H.one, point()])
    return math.prod((EXACT.gen() - x for xs in groups for x in xs), start=EXACT(leading))


class _Found(NamedTuple):
    """A class with zeros, in exact numbers. `key` is its zero, or its class polynomial."""

    sphere: bool
    count: int
    real: Fraction
    norm: Fraction
    key: object


def _classes(found):
    for key, count in found.multiplicities.items():
        if key in found.spherical:
            p = EXACT.convert(key)
            yield _Found(True, count, -p[1].real / 2, p[0].real, p)
        else:
            x = EXACT.base.convert(key)
            yield _Found(False, count, x.real, x.norm(), x)


def _near(ours, theirs, tolerance):
    return (ours.real - theirs.real) ** 2 <= tolerance**2 * theirs.norm and (
        abs(ours.norm - theirs.norm) <= 2 * tolerance * theirs.norm
    )


def _same(ours, theirs, tolerance):
    if ours[:2] != theirs[:2] or not _near(ours, theirs, tolerance):
        return False
    return ours.sphere or (ours.key - theirs.key).norm() <= tolerance**2 * theirs.norm


def _vanishes(f, found, side, error):
    """Whether f is zero there, up to this relative error of its terms."""
    terms = sum(abs(c) * float(found.norm) ** (k / 2) for k, c in enumerate(f.coefficients))
    value = (f % found.key)[0] if found.sphere else f.evaluate(found.key, side=side)
    return value.norm() <= (error * Fraction(terms)) ** 2


def zeros(draw, ring, size):
    """The rounded product has the exact one's kinds and multiplicities, and a third of its digits.

    Distinct classes may come back as one only where rounding cannot tell them apart: they agree to
    a seventh of the digits, and f vanishes there to within 32 units in the last place of its terms.
    """
    f, side = _product(draw, size), draw.choice(["left", "right"])
    unit = Fraction(2) ** -getattr(ring.base.field, "precision", 53)
    sure, close = (Fraction(2) ** -(unit.denominator.bit_length() // n) for n in (3, 7))
    found = list(_classes(skewinterp.zeros(ring.convert(f), side=side)))
    wanted = list(_classes(skewinterp.zeros(f, side=side)))
    assert sum(x.count for x in found) == size, "the multiplicities do not add up to the degree"
    lost = [y for y in wanted if not any(_same(x, y, sure) for x in found)]
    merged = [x for x in found if not any(_same(x, y, sure) for y in wanted)]
    for x in merged:
        parts = [y for y in lost if _near(x, y, close)]
        thin = len(parts) == 1 and parts[0].norm != parts[0].real ** 2 and x.norm == x.real**2
        assert len(parts) > 1 or thin, f"{x.key} with multiplicity {x.count} is no zero of f"
        assert sum(y.count for y in parts) >= x.count, f"{x.key} has too high a multiplicity"
        assert _vanishes(f, x, side, 32 * unit), f"distinct zeros are merged into {x.key}"
    return not merged
