"""A seeded sweep that holds each operation in floats and mpfr to its contract.

    python tests/sweep/run.py 100000                  # on all cores
    python tests/sweep/run.py 2000 --first 500000     # on other seeds
    python tests/sweep/run.py --case 4711             # one case again, with its inputs

A seed decides an operation, a ring (the quaternions, ℂ or ℝ, at one of three precisions), a size
from 1 to 40 and the data. A quarter of the sizes are above 10. The result is taken at its binary
value and checked in exact arithmetic, value by value; none of the library's own checks is asked.
A case ends in one of six ways:

- **agrees**: every degree, dimension and verdict is the exact one, and every residual is within
  100 tolerances on its own scale. Plain arithmetic is held to its rounding errors instead.
- **nearby**: the residuals pass, but a degree or a verdict is that of data within the tolerance,
  as when rounding has destroyed a common factor. To find less than the exact answer has (a
  smaller common factor, a lower dimension, no solution) is never nearby.
- **warned**: there was an `AccuracyWarning`, and the result does not agree, or only narrowly.
  A warning does not excuse the results that were checked before it.
- **false alarm**: there was an `AccuracyWarning`, yet the result agrees and its residuals are
  below a tenth of the tolerance.
- **refused**: a result was out of range, or the operation was declined, with this library's error.
- **silent**: anything else, including a foreign exception.

Each operation is a function of a `judge.Case`, and its docstring states the contract. It fails an
assertion where the contract is broken, and returns `False` if the result is only nearby.
tests/test_sweep.py plants faults in the library, to show that the judge catches them.
"""
