"""What a ground field provides."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol, TypeVar

from skewinterp.errors import UnsupportedError
from skewinterp.rings.protocols.skew_field import Element

S = TypeVar("S", bound=Element)

Scalar = Any
"""A member of a ground field that is not known where it is handled: a Fraction, a float, …"""


class Field(Protocol[S]):
    """A commutative ground field, whose scalars have type `S`.

    Attributes:
        tolerance: `None` in an exact field; else the relative size below which a result is zero.
        characteristic: The least positive number of ones that add up to zero, or 0.
        order: The number of elements, if it is finite.
    """

    tolerance: Scalar = None
    characteristic: int = 0
    order: int | None = None

    @abstractmethod
    def __call__(self, value: Any, /) -> S:
        """Take in an int, a Fraction or a scalar of this field. Raise `TypeError` otherwise."""

    def convert(self, value: object) -> S:
        """Take in a scalar of another field."""
        return self(value)

    def symbols(self) -> Mapping[str, S]:
        """The names that the notation knows, such as `sqrt5`."""
        return {}

    def format(self, x: S) -> str:
        """Print a scalar in the notation."""
        return str(x)

    def why_split(self, a: S, b: S) -> str | None:
        """The reason why the quaternion algebra (a, b) has zero divisors; `None` if it has none.

        The default knows no reason. A zero divisor then raises an error when it is inverted.
        """
        return None

    def factor(self, coefficients: Sequence[S]) -> list[tuple[list[S], int]]:
        """The monic irreducible factors of a polynomial, with exponents. Only `zeros` asks."""
        raise UnsupportedError(f"finding zeros needs the method factor(), and {self} has none")

    def pure_root(self, a: S, b: S, d: S) -> Sequence[Scalar] | None:
        """(x, y, z) with a·x² + b·y² - a·b·z² = d, or `None`. Only `zeros` asks."""
        raise UnsupportedError(
            f"a spherical zero needs the method pure_root(), and {self} has none"
        )

    def size(self, x: Scalar) -> float:
        """log₂|x| of a scalar or of the tolerance. Only inexact fields are asked."""
        return math.log2(abs(x)) if x else -math.inf

    def sqrt(self, x: Scalar) -> Scalar:
        """The square root of a non-negative scalar. Only inexact fields are asked."""
        return x**0.5

    def hypot(self, *xs: Scalar) -> Scalar:
        """√Σx², without overflow on the way. Only inexact fields are asked."""
        with self.context():
            largest = max(map(abs, xs))
            return largest and largest * self.sqrt(sum((x / largest) ** 2 for x in xs))

    def context(self) -> AbstractContextManager[object]:
        """The context in which operators on scalars round as this field wants."""
        return nullcontext()

    def echelon(self, rows: Sequence[Sequence[S]]) -> list[list[S]] | None:
        """A fast reduced row echelon form, without zero rows; `None` leaves it to the default."""
        return None

    def solve(self, rows: Sequence[Sequence[S]], target: Sequence[S]) -> list[S] | None:
        """A fast solution of a regular square system; `None` leaves it to the default."""
        return None
