"""The ground fields ℚ and ℝ, and how they take in the numbers of other libraries.

`exact_value` reads any real number that Python, NumPy, GMP, mpmath or SymPy can hold as a Fraction.
ℚ keeps that value, as a Fraction or as GMP's `mpq`. ℝ rounds it, to double or to any precision.
"""

import math
import numbers
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError, InputError, LimitError, NonFiniteError
from skewinterp.lazy import flint, gmpy2, np
from skewinterp.limits import NUMBER_BITS
from skewinterp.notation import brief, parse, plain_terms, written
from skewinterp.notation.reading import DECIMAL
from skewinterp.rings import foreign
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import Field, Scalar, stated_precision
from skewinterp.tuning import FLINT_MATRIX_ENTRIES


def is_rounded(value: object) -> bool:
    """Whether `value` is a binary floating-point number."""
    if isinstance(value, numbers.Real):
        return not isinstance(value, numbers.Rational)
    return foreign.flint_type(value) == "arb"


def exact_value(value: Foreign) -> Fraction:
    """Read a real number or text as a Fraction. A float gives its exact binary value.

    A ball of python-flint gives its midpoint.
    """
    value = foreign.plain_number(value)
    # NumPy's spans of time pass for integers, whatever their unit.
    if isinstance(value, numbers.Rational) and type(value).__name__ != "timedelta64":
        return fraction(value.numerator, value.denominator)
    if isinstance(value, str | Decimal):
        terms = plain_terms(str(value), "")
        return Fraction(terms[0]) if terms else parse(str(value), Fraction, {})
    if foreign.has_integer_ratio(value):
        try:
            return fraction(*value.as_integer_ratio())
        except (OverflowError, ValueError):
            raise _not_finite(value) from None
    if is_rounded(value) and foreign.has_mpf(value):
        return _binary(value)
    raise CoercionError(f"expected a real number, not the {type(value).__name__} {brief(value)}")


def _not_finite(value: object) -> InputError:
    return InputError(f"{value} is not finite: NaN and infinity are refused")


def _binary(value: Foreign) -> Fraction:
    """A float of mpmath, SymPy or python-flint, by the attribute `_mpf_` that they share."""
    sign, mantissa, exponent = map(int, value._mpf_[:3])
    if exponent and not mantissa:
        raise _not_finite(value)
    if abs(exponent) > NUMBER_BITS:
        raise LimitError(f"the binary exponent of {value} exceeds the limit of {NUMBER_BITS:,}")
    return fraction((-1) ** sign * mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def approximate_value(value: Foreign, precision: int) -> Fraction:
    """`exact_value`, which also takes SymPy's irrational numbers, to over `precision` bits."""
    if foreign.is_sympy_number(value) and not (value.is_Rational or value.is_Float):
        value = value.evalf(precision // 3 + 10)
    return exact_value(value)


def read_scalar(field: Field[Scalar], value: object) -> Scalar:
    """A number or text as a scalar of `field`. Text is rounded once, if it names no symbols."""
    if not isinstance(value, str):
        return field(value)
    # `Floats` reads plain decimals quickly. A subclass may round otherwise, so it is left out.
    if type(field) is Floats and DECIMAL.fullmatch(value) and 0 < abs(x := float(value)) < math.inf:
        return x
    if symbols := field.symbols():
        return parse(value, field, symbols, field if field.tolerance is None else None)
    return field(exact_value(value))


def scalar_to_sympy(field: Field[Scalar], c: Scalar) -> Foreign:
    """A scalar as a number or an expression of SymPy, with all its bits."""
    import sympy

    if hasattr(c, "_sympy_"):
        return c._sympy_()
    exact = exact_value(c)
    if field.tolerance is None:
        return sympy.Rational(exact.numerator, exact.denominator)
    # From a rational, SymPy would go through its decimal digits, whose number Python limits.
    mantissa, exponent = abs(exact.numerator), 1 - exact.denominator.bit_length()
    parts = int(exact < 0), mantissa, exponent, mantissa.bit_length()
    return sympy.Float(parts, precision=stated_precision(field) or 53)


class RationalField(Field[Scalar]):
    """ℚ, whatever holds its numbers. They have a `numerator` and a `denominator`."""

    def coprime_quotient(self, numerator: Scalar, denominator: Scalar) -> Scalar:
        """The quotient of two coprime integers. Their gcd is not taken again."""
        return self.convert(fraction(numerator, denominator))

    @abstractmethod
    def quotients(self, numerators: Sequence[Scalar], denominator: Scalar) -> list[Scalar]:
        """The quotients of many integers by one positive integer."""

    def __call__(self, value: Scalar, /) -> Scalar:
        if is_rounded(value) and exact_value(value).denominator != 1:
            raise CoercionError(
                f'the float {value} is not exact. Write it as text, "{value}", for the decimal '
                "number, or use the ring's convert() for the float's binary value"
            )
        return self.convert(value)

    def format(self, x: Scalar) -> str:
        return written(x)

    def why_split(self, a: Scalar, b: Scalar) -> str | None:
        if a < 0 and b < 0:  # The norm form is definite.
            return None
        from skewinterp.rings.fields.hilbert_symbols import is_division

        if is_division(*map(to_flint_polynomial, ([0, 1], [a], [b]))):  # ℚ is ℚ[x]/(x).
            return None
        return "its Hilbert symbol is 1 at every place, so a·x² + b·y² = 1 has a rational solution"

    def pure_root(self, a: Scalar, b: Scalar, d: Scalar) -> Sequence[Scalar] | None:
        from skewinterp.rings.fields.hilbert_symbols import pure_root

        return pure_root(*map(exact_value, (a, b, d)))

    def factor(self, coefficients: Sequence[Scalar]) -> list[tuple[list[Scalar], int]]:
        _, factors = to_flint_polynomial(coefficients).factor()
        monic = ((f / f.leading_coefficient(), exponent) for f, exponent in factors)
        return [
            ([self.coprime_quotient(c.p, c.q) for c in f.coeffs()], exponent)
            for f, exponent in monic
        ]

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]] | None:
        if sum(map(len, rows)) < FLINT_MATRIX_ENTRIES:
            return None
        reduced, rank = _to_flint(rows).rref()
        return self._from_flint(reduced)[:rank]

    def _from_flint(self, matrix: Scalar) -> list[list[Scalar]]:
        zero = self(0)
        return [
            [self.coprime_quotient(x.p, x.q) if x else zero for x in row] for row in matrix.tolist()
        ]

    def matrix_product(
        self, left: Sequence[Sequence[Scalar]], right: Sequence[Sequence[Scalar]]
    ) -> list[list[Scalar]] | None:
        if sum(map(len, left)) < FLINT_MATRIX_ENTRIES:
            return None
        return self._from_flint(_to_flint(left) * _to_flint(right))


def over_common_denominator(scalars: Sequence[Scalar]) -> tuple[list[Scalar], Scalar]:
    """The numerators of rationals over their least common denominator, and that."""
    denominator = gmpy2.mpz(1)
    for d in {x.denominator for x in scalars}:
        if denominator % d:
            denominator = gmpy2.lcm(denominator, d)
    if denominator == 1:
        return [x.numerator for x in scalars], 1
    return [x.numerator * (denominator // x.denominator) for x in scalars], denominator


def to_flint_polynomial(coefficients: Sequence[Scalar]) -> Scalar:
    """Rational coefficients, lowest first, as an `fmpq_poly`."""
    return flint.fmpq_poly(_to_flint([coefficients]).entries())


def _to_flint(rows: Sequence[Sequence[Scalar]]) -> Scalar:
    entries = [[flint.fmpq(int(x.numerator), int(x.denominator)) for x in row] for row in rows]
    return flint.fmpq_mat(entries)


@dataclass(frozen=True)
class Rationals(RationalField):
    """ℚ, with `fractions.Fraction` as scalars."""

    def convert(self, value: Scalar) -> Fraction:
        return Fraction(value) if type(value) in (int, Fraction) else exact_value(value)

    def quotients(self, numerators: Sequence[Scalar], denominator: Scalar) -> list[Scalar]:
        return [Fraction(int(n), int(denominator)) for n in numerators]


@dataclass(frozen=True)
class GMPRationals(RationalField):
    """ℚ, with `gmpy2.mpq` as scalars. The same answers as `Rationals`, several times faster."""

    def convert(self, value: Scalar) -> Scalar:
        return gmpy2.mpq(value if type(value) in (int, Fraction, gmpy2.mpq) else exact_value(value))

    def quotients(self, numerators: Sequence[Scalar], denominator: Scalar) -> list[Scalar]:
        return [gmpy2.mpq(n, denominator) for n in numerators]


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
            shown = brief(exact, 30)
            raise InputError(f'{shown} is out of the range of floats; use "mpfr" or "gmp"')
        return rounded

    def format(self, x: float) -> str:
        return repr(x + 0.0).removesuffix(".0")

    hypot = staticmethod(math.hypot)

    def sqrt(self, x: float) -> float:
        return math.sqrt(x)

    def solve(self, rows: Sequence[Sequence[float]], target: Sequence[float]) -> list[float] | None:
        try:
            solution: list[float] = np.linalg.solve(np.array(rows), np.array(target)).tolist()
        except np.linalg.LinAlgError:
            raise NonFiniteError('the matrix is singular in floats; use "mpfr" or "gmp"') from None
        return solution


def _decimal(x: Scalar, count: int) -> str:
    """An `mpfr` in the format "g" with `count` digits. Its own would follow the locale."""
    if not x:
        return "0"
    digits, point, _ = x.digits(10, count)
    digits = digits.rstrip("0")
    shown, exponent = (point, "") if -4 < point <= count else (1, f"e{point - 1:+03}")
    mantissa = Decimal(f"{digits}e{shown - len(digits.lstrip('-'))}")
    return f"{mantissa:f}{exponent}"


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
        if not (type(value) is gmpy2.mpfr and value.is_finite()):
            value = gmpy2.mpq(
                value if type(value) is int else approximate_value(value, self.precision)
            )
        with self.context():
            return gmpy2.mpfr(value)

    def context(self) -> AbstractContextManager[object]:
        return gmpy2.context(precision=self.precision)  # type: ignore[no-any-return]

    def format(self, x: Scalar) -> str:
        """Print with few digits if they read back as `x`, and else with enough."""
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
        with self.context():
            return gmpy2.sqrt(x)
