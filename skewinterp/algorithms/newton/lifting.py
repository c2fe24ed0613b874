"""Newton's algorithm modulo many primes, lifted to ℚ and proved.

Exact answers have O(N³) bits, and rational arithmetic spends its time on gcds of them. Modulo
a prime every operation costs the same. Classes and consistency were decided over ℚ before.
"""

import math
import os
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from itertools import islice
from typing import Any

from skewinterp.algorithms.conditions.problem import Progress, System
from skewinterp.algorithms.newton.table import schedule
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import (
    E,
    FiniteDimensional,
)

_THREADS_PAY = 1000
"""The work from which a block takes longer than handing it to a thread."""


def height(base: FiniteDimensional[E], *elements: E) -> int:
    """The bits of a common denominator d of all coordinates, or of Σ|d·coordinate| if more."""
    ratios = [(c.numerator, c.denominator) for x in elements for c in base.coordinates(x)]
    d = math.lcm(*[q for _, q in ratios])
    return int(max(d, sum([abs(p) * (d // q) for p, q in ratios])).bit_length())


def slack(system: System[E]) -> int:
    """How many bits a modulus needs beyond F and D, for F/D ≡ f to prove that F/D = f.

    Each condition, on a value or on a shift, says that a sum of at most N² terms αʲ·F_m·βᵏ
    equals D·value. Clear its denominators: the difference of the two sides is a vector of
    integers, a multiple of the modulus, and below 2^slack·max(|F|, D). So it is zero.
    """
    base, n = system.ring.core.require_coordinates("lifting"), len(system.conditions)
    product = height(base, *(e * f for e in base.basis() for f in base.basis()))
    node = max(height(base, c.node) for c in system.conditions)
    values = [c.value for c in system.conditions] + [pair.shift for pair in system.pairs]
    value = max(height(base, x) for x in values)
    factors = 2 * n if system.pairs else n
    return (2 * base.dimension * n * n).bit_length() + value + factors * (node + product)


def _proved(numerators: list[Any], denominator: Any, modulus: Any, slack: int) -> bool:
    largest = max(denominator, *map(abs, numerators))
    return bool(denominator > 0 and largest << slack < modulus)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _next_attempt(done: int, estimate: int) -> int:
    """The number of blocks for the next guess: early for a small answer, then seldom."""
    return min(max(4 * done, 1), estimate) if done < estimate else math.ceil(1.25 * done)


def lift(
    system: System[E], executor: Executor | None = None, progress: Progress | None = None
) -> Polynomial[E]:
    """Solve modulo more and more primes, until the size of a guess proves it."""
    residues = system.ring.core.shortcuts.residues(system.conditions, system.pairs)
    solve, blocks = partial(residues.solve, list(schedule(system))), residues.blocks()
    bits = slack(system)
    images: list[Any] = []
    with ExitStack() as stack:
        if executor is None and system.work() >= _THREADS_PAY:
            executor = stack.enter_context(ThreadPoolExecutor(_cores()))
        while True:
            total = _next_attempt(len(images), residues.estimate)
            batch = islice(blocks, total - len(images))
            if executor is None:
                results = (solve(block) for block in batch)
            else:
                futures = [executor.submit(solve, block) for block in batch]
                for future in futures:
                    stack.callback(future.cancel)  # for an error or Ctrl-C
                results = (future.result() for future in futures)
            for image in results:
                images.append(image)
                if progress:
                    progress(len(images), max(residues.estimate, total + 1))
            guess = residues.reconstruct(images, bits)
            if guess and _proved(*guess, bits):
                break
    f = Polynomial(system.ring, residues.elements(*guess[:2]))
    if progress:
        progress(len(images) + 1, len(images) + 1)
    return f
