"""The number of factorisations, which is that of the composition series of R/Rf."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence


def chains(layers: Sequence[int], order: int) -> int:
    """The composition series of a module of one prime, whose residue field has this `order`.

    `layers` are the dimensions e₁ ≥ e₂ ≥ … of its layers. Of the simple submodules,
    (Q^eᵢ - Q^eᵢ₊₁)/(Q - 1) leave a quotient in which eᵢ is one less.
    """
    lines = [(order**e - 1) // (order - 1) for e in range(layers[0] + 1)]
    ways = Counter({(*layers, 0): 1})
    for _ in range(sum(layers)):
        smaller: Counter[tuple[int, ...]] = Counter()
        for shape, count in ways.items():
            for i, e in enumerate(shape[:-1]):
                if e > shape[i + 1]:
                    choices = lines[e] - lines[shape[i + 1]]
                    smaller[*shape[:i], e - 1, *shape[i + 1 :]] += count * choices
        ways = smaller
    return ways.total()


def shuffles(lengths: Iterable[int]) -> int:
    """The ways to interleave sequences of these lengths."""
    count, total = 1, 0
    for n in lengths:
        total += n
        count *= math.comb(total, n)
    return count
