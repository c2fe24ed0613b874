"""What the lifting of Newton's pass asks of a backend that can solve modulo primes."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, Protocol, Self, runtime_checkable

from skewinterp.linalg.reconstruction import Guess, TaskMap
from skewinterp.rings.shortcuts.tables import Schedule


class Residues(Protocol):
    """An interpolation problem with rational coordinates, seen modulo blocks of primes.

    The backend chooses what a block and an image are. They, and this object, must pickle.

    Attributes:
        estimate: About how many blocks an answer of the usual size takes.
    """

    estimate: int

    def blocks(self) -> Iterator[Any]:
        """Blocks of primes, of which no two have a prime in common."""

    def solve(self, schedule: Schedule, block: Any) -> Any:
        """The *image* of the solution: its coefficients modulo the lucky primes of a block."""

    def reconstruct(self, images: Sequence[Any], margin: int, /) -> Guess | None:
        """Guess the coordinates of all coefficients, or return `None` if more primes are needed.

        The guess is (numerators, denominator, modulus), with numerators ≡ denominator·images. It
        is accepted if the modulus is `margin` bits longer than all the other numbers.
        """

    def elements(self, numerators: Sequence[int], denominator: int) -> list[Any]:
        """The elements that have these coordinates, one after the other."""


Part = Literal["solutions", "lowest", "echelon"]
"""A part of a solution set, and what its images hold for some sets of data at the same nodes.

A polynomial is given by N coefficients, lowest first. Its *pivot* is its last non-zero coordinate.

- "solutions": the solution for each set of data.
- "lowest": the solution for the last set, reduced to zeros at the pivots of the others, which are
  homogeneous. Then, as a certificate, those rows of their reduced echelon form whose pivot might
  be too low because of an unlucky prime: it lies below some coordinate that is no pivot, and is
  not the pivot of z times another row.
- "echelon": the data are homogeneous, so each solution is P·x, for the left minimal polynomial P.
  For each x of the reduced echelon basis, the highest pivot first: P·x, and then the coefficients
  of x from the lowest pivot upwards.
"""


@runtime_checkable
class SolutionSetResidues(Residues, Protocol):
    """`Residues` that can find every part of a solution set, and hand their tasks to `run`."""

    def for_part(self, part: Part, data: Sequence[Sequence[Any]]) -> Self:
        """The same nodes with other sets of `data`. A set lists all values, and then all shifts."""

    def reconstruct(self, images: Sequence[Any], margin: int, run: TaskMap = map) -> Guess | None:
        """As in `Residues`."""

    def elements(
        self, numerators: Sequence[int], denominator: int, run: TaskMap = map
    ) -> list[Any]:
        """As in `Residues`."""
