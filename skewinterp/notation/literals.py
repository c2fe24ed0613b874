"""Numbers of any length, and the plain sums of them that `str` prints."""

import re
from fractions import Fraction

from skewinterp.arithmetic import fraction

DECIMAL = re.compile(r"[-+]?[0-9]{1,400}(?:\.[0-9]{0,400})?(?:[eE][-+]?[0-9]{1,3})?")
"""One number as programs write it."""

_PLAIN = re.compile(
    r" *([-+]?) *(?:([0-9]+)(?:\.([0-9]*))?(?:e([-+]?[0-9]{1,2}))?|(?=[a-z]))"
    r"(?:/(0*[1-9][0-9]*))?(?:(?<=[0-9])\*(?=[a-z]))?([a-z]?) *(?=[-+]|\Z)"
)


def read_integer(digits: str) -> int:
    """`int`, whatever limit Python puts on the digits."""
    if len(digits) < 600:
        return int(digits)
    import gmpy2  # Python refuses to read long integers.

    return int(gmpy2.mpz(digits, 10))


def _ratio(numerator: int, denominator: int) -> Fraction:
    if denominator.bit_length() < 2000:
        return Fraction(numerator, denominator)
    import gmpy2  # Python's gcd is quadratic.

    reduced = gmpy2.mpq(numerator, denominator)
    return fraction(reduced.numerator, reduced.denominator)


def scaled(digits: int, shift: int) -> int | Fraction:
    """digits·10^shift."""
    return digits * int(10**shift) if shift >= 0 else _ratio(digits, 10**-shift)


def plain_terms(text: str, units: str) -> list[int | Fraction] | None:
    """The coefficients of 1 and of the `units`, if `text` is a plain sum as `str` prints it.

    It is a fast lane beside `parse`, which must read the text if this returns `None`.

    >>> plain_terms("2 - 0.5k", "ijk")
    [2, 0, 0, Fraction(-1, 2)]
    """
    terms: dict[str, int | Fraction] = {}
    position = 0
    while position < len(text):
        if not (match := _PLAIN.match(text, position)):
            return None
        sign, whole, decimals, exponent, divisor, unit = match.groups("")
        if unit not in units or unit in terms:
            return None
        value = scaled(read_integer(whole + decimals or "1"), int(exponent or 0) - len(decimals))
        if divisor:
            value = _ratio(value.numerator, value.denominator * read_integer(divisor))
        terms[unit], position = -value if sign == "-" else value, match.end()
    return [terms.get(unit, 0) for unit in ("", *units)] if terms else None
