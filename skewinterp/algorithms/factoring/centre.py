"""The centre of a polynomial ring over a finite field."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic, Protocol, cast

from skewinterp import linalg
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, Twist

# What factoring asks of a finite field.


class ChangeOfVariable(Protocol[E]):
    """From z·a = σ(a)·z + c·a - σ(a)·c to y·a = σ(a)·y, by y = z - c, and back."""

    def to_plain(self, f: Sequence[E]) -> Sequence[E]: ...
    def from_plain(self, g: Sequence[E]) -> Sequence[E]: ...


class FiniteCoefficients(FiniteDimensional[E], Protocol[E]):
    """GF(p^m) over the ground field GF(p). Polynomials are their coefficients, lowest first.

    A twist of order r fixes a subfield F, and the centre of the twisted ring is F[x], for x = zʳ.

    Attributes:
        characteristic: p.
    """

    characteristic: int

    @abstractmethod
    def fixed_degree(self, twist: Twist[E] | None) -> int:
        """The degree m/r of F over GF(p)."""

    @abstractmethod
    def change_of_variable(
        self, twist: Twist[E] | None, derivation: Callable[[E], E]
    ) -> ChangeOfVariable[E]:
        """What removes a derivation that is not zero. Over a finite field, each is inner."""

    @abstractmethod
    def reduced_norm(self, f: Sequence[E], twist: Twist[E] | None) -> Sequence[E]:
        """The reduced norm in F[x] of a non-zero twisted f; monic, if f is."""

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


# The change of variable that removes a derivation.


class Substitution(Generic[E]):
    """The isomorphism between a ring in z and the `plain` ring in y = z - c, if these differ."""

    def __init__(self, ring: OreRing[E]) -> None:
        base = finite_base(ring, "a change of variable")
        self.ring, self.plain, self._shift = ring, ring, None
        if ring.derivation is not None:
            self._shift = base.change_of_variable(ring.twist, ring.derivation)
            self.plain = PolynomialRing(base, ring.twist, variable=ring.variable)

    def to_plain(self, f: Polynomial[E]) -> Polynomial[E]:
        """f, written in y."""
        return Polynomial(self.plain, self._shift.to_plain(f.coefficients)) if self._shift else f

    def from_plain(self, g: Polynomial[E]) -> Polynomial[E]:
        """g, written in z."""
        return Polynomial(self.ring, self._shift.from_plain(g.coefficients)) if self._shift else g


class Centre(Generic[E]):
    """The polynomials that commute with all others: F[x], for F the field that the twist fixes.

    `f in centre` tests membership. A call turns coefficients in x into a polynomial of the ring.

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
        self._substitution, self._twist = Substitution(ring), ring.core.view("right").twist

    def gen(self) -> Polynomial[E]:
        """x, which is zʳ; with the derivation a ↦ c·a - σ(a)·c, it is (z - c)ʳ."""
        return self([0, 1])

    @cached_property
    def field_basis(self) -> tuple[E, ...]:
        """A basis of F over the prime field."""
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
        return self._embed(given)

    def _embed(self, coefficients: Sequence[E]) -> Polynomial[E]:
        spread = [self._base.zero] * (len(coefficients) * self.twist_order)
        spread[:: self.twist_order] = coefficients
        return self._substitution.from_plain(Polynomial(self._substitution.plain, spread))

    def _read(self, f: object) -> tuple[E, ...] | None:
        r, plain = self.twist_order, self._substitution.to_plain(self.ring(f)).coefficients
        central = all(
            c == (self._base.zero if k % r else self._twist(c)) for k, c in enumerate(plain)
        )
        return plain[::r] if central else None

    def __contains__(self, f: object) -> bool:
        return self._read(f) is not None

    def coefficients(self, f: object) -> tuple[E, ...]:
        """The coefficients of a central f as a polynomial in x, lowest first."""
        if (found := self._read(f)) is None:
            raise InputError(f"{brief(f)} is not central")
        return found

    def __eq__(self, other: object) -> bool:
        return self.ring == other.ring if isinstance(other, Centre) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.ring)

    def __repr__(self) -> str:
        return f"<centre GF({self.field_order})[{brief(self.gen())}]>"


def centre(ring: OreRing[E]) -> Centre[E]:
    """The centre of a ring over a finite field."""
    return Centre(ring)
