"""What factoring asks of a finite field."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Protocol, cast

from skewinterp.errors import UnsupportedError
from skewinterp.polynomial import OreRing
from skewinterp.polynomial.ring import require_ring
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, Twist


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
