"""The way that Newton's algorithm takes through a `System`: directly, or by lifting."""

from concurrent.futures import Executor
from dataclasses import dataclass

from skewinterp.algorithms.conditions.problem import Progress, System
from skewinterp.algorithms.newton.lifting import height, lift
from skewinterp.algorithms.newton.table import peel_all
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E


def lifting_pays(system: System[E]) -> bool:
    """Whether the ring has residues, and the system is large enough for them."""
    shortcuts, work = system.ring.core.shortcuts, system.work()
    if len(system.conditions) > 3 and work < shortcuts.thresholds.get("residues", 0):
        # Long nodes make every rational operation dearer, and no modular one.
        base = system.ring.core.require_coordinates("lifting")
        work *= max(1, height(base, *(c.node for c in system.conditions)) // 32)
    return shortcuts.pays("residues", work)


@dataclass(frozen=True)
class Solver:
    """Solves systems, on the caller's executor and with reports to the caller."""

    executor: Executor | None = None
    progress: Progress | None = None

    def solve(self, system: System[E]) -> Polynomial[E]:
        """The solution of degree below N."""
        if lifting_pays(system):
            return lift(system, self.executor, self.progress)
        table, _ = peel_all(system, progress=self.progress)
        return Polynomial(system.ring, table.expand())


def solve_newton(system: System[E]) -> Polynomial[E]:
    """`Solver.solve`, for a caller without wishes."""
    return Solver().solve(system)
