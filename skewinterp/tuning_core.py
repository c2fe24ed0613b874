"""Constants that choose between methods over finite fields, and in reading polynomials.

None of them changes a result.
"""

FINITE_ORDINARY_WORK = {"multiply": 1, "divide": 4, "gcd": 1, "xgcd": 1, "lcm": 1, "independent": 0}
"""The least work at which each shortcut for untwisted polynomials is taken. These are choices."""

FINITE_TWISTED_WORK = {
    "multiply": 50,
    "divide": 100,
    "gcd": 30,
    "xgcd": 20,
    "lcm": 20,
    "independent": 100,
    "central_multiple": 0,
}
"""The same with a twist, where a step in NumPy costs as much as several products. Choices."""

FINITE_SHARED_WORK = {
    "evaluate": 20,
    "table": 100,
    "expand": 100,
    "polynomial_rows": 30,
    "vector_interpolation": 200,
}
"""The same for values, interpolation and matrices, with or without a twist. Choices."""

FINITE_DEGREE_PER_THRESHOLD = 24
"""The twisted thresholds grow by their own amount for each such step in m of GF(p^m). A choice."""

FINITE_PRODUCT_MICROSECONDS = 0.3, 1 / 6
"""An untwisted product over GF(p^m) takes about a + b·m microseconds a coefficient. An estimate."""

SUBPRODUCT_HORNER_LEVELS = 5
"""Horner's rule takes over from remainders at 2⁵ nodes. It beat 2³ and 2⁷ in five fields."""

SUBPRODUCT_NODES = 150
SUBPRODUCT_NODES_WORD_PRIME = 8000
"""From this degree and number of nodes, a subproduct tree finds values faster than Horner's rule.

The second holds over a prime below 2⁶³. Both were estimated from timings at 100 to 4,000 nodes.
"""

SUBPRODUCT_NODES_LOGARITHMS = 16_000
"""From so many nodes, interpolation by the tree beats Newton's pass with tables of logarithms.

Extrapolated from GF(2^16), where the pass was twice as fast at 1,000 and at 4,000 nodes.
"""

NORM_MINORS_ORDER = 6
"""Up to this order of the twist, a reduced norm is found by minors, and beyond it by rows.

At degrees 30 and 200, minors were 12 to 30 times faster at the orders 2 and 3, and 4 to 6 times at
order 6. Rows were twice as fast at order 8, and 10 times at order 16.
"""

SPARSE_PRODUCTS = 10_000
"""The most products of terms for which a text is multiplied out term by term. A choice."""
