"""The road that Newton's algorithm takes through a `System`: directly, or by lifting."""

from concurrent.futures import Executor

from skewinterp.algorithms.conditions.problem import Progress, System
from skewinterp.algorithms.newton.lifting import height, lift
from skewinterp.algorithms.newton.table import peel_all
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E


def lifting_pays(system: System[E]) -> bool:
    """Whether the ring has residues, and the system is large enough for them."""
    shortcuts, work = system.ring._shortcuts, system.work()
    if len(system.conditions) > 3 and work < shortcuts.thresholds.get("residues", 0):
        # Long nodes make every rational operation dearer, and no modular one.
        work *= max(1, height(system.ring.base, *(c.node for c in system.conditions)) // 32)
    return shortcuts.pays("residues", work)


def solve_newton(
    system: System[E], executor: Executor | None = None, progress: Progress | None = None
) -> Polynomial[E]:
    """The solution of degree below N."""
    if lifting_pays(system):
        return lift(system, executor, progress)
    table, _ = peel_all(system, progress=progress)
    return Polynomial(system.ring, table.expand())
