"""Ordinary polynomials over a finite field, in FLINT; and what twisted ones gain from them."""

import math
import operator
from collections.abc import Sequence
from functools import partial
from itertools import accumulate

from skewinterp.rings.finite.element import FiniteFieldElement, Flint, numbers_of
from skewinterp.rings.finite.extension import Extension

Elements = Sequence[FiniteFieldElement]


class Polynomials:
    """The way to FLINT's polynomials and back. `prime` promises coefficients in the prime field."""

    def __init__(self, field: Extension, prime: bool = False) -> None:
        import flint

        p = field.characteristic
        self._field, self._prime = field, prime or field.dimension == 1
        if not self._prime:
            self.make = flint.fq_default_poly_ctx(field._context)
        else:
            self.make = partial(flint.nmod_poly, mod=p) if p < 2**63 else flint.fmpz_mod_poly_ctx(p)

    def scalars(self, f: Elements) -> list[Flint]:
        """The elements as FLINT takes them for coefficients and for nodes."""
        return numbers_of(f) if self._prime else [x._flint() for x in f]

    def elements(self, scalars: Sequence[Flint]) -> list[FiniteFieldElement]:
        field = self._field
        return field._numbered(map(int, scalars)) if self._prime else field._wrapped(scalars)

    def pack(self, f: Elements) -> Flint:
        return self.make(self.scalars(f))

    def unpack(self, f: Flint) -> list[FiniteFieldElement]:
        return self.elements(f.coeffs())


def twisted_copies(field: Extension, f: Elements, power: int, count: int) -> list[list[Flint]]:
    """f, σ(f), σ²(f), …, `count` in all, for σ = Frobenius^power.

    They are reached by the lowest power of Frobenius that generates σ, which is the cheapest.
    """
    degree = math.gcd(power, field.dimension)
    places = [s * power % field.dimension // degree for s in range(count)]
    step, copies = field._automorphism(degree), [[x._flint() for x in f]]
    for _ in range(max(places)):
        copies.append(list(map(step, copies[-1])))
    return [copies[n] for n in places]


def twisted_product(field: Extension, f: Elements, g: Elements, power: int) -> Elements:
    """f·g = Σ f_s(zʳ)·σˢ(g)·zˢ, for f = Σ f_s(zʳ)·zˢ and a twist of order r."""
    ring, order = Polynomials(field), field.dimension // field.fixed_degree(power)
    product = ring.make([])
    for s, copy in enumerate(twisted_copies(field, g, power, min(order, len(f)))):
        product += (ring.pack(f[s::order]).inflate(order) * ring.make(copy)).left_shift(s)
    return ring.unpack(product)


def right_values(field: Extension, f: Elements, nodes: Elements, power: int) -> Elements:
    """f(a) = Σ f_s(N_r)·N_s, where N_s = a·σ(a)⋯σˢ⁻¹(a) is the right value of zˢ."""
    ring, order = Polynomials(field), field.dimension // field.fixed_degree(power)
    parts = [ring.pack(f[s::order]) for s in range(min(order, len(f)))]
    if order == 1:
        return ring.elements(list(map(parts[0], ring.scalars(nodes))))
    values = []
    for a in nodes:
        conjugates = (x for (x,) in twisted_copies(field, [a], power, len(parts)))
        *powers, norm = accumulate(conjugates, operator.mul, initial=1)
        values.append(sum(part(norm) * n for part, n in zip(parts, powers, strict=True)))
    return ring.elements(values)


def factors(field: Extension, f: Elements, degree: int, linear: bool) -> list[tuple[Elements, int]]:
    """The monic irreducible factors, or only the `linear` ones, of an f over GF(p^degree).

    Between the prime field and the whole, one is the product of the conjugates of a factor over
    the whole.
    """
    ring = Polynomials(field, prime=degree == 1)
    whole = ring.pack(f)
    pieces = [(ring.make([-x, 1]), n) for x, n in whole.roots()] if linear else whole.factor()[1]
    found: dict[Elements, int] = {}
    for piece, exponent in pieces:
        orbit = [piece]
        while 1 < degree < field.dimension:
            conjugate = ring.make(list(map(field._automorphism(degree), orbit[-1].coeffs())))
            if conjugate == piece:
                break
            orbit.append(conjugate)
        if len(orbit) == 1 or not linear:
            found[tuple(ring.unpack(math.prod(orbit)))] = int(exponent)
    return sorted(found.items(), key=lambda item: (len(item[0]), list(map(int, item[0]))))
