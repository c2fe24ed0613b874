"""The tuned constants of least squares."""

REPLAY_BATCH_SCALARS = 2**19
"""The scalars in the basis of one batch of nodes, when a fit is evaluated.

It is a choice: 4 MB of doubles, so that a batch stays in the processor's cache.
"""

FIT_WORK, FIT_WORK_IN_DOUBLES = 2e5, 2e8
"""The samples·degree² after which a search for the degree may give up for lack of progress.

They are a choice, meant to be a few seconds of work with quaternions, in mpfr and in doubles.
"""

USUAL_FIT_DEGREE = 20
"""The degree to expect when none is given. It is a choice.

A search for the degree looks this far beyond twice the best one before it may give up.
"""

CONSTRAINT_WEIGHT = 100
"""Cross-validation never leaves out a sample that weighs more than so many median weights.

It is a choice. The error of predicting such a sample would outweigh all the others.
"""

CHANCE_GAIN = 4
"""Cross-validation takes a higher degree if that lowers its sum of squares by this/n of it.

Here n is the number of nodes. A real term that fits only noise gains about (χ² - 2)/n, so it
passes with the probability 1.4%.
"""

NOISE_DEGREES = 5
"""A fit without a degree warns of noise only if cross-validation drops at least so many terms.

It is a choice, which lets a handful of samples be interpolated without a warning.
"""

UNIT_LENGTH_SLACK = 0.05
"""Values count as rotations if all their lengths are this near to 1. It is a choice."""

SUDDEN_FALL_BITS = 10
"""A residual that falls by so many bits at one degree marks samples of a polynomial.

It is a choice. With one real condition to spare, noise does that once in a thousand times.
"""

CLIFF_RATIO, CLIFF_BITS = 1.25, 4
"""A degree is a cliff if it gains this times the bits of either degree before it, and these more.

They are a choice. The gains of an entire function rise from degree to degree, but more slowly.
"""

EXCUSED_BITS = 10
"""A fit may be 2 to this power tolerances from the minimiser, if its residual is as far above that.

It is a choice: a large residual makes the minimiser itself more sensitive to its data.
"""
