"""Constants that choose between methods over finite fields and ℚ, and in reading polynomials.

None of them changes a result.
"""

_FINITE_WORK = {"evaluate": 20, "table": 100, "expand": 100}
_FINITE_WORK |= {"polynomial_rows": 30, "vector_interpolation": 200}
FINITE_ORDINARY_WORK = {"multiply": 1, "divide": 4, "gcd": 1, "xgcd": 1, "lcm": 1}
FINITE_ORDINARY_WORK |= {"independent": 0, **_FINITE_WORK}
FINITE_TWISTED_WORK = {"multiply": 50, "divide": 100, "gcd": 30, "xgcd": 20, "lcm": 20}
FINITE_TWISTED_WORK |= {"independent": 100, "central_multiple": 0, **_FINITE_WORK}
"""The least work at which each shortcut is taken, without and with a twist. These are choices."""

FINITE_DEGREE_PER_THRESHOLD = 24
"""Over GF(p^m), the twisted thresholds are multiplied by 1 + m // 24. This is a choice."""

FINITE_PRODUCT_MICROSECONDS = 0.3, 1 / 6
"""An untwisted product over GF(p^m) takes about a + b·m microseconds a coefficient. An estimate."""

SUBPRODUCT_HORNER_LEVELS = 5
"""Horner's rule takes over from remainders at 2⁵ nodes. Timed against 2³ and 2⁷ in five fields."""

SUBPRODUCT_NODES = 150
SUBPRODUCT_NODES_WORD_PRIME = 8000
"""From this degree and number of nodes, a subproduct tree finds values faster than Horner's rule.

The second holds over a prime below 2⁶³. Both were estimated from timings at 100 to 4,000 nodes.
"""

NORM_MINORS_ORDER = 6
"""Up to this order of the twist, a reduced norm is found by minors, and beyond it by rows.

At degrees 30 and 200, minors were 12 to 30 times faster at the orders 2 and 3, and 4 to 6 times at
order 6. Rows were twice as fast at order 8, and 10 times at order 16.
"""

SPARSE_PRODUCTS = 10_000
"""The most products of terms for which a text is multiplied out term by term. A choice."""

FLINT_MATRIX_ENTRIES = 200
"""The number of entries from which a rational matrix is handed to FLINT. A choice."""
