"""The centre of a polynomial ring over a finite field K.

A twist σ of order r fixes a subfield F, and the centre of K[z; σ] is F[x] for x = zʳ (Jacobson,
Finite-Dimensional Division Algebras over Fields, chapter 1). A derivation of K is inner, so that a
change of variable y = z - c removes it, and then x = yʳ.
"""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Generic, Protocol, cast

from skewinterp import linalg
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.ring import change_of_variable, require_ring
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, Twist


class FiniteCoefficients(FiniteDimensional[E], Protocol[E]):
    """What factoring asks of GF(p^m). Polynomials are their coefficients, lowest first.

    Attributes:
        characteristic: p.
    """

    characteristic: int

    @abstractmethod
    def fixed_degree(self, twist: Twist[E] | None) -> int:
        """The degree m/r over GF(p) of the field F that the twist fixes."""

    @abstractmethod
    def reduced_norm(self, f: Sequence[E], twist: Twist[E] | None) -> Sequence[E]:
        """The reduced norm in F[x] of a non-zero twisted f. It is monic if f is."""

    @abstractmethod
    def subfield_factors(
        self, f: Sequence[E], degree: int, *, linear: bool = False
    ) -> Sequence[tuple[Sequence[E], int]]:
        """The monic irreducible factors over GF(p^degree) of a non-zero f, with their exponents.

        They come by degree, in the same order on every run. `linear` asks only for degree 1.
        """


def is_finite(base: SkewField[E]) -> bool:
    """Whether `base` is `FiniteCoefficients`."""
    return hasattr(base, "subfield_factors")


def finite_base(ring: OreRing[E], what: str) -> FiniteCoefficients[E]:
    """The ring's base, if it is a finite field; or else refuse the job `what`."""
    require_ring(ring)
    if not is_finite(ring.base):
        raise UnsupportedError(f"{what} needs a FiniteField as coefficients, not {ring.base}")
    return cast(FiniteCoefficients[E], ring.base)


class Centre(Generic[E]):
    """The polynomials that commute with all others: F[x], for F the field that the twist fixes.

    `centre` makes it. `f in centre` tests membership, and a call turns coefficients in x into a
    polynomial of the ring.

    Attributes:
        ring: The whole ring.
        twist_order: The order r of the twist, which is the degree of x.
        field_order: The number of elements of F.
    """

    def __init__(self, ring: OreRing[E]) -> None:
        self.ring, self._base = ring, finite_base(ring, "the centre")
        degree = self._base.fixed_degree(ring.twist)
        self.twist_order = self._base.dimension // degree
        self.field_order: int = self._base.characteristic**degree
        self._change, self._twist = change_of_variable(ring), ring.core.view("right").twist

    def __getstate__(self) -> Mapping[str, OreRing[E]]:
        return {"ring": self.ring}

    def __setstate__(self, state: Mapping[str, OreRing[E]]) -> None:
        """Only the ring counts. The pickles of earlier releases hold more."""
        Centre.__init__(self, state["ring"])

    def gen(self) -> Polynomial[E]:
        """x, which is zʳ; with the derivation a ↦ c·a - σ(a)·c, it is (z - c)ʳ."""
        return self([0, 1])

    @cached_property
    def field_basis(self) -> tuple[E, ...]:
        """A basis of F over the prime field. The traces of a basis of K span F."""
        base, r = self._base, self.twist_order
        conjugates = [base.basis()]
        while len(conjugates) < r:
            conjugates.append(tuple(map(self._twist, conjugates[-1])))
        traces = [
            base.coordinates(sum(orbit, base.zero)) for orbit in zip(*conjugates, strict=True)
        ]
        return tuple(map(base.from_coordinates, linalg.echelon(base.field, traces).values()))

    def __call__(self, coefficients: Iterable[object]) -> Polynomial[E]:
        given = self._base.elements(coefficients)
        for c in given:
            if self._twist(c) != c:
                raise InputError(f"the coefficient {brief(c)} is not central: the twist moves it")
        return self.embed(given)

    def embed(self, coefficients: Sequence[E]) -> Polynomial[E]:
        """The same as a call, for elements that are known to lie in F."""
        spread = [self._base.zero] * (len(coefficients) * self.twist_order)
        spread[:: self.twist_order] = coefficients
        return self._change.from_plain(Polynomial(self._change.plain, spread))

    def _in_x(self, f: object) -> tuple[E, ...] | None:
        """The coefficients of f in x, or `None` if f is not central."""
        r, plain = self.twist_order, self._change.to_plain(self.ring(f)).coefficients
        central = all(
            c == (self._base.zero if k % r else self._twist(c)) for k, c in enumerate(plain)
        )
        return plain[::r] if central else None

    def __contains__(self, f: object) -> bool:
        return self._in_x(f) is not None

    def coefficients(self, f: object) -> tuple[E, ...]:
        """The coefficients of f as a polynomial in x, lowest first.

        Raises:
            InputError: If f is not central.
        """
        if (found := self._in_x(f)) is None:
            raise InputError(f"{brief(f)} is not central")
        return found

    def __eq__(self, other: object) -> bool:
        return self.ring == other.ring if isinstance(other, Centre) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.ring)

    def __repr__(self) -> str:
        return f"<centre GF({self.field_order})[{brief(self.gen())}]>"


def centre(ring: OreRing[E]) -> Centre[E]:
    """The centre of a polynomial ring over a finite field.

    >>> from skewinterp import named_ring
    >>> centre(named_ring("GF(2^4)[z; frobenius(2)]"))
    <centre GF(4)[z^2]>

    Raises:
        UnsupportedError: If the coefficients are no `FiniteField`.
    """
    return Centre(ring)
