"""Newton's pass modulo many primes, lifted to ℚ and proved; and the choice between the two ways.

An exact answer has O(N³) bits, and rational arithmetic spends its time on their gcds. Modulo a
prime, every operation costs the same. So the ring's `Residues` run the pass modulo more and more
primes, and guess integers F and D with F ≡ D·f modulo the product M of these primes.

The guess needs no evaluation to be proved. Each condition is a linear equation in F and D with
integer coefficients, and holds modulo M. If M is longer than F and D by a *margin* that covers
those coefficients, the two sides differ by a multiple of M that is smaller than M, and are equal.

Conjugacy classes and consistency have been decided over ℚ before anything here runs.

The work is cut into tasks. A task runs on the caller's executor if there is one, or else on a
thread for each core. If neither can take it, it runs in the calling thread. See docs/large-jobs.md.
"""

from __future__ import annotations

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from operator import sub
from typing import TYPE_CHECKING, Any, TypeVar, cast

from skewinterp import tuning
from skewinterp.algorithms.interpolation.newton import expand, run_pass, schedule
from skewinterp.algorithms.problem import Progress, System
from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError
from skewinterp.linalg.reconstruction import Guess, TaskMap, batches
from skewinterp.notation import quoted
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, FiniteDimensional
from skewinterp.rings.shortcuts import Part, Residues, Schedule, SolutionSetResidues, Step

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

A = TypeVar("A")
B = TypeVar("B")

Images = Sequence[object]


def _height(base: FiniteDimensional[E], *elements: E) -> int:
    """The bits of the common denominator d of all coordinates, or of Σ|d·coordinate| if more."""
    scalars = [c for x in elements for c in base.coordinates(x)]
    d = math.lcm(*{c.denominator for c in scalars})
    total = sum(abs(c.numerator) * (d // c.denominator) for c in scalars)
    return int(max(d, total)).bit_length()


def _product_height(base: FiniteDimensional[E]) -> int:
    """The most by which the height of a product exceeds the sum of its factors' heights."""
    return _height(base, *(e * f for e in base.basis() for f in base.basis()))


def _data(system: System[E]) -> list[E]:
    """All values, and then all shifts."""
    return [c.value for c in system.conditions] + [pair.shift for pair in system.pairs]


def _margin(systems: Sequence[System[E]]) -> int:
    """The margin that proves a guess F/D of the solutions of `systems` with the same nodes.

    A condition on a value or on a shift says that a sum of at most N² terms αʲ·F_m·βᵏ equals
    D·value. For derivatives the terms carry binomial coefficients, below 2^N in all. With the
    denominators cleared, both sides are below 2^margin·max(|F|, D) together.
    """
    ring, conditions, pairs, orders = systems[0]
    base, n = ring.core.require_coordinates("lifting"), len(conditions)
    node = max(_height(base, c.node) for c in conditions)
    distinct = {id(x): x for system in systems for x in _data(system)}
    value = max(_height(base, x) for x in distinct.values())
    powers = (2 * n if pairs else n) * (node + _product_height(base))
    return (2 * base.dimension * n * n).bit_length() + value + powers + (n if orders else 0)


def _step_margins(system: System[E]) -> list[int]:
    """For each step of a system without derivatives, the margin that proves a guess of it.

    The value of step k is the leading coefficient of the solution to the first k conditions. The
    sum of the nodes so far is minus the second coefficient of the product of their two minimal
    polynomials. By Cramer's rule both are quotients n′/d′ of determinants, bounded here by the
    number of terms in Leibniz's formula times the largest. If a guess n/d is congruent to n′/d′,
    then n·d′ - n′·d is a multiple of the modulus, and smaller.
    """
    ring, conditions, pairs, _ = system
    base = ring.core.require_coordinates("lifting")
    # Multiplying by a node has a matrix with some denominator, and enlarges entries by its norm.
    denominators, growths = [], []
    for side, node, _, _ in conditions:
        matrix = [base.coordinates(ring.core.view(side).mul(e, node)) for e in base.basis()]
        denominators.append(math.log2(math.lcm(*(c.denominator for row in matrix for c in row))))
        growths.append(math.log2(int(max(sum(map(abs, row)) for row in matrix)) + 1))
    for left, right, _ in pairs:  # The shift stands in for the right condition.
        denominators[right] += denominators[left]
        growths[right] = max(growths[left], growths[right])
    values, margins = _height(base, *_data(system)), []
    for k in range(1, len(conditions) + 1):
        powers = sum(j * growth for j, growth in enumerate(sorted(growths[:k]), 1))
        terms = k * math.log2(base.dimension * k) + min(k, len(pairs)) * math.log2(k)
        bits = base.dimension * (powers + k * sum(denominators[:k]) + terms)
        margins.append(math.ceil(bits) + values + 4)
    return margins


def _proved(guess: Guess | None, margin: int) -> tuple[list[int], int] | None:
    """The numerators and the denominator of a guess, if its modulus is `margin` bits longer."""
    if not guess:
        return None
    numerators, denominator, modulus = guess
    largest = max(denominator, max(numerators), -min(numerators))
    return (numerators, denominator) if denominator > 0 and largest << margin < modulus else None


def _solve_blocks(residues: Residues, order: Schedule, blocks: list[object]) -> list[object]:
    return [residues.solve(order, block) for block in blocks]


def _recover_polynomials(
    residues: Residues, system: System[E], margin: int, count: int, images: Images, run: TaskMap
) -> list[Polynomial[E]] | None:
    """`count` polynomials, or `None` if the modulus is too short to prove them.

    Any numerators beyond the N coefficients of each serve only the proof.
    """
    ring, n = system.ring, len(system.conditions)
    shared = (run,) if isinstance(residues, SolutionSetResidues) else ()
    if not (guess := _proved(residues.reconstruct(images, margin, *shared), margin)):
        return None
    (numerators, denominator), dimension = guess, ring.core.require_coordinates("lifting").dimension
    starts = range(0, len(numerators), len(numerators) // count)
    wanted = [x for k in starts for x in numerators[k : k + n * dimension]]
    found = residues.elements(wanted, denominator, *shared)
    return [Polynomial(ring, found[k : k + n]) for k in range(0, len(found), n)]


def _recover_steps(
    residues: SolutionSetResidues, margins: Sequence[int], images: Images, run: TaskMap
) -> list[list[Any]] | None:
    """The two elements of each step in the part "steps", once all of them are proved."""
    guesses = list(map(_proved, residues.reconstruct_groups(images, margins, run), margins))
    return [residues.elements(*guess) for guess in guesses if guess] if all(guesses) else None


def lifting_pays(system: System[E], count: int = 1) -> bool:
    """Whether the ring has residues, and `count` systems like this are large enough for them.

    Several systems and long nodes make a pass over ℚ dearer, by much more than a modular one. So
    do pairs of jets. These multiply the work that is compared with the ring's threshold.
    """
    shortcuts, factor = system.ring.core.shortcuts, math.sqrt(count)
    operation = "jet_residues" if system.orders else "residues"
    if operation not in shortcuts.thresholds:
        return False
    factor *= tuning.LIFTING_PAIRS_FACTOR if system.pairs and system.orders else 1
    if factor * len(system.conditions) > tuning.INTEGER_TABLE_CONDITIONS:
        base = system.ring.core.require_coordinates("lifting")
        usual, exponent = tuning.LIFTING_NODE_BITS
        factor *= max(_height(base, *[c.node for c in system.conditions]) / usual, 1) ** exponent
    return shortcuts.pays(operation, round(factor * system.work()))


@dataclass
class Solver:
    """Runs Newton's pass, directly or by lifting, on the caller's executor and with its reports.

    Each method is one computation, whose last report has done = total. A pickle or a deep copy
    leaves the executor and the callback behind.

    Attributes:
        call_returned: Whether the user's call has returned. Its executor may then have been shut
            down, which is no error.
    """

    executor: Executor | None = None
    progress: Progress | None = None
    call_returned: bool = False

    def __post_init__(self) -> None:
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise CoercionError(
                f"expected an executor such as ThreadPoolExecutor(2), not {quoted(self.executor)}"
            )

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), ()

    def lift(
        self, systems: Sequence[System[E]], part: Part = "solutions", extra_margin: int = 0
    ) -> list[Polynomial[E]] | None:
        """The polynomials of a `part`, for systems with the same nodes.

        The result is `None` if lifting does not pay, or the ring's residues cannot find that part.
        """
        if not systems or not lifting_pays(systems[0], len(systems)):
            return None
        ring, conditions, pairs, orders = systems[0]
        if orders:
            residues = ring.core.shortcuts.jet_residues(conditions, pairs, orders)
        else:
            residues = ring.core.shortcuts.residues(conditions, pairs)
        if len(systems) > 1 or part != "solutions":
            if not isinstance(residues, SolutionSetResidues):
                return None
            residues = residues.for_part(part, list(map(_data, systems)))
        margin, count = _margin(systems) + extra_margin, 1 if part == "lowest" else len(systems)
        recover = partial(_recover_polynomials, residues, systems[0], margin, count)
        return self._lift(residues, systems, recover)

    def _lift(
        self,
        residues: Residues,
        systems: Sequence[System[E]],
        recover: Callable[[Images, TaskMap], B | None],
    ) -> B:
        """Solve modulo more and more primes, until `recover` has a proved answer."""
        work, blocks = len(systems) * systems[0].work(), residues.blocks()
        task = partial(_solve_blocks, residues, list(schedule(systems[0])))
        updates, overhead = tuning.TASK_UPDATES
        many, slower = tuning.LIFTING_RATIO_MANY
        ratio = tuning.LIFTING_RATIO if len(systems) < many else slower
        images: list[object] = []
        with closing(_Job(self, work >= tuning.THREADS_UPDATES)) as job:
            # The images, the Chinese remainders and the reduction of fractions take about as long.
            job.expected = 3 * residues.estimate
            for n in batches(residues.estimate, ratio):
                size = max(min(updates // (work + overhead), n // (2 * _cores())), 1)
                tasks = [list(islice(blocks, min(size, n - k))) for k in range(0, n, size)]
                images += chain.from_iterable(job.map(n, task, tasks))
                if (found := recover(images, partial(job.map, len(images)))) is not None:
                    break
        if self.progress:
            self.progress(job.done + 1, job.done + 1)
        return cast(B, found)

    def steps(self, system: System[E]) -> list[Step[E]] | None:
        """The steps of the Newton form, if it pays to lift them."""
        ring, conditions, pairs, orders = system
        if orders or system.work() < tuning.LIFTED_STEPS_UPDATES or not lifting_pays(system):
            return None
        residues = ring.core.shortcuts.residues(conditions, pairs)
        if not isinstance(residues, SolutionSetResidues):
            return None
        residues = residues.for_part("steps", [_data(system)])
        recover = partial(_recover_steps, residues, _step_margins(system))
        sums, values = zip(*self._lift(residues, [system], recover), strict=True)
        nodes = map(sub, sums, (ring.base.zero, *sums))
        return list(map(Step, (c.side for c in conditions), nodes, values))

    def solve(self, system: System[E]) -> Polynomial[E]:
        """The solution of degree below N."""
        if lifted := self.lift([system]):
            return lifted[0]
        return Polynomial(system.ring, run_pass(system, self.progress).expand())

    def solve_many(self, systems: Sequence[System[E]]) -> list[Polynomial[E]]:
        """The solutions of systems with the same nodes: lifted together, or one after the other."""
        if (found := self.lift(systems)) is None:
            found, quiet = [], replace(self, progress=None)
            for system in systems:
                found.append(quiet.solve(system))
                if self.progress:
                    self.progress(len(found), len(systems))
        return found

    def minimal(self, system: System[E]) -> Polynomial[E]:
        """The monic polynomial of degree N that vanishes under the conditions of one side."""
        ring, base, n = system.ring, system.ring.base, len(system.conditions)
        if not lifting_pays(system):
            return expand(ring, run_pass(system.with_data({}), self.progress).steps(), base.one)
        # Its lower terms have the values, or the Taylor coefficients, of -zᴺ.
        rows = zip(system.conditions, system.orders or [0] * n, strict=True)
        values = [power(c.node, n - m, base.one) * base.scalar(-math.comb(n, m)) for c, m in rows]
        f = self.solve(system.with_data(dict(enumerate(values))))
        return Polynomial(ring, [*(f[k] for k in range(n)), base.one])

    def lowest(self, system: System[E], homogeneous: Sequence[System[E]]) -> Polynomial[E] | None:
        """The solution that is zero at the pivots of the `homogeneous` ones, if it can be lifted.

        The pivots are found modulo primes, and must be proved too. Those that fill the highest
        coordinates without a gap are pivots over ℚ, since rank can only fall modulo a prime. Any
        other is the pivot of a homogeneous solution in the guess, or of one times a power of z.
        """
        lifted = self.lift([*homogeneous, system], "lowest")
        return lifted[0] if lifted else None

    def echelon(
        self, homogeneous: Sequence[System[E]], p: Polynomial[E]
    ) -> list[Polynomial[E]] | None:
        """p·x for the reduced echelon basis of the `homogeneous` solutions' left quotients x by p.

        p is the left minimal polynomial. The guess also holds the highest coefficients of each x,
        and a further margin of p's height proves these. The result is `None` as for `lift`.
        """
        if not lifting_pays(homogeneous[0], len(homogeneous)):
            return None
        base = p.ring.core.require_coordinates("lifting")
        extra = _height(base, *p.coefficients) + _product_height(base)
        return self.lift(homogeneous, "echelon", extra)


def _cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _offer(executor: Callable[[], Executor], task: Callable[[], B]) -> Future[B] | None:
    """Submit a task, or return `None` if the executor is shut down or cannot start.

    Each kind of executor has its own error for that. If it still takes an empty task, the error
    had another cause, such as a signal handler, and is raised.
    """
    try:
        return executor().submit(task)
    except Exception as error:
        try:
            executor().submit(int)
        except type(error):
            return None
        raise


class _Job:
    """Runs the tasks of one computation, and counts its units of work. It may start `threads`.

    Attributes:
        done: The units of work so far.
        expected: About how many there will be.
    """

    def __init__(self, solver: Solver, threads: bool) -> None:
        self.done = self.expected = 0
        self._solver, self._executor = solver, solver.executor
        self._threads = threads and _cores() > 1
        self._pool: Executor | None = None
        self._queues: list[Iterable[Future[Any] | None]] = []

    def close(self) -> None:
        """Cancel the tasks that an error or Ctrl-C has left waiting, and then end the threads."""
        for future in filter(None, chain(*self._queues)):
            future.cancel()
        if self._pool:
            self._pool.shutdown()

    def _thread_pool(self) -> Executor:
        # Once the main thread has returned, even this import fails.
        from concurrent.futures import ThreadPoolExecutor

        self._pool = self._pool or ThreadPoolExecutor(_cores())
        return self._pool

    def _submit(self, task: Callable[[], B], alone: bool) -> Future[B] | None:
        """A future; or `None`, if the calling thread is to run the task."""
        if (executor := self._executor) is not None:
            if not self._solver.call_returned:
                return executor.submit(task)
            if future := _offer(lambda: executor, task):
                return future
            self._executor = None
        if self._threads and not alone:
            if future := _offer(self._thread_pool, task):
                return future
            self._threads = False
        return None

    def map(self, units: int, function: Callable[[A], B], items: Sequence[A]) -> Iterator[B]:
        """The results in order. Together the tasks count as so many `units` of work.

        A single task counts as none: it is a guess that may fail.
        """
        start, progress, alone = self.done, self._solver.progress, len(items) == 1
        waiting: deque[Future[B] | None] = deque()
        self._queues.append(waiting)
        waiting.extend(self._submit(partial(function, item), alone) for item in items)
        for n, item in enumerate(items, 1):
            result = waiting[0].result() if waiting[0] else function(item)
            waiting.popleft()
            done = start + units * n // len(items)
            if done > self.done and not alone:
                self.done = done
                if progress:
                    progress(done, max(self.expected, start + units + 1))
            yield result
