"""Constants of inexact divisors and congruences that the model of rounding leaves open."""

SHARED_ZERO_ORDER = 3
"""Errors of the tolerance τ move a zero of order m by τ^(1/m). Zeros that are this close for the
order given here count as one, if the residual is within τ. It is a choice: 5e-4 in floats."""

CLUSTER_ORDER = 5
"""The same for zeros that are treated together as a cluster. It is a choice: 0.01 in floats, which
is also how far rounding alone splits a zero of order 8."""

EXACT_WORK_TO_IMPROVE = 6e6
"""The most work spent on redoing exactly an inexact result that already meets the tolerance. Work
is the steps of Euclid's algorithm times the bits of the resultant; the rational quaternions
manage about 3e7 a second. The limit is a choice."""

EXACT_WORK_TO_RESCUE = 9e8
"""The same for a result that would otherwise be returned with a warning. It is a choice."""

GENERIC_EUCLID_SLOWDOWN = 30
"""How many times dearer that work is in a ring without a shortcut for the lcm. A rough figure."""

PIVOTED_QUOTIENT_WORK = 2000
"""The products in a pivoted quotient from which `divides` first tries long division, which can only
prove a remainder. The threshold is a choice; without it, a "no" in mpfr takes 3 to 5 times as long
at degrees 30 to 70."""
