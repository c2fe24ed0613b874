"""Newton's pass modulo a block of primes, for several sets of data at the same nodes.

As with floats, a right condition is stored as its conjugate, so that all read as left ones. With
A for the node of a pending condition, or the Jordan block of its jet, let S_α(v) = A·v - v·α:

    same side    r ← r - w·c              w ← S_α(w)
    other side   r ← S_α(r - w·c̄)         w ← S_α(S_ᾱ(w)), which is X_α(A)·w

A pair's shift is stored like its far member, the one on the other side. It changes like that
member's weight, and loses r·w̄: the new value of the far member, and the old weight of the near.
"""

import numpy as np
from numpy.typing import NDArray

from skewinterp.rings.jit import kernel
from skewinterp.rings.quaternions.rationals.lanes import (
    LANES,
    Doubles,
    Indices,
    add,
    assign,
    invert,
    multiply,
    sweep,
    take,
)

Flags = NDArray[np.bool_]


@kernel
def _sweep_all(
    vectors: Doubles,
    chosen: Flags,
    lower: Indices,
    owners: Indices,
    nodes: Doubles,
    a: Doubles,
    primes: Doubles,
) -> None:
    """v ← S_a(v) for the `chosen` vectors. Each has its owner's node, and maybe a `lower` one."""
    for n in range(len(vectors) - 1, -1, -1):
        if chosen[n]:
            sweep(vectors[n], nodes[owners[n]], a, primes)
            if lower[n] >= 0 and chosen[lower[n]]:
                add(vectors[n], vectors[lower[n]], primes)


@kernel
def _conjugate_right(nodes: Doubles, data: Doubles, live: Flags, sides: Indices) -> None:
    for n in range(len(nodes)):
        if sides[n]:
            assign(nodes[n], nodes[n], True)
            for k in range(len(data)):
                if live[k, n]:
                    assign(data[k, n], data[k, n], True)


@kernel
def peel_all(
    nodes: Doubles,
    data: Doubles,
    live: Flags,
    layout: Indices,
    pairs: Indices,
    order: Indices,
    space: Doubles,
    primes: Doubles,
) -> None:
    """Turn the `nodes`, and the values in each set of `data`, into those of the steps.

    A set has the values and then the shifts. Those that are not `live` are zero, as most of a
    homogeneous set stay; with jets, all must be live. `space` has N + 3 elements that are zero.
    The rows of `layout` are the conditions' positions, their sides (1 for right), and their
    predecessors in a jet or -1. Those of `pairs` are the left members, the right ones, and the
    pairs that have the predecessor of the left and of the right member instead.
    """
    size, positions, sides, lower = len(nodes), layout[0], layout[1], layout[2]
    weights, inverse, bar, spare = space[3:], space[0], space[1], space[2]
    flags = np.empty((4, size + pairs.shape[1]), np.bool_)
    pending, same, other, chosen = flags[0], flags[1], flags[2], flags[3]
    for n in range(size):
        pending[n] = True
        for lane in range(LANES if lower[n] < 0 else 0):
            weights[n, lane] = weights[n, 3 * LANES + lane] = 1.0
    _conjugate_right(nodes, data, live, sides)

    facing = 1
    for position in order:
        side, a = sides[position], nodes[position]
        near, far, before = pairs[side], pairs[1 - side], pairs[3 - side]
        invert(inverse, weights[position], primes)
        multiply(spare, a, weights[position], primes)
        multiply(a, inverse, spare, primes)
        assign(bar, a, True)
        for n in range(size):
            same[n], other[n] = pending[n] and sides[n] == side, pending[n] and sides[n] != side
        pending[position] = False
        for p in range(len(near)):
            if near[p] == position:
                other[far[p]] = False  # X_α vanishes at a partner

        for k in range(len(data)):
            r, s, has_r, has_s = data[k, :size], data[k, size:], live[k, :size], live[k, size:]
            if has_r[position]:
                c = r[position]
                multiply(spare, inverse, c, primes)
                assign(c, spare, False)
                assign(spare, spare, True)
                for n in range(size):
                    if pending[n] and (same[n] or other[n]):
                        take(r[n], weights[n], c if same[n] else spare, primes)
                        has_r[n] = True
            for n in range(size):
                chosen[n] = other[n] and has_r[n]
            _sweep_all(r, chosen, lower, positions, nodes, a, primes)
            for p in range(len(near)):
                chosen[p] = has_s[p] and pending[near[p]] and other[far[p]]
                if has_s[p] and side != facing:
                    assign(s[p], s[p], True)
                if near[p] == position and pending[far[p]] and (has_s[p] or has_r[far[p]]):
                    assign(spare, inverse, True)
                    multiply(r[far[p]], s[p], spare, primes)
                    has_r[far[p]] = True
            _sweep_all(s, chosen, before, far, nodes, bar, primes)
            _sweep_all(s, chosen, before, far, nodes, a, primes)
            for p in range(len(near)):
                if pending[near[p]] and pending[far[p]] and has_r[far[p]]:
                    assign(spare, weights[near[p]], True)
                    take(s[p], r[far[p]], spare, primes)
                    has_s[p] = True
        _sweep_all(weights, same, lower, positions, nodes, a, primes)
        _sweep_all(weights, other, lower, positions, nodes, bar, primes)
        _sweep_all(weights, other, lower, positions, nodes, a, primes)
        facing = side
    _conjugate_right(nodes, data, live, sides)


@kernel
def expand(
    result: Doubles,
    nodes: Doubles,
    data: Doubles,
    sides: Indices,
    order: Indices,
    primes: Doubles,
) -> None:
    """Multiply out each set's steps in `order`: as many coefficients as fit, highest first."""
    for k in range(len(data)):
        g = result[k]
        for done in range(len(order)):
            position = order[len(order) - 1 - done]
            a = nodes[position]
            if done < len(g):
                assign(g[done], data[k, position], False)
            for n in range(min(done, len(g) - 1), 0, -1):
                if sides[position]:
                    take(g[n], g[n - 1], a, primes)
                else:
                    take(g[n], a, g[n - 1], primes)
