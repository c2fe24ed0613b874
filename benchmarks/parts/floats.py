"""Float interpolation and evaluation, beside LAPACK and numpy-quaternion."""

from functools import partial

import numpy as np
import peers
import problems
from harness import FLOAT, coordinates, layouts, report, solver, warm
from timing import best


def run() -> None:
    for (name, left), n, target in [
        (layouts(1000)[0], 1000, 5),
        (layouts(2000)[0], 2000, 100),
        (layouts(2000)[1], 2000, 30),
    ]:
        nodes, values = problems.float_problem(n)
        ours, f = warm(solver(FLOAT, nodes, values, left))
        theirs, g = peers.lapack_solve(nodes, values, left)
        misses = []
        for h in np.array(coordinates(f, float)), g:
            found = peers.horner(h, nodes[:left], "left"), peers.horner(h, nodes[left:], "right")
            misses.append(np.abs(np.vstack(found) - values).max())
        note = f"residuals {misses[0]:.0e}, {misses[1]:.0e}"
        note += " (missed)" if misses[0] > 100 * misses[1] else ""
        report(f"float, {name}", ours, "LAPACK", theirs, target, note)

    nodes, coefficients = problems.float_problem(100_000)[0], problems.float_problem(101)[1]
    ours, found = warm(partial(FLOAT(coefficients).evaluate_many, nodes, side="left"))
    theirs, wanted = best(lambda: peers.horner(coefficients, nodes, "left"))
    note = f"differ by {np.abs(found - wanted).max():.0e}"
    report("float values, degree 100 at 100,000 nodes", ours, "numpy-quaternion", theirs, 3, note)
