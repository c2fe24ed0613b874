"""Exact interpolation and products, beside FLINT and Sage. `exact_parts` has more sizes."""

import peers
import problems
from harness import EXACT, compare, coordinates, layouts, solver, warm_exact


def interpolation(n: int, layout: tuple[str, int], **targets: float) -> None:
    """One problem, beside each peer that has a target."""
    (name, left), (nodes, values) = layout, problems.exact_problem(n)
    seconds, f = warm_exact(solver(EXACT, nodes, values, left))
    row = f"exact, {name}", (seconds, coordinates(f, str))
    if "flint" in targets:
        compare(*row, "FLINT", peers.flint_solve(nodes, values, left), targets["flint"])
    if "sage" in targets:
        compare(*row, "Sage", peers.sage("interpolate", nodes, values, left), targets["sage"])


def product() -> None:
    data = [problems.small_quaternions(1001, seed) for seed in (1, 2)]
    f, g = map(EXACT, data)
    seconds, h = warm_exact(lambda: f * g)
    ours = seconds, coordinates(h, str)
    compare("exact product, degree 1,000", ours, "Sage", peers.sage("product", *data), 20)


def run() -> None:
    interpolation(8, layouts(8)[0], flint=1, sage=1.5)
    interpolation(128, layouts(128)[0], flint=70)
    product()
