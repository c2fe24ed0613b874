"""A whole exact solution set, f with P, Q and the basis, beside the release."""

from harness import compare, here, layouts, release
from parts.exact_parts import SETUP, WARM_UP

PARTS = """
def parts(s):
    return s.polynomial, s.left_minimal, s.right_minimal, *s.basis
"""


def run() -> None:
    for n in 200, 300:
        for name, k in layouts(n):
            job = f"parts(interpolate(R, c[:{k}], c[{k}:]))"
            snippet = SETUP.format(n=n) + PARTS, job, "digest(*result)", WARM_UP
            compare(
                f"exact f, P, Q and basis, {name}", here(*snippet), "release", release(*snippet), 2
            )
