"""Constants that steer inexact interpolation and its kernels. None of them decides a verdict."""

DISTANCE_PROBES = 8
"""The nodes from which distances are taken, to estimate a mean distance. It is a choice."""

PLATEAU_STEPS = 4
"""The steps without a gain after which an accurate pass stops. It is a choice; the accuracy
benchmark holds with it."""

ESTIMATE_SLACK_BITS = 4
"""The bits by which a measured residual may exceed the table's estimate, before the rounding of
the steps is blamed. It is a choice; the accuracy benchmark holds with it."""

OSCILLATION_BITS = 4
"""An interpolant oscillates if it strays from the trend of its values this many bits further
between the nodes than at them. At Chebyshev's nodes the excess is at most their Lebesgue constant,
which is below 2³ up to 50,000 nodes; at evenly spaced nodes that passes 2⁴ from ten nodes on."""

ADVICE_DEGREE_LIMIT = 50
"""The degree up to which a solution is sought only for the sake of advice. It is a choice."""

BASIS_CORRECTIONS = 3
"""The most steps of iterative refinement for a polynomial of an inexact basis. Each gains at most
the bits of the field at the small nodes. It is a choice."""

FORM_RANGE_BITS = 500
"""The log norm to which the values of a Newton form may grow or shrink before z is scaled: about
half the range of a double, so that their products fit."""

STEPS_PER_KERNEL_CALL = 64
"""The most steps of Newton's pass in one call of a float kernel, so that Ctrl-C is heard and the
products of distances stay in range. It is a choice."""

INTERPRETED_PRODUCT_SECONDS = 1e-6
"""About the time of one product of quaternions in an interpreted float kernel. It only decides
when compiling pays, and is an order of magnitude, not a measurement."""

SHORT_DIVISOR_LENGTH = 12
"""The length of a float divisor up to which elimination stays in Python, since a step is too small
for arrays. It is a choice."""

LUCKY_CONDITIONS = 32
"""Up to so many conditions, huge terms may round to all the right values by luck, and the values
are computed again exactly. It is a choice: each further condition makes such luck less likely."""
