"""What lifting asks of a backend that can solve modulo primes."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, Protocol, Self, runtime_checkable

from skewinterp.linalg.ratios import Guess, Integer, Spread
from skewinterp.rings.shortcuts.tables import Schedule


class Residues(Protocol):
    """A problem with rational coordinates, seen modulo blocks of primes. It can be pickled.

    Attributes:
        estimate: About how many blocks an answer of the usual size takes.
    """

    estimate: int

    def blocks(self) -> Iterator[Any]:
        """Blocks of primes, each new."""

    def solve(self, schedule: Schedule, block: Any) -> Any:
        """Peel and expand modulo a block. The result, the *image*, leaves out unlucky primes."""

    def reconstruct(self, images: Sequence[Any], slack: int) -> Guess | None:
        """Guess the coordinates of all coefficients, or return `None` if more primes are needed.

        The guess is (numerators, denominator, modulus), with numerators ≡ denominator·images
        modulo a modulus that is meant to be `slack` bits longer than all of them.
        """

    def elements(self, numerators: Sequence[Integer], denominator: Integer) -> list[Any]:
        """The elements with these coordinates."""


Goal = Literal["solutions", "lowest", "echelon", "steps"]
"""What an image holds. A polynomial has N coefficients, lowest first; a *pivot* is its last
coordinate that is not zero.

- "solutions": the polynomial of each set of data.
- "lowest": the polynomial of the last set, reduced by the others, which are homogeneous. Then
  those of their echelon form that certify the pivots: each whose pivot lies below a coordinate
  that is no pivot, and is not that of z times another.
- "echelon": for homogeneous data, with the left conditions peeled first, and each x of the
  reduced echelon basis, the highest pivot first: P·x, and the coefficients of x that reach down
  to the lowest pivot.
- "steps": for each step, the sum of the nodes so far and then the value.
"""


@runtime_checkable
class Versatile(Residues, Protocol):
    """Residues that serve every part of a solution set, and share out their serial work."""

    def asking(self, goal: Goal, data: Sequence[Sequence[Any]], like: Sequence[Any]) -> Self:
        """The same nodes, with sets of `data`: each has all values, and then all shifts.

        The answer is expected to have about the denominator of the elements `like`.
        """

    def reconstruct(self, images: Sequence[Any], slack: int, spread: Spread = map) -> Guess | None:
        """As in `Residues`, with its tasks run by `spread`."""

    def reconstruct_steps(
        self, images: Sequence[Any], slacks: Sequence[int], spread: Spread
    ) -> list[Guess] | None:
        """A guess for each step, with its own slack."""

    def blocks_for(self, bits: int) -> int:
        """The number of blocks that a modulus of so many bits takes."""

    def elements(
        self, numerators: Sequence[Integer], denominator: Integer, spread: Spread = map
    ) -> list[Any]:
        """As in `Residues`, with its tasks run by `spread`."""
