"""Zeros and factors over the quaternions and over number fields, beside NumPy, Arb and PARI."""

import math
import random
import sys
from fractions import Fraction
from functools import partial

import flint
import numpy as np
from harness import EXACT, FLOAT, alone, compare, here, report, warm

from skewinterp import (
    NumberField,
    Polynomial,
    PolynomialRing,
    approximate_zeros,
    factor,
    is_irreducible,
    zeros,
)
from skewinterp.rings.quaternions.splitting import has_pari


def product(count: int, degree: int) -> Polynomial:
    """A product of random monic polynomials with small integer coordinates."""
    draw = random.Random(count)
    rows = ([[draw.randint(-9, 9) for _ in range(4)] for _ in range(degree)] for _ in range(count))
    return math.prod((EXACT([*row, 1]) for row in rows), start=EXACT.one)


def pari(setup: str, job: str, answer: str) -> tuple[float, object] | None:
    """Time a job in another process, since PARI takes over the signals of its own."""
    return here(f"from cypari import pari\n{setup}", job, answer) if has_pari() else None


def arb_classes(f: Polynomial) -> list[flint.arb]:
    """The real parts of the zeros. Arb gives neither their axes nor their kinds."""
    norm = flint.fmpz_poly([int(c.real) for c in (f * f.conjugate()).coefficients])
    with flint.ctx.workprec(256):
        return [root.real for root, _ in norm.complex_roots() if root.imag > 0]


def approximate(name: str, f: Polynomial) -> None:
    ours, found = warm(partial(approximate_zeros, f, side="left"))
    theirs, roots = warm(partial(arb_classes, f))
    with flint.ctx.workprec(300):
        reals = [flint.fmpq(*map(int, x.real.as_integer_ratio())) for x in found.isolated]
        if len(reals) != len(roots) or not all(
            any(abs(r - x) < 1e-70 for x in reals) for r in roots
        ):
            sys.exit(f"{name}: the classes differ from Arb's")
    job = f"approximate_zeros, 256 bits, {name}"
    report(job, ours, "Arb, the roots of f·f♯ only", theirs, 1, "to 1e-70")


def numpy_zeros(rows: np.ndarray) -> np.ndarray:
    """Niven's left zeros x - y·A/B, by real part. It assumes that all are simple and isolated."""
    roots = np.roots(sum(np.convolve(column, column) for column in rows[::-1].T))
    roots = np.sort(roots[roots.imag > 0])
    values = np.polynomial.polynomial.polyval(roots, rows).T
    a, b = values.real, values.imag
    axes = a[:, :1] * b[:, 1:] - b[:, :1] * a[:, 1:] + np.cross(a[:, 1:], b[:, 1:])
    return np.column_stack([roots.real, axes * (roots.imag / (b * b).sum(axis=1))[:, None]])


def rounded(degree: int) -> None:
    f = FLOAT.convert(product(1, degree) * Fraction(1, 7))
    ours, found = warm(partial(zeros, f, side="left"))
    theirs, roots = warm(
        partial(numpy_zeros, np.array(list(map(FLOAT.base.coordinates, f.coefficients))))
    )
    if abs(roots - list(map(FLOAT.base.coordinates, found.isolated))).max() > 1e-9:
        sys.exit(f"float zeros of degree {degree} differ from NumPy's")
    peer = "NumPy's eigenvalues, without kinds or checks"
    report(f"float zeros, degree {degree}", ours, peer, theirs, 1, "to 1e-9")


def factors(name: str, f: Polynomial, count: int) -> None:
    seconds, found = warm(partial(factor, f))
    if found.expand() != f or len(found.factors) != count or not is_irreducible(found.factors[0]):
        sys.exit(f"{name}: the factors are wrong")
    alone(f"factor over the quaternions, {name}", seconds, "multiplies back")


def over_number_field(name: str, modulus: str, text: str) -> None:
    """The monic factors are compared by their coordinates."""
    field = NumberField(modulus)
    seconds, found = warm(partial(factor, PolynomialRing(field, variable="x")(text)))
    ours = [[list(map(str, field.coordinates(c))) for c in g.coefficients] for g in found.factors]
    coordinates = f"[str(c.lift().polcoef(k)) for k in range({field.dimension})]"
    theirs = pari(
        f"m, f = pari({modulus!r}), pari({text!r})",
        "pari.nffactor(m, f)",
        f"sorted([{coordinates} for c in (g / g.pollead()).Vecrev()] for g in result[0])",
    )
    compare(f"factor, {name}", (seconds, sorted(ours)), "PARI", theirs, 0.1)


def random_factor(degree: int, width: int, draw: random.Random) -> str:
    terms = (f"({draw.randint(-9, 9)})*a^{m}*x^{n}" for m in range(width) for n in range(degree))
    return f"(x^{degree} + {' + '.join(terms)})"


def central(text: str) -> None:
    """With no real root, it is irreducible over the quaternions if a 2-adic degree is odd."""
    ours = warm(partial(is_irreducible, EXACT(text)))
    odd = "any(g.poldegree() % 2 for g in result[0])"
    theirs = pari(f"f = pari({text!r})", "f.factorpadic(2, 20)", odd)
    compare("is_irreducible, central of degree 64", ours, "PARI, 2-adic factors only", theirs, 1)


def run() -> None:
    for degree in 10, 100:
        rounded(degree)
    approximate("random, degree 100", product(1, 100))
    cyclotomic = " + ".join(f"a^{k}" for k in range(23))
    for name, modulus in [
        ("x¹⁶ + 1", "a^16 + 1"),
        ("x¹⁸ - x - 1", "a^18 - a - 1"),
        ("Φ₂₃", cyclotomic),
    ]:
        over_number_field(f"{name} over its own field", modulus, modulus.replace("a", "x"))
    draw = random.Random(0)
    text = "*".join(random_factor(10, 20, draw) for _ in range(2))
    over_number_field("two of degree 10 over a field of degree 20", "a^20 - a - 1", text)
    central("(z^32 + 3*z^5 + z + 1)^2 + 7*(z^7 + 5)^2")
    factors("2 factors of degree 50", product(2, 50), 2)
    factors("10 factors of degree 10", product(10, 10), 10)
    factors("50 linear factors", product(50, 1), 50)
    if has_pari():
        sextic = EXACT("z^6 - 4z^5 + 20z^4 + 4z^3 + 20z^2 - 8z + 6")
        factors("a general central sextic, with PARI", sextic, 2)
