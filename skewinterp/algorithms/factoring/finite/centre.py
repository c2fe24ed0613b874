"""The centre of a polynomial ring over a finite field."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.factoring.finite.capability import finite_base
from skewinterp.algorithms.factoring.finite.variable import Substitution
from skewinterp.errors import InputError
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E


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
