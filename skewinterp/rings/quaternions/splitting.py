"""Zero divisors of the algebra (a, b) over a number field K = ℚ[z]/(p).

Whether there are any is a local question. To find one is to solve the norm equation
x² - a·y² = b·c² in K, for then x + y·i + c·j has norm 0 (Koprowski, arXiv:2305.02072).
That needs a class group, and is done by PARI, in splitting.gp. Its answer is checked here.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from importlib.resources import files

from skewinterp.errors import SkewInterpError, UnsupportedError
from skewinterp.notation import brief, format_rational
from skewinterp.rings.fields.hilbert_symbols import is_division
from skewinterp.rings.fields.rationals import RationalField, to_flint_polynomial
from skewinterp.rings.fields.scalars import exact_value
from skewinterp.rings.pari import has_pari, run_pari
from skewinterp.rings.quaternions.element import Algebra, Quaternion, norm


def _rationals(ring: Algebra, p: Sequence[Quaternion]) -> list[Fraction]:
    if not isinstance(ring.field, RationalField):
        raise UnsupportedError(
            f"a central factor of degree {len(p) - 1} can be split over ℚ only, "
            f"not over {ring.field}"
        )
    return [exact_value(c.real) for c in p]


def _splitting_step(ring: Algebra, p: Sequence[Fraction]) -> int | None:
    """The largest k such that p is q(zᵏ), and the subfield ℚ[z]/(q) splits the algebra."""
    common = math.gcd(*(k for k, c in enumerate(p) if c))
    for k in range(common, 0, -1):
        even = common % k == 0 and (len(p) - 1) % (2 * k) == 0
        if even and not is_division(*map(to_flint_polynomial, (p[::k], [ring.a], [ring.b]))):
            return k
    return None


def is_split_by(ring: Algebra, p: Sequence[Quaternion]) -> bool:
    """Whether ℚ[z]/(p) splits the algebra, for a central p that is irreducible over ℚ."""
    return _splitting_step(ring, _rationals(ring, p)) is not None


def zero_divisor(ring: Algebra, p: Sequence[Quaternion]) -> list[Quaternion]:
    """An h ≠ 0 of lower degree such that p divides h·h♯, if ℚ[z]/(p) splits the algebra."""
    coefficients = _rationals(ring, p)
    if not has_pari():
        raise UnsupportedError(
            f"a central factor of degree {len(p) - 1} is reducible, and splitting it needs PARI: "
            "pip install 'skewinterp[pari]'"
        )
    step, h = _splitting_step(ring, coefficients) or 1, [ring.zero] * (len(p) - 1)
    h[::step] = _solved(ring, coefficients[::step])
    return h


def _solved(ring: Algebra, coefficients: Sequence[Fraction]) -> list[Quaternion]:
    n = len(coefficients) - 1
    # With i and j scaled by the denominators, a and b are integers.
    a, b = exact_value(ring.a), exact_value(ring.b)
    listed = ", ".join(map(format_rational, coefficients))
    squares = ", ".join(format_rational(x * x.denominator**2) for x in (a, b))
    program = files(__package__).joinpath("splitting.gp").read_text("utf-8")
    numbers = run_pari(program, f"zero_divisor([{listed}], {squares})")
    scales = 1, a.denominator, b.denominator, a.denominator * b.denominator
    h = [ring(*(c * s for c, s in zip(numbers[k::n], scales, strict=True))) for k in range(n)]
    w, x, y, z = (
        to_flint_polynomial(column) for column in zip(*(c._parts for c in h), strict=True)
    )
    s, t = (to_flint_polynomial([c]) for c in (a, b))
    if not any(h) or norm((w, x, y, z), (s, t)) % to_flint_polynomial(coefficients) != 0:
        raise SkewInterpError(f"PARI found no zero divisor modulo [{brief(listed)}]")
    return h
