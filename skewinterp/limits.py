"""The limits on the size of input. They are the same on every machine.

A few characters can denote an object that no memory holds, and FLINT and GMP end the process when
their memory runs out. So sizes are bounded before the work begins, and input beyond a limit raises
`LimitError`. No limit concerns time.
"""

from skewinterp.errors import LimitError

TEXT_DEPTH = 100
"""The nesting of parentheses in a text, and the number of indeterminates in a named ring."""
EXPONENT = 100_000
"""An exponent, that of a decimal included, and the degree of a text in the variable."""
COEFFICIENT_DEGREE = 2**21
"""The degree of a text in an indeterminate of its coefficients."""
NUMBER_BITS = 2**24
"""The bits of one number in the value of a text."""
TEXT_BITS = 2**32
"""The bits of the whole value of a text."""
TEXT_PRODUCTS = 2**20
"""The products of coefficients that multiply out a text, in a ring without a fast product."""
PER_CHARACTER = 256
"""What each character adds to the last three limits, so that printed results can be read back."""

NAME_LENGTH = 100_000
"""The characters in the name of a ring."""
FINITE_FIELD_BITS = 4096
"""The bits of the order of a named or saved finite field."""
NUMBER_FIELD_DEGREE = 4096
"""The degree of a named or saved number field."""
NUMBER_FIELD_BITS = 2**30
"""The bits of a product of two powers of its generator, once reduced by the modulus."""
QUADRATIC_FORM_BITS = 3000
"""The bits of an integer whose primes are sought, to decide whether a quaternion algebra splits."""
COMPOSITE_BITS = 160
"""The bits of a composite without small factors that is left to the quadratic sieve."""

TWISTED_DEGREE = 2**24
"""The degree of a rational function under a twist that multiplies degrees, such as Frobenius."""

JSON_DEPTH = 20
"""The nesting of lists and objects in JSON."""
PROBLEM_ROWS = 250_000
"""The rows of a problem file. In JSON, three lists or objects count as a row."""
PROBLEM_BYTES = 2**25
"""The length of a problem file."""
RESULT_BYTES = 2**30
"""The length of a saved result."""

JOB_BYTES = 2**31
"""The size of an exact answer, or of a dense matrix, on the command line without --force."""
VALUE_BITS = 2**30
"""The bits of one exact value there."""


def check(what: str, size: float, limit: int, unit: str = "", remedy: str = "") -> None:
    """Raise `LimitError` if `size` exceeds `limit`.

    >>> check("the file", 12, 10, "rows", "split it")
    Traceback (most recent call last):
    skewinterp.errors.LimitError: the file exceeds the limit of 10 rows; split it
    """
    if size > limit:
        message = f"{what} exceeds the limit of {limit:,} {unit}".rstrip()
        raise LimitError(f"{message}; {remedy}" if remedy else message)


def check_finite_field(p: int, degree: int) -> None:
    """Refuse a named or saved field GF(p^degree), before p or the modulus is tested."""
    # The exponent is capped beyond the limit, so that a huge power is never computed.
    order = abs(p) ** max(0, min(degree, 2 * FINITE_FIELD_BITS // (p.bit_length() or 1) + 1))
    remedy = "a larger one can be built in Python, with FiniteField"
    check("the order of the field", (order - 1).bit_length(), FINITE_FIELD_BITS, "bits", remedy)
