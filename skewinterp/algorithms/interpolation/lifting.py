"""Newton's pass modulo many primes, lifted to ℚ and proved; and the choice between the two ways.

An exact answer has O(N³) bits, and rational arithmetic spends its time on their gcds. Modulo a
prime, every operation costs the same. So the ring's `Residues` run the pass modulo more and more
primes, and guess integers F and D with F ≡ D·f modulo the product M of these primes.

The guess needs no evaluation to be proved. Each condition is a linear equation in F and D with
integer coefficients, and holds modulo M. If M is longer than F and D by a *margin* that covers
those coefficients, the two sides differ by a multiple of M that is smaller than M, and are equal.

Conjugacy classes and consistency have been decided over ℚ before anything here runs.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Generic, TypeVar

from skewinterp import tuning_exact as tuning
from skewinterp.algorithms.interpolation.newton import expand, peel_all, schedule
from skewinterp.algorithms.interpolation.workers import Job, Workers, cores
from skewinterp.algorithms.problem import System
from skewinterp.arithmetic import power
from skewinterp.linalg.reconstruction import Guess, lift
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, FiniteDimensional
from skewinterp.rings.shortcuts import Residues, Schedule, Step
from skewinterp.rings.shortcuts.residues import Part, SolutionSetResidues

T = TypeVar("T")


def _cleared(base: FiniteDimensional[E], elements: Sequence[E]) -> tuple[list[int], int]:
    """All coordinates times their common denominator, and that denominator."""
    scalars = [c for x in elements for c in base.coordinates(x)]
    d = math.lcm(*{c.denominator for c in scalars})
    return [c.numerator if d == 1 else c.numerator * (d // c.denominator) for c in scalars], d


def height(base: FiniteDimensional[E], *elements: E) -> int:
    """The bits of the common denominator d of all coordinates, or of Σ|d·coordinate| if more."""
    numerators, d = _cleared(base, elements)
    return int(max(d, sum(map(abs, numerators)))).bit_length()


def _product_height(base: FiniteDimensional[E]) -> int:
    """The most by which the height of a product exceeds the sum of its factors' heights."""
    return height(base, *(e * f for e in base.basis() for f in base.basis()))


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
    node = max(height(base, c.node) for c in conditions)
    distinct = {id(x): x for system in systems for x in _data(system)}
    value = max(height(base, x) for x in distinct.values())
    powers = (2 * n if pairs else n) * (node + _product_height(base))
    return (2 * base.dimension * n * n).bit_length() + value + powers + (n if orders else 0)


def step_margins(system: System[E]) -> list[int]:
    """For each step of the Newton form of a system without derivatives, the margin that proves it.

    The value of step k is the leading coefficient of the solution to the first k conditions. The
    sum of the nodes so far is minus the second coefficient of the product of their two minimal
    polynomials. By Cramer's rule both are quotients n′/d′ of determinants, which are bounded here
    by the number of terms in Leibniz's formula times the largest term. If a guess n/d is congruent
    to n′/d′, then n·d′ - n′·d is a multiple of the modulus, and smaller than it.
    """
    ring, conditions, pairs, _ = system
    base = ring.core.require_coordinates("lifting")
    size = base.dimension
    # For the matrix of multiplication by each node: the logarithms of its denominator and 1-norm.
    log_denominators, log_norms = [], []
    for side, node, _, _ in conditions:
        entries, d = _cleared(base, [ring.core.view(side).mul(e, node) for e in base.basis()])
        sums = (sum(map(abs, entries[k : k + size])) for k in range(0, size * size, size))
        log_denominators.append(math.log2(d))
        log_norms.append(max(math.log2(int(max(sums)) or 1) - math.log2(d), 0))
    for left, right, _ in pairs:  # The equation for the shift replaces the right condition.
        log_denominators[right] += log_denominators[left]
        log_norms[right] = max(log_norms[left], log_norms[right])
    values, margins = height(base, *_data(system)), []
    for k in range(1, len(conditions) + 1):
        powers = sum(j * log_norm for j, log_norm in enumerate(sorted(log_norms[:k]), 1))
        terms = k * math.log2(size * k) + min(k, len(pairs)) * math.log2(k)
        bits = size * (powers + k * sum(log_denominators[:k]) + terms)
        margins.append(math.ceil(bits) + values + 4)
    return margins


def _is_proved(guess: Guess, margin: int) -> bool:
    """Whether the modulus of a guess is `margin` bits longer than its other numbers."""
    numerators, denominator, modulus = guess
    largest = max(denominator, max(numerators), -min(numerators))
    return denominator > 0 and largest << margin < modulus


def _residues(system: System[E]) -> Residues:
    ring, conditions, pairs, orders = system
    if orders:
        return ring.core.shortcuts.jet_residues(conditions, pairs, orders)
    return ring.core.shortcuts.residues(conditions, pairs)


def _solve_blocks(residues: Residues, order: Schedule, blocks: list[object]) -> list[object]:
    return [residues.solve(order, block) for block in blocks]


def _lift(
    job: Job,
    residues: Residues,
    systems: Sequence[System[E]],
    recover: Callable[[list[object]], T | None],
    first: int = 1,
) -> T:
    """Compute images in the tasks of a `job`, until `recover` accepts them."""
    order, blocks = list(schedule(systems[0])), residues.blocks()
    updates, overhead = tuning.TASK_UPDATES
    most = updates // (len(systems) * systems[0].work() + overhead)

    def solve(count: int) -> Iterator[object]:
        size = max(min(most, count // (2 * cores())), 1)
        tasks = [list(islice(blocks, min(size, count - n))) for n in range(0, count, size)]
        return chain.from_iterable(job.map(count, partial(_solve_blocks, residues, order), tasks))

    estimate, (many, slower) = max(residues.estimate, first), tuning.LIFTING_RATIO_MANY
    # The images, the Chinese remainders and the reduction of fractions each take about as long.
    job.expected = max(job.expected, job.done + 3 * estimate)
    ratio = tuning.LIFTING_RATIO if len(systems) < many else slower
    return lift(solve, recover, estimate, first, ratio)


def _proved_guess(
    job: Job, residues: Residues, systems: Sequence[System[E]], extra_margin: int = 0
) -> tuple[Guess, Callable[[Sequence[int]], list[E]]]:
    """A proved guess, and the function that turns some of its numerators into elements."""
    margin = _margin(systems) + extra_margin

    def recover(images: list[object]) -> tuple[Guess, Callable[[Sequence[int]], list[E]]] | None:
        run = (job.task_map(len(images)),) if isinstance(residues, SolutionSetResidues) else ()
        guess = residues.reconstruct(images, margin, *run)
        if not guess or not _is_proved(guess, margin):
            return None
        return guess, lambda numerators: residues.elements(numerators, guess[1], *run)

    return _lift(job, residues, systems, recover)


class _Lifter(Generic[E]):
    """Lifts each `Part` of a solution set, for systems with the same nodes as `system`."""

    def __init__(self, job: Job, system: System[E], residues: SolutionSetResidues) -> None:
        self._job, self._system, self._residues = job, system, residues
        self._base = system.ring.core.require_coordinates("lifting")

    def _polynomials(
        self,
        part: Part,
        systems: Sequence[System[E]],
        like: Sequence[E] = (),
        extra_margin: int = 0,
    ) -> list[Polynomial[E]]:
        """The polynomials of a part, without what its images hold only as a certificate."""
        residues = self._residues.for_part(part, list(map(_data, systems)), like)
        (numerators, _, _), elements = _proved_guess(self._job, residues, systems, extra_margin)
        n, ring = len(self._system.conditions), self._system.ring
        count = 1 if part == "lowest" else len(systems)
        starts = range(0, len(numerators), len(numerators) // count)
        found = elements([x for k in starts for x in numerators[k : k + n * self._base.dimension]])
        return [Polynomial(ring, found[k : k + n]) for k in range(0, len(found), n)]

    def solutions(self, systems: Sequence[System[E]], like: Sequence[E]) -> list[Polynomial[E]]:
        """The solution of each system, expected to have the denominator of the elements `like`."""
        found: list[Polynomial[E]] = []
        size = max(tuning.LIFTED_COEFFICIENTS // len(self._system.conditions), 1)
        self._job.expected = 3 * self._residues.estimate * math.ceil(len(systems) / size)
        for start in range(0, len(systems), size):
            found += self._polynomials("solutions", systems[start : start + size], like)
            like = found[-1].coefficients
        return found

    def lowest(self, homogeneous: Sequence[System[E]]) -> Polynomial[E]:
        """The solution that is zero at the pivots of the `homogeneous` systems' solutions.

        The pivots are found modulo primes, and must be proved too. Those that fill the highest
        coordinates without a gap are pivots over ℚ, since rank can only fall modulo a prime. Any
        other is the pivot of a homogeneous solution in the guess, or of one times a power of z.
        """
        return self._polynomials("lowest", [*homogeneous, self._system])[0]

    def echelon(self, homogeneous: Sequence[System[E]], p: Polynomial[E]) -> list[Polynomial[E]]:
        """p·x for the reduced echelon basis of the x such that p·x solves a `homogeneous` system.

        p is the minimal polynomial of the left conditions, which come first. The guess also holds
        the highest coefficients of each x, and a further margin of p's height proves these.
        """
        extra = height(self._base, *p.coefficients) + _product_height(self._base)
        return self._polynomials("echelon", homogeneous, extra_margin=extra)

    def steps(self) -> list[Step[E]]:
        """The steps of the Newton form. Each has its own denominator."""
        job, system, margins = self._job, self._system, step_margins(self._system)
        residues = self._residues.for_part("steps", [_data(system)], ())
        first = residues.blocks_for(margins[-1]) + residues.estimate // 2 + 1

        def recover(images: list[object]) -> list[Guess] | None:
            guesses = residues.reconstruct_steps(images, margins, job.task_map(2 * first))
            return guesses if guesses and all(map(_is_proved, guesses, margins)) else None

        guesses = _lift(job, residues, [system], recover, first)
        steps, previous = [], self._base.zero
        for c, (numerators, denominator, _) in zip(system.conditions, guesses, strict=True):
            sum_of_nodes, value = residues.elements(numerators, denominator)
            steps.append(Step(c.side, sum_of_nodes - previous, value))
            previous = sum_of_nodes
        return steps


def lifting_pays(system: System[E], count: int = 1) -> bool:
    """Whether the ring has residues, and `count` systems like this are large enough for them.

    Several systems, long nodes and pairs each make a pass over ℚ dearer, by much more than they do
    a modular one. So they multiply the work that is compared with the ring's threshold.
    """
    shortcuts, factor = system.ring.core.shortcuts, math.sqrt(count)
    operation = "jet_residues" if system.orders else "residues"
    if operation not in shortcuts.thresholds:
        return False
    plain, otherwise = tuning.INTEGER_TABLE_CONDITIONS
    if len(system.conditions) > (otherwise if system.pairs or count > 1 else plain):
        base = system.ring.core.require_coordinates("lifting")
        usual, exponent = tuning.LIFTING_NODE_BITS
        factor *= max(height(base, *[c.node for c in system.conditions]) / usual, 1) ** exponent
        factor *= tuning.LIFTING_PAIRS_FACTOR if system.pairs else 1
    return shortcuts.pays(operation, round(factor * system.work()))


def _minus_powers(system: System[E]) -> System[E]:
    """The conditions of one side, with the values that -zᴺ has there."""
    base, n = system.ring.base, len(system.conditions)
    conditions = [
        c._replace(value=power(c.node, n - m, base.one) * base.scalar(-math.comb(n, m)))
        for c, m in zip(system.conditions, system.orders or [0] * n, strict=True)
    ]
    return system._replace(conditions=conditions)


def _left_first(system: System[E]) -> System[E]:
    """The same system, with its left conditions before its right ones."""
    ring, conditions, pairs, orders = system
    order = sorted(range(len(conditions)), key=lambda n: conditions[n].side)
    if order == list(range(len(order))):
        return system
    moved = {old: new for new, old in enumerate(order)}
    return System(
        ring,
        [conditions[n] for n in order],
        [pair._replace(left=moved[pair.left], right=moved[pair.right]) for pair in pairs],
        orders and [orders[n] for n in order],
    )


class Solver(Workers):
    """Runs Newton's pass, directly or by lifting, on the caller's executor and with its reports.

    Each method is one computation, whose last report has done = total.
    """

    @contextmanager
    def _lifter(self, system: System[E], count: int = 1) -> Iterator[_Lifter[E] | None]:
        """A lifter for `count` systems like this one; `None` if that does not pay or cannot be."""
        residues = _residues(system) if lifting_pays(system, count) else None
        if isinstance(residues, SolutionSetResidues):
            with self.job(count * system.work() >= tuning.THREADS_UPDATES) as job:
                yield _Lifter(job, system, residues)
        else:
            yield None

    def lift(self, system: System[E]) -> Polynomial[E]:
        """The solution of degree below N, by lifting. The ring must have residues."""
        with self.job(system.work() >= tuning.THREADS_UPDATES) as job:
            (numerators, _, _), elements = _proved_guess(job, _residues(system), [system])
            return Polynomial(system.ring, elements(numerators))

    def solve(self, system: System[E]) -> Polynomial[E]:
        """The solution of degree below N, by the faster way."""
        if lifting_pays(system):
            return self.lift(system)
        table, _ = peel_all(system, progress=self.progress)
        return Polynomial(system.ring, table.expand())

    def lift_many(
        self, systems: Sequence[System[E]], like: Sequence[E] = ()
    ) -> list[Polynomial[E]] | None:
        """The solutions of systems with the same nodes; `None` unless lifting pays."""
        with self._lifter(systems[0], len(systems)) as lifter:
            return lifter.solutions(systems, like) if lifter else None

    def solve_many(self, systems: Sequence[System[E]]) -> list[Polynomial[E]]:
        """The solutions of systems with the same nodes: lifted together, or one after the other."""
        if not systems or (found := self.lift_many(systems)) is None:
            found, quiet = [], replace(self, progress=None)
            for system in systems:
                found.append(quiet.solve(system))
                if self.progress:
                    self.progress(len(found), len(systems))
        return found

    def minimal(self, system: System[E], like: Sequence[E] = ()) -> Polynomial[E]:
        """The monic polynomial of degree N that vanishes under the conditions of one side.

        `like` may hold the coefficients of a solution at these nodes. Their denominator is also
        that of the result, and knowing it saves primes.
        """
        ring, n = system.ring, len(system.conditions)
        if lifting_pays(system):
            rest = _minus_powers(system)
            (f,) = self.lift_many([rest], like) or [self.lift(rest)]
            return Polynomial(ring, [*(f[k] for k in range(n)), ring.base.one])
        zeros = [c._replace(value=ring.base.zero) for c in system.conditions]
        table, _ = peel_all(system._replace(conditions=zeros), progress=self.progress)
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
        """The solution of lowest degree; `None` unless lifting it pays."""
        with self._lifter(system, len(homogeneous) + 1) as lifter:
            return lifter.lowest(homogeneous) if lifter else None

    def echelon(
        self, homogeneous: Sequence[System[E]], p: Polynomial[E]
    ) -> list[Polynomial[E]] | None:
        """The basis that `_Lifter.echelon` describes; `None` unless lifting it pays."""
        with self._lifter(_left_first(homogeneous[0]), len(homogeneous)) as lifter:
            return lifter.echelon(list(map(_left_first, homogeneous)), p) if lifter else None


def solve_newton(system: System[E]) -> Polynomial[E]:
    """The solution of degree below N, without an executor or reports of progress."""
    return Solver().solve(system)
