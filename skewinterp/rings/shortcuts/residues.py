"""What lifting asks of a backend that can solve modulo primes."""

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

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

    def reconstruct(self, images: Sequence[Any], slack: int) -> tuple[list[Any], Any, Any] | None:
        """Guess the coordinates of all coefficients, or return `None` if more primes are needed.

        The guess is (numerators, denominator, modulus), with numerators ≡ denominator·images
        modulo a modulus that is meant to be `slack` bits longer than all of them.
        """

    def elements(self, numerators: Sequence[Any], denominator: Any) -> list[Any]:
        """The elements with these coordinates."""
