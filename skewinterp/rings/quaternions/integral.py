"""Rational quaternions as integer ones over a denominator, and polynomials with such coefficients.

Arithmetic on fractions takes a gcd in every operation. Here the denominators are cleared once, the
work is done in integers, and the results are reduced together at the end.

A polynomial is a list of its coefficients, each a tuple of four integers. For FLINT it is turned
into `columns`: one quaternion whose four coordinates are polynomials over ℤ.

Division is on the right side. If f = q·g + r, and g♯ is the conjugate of g, then
f·g♯ = q·(g·g♯) + r·g♯, where g·g♯ is central. So q comes from four commutative divisions.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import starmap

from skewinterp import tuning
from skewinterp.linalg.reconstruction import TaskMap, lowest_terms
from skewinterp.rings.fields.rationals import RationalField, over_common_denominator
from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import (
    Algebra,
    Four,
    Quaternion,
    Squares,
    by_fours,
    norm,
    product,
)


class Order:
    """The integer combinations of 1, d·i, e·j and d·e·k, for d and e the denominators of a and b.

    They form an order in the algebra (a, b) over ℚ. Its elements are tuples of four integers.

    Attributes:
        scales: 1, d, e and d·e.
        squares: The squares of d·i and e·j, as `product` takes them.
    """

    def __init__(self, ring: Algebra, field: RationalField) -> None:
        self.ring, self.field = ring, field
        d, e = int(ring.a.denominator), int(ring.b.denominator)
        self.scales = (1, d, e, d * e)
        squares = int(ring.a * d * d), int(ring.b * e * e)
        self.squares = None if squares == (-1, -1) else squares

    def integral(self, elements: Sequence[Quaternion]) -> tuple[list[Four], int]:
        """The elements times their common denominator, and that denominator."""
        scalars = [c for x in elements for c in x._parts]
        if self.scales[3] > 1:
            scalars = [c / self.scales[n % 4] for n, c in enumerate(scalars)]
        numerators, denominator = over_common_denominator(scalars)
        return by_fours(numerators), denominator

    def elements(self, numerators: Sequence[int], denominator: int) -> list[Quaternion]:
        """The inverse of `integral`, with all coordinates in one list."""
        if self.scales[3] > 1:
            numerators = [c * self.scales[n % 4] for n, c in enumerate(numerators)]
        return self.quotients(numerators, denominator)

    def quotients(
        self, numerators: Sequence[int], denominator: int, run: TaskMap = map
    ) -> list[Quaternion]:
        """`elements`, for coordinates in the algebra's own basis 1, i, j, k."""
        if denominator.bit_length() < tuning.BATCH_REDUCTION_BITS:
            scalars = self.field.quotients(numerators, denominator)
        else:
            scalars = list(
                starmap(self.field.coprime_quotient, lowest_terms(numerators, denominator, run))
            )
        return [Quaternion(self.ring, parts) for parts in by_fours(scalars)]


def bar(x: Four) -> Four:
    """The conjugate."""
    return x[0], -x[1], -x[2], -x[3]


def columns(f: Sequence[Four]) -> Four:
    """A non-zero f as a quaternion whose coordinates are FLINT's polynomials."""
    from flint import fmpz_poly

    w, x, y, z = (fmpz_poly(list(map(int, column))) for column in zip(*f, strict=True))
    return w, x, y, z


def flattened(f: Four) -> list[int]:
    """The coordinates of all coefficients of a polynomial in `columns`, in one list."""
    from gmpy2 import mpz

    numbers = [mpz(0)] * 4 * max(map(len, f))
    for n, column in enumerate(f):
        numbers[n : 4 * len(column) : 4] = map(mpz, map(int, column.coeffs()))
    return numbers


def _with_central_divisor(f: Four, g: Four, squares: Squares) -> tuple[Four, Scalar]:
    """A dividend and a central divisor whose quotient is that of f by g."""
    return (product(f, bar(g), squares), norm(g, squares)) if any(g[1:]) else (f, g[0])


def divide(f: Four, g: Four, squares: Squares) -> tuple[Four, Four, int]:
    """(q, r, d) with d·f = q·g + r and deg r < deg g, for polynomials in `columns`."""
    from flint import fmpq_poly, fmpz

    dividend, divisor = _with_central_divisor(f, g, squares)
    parts = [fmpq_poly(column) // fmpq_poly(divisor) for column in dividend]
    d = reduce(fmpz.lcm, (part.denom() for part in parts))
    (q,) = by_fours([part.numer() * (d // part.denom()) for part in parts])
    (r,) = by_fours([d * a - b for a, b in zip(f, product(q, g, squares), strict=True)])
    return q, r, int(d)


def divides(g: Four, f: Four, squares: Squares) -> bool:
    """Whether f = q·g for some q over ℚ, for polynomials in `columns`."""
    dividend, divisor = _with_central_divisor(f, g, squares)
    divisor //= divisor.content()  # By Gauss's lemma, an exact quotient is now integral.
    return all(column // divisor * divisor == column for column in dividend)


def split_off(
    f: Sequence[Four], point: Four, scale: int, squares: Squares
) -> tuple[Four, int, list[Four]]:
    """(a, d, g): f is a rational multiple of g·(z - a/d), with a/d in the class of point/scale.

    With X the class polynomial, let f = q·X + A·z + B. The zero is α = -A⁻¹·B; if A = 0, the whole
    class consists of zeros and α is the point. In both cases f = (q·(z - ᾱ) + A)·(z - α).
    """
    from gmpy2 import divexact, gcd

    x = [norm(point, squares), -2 * point[0] * scale, scale * scale]
    constant, middle, leading = (c // gcd(*x) for c in x)
    # Divide by X in place. This power of its leading coefficient keeps all quotients integral.
    power = leading ** max(len(f) - 2, 0)
    rests = [[c * power for c in column] for column in zip(*f, strict=True)]
    for rest in rests:
        for k in range(len(f) - 1, 1, -1):
            rest[k] = c = rest[k] // leading
            rest[k - 1] -= middle * c
            rest[k - 2] -= constant * c
    offset, slope, *q = zip(*rests, strict=True)
    if any(slope):
        point, scale = product(bar(slope), offset, squares), -norm(slope, squares)
        content = gcd(scale, *point) * (1 if scale > 0 else -1)
        (point,), scale = by_fours([c // content for c in point]), scale // content
    # The integer form of X is leading·(z - ᾱ)(z - α).
    (factor,) = by_fours([c * leading for c in bar(point)])
    lower = [*(product(c, factor, squares) for c in q), (0, 0, 0, 0)]
    upper = [[scale * c for c in slope], *([scale * leading * c for c in h] for h in q)]
    g = [a - b for u, v in zip(upper, lower, strict=True) for a, b in zip(u, v, strict=True)]
    content = gcd(*g)
    return point, scale, by_fours([divexact(c, content) for c in g])
