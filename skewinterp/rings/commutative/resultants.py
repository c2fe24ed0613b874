"""A quick proof that two operators are coprime: their resultant is not zero at one point.

Operators f and g of orders m and n have a common right divisor exactly if the rows zᵏ·f for k < n
and zᵏ·g for k < m are dependent (Li, A subresultant theory for Ore polynomials with applications,
ISSAC 1998). A homomorphism to a finite field keeps dependent rows dependent. So a regular image of
this matrix of Sylvester is a proof, and a singular one leaves the question to Euclid's algorithm.
"""

import math
import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import count

from skewinterp.rings.commutative.domains import Domain, Poly
from skewinterp.rings.commutative.function_field import RationalFunction
from skewinterp.rings.protocols import Scalar

_FIELD_BITS = 30
"""The least size of the finite field. It makes an unlucky point rare, which only costs time."""


class Point:
    """A homomorphism from the `domain` to a finite field.

    Attributes:
        images: The values of t, …, q and θ: `nmod`s in characteristic 0, else `fq_default`s.
        zero: The zero of the finite field.
    """

    def __init__(self, domain: Domain, images: Sequence[Scalar]) -> None:
        from flint import fmpz

        self.domain, self.images, self.zero = domain, images, images[0] * 0
        self._prime = 0 if domain.characteristic else self.zero.modulus()
        self._integers = [fmpz(int(x)) for x in images] if self._prime else []

    def value(self, f: Poly) -> Scalar:
        """The value of a polynomial."""
        if self._prime:
            return self.zero + f(*self._integers)
        terms = self.domain.terms(f).items()
        products = (math.prod(map(pow, self.images, powers), start=c) for powers, c in terms if c)
        return sum(products, self.zero)

    def __call__(self, x: RationalFunction) -> Scalar:
        """The value of a function. At a pole, it raises `ZeroDivisionError`."""
        a, b = x.pair
        return self.value(a) if b.is_one() else self.value(a) / self.value(b)

    def is_regular(self, rows: list[list[Scalar]]) -> bool:
        """Whether a square matrix of values is regular. Short rows are filled up with zeros."""
        import flint

        n = len(rows)
        rows = [row + [self.zero] * (n - len(row)) for row in rows]
        if self._prime:
            return bool(flint.nmod_mat(rows, self._prime).rank() == n)
        while pivot := next((row for row in rows if row[0] != 0), None):
            others = ((row, row[0] / pivot[0]) for row in rows if row is not pivot)
            rows = [[x - c * y for x, y in zip(row, pivot, strict=True)][1:] for row, c in others]
        return not rows


@lru_cache(maxsize=32)
def random_point(domain: Domain) -> Point:
    """A point that is the same in every run."""
    import flint

    draw, p, modulus = random.Random(0), domain.characteristic, domain.modulus
    if p:
        extension = math.ceil(_FIELD_BITS / math.log2(domain.ground.order))
        if modulus and extension == 1:
            field = domain.ground.flint_context
            roots = [(field.gen(), 1)]
        else:
            field = flint.fq_default_ctx(p, domain.ground_degree * extension)
            roots = flint.fq_default_poly_ctx(field)(modulus or [1]).roots()
        digits = range(field.degree())
        images = [field([draw.randrange(p) for _ in digits]) for _ in range(domain.variables)]
    else:
        for p in filter(lambda n: flint.fmpz(n).is_prime(), count(2**_FIELD_BITS)):
            if (roots := flint.nmod_poly(modulus or [1], p).roots()) or not modulus:
                break
        images = [flint.nmod(draw.randrange(p), p) for _ in range(domain.variables)]
    return Point(domain, images + [x for x, _ in roots[:1]])
