"""Inexact `zeros` and `factor`, against a product whose linear factors are known."""

import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import skewinterp as si
from sweep import data
from sweep.data import EXACT, SIDES, H
from sweep.judge import beside, exact, is_monic, operation

KINDS = "real", "sphere", "repeated", "same class", "nearly real", "thin sphere", "close"


def _roots(draw, degree):
    """Rational roots: random ones, and up to four groups of a special kind.

    For a real polynomial, those that are not real come with their conjugates.
    """
    spread = draw.choice(["normal", "normal", "circle", "off centre", "integers"])
    unit, count = Fraction(10) ** draw.choice([0, 0, 0, -4, 3]), max(draw.dimension, 2)

    def point():
        if spread == "integers":
            others = draw.choices(range(-4, 5), k=count - 2)
            return H(draw.randint(-4, 4), draw.randint(1, 4), *others)
        x = [draw.gauss() for _ in range(count)]
        if spread == "circle":
            angle = draw.uniform(0, math.pi)
            x = [math.cos(angle), *(c * math.sin(angle) / math.hypot(*x[1:]) for c in x[1:])]
        x[0] += 3 * (spread == "off centre")
        return H(*(unit * Fraction(round(997 * c) or 1, 997) for c in x))

    def group(kind):
        x, small = point(), Fraction(10) ** -draw.randint(1, 14)
        thin = x.real + x.imag * small
        found = {
            "single": [x],
            "real": [H(x.real)] * draw.choice([1, 1, 2, 3]),
            "sphere": [x, x.conjugate()] * draw.choice([1, 1, 1, 2]) + [x] * draw.choice([0, 0, 1]),
            "repeated": [x] * draw.randint(2, 4),
            "same class": [x, data.equivalent(draw, x)],
            "nearly real": [thin],
            "thin sphere": [thin, thin.conjugate()],
            "close": [x, x * (1 + small)],
        }[kind]
        if draw.dimension == 1:
            return found + [y.conjugate() for y in found if y.imag]
        return found

    groups = [group(draw.choice(KINDS)) for _ in range(draw.randint(0, 4))]
    while sum(map(len, groups)) > degree:
        groups.pop()
    while room := degree - sum(map(len, groups)):
        groups.append(single if len(single := group("single")) <= room else [H(single[0].real)])
    draw.shuffle(groups)
    return [x for xs in groups for x in xs]


class _Found(NamedTuple):
    """A class with zeros, in exact numbers. `key` is its zero, or its class polynomial."""

    sphere: bool
    count: int
    real: Fraction
    norm: Fraction
    key: object


def _classes(multiplicities):
    for key, count in multiplicities.items():
        if isinstance(p := exact(key), si.Polynomial):
            yield _Found(True, count, -p[1].real / 2, p[0].real, p)
        else:
            yield _Found(False, count, p.real, p.norm(), p)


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


@operation(share=1)
def factor(case):
    """The leading coefficient times monic irreducibles, whose product is f beside its terms."""
    draw = case.draw
    special = data.element(draw) * data.product(_roots(draw, case.size))
    f, binary = case.rounded(draw.choice([special, *data.polynomials(draw, case.size)]))
    found = si.factor(f)
    unit, factors = EXACT(exact(found.unit)), exact(found.factors)
    for p in factors:
        assert is_monic(p), "a factor is not monic"
        no_real_root = draw.dimension == 1 and p.degree == 2 and p[1].norm() < 4 * p[0].real
        assert p.degree == 1 or no_real_root, "a factor is not irreducible"
    error = beside(math.prod(factors, start=unit) - binary, [binary], [unit, *factors])
    case.require(error, case.tolerance, "the product is off")


@operation(share=1)
def zeros(case):
    """The rounded product has the exact one's kinds and multiplicities, and a third of its digits.

    Distinct classes may come back as one only where rounding cannot tell them apart: they agree to
    a seventh of the digits, and f vanishes there to within 32 units in the last place of its terms.
    """
    draw, side = case.draw, case.draw.choice(SIDES)
    roots = _roots(draw, case.size)
    f = draw.choice([H.one, data.element(draw, 20)]) * data.product(roots)
    rounded, binary = case.rounded(f)
    result = si.zeros(rounded, side=side)
    multiplicities = dict(result.multiplicities)
    assert {*result.isolated, *result.spherical} == set(multiplicities), "the lists differ"
    if draw.dimension == 1:
        multiplicities |= Counter(p for p in si.factor(rounded).factors if p.degree == 2)
        multiplicities = {x: n * getattr(x, "degree", 1) for x, n in multiplicities.items()}
    known = Counter(roots) if draw.dimension == 2 else si.zeros(f, side=side).multiplicities
    found, wanted = list(_classes(multiplicities)), list(_classes(known))
    assert sum(x.count for x in found) == f.degree, "the multiplicities do not add up to the degree"
    unit, sure, close = (Fraction(2) ** -((case.precision + (n > 1)) // n) for n in (1, 3, 7))
    lost = [y for y in wanted if not any(_same(x, y, sure) for x in found)]
    merged = [x for x in found if not any(_same(x, y, sure) for y in wanted)]
    for x in merged:
        parts = [y for y in lost if _near(x, y, close)]
        thin = len(parts) == 1 and parts[0].norm != parts[0].real ** 2 and x.norm == x.real**2
        assert len(parts) > 1 or thin, f"{x.key} with multiplicity {x.count} is no zero of f"
        assert sum(y.count for y in parts) >= x.count, f"{x.key} has too high a multiplicity"
        assert _vanishes(f, x, side, 32 * unit), f"distinct zeros are merged into {x.key}"
    if draw.dimension == 4:
        factors = exact(result.factors)
        assert sum(p.degree == 1 for p in factors) == f.degree, "the factors are not linear"
        error = beside(math.prod(factors) - binary, [binary], factors)
        case.require(error, case.tolerance, "the product is off")
    return not merged
