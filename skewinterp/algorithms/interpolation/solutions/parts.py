"""What a solution set asks of its parts, and the simplest ones: those that are given."""

from collections.abc import Sequence
from typing import Generic, Protocol

from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E


class HomogeneousParts(Protocol[E]):
    """The parts that do not depend on the values."""

    @property
    def basis(self) -> tuple[Polynomial[E], ...]: ...
    @property
    def left_minimal(self) -> Polynomial[E]: ...
    @property
    def right_minimal(self) -> Polynomial[E]: ...

    def echelon(self) -> list[Polynomial[E]] | None:
        """P·x for the exact reduced echelon basis of the x, highest first, if that is quick."""


class Parts(Protocol[E]):
    """What a `SolutionSet` is made of. Polynomials may be computed when they are asked for."""

    ring: OreRing[E]
    size: int
    dimension: int
    has_shifts: bool

    @property
    def polynomial(self) -> Polynomial[E]: ...
    @property
    def homogeneous(self) -> HomogeneousParts[E]: ...

    def lowest(self) -> Polynomial[E] | None:
        """The exact solution of lowest degree, if there is a quicker way than through the basis."""


class KnownParts(Generic[E]):
    """`Parts` that are all at hand."""

    def __init__(
        self, f: Polynomial[E], basis: Sequence[Polynomial[E]], p: Polynomial[E], q: Polynomial[E]
    ) -> None:
        self.ring, self.size, self.dimension = f.ring, p.degree + q.degree, len(basis)
        self.polynomial, self.basis, self.left_minimal, self.right_minimal = f, tuple(basis), p, q
        self.has_shifts = False

    @property
    def homogeneous(self) -> HomogeneousParts[E]:
        return self

    def lowest(self) -> None:
        return None

    def echelon(self) -> None:
        return None
