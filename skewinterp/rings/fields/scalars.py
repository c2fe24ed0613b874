"""The exact value of any real number that Python, NumPy, GMP, mpmath or SymPy can hold."""

import numbers
from decimal import Decimal
from fractions import Fraction

from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError, InputError, LimitError
from skewinterp.limits import NUMBER_BITS
from skewinterp.notation import brief, parse, plain_terms
from skewinterp.rings.foreign import Foreign, flint_type, plain_number
from skewinterp.rings.protocols import Field, Scalar


def is_rounded(value: object) -> bool:
    """Whether `value` is a binary floating-point number."""
    if isinstance(value, numbers.Real):
        return not isinstance(value, numbers.Rational)
    return flint_type(value) == "arb"


def exact_value(value: Foreign) -> Fraction:
    """Read a real number or text as a Fraction. A float gives its exact binary value.

    A ball of python-flint gives its midpoint.
    """
    value = plain_number(value)
    # NumPy's spans of time pass for integers, whatever their unit.
    if isinstance(value, numbers.Rational) and type(value).__name__ != "timedelta64":
        return fraction(value.numerator, value.denominator)
    if isinstance(value, str | Decimal):
        terms = plain_terms(str(value), "")
        return Fraction(terms[0]) if terms else parse(str(value), Fraction, {})
    if isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        try:
            return fraction(*value.as_integer_ratio())
        except (OverflowError, ValueError):
            raise _not_finite(value) from None
    # A constant of mpmath is callable, and has as many bits as mpmath's context just then.
    if is_rounded(value) and hasattr(value, "_mpf_") and not callable(value):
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
    if getattr(value, "is_number", False) is True and not (value.is_Rational or value.is_Float):
        value = value.evalf(precision // 3 + 10)
    return exact_value(value)


def read_scalar(field: Field[Scalar], value: object) -> Scalar:
    """A number or text as a scalar of `field`. Text is rounded once, if it names no symbols."""
    if not isinstance(value, str):
        return field(value)
    # `Floats` reads plain decimals quickly. A subclass may round otherwise, so it is left out.
    if (read := vars(type(field)).get("_read_decimal")) and (scalar := read(field, value)):
        return scalar
    if symbols := field.symbols():
        indeterminates, exact = getattr(field, "indeterminates", ()), field.tolerance is None
        return parse(value, field, symbols, indeterminates=indeterminates, exact=exact)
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
    return sympy.Float(parts, precision=getattr(field, "precision", 53))
