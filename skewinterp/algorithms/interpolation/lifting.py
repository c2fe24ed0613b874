"""Newton's algorithm modulo many primes, lifted to ℚ and proved.

Exact answers have O(N³) bits, and rational arithmetic spends its time on gcds of them. Modulo
a prime every operation costs the same. Classes and consistency were decided over ℚ before.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Generic

from skewinterp.algorithms.interpolation.newton import expand, peel_all, schedule
from skewinterp.algorithms.interpolation.workers import Job, Workers, cores
from skewinterp.algorithms.problem import System
from skewinterp.arithmetic import power
from skewinterp.linalg.ratios import Guess, Spread
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, FiniteDimensional
from skewinterp.rings.shortcuts import Residues, Schedule, Step
from skewinterp.rings.shortcuts.residues import Goal, Versatile

# The sizes that turn a congruence modulo many primes into an equation over ℚ.


def _cleared(base: FiniteDimensional[E], elements: Sequence[E]) -> tuple[list[int], int]:
    """All coordinates times their common denominator, and that."""
    scalars = [c for x in elements for c in base.coordinates(x)]
    d = math.lcm(*{c.denominator for c in scalars})
    return [c.numerator if d == 1 else c.numerator * (d // c.denominator) for c in scalars], d


def height(base: FiniteDimensional[E], *elements: E) -> int:
    """The bits of a common denominator d of all coordinates, or of Σ|d·coordinate| if more."""
    numerators, d = _cleared(base, elements)
    return int(max(d, sum(map(abs, numerators)))).bit_length()


def product_height(base: FiniteDimensional[E]) -> int:
    """The most by which the height of a product exceeds the sum of its factors' heights."""
    return height(base, *(e * f for e in base.basis() for f in base.basis()))


def data(system: System[E]) -> list[E]:
    """All values, and then all shifts."""
    return [c.value for c in system.conditions] + [pair.shift for pair in system.pairs]


def slack(systems: Sequence[System[E]]) -> int:
    """How many bits a modulus needs beyond F and D, for F/D ≡ f to prove that F/D = f.

    Each condition, on a value or on a shift, says that a sum of at most N² terms αʲ·F_m·βᵏ
    equals D·value; for derivatives the terms carry binomials, below 2^N in all. Clear its
    denominators: the difference of the two sides is a vector of integers, a multiple of the
    modulus, and below 2^slack·max(|F|, D). So it is zero. The `systems` have the same nodes.
    """
    ring, conditions, pairs, orders = systems[0]
    base, n = ring.core.require_coordinates("lifting"), len(conditions)
    node = max(height(base, c.node) for c in conditions)
    distinct = {id(x): x for system in systems for x in data(system)}
    value = max(height(base, x) for x in distinct.values())
    factors = (2 * n if pairs else n) * (node + product_height(base))
    return (2 * base.dimension * n * n).bit_length() + value + factors + (n if orders else 0)


def step_slacks(system: System[E]) -> list[int]:
    """For each step of a system without derivatives, the slack that proves a guess of it.

    The value of step k is the leading coefficient of the solution to the first k conditions. The
    sum of the nodes so far is minus the second coefficient of the product of their two minimal
    polynomials. By Cramer's rule both are quotients n′/d′ of determinants, bounded here by the
    number of terms in Leibniz's formula times the largest. If a guess n/d is congruent to n′/d′,
    then n·d′ - n′·d is a multiple of the modulus, and smaller.
    """
    ring, conditions, pairs, _ = system
    base = ring.core.require_coordinates("lifting")
    size = base.dimension
    # Multiplying by a node has a matrix with some denominator, and enlarges entries by its norm.
    denominators, growths = [], []
    for side, node, _, _ in conditions:
        entries, d = _cleared(base, [ring.core.view(side).mul(e, node) for e in base.basis()])
        sums = (sum(map(abs, entries[k : k + size])) for k in range(0, size * size, size))
        denominators.append(math.log2(d))
        growths.append(max(math.log2(int(max(sums)) or 1) - math.log2(d), 0))
    for left, right, _ in pairs:  # The shift stands in for the right condition.
        denominators[right] += denominators[left]
        growths[right] = max(growths[left], growths[right])
    values, slacks = height(base, *data(system)), []
    for k in range(1, len(conditions) + 1):
        powers = sum(j * growth for j, growth in enumerate(sorted(growths[:k]), 1))
        terms = k * math.log2(size * k) + min(k, len(pairs)) * math.log2(k)
        bits = size * (powers + k * sum(denominators[:k]) + terms)
        slacks.append(math.ceil(bits) + values + 4)
    return slacks


def proved(guess: Guess, slack: int) -> bool:
    """Whether the modulus of a guess is `slack` bits longer than its other numbers."""
    numerators, denominator, modulus = guess
    largest = max(denominator, max(numerators), -min(numerators))
    return bool(denominator > 0 and largest << slack < modulus)


_TASK = 400_000
"""The updates of rows that make one task, of about a tenth of a second."""

_COEFFICIENTS = 2000
"""The most that are lifted at once, unless one polynomial has more."""


def residues_of(system: System[E]) -> Residues:
    """The system, as its ring sees it modulo primes."""
    ring, conditions, pairs, orders = system
    if orders:
        return ring.core.shortcuts.jet_residues(conditions, pairs, orders)
    return ring.core.shortcuts.residues(conditions, pairs)


def _solve(residues: Residues, order: Schedule, blocks: list[object]) -> list[object]:
    return [residues.solve(order, block) for block in blocks]


def _next_attempt(done: int, estimate: int, ratio: float) -> int:
    """The blocks for the next guess: the estimate, or less by a power of `ratio`."""
    if done >= estimate:
        return math.ceil(1.2 * done)
    while estimate / ratio > done + 1:
        estimate = math.floor(estimate / ratio + 0.5)
    return estimate


def _images(
    job: Job, residues: Residues, order: Schedule, sets: int, first: int, estimate: int
) -> Iterator[list[object]]:
    """More and more images. Those of many `sets` of data are dear, and grow in smaller steps."""
    images: list[object] = []
    blocks, solve, total = residues.blocks(), partial(_solve, residues, order), first
    while True:
        count = total - len(images)
        size = max(min(_TASK // (sets * len(order) ** 2 // 2 + 1000), count // (2 * cores())), 1)
        tasks = [list(islice(blocks, min(size, count - n))) for n in range(0, count, size)]
        for part in job.map(count, solve, tasks):
            images += part
        yield images
        total = _next_attempt(total, estimate, 6 if sets < 8 else 1.5)


def _guess(
    job: Job, residues: Residues, order: Schedule, sets: int, slack: int
) -> tuple[Guess, Spread]:
    """A guess whose size proves it, and the way to run the tasks that remain."""
    # The primes, the Chinese remainders and the reduced fractions each take about as long.
    job.expected = max(job.expected, job.done + 3 * residues.estimate)
    attempts = _images(job, residues, order, sets, 1, residues.estimate)
    while True:
        images = next(attempts)
        spread = partial(job.sharing, len(images))
        shared = (spread,) if isinstance(residues, Versatile) else ()
        guess = residues.reconstruct(images, slack, *shared)
        if guess and proved(guess, slack):
            return guess, spread


def lifted(job: Job, system: System[E], residues: Residues) -> Polynomial[E]:
    """Solve modulo more and more primes, until the size of a guess proves it."""
    order, margin = list(schedule(system)), slack([system])
    (numerators, denominator, _), spread = _guess(job, residues, order, 1, margin)
    shared = (spread,) if isinstance(residues, Versatile) else ()
    return Polynomial(system.ring, residues.elements(numerators, denominator, *shared))


class Lifter(Generic[E]):
    """Lifts whatever `Versatile` residues can find, for systems with the nodes of `system`."""

    def __init__(self, job: Job, system: System[E], residues: Versatile) -> None:
        self._job, self._system, self._residues = job, system, residues
        self._ring, self._base = system.ring, system.ring.core.require_coordinates("lifting")
        self._order = list(schedule(system))

    def _guess(
        self, goal: Goal, systems: Sequence[System[E]], like: Sequence[E] = (), more: int = 0
    ) -> tuple[Guess, Spread]:
        residues = self._residues.asking(goal, list(map(data, systems)), like)
        return _guess(self._job, residues, self._order, len(systems), slack(systems) + more)

    def _polynomials(self, guess: Guess, spread: Spread, starts: range) -> list[Polynomial[E]]:
        """The polynomials whose coordinates begin at `starts` among the numerators."""
        (numerators, denominator, _), n = guess, len(self._order)
        kept = [x for k in starts for x in numerators[k : k + n * self._base.dimension]]
        found = self._residues.elements(kept, denominator, spread)
        return [Polynomial(self._ring, found[k : k + n]) for k in range(0, len(found), n)]

    def solutions(
        self, systems: Sequence[System[E]], like: Sequence[E], added: bool
    ) -> list[Polynomial[E]]:
        """That of each system. They are expected to have the denominator of the elements `like`.

        If they are to be `added`, those that share a denominator are, before it is reduced.
        """
        found: list[Polynomial[E]] = []
        length = len(self._order) * self._base.dimension
        size = max(_COEFFICIENTS // len(self._order), 1)
        self._job.expected = 3 * self._residues.estimate * math.ceil(len(systems) / size)
        for start in range(0, len(systems), size):
            guess, spread = self._guess("solutions", systems[start : start + size], like)
            if added:
                guess = [sum(guess[0][k::length]) for k in range(length)], *guess[1:]
            found += self._polynomials(guess, spread, range(0, len(guess[0]), length))
            like = found[-1].coefficients
        return found

    def lowest(self, homogeneous: Sequence[System[E]]) -> Polynomial[E]:
        """The solution that is zero at the pivots of the `homogeneous` systems' solutions.

        Pivots that come first modulo a prime do so over ℚ. Any other is that of a homogeneous
        solution which the guess holds and proves too, or of such a one times a power of z.
        """
        return self._polynomials(*self._guess("lowest", [*homogeneous, self._system]), range(1))[0]

    def echelon(self, homogeneous: Sequence[System[E]], p: Polynomial[E]) -> list[Polynomial[E]]:
        """p·x for each x of the reduced echelon basis of the `homogeneous` solutions over p.

        p is the minimal polynomial of the left conditions, which come first. The guess holds
        the head of each x too, and a further slack of p's height proves it to be the quotient's.
        """
        more = height(self._base, *p.coefficients) + product_height(self._base)
        guess, spread = self._guess("echelon", homogeneous, more=more)
        count = len(guess[0])
        return self._polynomials(guess, spread, range(0, count, count // len(homogeneous)))

    def steps(self) -> list[Step[E]]:
        """The steps of the Newton form. Each has its own denominator."""
        job, slacks = self._job, step_slacks(self._system)
        residues = self._residues.asking("steps", [data(self._system)], ())
        first = residues.blocks_for(slacks[-1]) + residues.estimate // 2 + 1
        job.expected = 3 * first
        attempts = _images(job, residues, self._order, 1, first, first)
        while True:
            guesses = residues.reconstruct_steps(
                next(attempts), slacks, partial(job.sharing, 2 * first)
            )
            if guesses and all(map(proved, guesses, slacks)):
                break
        steps, before = [], self._base.zero
        for c, (numerators, denominator, _) in zip(self._system.conditions, guesses, strict=True):
            total, value = residues.elements(numerators, denominator)
            steps.append(Step(c.side, total - before, value))
            before = total
        return steps


# The way that Newton's algorithm takes through a `System`: directly, or by lifting.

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
