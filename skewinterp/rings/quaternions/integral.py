"""Rational quaternions as integer ones over a denominator.

Arithmetic on fractions takes a gcd in every operation. Here the denominators are cleared once, the
work is done in integers, and the results are reduced together at the end. A polynomial is a list
of its coefficients, each a tuple of four integers.
"""

from collections.abc import Sequence
from itertools import chain

from skewinterp import tuning
from skewinterp.lazy import gmpy2
from skewinterp.linalg.reconstruction import TaskMap, lowest_terms
from skewinterp.rings.fields.scalars import RationalField, over_common_denominator
from skewinterp.rings.quaternions.element import (
    Algebra,
    Four,
    Quaternion,
    Squares,
    by_fours,
    norm,
    parts_of,
    product,
)
from skewinterp.rings.shortcuts import Side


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

    def integral(
        self, elements: Sequence[Quaternion], side: Side = "right"
    ) -> tuple[list[Four], int]:
        """The elements, or on the left side their conjugates, as integers and a denominator."""
        scalars = [c for x in elements for c in parts_of(x)]
        if side == "left":
            scalars = [-c if n % 4 else c for n, c in enumerate(scalars)]
        if self.scales[3] > 1:
            scalars = [c / self.scales[n % 4] for n, c in enumerate(scalars)]
        numerators, denominator = over_common_denominator(scalars)
        return by_fours(numerators), denominator

    def elements(
        self, numerators: Sequence[int], denominator: int, side: Side = "right"
    ) -> list[Quaternion]:
        """The inverse of `integral`. The `numerators` of all elements stand in one flat list."""
        if denominator < 0:
            numerators, denominator = [-c for c in numerators], -denominator
        if side == "left":
            numerators = [-c if n % 4 else c for n, c in enumerate(numerators)]
        if self.scales[3] > 1:
            numerators = [c * self.scales[n % 4] for n, c in enumerate(numerators)]
        return self.quotients(numerators, denominator)

    def quotients(
        self, numerators: Sequence[int], denominator: int, run: TaskMap = map
    ) -> list[Quaternion]:
        """The elements with these coordinates in 1, i, j and k, over a positive `denominator`."""
        if denominator.bit_length() < tuning.BATCH_REDUCTION_BITS:
            scalars = self.field.quotients(numerators, denominator)
        else:
            fractions = lowest_terms(numerators, denominator, run)
            scalars = [self.field.coprime_quotient(n, d) for n, d in fractions]
        return [Quaternion(self.ring, parts) for parts in by_fours(scalars)]


def bar(x: Four) -> Four:
    """The conjugate."""
    return x[0], -x[1], -x[2], -x[3]


def times(s: int, x: Four) -> Four:
    """s·x."""
    return s * x[0], s * x[1], s * x[2], s * x[3]


def divided(x: Four, s: int) -> Four:
    """x/s, for an integer s that divides all four coordinates."""
    divexact = gmpy2.divexact
    return divexact(x[0], s), divexact(x[1], s), divexact(x[2], s), divexact(x[3], s)


def minus_product(s: int, r: Four, p: Four, q: Four, squares: Squares) -> Four:
    """s·r - p·q."""
    w, x, y, z = product(p, q, squares)
    return s * r[0] - w, s * r[1] - x, s * r[2] - y, s * r[3] - z


def split_off(
    f: Sequence[Four], point: Four, scale: int, squares: Squares
) -> tuple[Four, int, list[Four]]:
    """(a, d, g): f is a rational multiple of g·(z - a/d), with a/d in the class of point/scale.

    With X the class polynomial, let f = q·X + A·z + B. The zero is α = -A⁻¹·B; if A = 0, the whole
    class consists of zeros and α is the point. In both cases f = (q·(z - ᾱ) + A)·(z - α).
    """
    x = [norm(point, squares), -2 * point[0] * scale, scale * scale]
    constant, middle, leading = (c // gmpy2.gcd(*x) for c in x)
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
        content = gmpy2.gcd(scale, *point)
        point, scale = divided(point, content), scale // content
    # The integer form of X is leading·(z - ᾱ)(z - α).
    factor, upper = times(leading, bar(point)), [slope, *(times(leading, c) for c in q)]
    terms = zip(upper, [*q, (0, 0, 0, 0)], strict=True)
    g = [minus_product(scale, x, y, factor, squares) for x, y in terms]
    content = gmpy2.gcd(*chain(*g))
    return point, scale, [divided(x, content) for x in g]
