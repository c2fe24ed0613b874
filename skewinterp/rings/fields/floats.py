"""The real numbers, rounded to double or to any precision."""

import math
import numbers
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction

from skewinterp.errors import InputError, NonFiniteError
from skewinterp.notation import brief, format_rational
from skewinterp.notation.reading import DECIMAL
from skewinterp.rings.fields.scalars import approximate_value
from skewinterp.rings.protocols import Field, Scalar


class RealField(Field[Scalar]):
    """ℝ, whatever rounds its numbers."""

    def why_split(self, a: Scalar, b: Scalar) -> str | None:
        if a < 0 and b < 0:
            return None
        return "over the reals a positive number is a square, so a and b must both be negative"

    def _keep_tolerance(self, tolerance: Scalar) -> None:
        if not isinstance(tolerance, numbers.Real | str) or not 0 <= self(tolerance) < 1:
            raise InputError(f"the tolerance must be a number in [0, 1), not {tolerance!r}")
        object.__setattr__(self, "tolerance", self(tolerance))


@dataclass(frozen=True)
class Floats(RealField):
    """ℝ, with Python floats as scalars.

    A result counts as zero when it is at most `tolerance` times the largest of its terms.
    """

    tolerance: float = 1e-10

    def __post_init__(self) -> None:
        self._keep_tolerance(self.tolerance)

    def __call__(self, value: Scalar, /) -> float:
        if isinstance(value, float) and math.isfinite(value):
            return float(value)
        exact = value if type(value) in (int, Fraction) else approximate_value(value, 53)
        try:
            rounded = float(exact)
        except OverflowError:
            rounded = 0.0
        if exact and not rounded:
            shown = brief(format_rational(exact), 30)
            raise InputError(f'{shown} is out of the range of floats; use "mpfr" or "gmp"')
        return rounded

    def _read_decimal(self, text: str) -> float | None:
        """A plain decimal, rounded once by Python. The caller checks a zero for underflow."""
        return x if DECIMAL.fullmatch(text) and math.isfinite(x := float(text)) else None

    def format(self, x: float) -> str:
        return repr(x + 0.0).removesuffix(".0")

    hypot = staticmethod(math.hypot)

    def sqrt(self, x: float) -> float:
        return math.sqrt(x)

    def solve(self, rows: Sequence[Sequence[float]], target: Sequence[float]) -> list[float] | None:
        import numpy as np

        try:
            solution: list[float] = np.linalg.solve(np.array(rows), np.array(target)).tolist()
        except np.linalg.LinAlgError:
            raise NonFiniteError('the matrix is singular in floats; use "mpfr" or "gmp"') from None
        return solution


def _decimal(x: Scalar, count: int) -> str:
    """An `mpfr` in the format "g" with `count` digits. Its own would follow the locale."""
    if not x:
        return "0"
    signed, point, _ = x.digits(10, count)
    sign, digits = "-" * (x < 0), signed.lstrip("-").rstrip("0")
    exponent = ""
    if not -4 < point <= count:
        exponent, point = f"e{point - 1:+03}", 1
    digits = "0" * (1 - point) + digits.ljust(point, "0")
    whole, decimals = digits[: max(point, 1)], digits[max(point, 1) :]
    return f"{sign}{whole}{'.' * bool(decimals)}{decimals}{exponent}"


@dataclass(frozen=True, repr=False)
class BigFloats(RealField):
    """ℝ, with `gmpy2.mpfr` of `precision` bits as scalars, whatever gmpy2's global context says.

    The default `tolerance` is 2^(-2·precision/3), which leaves a third of the bits to rounding.
    """

    precision: int = 256
    tolerance: Scalar = None

    def __post_init__(self) -> None:
        if type(self.precision) is not int or not 2 <= self.precision <= 2**18:
            raise InputError(f"the precision must be 2 to {2**18:,} bits, not {self.precision!r}")
        self._keep_tolerance(self._usual_tolerance() if self.tolerance is None else self.tolerance)

    def _usual_tolerance(self) -> Scalar:
        with self.context():
            return self(2) ** -(2 * self.precision // 3)

    def __repr__(self) -> str:
        if self.tolerance == self._usual_tolerance():
            return f"BigFloats(precision={self.precision})"
        return f"BigFloats(precision={self.precision}, tolerance={self.format(self.tolerance)!r})"

    def __call__(self, value: Scalar, /) -> Scalar:
        import gmpy2

        if not (type(value) is gmpy2.mpfr and value.is_finite()):
            value = gmpy2.mpq(
                value if type(value) is int else approximate_value(value, self.precision)
            )
        with self.context():
            return gmpy2.mpfr(value)

    def context(self) -> AbstractContextManager[object]:
        import gmpy2

        return gmpy2.context(precision=self.precision)  # type: ignore[no-any-return]

    def format(self, x: Scalar) -> str:
        """Print with few digits if they read back as `x`, and else with enough."""
        import gmpy2

        safe = int((self.precision - 1) * math.log10(2))
        with self.context():
            text = _decimal(x, max(safe, 2))
            return text if gmpy2.mpfr(text) == x else _decimal(x, safe + 3)

    def size(self, x: Scalar) -> float:
        if not x:
            return -math.inf
        mantissa, exponent = x.as_mantissa_exp()
        return math.log2(abs(int(mantissa))) + int(exponent)

    def sqrt(self, x: Scalar) -> Scalar:
        import gmpy2

        with self.context():
            return gmpy2.sqrt(x)
