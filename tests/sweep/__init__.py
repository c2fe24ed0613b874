"""A seeded sweep that compares floats and mpfr with the exact answer on the same binary inputs.

    python tests/sweep/run.py 100000            # all cores
    python tests/sweep/run.py --case 4711       # one case again, with its traceback

A case draws an operation, a ring, a size from 1 to 40 and the scales of its data. It ends as:

- **agrees**: degrees, dimensions and verdicts are the exact ones, and numbers are within the
  tolerance to the power 0.6 (1e-6 in floats) of the exact ones. A coefficient is judged beside
  the Newton polygon, so that zeros of every size count.
- **nearby**: it differs from the exact answer, but is right for data that differ from the given
  ones by at most 100 tolerances, as a residual in exact arithmetic shows. That is what an
  ill-conditioned problem allows, and what a factor needs that rounding has destroyed. Less than
  the exact answer has, as in a common factor, a member or a dimension, is never nearby.
- **warned**: there was an `AccuracyWarning`, whatever the answer.
- **refused**: a result was out of range, or the operation was declined, with this library's error.
- **silent**: anything else. That includes a foreign exception, and an `InconsistentError` for a
  problem that has an exact solution.

Each operation's docstring names its residual. A case is a function of a `random.Random`, a
polynomial ring and a size. It fails an assertion where it disagrees, and returns `False` if it is
only nearby.
"""
