"""The sizes that turn a congruence modulo many primes into an equation over ℚ."""

import math
from collections.abc import Sequence

from skewinterp.algorithms.conditions.problem import System
from skewinterp.linalg.ratios import Guess
from skewinterp.rings.protocols import E, FiniteDimensional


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
