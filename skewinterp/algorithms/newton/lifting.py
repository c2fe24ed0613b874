"""Newton's algorithm modulo many primes, lifted to ℚ and proved.

Exact answers have O(N³) bits, and rational arithmetic spends its time on gcds of them. Modulo
a prime every operation costs the same. Classes and consistency were decided over ℚ before.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Generic

from skewinterp.algorithms.conditions.problem import System
from skewinterp.algorithms.newton import bounds
from skewinterp.algorithms.newton.table import schedule
from skewinterp.algorithms.newton.workers import Job, cores
from skewinterp.linalg.ratios import Guess, Spread
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Residues, Schedule, Step
from skewinterp.rings.shortcuts.residues import Goal, Versatile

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
        if guess and bounds.proved(guess, slack):
            return guess, spread


def lifted(job: Job, system: System[E], residues: Residues) -> Polynomial[E]:
    """Solve modulo more and more primes, until the size of a guess proves it."""
    order, slack = list(schedule(system)), bounds.slack([system])
    (numerators, denominator, _), spread = _guess(job, residues, order, 1, slack)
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
        residues = self._residues.asking(goal, list(map(bounds.data, systems)), like)
        return _guess(self._job, residues, self._order, len(systems), bounds.slack(systems) + more)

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
        more = bounds.height(self._base, *p.coefficients) + bounds.product_height(self._base)
        guess, spread = self._guess("echelon", homogeneous, more=more)
        count = len(guess[0])
        return self._polynomials(guess, spread, range(0, count, count // len(homogeneous)))

    def steps(self) -> list[Step[E]]:
        """The steps of the Newton form. Each has its own denominator."""
        job, slacks = self._job, bounds.step_slacks(self._system)
        residues = self._residues.asking("steps", [bounds.data(self._system)], ())
        first = residues.blocks_for(slacks[-1]) + residues.estimate // 2 + 1
        job.expected = 3 * first
        attempts = _images(job, residues, self._order, 1, first, first)
        while True:
            guesses = residues.reconstruct_steps(
                next(attempts), slacks, partial(job.sharing, 2 * first)
            )
            if guesses and all(map(bounds.proved, guesses, slacks)):
                break
        steps, before = [], self._base.zero
        for c, (numerators, denominator, _) in zip(self._system.conditions, guesses, strict=True):
            total, value = residues.elements(numerators, denominator)
            steps.append(Step(c.side, total - before, value))
            before = total
        return steps
