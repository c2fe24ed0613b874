"""Right, left, bi- and quasi-ideals of R = D[z; σ, δ], where z·a = σ(a)·z + δ(a).

Every left ideal of R is some Rq; and if σ is onto, every right ideal is some pR. A quasi-ideal is
an intersection pR ∩ Rq. The principal bi-ideal pRq, the set of all p·h·q, lies in it. They matter
because the polynomials that vanish on the left at some nodes and on the right at others form
pR ∩ Rq, where p and q are the minimal polynomials of the nodes (V. Bolotnikov, Polynomial
interpolation over quaternions, arXiv:1405.3707).

Dividing by q shows how the two differ. Any member of pR is p·(h·q + x) with deg x < deg q, and it
lies in Rq just when p·x does. So

    pR ∩ Rq = pRq ⊕ {p·x : deg x < deg q and p·x ≡ 0 (mod Rq)},

and the quasi-ideal's `basis` spans the second part. Its scalars are the ground field: the central
subfield, such as ℚ, over which D has its coordinates. The condition on x is linear in those, and
`linear_congruence` solves it. Over the quaternions only x = 0 meets it, unless the norms of p and
q have a common factor. For z - i and z - j the part has dimension 2, and holds
(z - i)·(i + j) = (i + j)·(z - j).

Each of the four kinds is held as a pair (p, q), with 1 for a missing side. If D has finite
dimension over the constants, each has finitely many generators as a module over the centre of R. So
one test of inclusion serves for any two kinds: are the generators of the one members of the other?
"""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar, Generic, Self

from skewinterp.algorithms.ideals import divisibility
from skewinterp.algorithms.ideals.divisibility import divides, gcd, lcm
from skewinterp.algorithms.ideals.linear_congruence import solve_modulo
from skewinterp.algorithms.rounding import cleaned, scales
from skewinterp.notation import to_latex
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, common_ring, monomials
from skewinterp.rings.protocols import E, mixed_rings
from skewinterp.rings.shortcuts import Side


def _product(f: Polynomial[E], g: Polynomial[E]) -> Polynomial[E]:
    """f·g. In an inexact ring, coefficients that cancel down to mere rounding become zero."""
    return cleaned(f * g, scales((f, g)))


def _over_centre(p: Polynomial[E], q: Polynomial[E]) -> list[Polynomial[E]]:
    """Generators of pRq as a module over the centre: the p·r·q, where r runs over those of R.

    If D has dimension n over the constants, R has a central polynomial of a degree from 1 to n:
    u·zᵏ if σᵏ is inner, translated for an inner δ; or, in characteristic p, a p-polynomial in z for
    an outer δ (Jacobson, Finite-Dimensional Division Algebras over Fields, chapter 1). Division by
    it shows that the monomials of degree below n generate R.
    """
    ring = p.ring
    dimension = ring.core.require_coordinates("an ideal seen from both sides").dimension
    return [_product(p * r, q) for r in monomials(ring, dimension if ring.is_twisted else 1)]


def _two_sided(f: Polynomial[E]) -> Polynomial[E]:
    """The monic generator of the two-sided ideal RfR, the smallest right ideal that holds Rf."""
    return gcd(*_over_centre(f.ring.one, f.monic(side="right")), side="left")


class Ideal(Generic[E]):
    """What the four kinds share: `in`, and `==`, `<=`, `<`, `>=`, `>` as sets.

    Attributes:
        ring: The polynomial ring R.
    """

    _latex: ClassVar[str]

    def __init__(self, p: object, q: object) -> None:
        p, q = common_ring(p, q)
        self.ring: PolynomialRing[E] = p.ring
        self._p: Polynomial[E] = p.monic(side="left")
        self._q: Polynomial[E] = q.monic(side="right")

    def __contains__(self, f: object) -> bool:
        f = self.ring(f)
        return divides(self._p, f, side="left") and divides(self._q, f, side="right")

    def smallest_quasi_ideal(self) -> "QuasiIdeal[E]":
        """The intersection of the smallest right and the smallest left ideal around this one.

        For pRq these are p·(RqR) and (RpR)·q.
        """
        return QuasiIdeal(self._p * _two_sided(self._q), _two_sided(self._p) * self._q)

    def __le__(self, other: "Ideal[E]") -> bool:
        if not isinstance(other, Ideal):
            return NotImplemented
        if other.ring != self.ring:
            raise mixed_rings(other, other.ring, self.ring)
        p, q = self._p, self._q
        if p == other._p == self.ring.one or q == other._q == self.ring.one:
            return p * q in other  # Both are left ideals, or both are right ideals.
        if isinstance(other, BiIdeal) and not isinstance(self, BiIdeal):
            return self._lies_in(other)  # Divisibility is not enough: pR ∩ Rq may exceed pRq.
        smaller = divides(other._p, p, side="left") and divides(other._q, q, side="right")
        return smaller or self._lies_in(other)

    def _lies_in(self, other: "Ideal[E]") -> bool:
        """Whether all generators over the centre are members of `other`."""
        return all(f in other for f in _over_centre(self._p, self._q))

    def __lt__(self, other: "Ideal[E]") -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ideal):
            return NotImplemented
        return self.ring == other.ring and self <= other <= self

    def __hash__(self) -> int:
        # Equal sets may have different kinds and generators, but have one smallest right ideal.
        # Its generator cannot be found without coordinates, and with rounding it may vary.
        if not self.ring.core.finite_dimensional or not self.ring.base.exact:
            return hash(self.ring)
        return hash((self.ring, self.smallest_quasi_ideal().generators[0]))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._p}, {self._q})"

    def _repr_latex_(self) -> str:
        return self._latex.format(p=to_latex(f"({self._p})"), q=to_latex(f"({self._q})"))


class _OneSided(Ideal[E]):
    """What right and left ideals share. `_side` is where the generator stands: left in pR."""

    _side: ClassVar[Side]

    def __init__(self, generator: object, *more: object) -> None:
        self._generator: Polynomial[E] = gcd(generator, *more, side=self._side)
        both = (self._generator, self._generator.ring.one)
        super().__init__(*(both if self._side == "left" else both[::-1]))

    @property
    def generator(self) -> Polynomial[E]:
        """The monic generator."""
        return self._generator

    def __add__(self, other: Self) -> Self:
        if type(other) is not type(self):
            return NotImplemented
        return type(self)(self._generator, other._generator)

    def __and__(self, other: "_OneSided[E]") -> "Ideal[E]":
        if not isinstance(other, _OneSided):
            return NotImplemented
        if other._side == self._side:
            return type(self)(lcm(self._generator, other._generator, side=self._side))
        return QuasiIdeal(self._p * other._p, self._q * other._q)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._generator})"


class RightIdeal(_OneSided[E]):
    """pR, for one or more generators. `+` and `&` give sums and intersections.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> RightIdeal(R("z - i")) & RightIdeal(R("z - j"))
    RightIdeal(z^2 + 1)
    """

    _side = "left"
    _latex = r"${p}\,R$"


class LeftIdeal(_OneSided[E]):
    """Rq, for one or more generators. With a `RightIdeal`, `&` gives a `QuasiIdeal`."""

    _side = "right"
    _latex = r"$R\,{q}$"


class _TwoGenerators(Ideal[E]):
    """What bi-ideals and quasi-ideals share."""

    @property
    def generators(self) -> tuple[Polynomial[E], Polynomial[E]]:
        """p and q, made monic."""
        return self._p, self._q


class BiIdeal(_TwoGenerators[E]):
    """The principal bi-ideal pRq, made as `BiIdeal(p, q)`.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> R("(z - i)(z + k)(z - j)") in BiIdeal(R("z - i"), R("z - j"))
    True
    """

    _latex = r"${p}\,R\,{q}$"

    def __contains__(self, f: object) -> bool:
        f, p, q = self.ring(f), self._p, self._q
        return divisibility.is_multiple_on_both_sides(f, p, q) if p and q else not f

    def is_quasi_ideal(self) -> bool:
        """Whether this is the intersection of a right and a left ideal.

        Two-sided factors of p and q make no difference, and are divided out. Then RpR = RqR = R, so
        pR ∩ Rq is the smallest such intersection around pRq. The two are equal if the
        `QuasiIdeal.basis` is empty.
        """
        if not self._p or not self._q:
            return True
        p = self._p.divmod(_two_sided(self._p), side="left")[0]
        return not QuasiIdeal(p, self._q.divmod(_two_sided(self._q), side="right")[0]).basis


class QuasiIdeal(_TwoGenerators[E]):
    """pR ∩ Rq, made as `QuasiIdeal(p, q)`.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> ideal = QuasiIdeal(R("z - i"), R("z - j"))
    >>> R("(z - i)(i + j)") in ideal, len(ideal.basis), ideal.is_bi_ideal()
    (True, 2, False)
    """

    _latex = r"${p}\,R \cap R\,{q}$"
    _finder: Callable[[], tuple[Polynomial[E], ...]] | None = None
    """A quicker way to the `basis`, which `quasi_ideal_with_basis` sets."""

    @cached_property
    def basis(self) -> tuple[Polynomial[E], ...]:
        """A basis modulo pRq over the ground field. It spans the members of degree below deg pq."""
        if self._finder is not None:
            return self._finder()
        if not self._p or not self._q:
            return ()
        _, kernel = solve_modulo(self._p, self._q, self.ring.zero)
        return tuple(_product(self._p, x) for x in kernel)

    def _lies_in(self, other: Ideal[E]) -> bool:
        return all(b in other for b in self.basis) and BiIdeal[E](self._p, self._q) <= other

    def smallest_quasi_ideal(self) -> "QuasiIdeal[E]":
        """The same set, by the generators of the smallest one-sided ideals around it.

        The right ideal is generated by p·(RqR) and the `basis`, and so by p times a gcd.
        """

        def cofactor(own: Polynomial[E], other: Polynomial[E], side: Side) -> Polynomial[E]:
            quotients = (divisibility.nearest_quotient(b, own, side) for b in self.basis)
            return gcd(_two_sided(other), *quotients, side=side)

        p, q = self._p, self._q
        return QuasiIdeal(p * cofactor(p, q, "left"), cofactor(q, p, "right") * q)

    def as_bi_ideal(self) -> BiIdeal[E] | None:
        """The same set as a principal bi-ideal, or `None` if it is none.

        Two-sided factors move freely across R, so if it is aRb, we may move them all into a.
        Then RbR = R, so aRb generates the right ideal aR, and the left ideal RaR·b = R·c·b.
        """
        a, cb = self.smallest_quasi_ideal().generators
        c = _two_sided(a)
        candidate: BiIdeal[E] = BiIdeal(a, cb.divmod(c, side="left")[0] if c else c)
        return candidate if candidate == self else None

    def is_bi_ideal(self) -> bool:
        """Whether this is a principal bi-ideal."""
        return self.as_bi_ideal() is not None


def quasi_ideal_with_basis(
    p: Polynomial[E], q: Polynomial[E], find_basis: Callable[[], tuple[Polynomial[E], ...]]
) -> QuasiIdeal[E]:
    """pR ∩ Rq, for the solutions of an interpolation problem, which already know its `basis`."""
    ideal: QuasiIdeal[E] = QuasiIdeal(p, q)
    ideal._finder = find_basis
    return ideal
