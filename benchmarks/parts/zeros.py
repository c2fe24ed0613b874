"""Zeros and factors over the quaternions, beside the release and beside Arb."""

import math
import random
import sys
from fractions import Fraction
from functools import partial

import flint
from harness import EXACT, FLOAT, duration, release, report, row, warm

from skewinterp import Polynomial, approximate_zeros, factor, is_irreducible, zeros
from skewinterp.rings.pari import has_pari


def monic(degree: int, draw: random.Random) -> Polynomial:
    return EXACT([*([draw.randint(-9, 9) for _ in range(4)] for _ in range(degree)), 1])


def product(count: int, degree: int) -> Polynomial:
    draw = random.Random(count)
    return math.prod((monic(degree, draw) for _ in range(count)), start=EXACT.one)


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
    row(("job", "skewinterp", "Arb, roots of f·f♯ only"), job, duration(ours), duration(theirs))


def rounded(degree: int) -> None:
    f = FLOAT.convert(product(1, degree) * Fraction(1, 7))
    ours, found = warm(partial(zeros, f, side="left"))
    setup = f"f = PolynomialRing(backend('float'))({str(f)!r})"
    theirs = release(setup, "zeros(f, side='left')", "[x.real for x in result.isolated]")
    if theirs and any(
        abs(x.real - y) > 1e-12 for x, y in zip(found.isolated, theirs[1], strict=True)
    ):
        sys.exit(f"float zeros of degree {degree} differ from the release's")
    report(f"float zeros, degree {degree}", ours, "release", theirs and theirs[0], 1, "to 1e-12")


def factors(name: str, f: Polynomial, count: int) -> None:
    seconds, found = warm(partial(factor, f))
    if found.expand() != f or len(found.factors) != count or not is_irreducible(found.factors[0]):
        sys.exit(f"{name}: the factors are wrong")
    row(("job", "skewinterp", "answer"), f"factor, {name}", duration(seconds), "multiplies back")


def run() -> None:
    approximate("random, degree 100", product(1, 100))
    approximate("50 quadratic factors, plus 1", product(50, 2) + 1)
    for degree in 10, 100:
        rounded(degree)
    factors("2 factors of degree 50", product(2, 50), 2)
    factors("10 factors of degree 10", product(10, 10), 10)
    factors("50 linear factors", product(50, 1), 50)
    if has_pari():
        factors("z⁴ + z + 1, with PARI", EXACT("z^4 + z + 1"), 2)
        sextic = EXACT("z^6 - 4z^5 + 20z^4 + 4z^3 + 20z^2 - 8z + 6")
        factors("a general central sextic, with PARI", sextic, 2)
