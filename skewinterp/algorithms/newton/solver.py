"""The way that Newton's algorithm takes through a `System`: directly, or by lifting."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Self

from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.newton.bounds import height
from skewinterp.algorithms.newton.lifting import Lifter, lifted, residues_of
from skewinterp.algorithms.newton.table import expand, peel_all
from skewinterp.algorithms.newton.workers import Workers
from skewinterp.arithmetic import power
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Step
from skewinterp.rings.shortcuts.residues import Versatile

_THREADS_PAY = 2000
"""The work from which tasks take longer than handing them to a thread."""

_FEW = 10
"""The conditions up to which a ring's own table beats lifting, however long the nodes."""


def lifting_pays(system: System[E], count: int = 1) -> bool:
    """Whether the ring has residues, and `count` systems like this are large enough for them."""
    shortcuts, factor = system.ring.core.shortcuts, math.sqrt(count)
    operation = "jet_residues" if system.orders else "residues"
    if operation not in shortcuts.thresholds:
        return False
    if len(system.conditions) > (3 if system.pairs or count > 1 else _FEW):
        # Long nodes make every rational operation dearer, and no modular one. So do pairs, which
        # leave a ring's own table for the generic one.
        base = system.ring.core.require_coordinates("lifting")
        bits = height(base, *[c.node for c in system.conditions])
        factor *= max(bits / 9, 1) ** 0.7 * (3.3 if system.pairs else 1)
    return shortcuts.pays(operation, round(factor * system.work()))


def _minus_powers(system: System[E]) -> System[E]:
    """The conditions of one side, with the values that -zᴺ has there."""
    base, n = system.ring.base, len(system.conditions)
    conditions = [
        c._replace(value=power(c.node, n - m, base.one) * base.scalar(-math.comb(n, m)))
        for c, m in zip(system.conditions, system.orders or [0] * n, strict=True)
    ]
    return system._replace(conditions=conditions)


class Solver(Workers):
    """Solves systems, on the caller's executor and with reports to the caller.

    Each method is one computation, whose reports end with done = total.
    """

    def kept(self) -> Self:
        """The same, for the parts that are asked for after the call has returned."""
        return replace(self, later=True) if self.executor else self

    @contextmanager
    def _lifter(self, system: System[E], count: int = 1) -> Iterator[Lifter[E] | None]:
        residues = residues_of(system) if lifting_pays(system, count) else None
        if isinstance(residues, Versatile):
            with self.job(count * system.work() >= _THREADS_PAY) as job:
                yield Lifter(job, system, residues)
        else:
            yield None

    def lift(self, system: System[E]) -> Polynomial[E]:
        """`solve`, for a caller who knows that lifting pays."""
        with self.job(system.work() >= _THREADS_PAY) as job:
            return lifted(job, system, residues_of(system))

    def solve(self, system: System[E]) -> Polynomial[E]:
        """The solution of degree below N."""
        if lifting_pays(system):
            return self.lift(system)
        table, _ = peel_all(system, progress=self.progress)
        return Polynomial(system.ring, table.expand())

    def lift_many(
        self, systems: Sequence[System[E]], like: Sequence[E] = (), added: bool = False
    ) -> list[Polynomial[E]] | None:
        """`Lifter.solutions` of systems with the same nodes, if lifting them together pays."""
        with self._lifter(systems[0], len(systems)) as lifter:
            return lifter.solutions(systems, like, added) if lifter else None

    def solve_many(self, systems: Sequence[System[E]]) -> list[Polynomial[E]]:
        """`lift_many`, or else one after the other."""
        if not systems or (found := self.lift_many(systems)) is None:
            found, quiet = [], replace(self, progress=None)
            for system in systems:
                found.append(quiet.solve(system))
                if self.progress:
                    self.progress(len(found), len(systems))
        return found

    def minimal(self, system: System[E], like: Sequence[E] = ()) -> Polynomial[E]:
        """The monic polynomial of degree N that vanishes under the conditions of one side.

        `like` has the coefficients of a solution at these nodes. Its denominator saves primes.
        """
        ring, n = system.ring, len(system.conditions)
        if lifting_pays(system):
            rest = _minus_powers(system)
            (f,) = self.lift_many([rest], like) or [self.lift(rest)]
            return Polynomial(ring, [*(f[k] for k in range(n)), ring.base.one])
        blank = [c._replace(value=ring.base.zero) for c in system.conditions]
        table, _ = peel_all(system._replace(conditions=blank), progress=self.progress)
        return expand(ring, table.steps(), ring.base.one)

    def steps(self, system: System[E]) -> tuple[Sequence[Step[E]], list[int]]:
        """The steps of the Newton form, and the positions of their conditions."""
        if not system.orders:
            with self._lifter(system) as lifter:
                if lifter:
                    return lifter.steps(), list(range(len(system.conditions)))
        table, order = peel_all(system, progress=self.progress)
        return table.steps(), order

    def lowest(self, system: System[E], homogeneous: Sequence[System[E]]) -> Polynomial[E] | None:
        """`Lifter.lowest`, if lifting pays."""
        with self._lifter(system, len(homogeneous) + 1) as lifter:
            return lifter.lowest(homogeneous) if lifter else None

    def echelon(
        self, homogeneous: Sequence[System[E]], p: Polynomial[E]
    ) -> list[Polynomial[E]] | None:
        """`Lifter.echelon`, if lifting pays."""
        with self._lifter(_left_first(homogeneous[0]), len(homogeneous)) as lifter:
            return lifter.echelon(list(map(_left_first, homogeneous)), p) if lifter else None


def _left_first(system: System[E]) -> System[E]:
    """The same system, with its left conditions before its right ones."""
    ring, conditions, pairs, orders = system
    order = sorted(range(len(conditions)), key=lambda n: conditions[n].side)
    place = {old: new for new, old in enumerate(order)}
    return System(
        ring,
        [conditions[n] for n in order],
        [pair._replace(left=place[pair.left], right=place[pair.right]) for pair in pairs],
        orders and [orders[n] for n in order],
    )


def solve_newton(system: System[E]) -> Polynomial[E]:
    """`Solver.solve`, for a caller without wishes."""
    return Solver().solve(system)
