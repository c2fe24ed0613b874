"""Exact interpolation and products, beside FLINT and Sage."""

import peers
import problems
from harness import EXACT, compare, coordinates, layouts, solver, warm_exact


def interpolation() -> None:
    for n, target in (8, 1.5), (32, 5), (100, 50), (128, 50):
        nodes, values = problems.exact_problem(n)
        for name, left in layouts(n):
            seconds, f = warm_exact(solver(EXACT, nodes, values, left))
            row = f"exact, {name}", (seconds, coordinates(f, str))
            if n >= 100:
                compare(
                    *row, "FLINT", peers.flint_solve(nodes, values, left), 60 if n == 128 else 10
                )
            compare(*row, "Sage", peers.sage("interpolate", nodes, values, left), target)


def product() -> None:
    data = [problems.small_quaternions(1001, seed) for seed in (1, 2)]
    f, g = map(EXACT, data)
    seconds, h = warm_exact(lambda: f * g)
    ours = seconds, coordinates(h, str)
    compare("exact product, degree 1,000", ours, "Sage", peers.sage("product", *data), 20)


def run() -> None:
    interpolation()
    product()
