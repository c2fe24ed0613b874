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
    WIDTH,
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
def peel_all(
    nodes: Doubles,
    values: Doubles,
    shifts: Doubles,
    layout: Indices,
    pairs: Indices,
    order: Indices,
    primes: Doubles,
) -> None:
    """Turn the `nodes`, and each set of `values` with its `shifts`, into those of the steps.

    The rows of `layout` are the conditions' positions, their sides (1 for right), and their
    predecessors in a jet or -1. Those of `pairs` are the left members, the right ones, and the
    pairs that have the predecessor of the left and of the right member instead.
    """
    positions, sides, lower = layout[0], layout[1], layout[2]
    weights, scratch = np.zeros((len(nodes), WIDTH)), np.empty((3, WIDTH))
    inverse, bar, spare = scratch[0], scratch[1], scratch[2]
    flags, moved = np.empty((3, len(nodes)), np.bool_), np.empty(pairs.shape[1], np.bool_)
    pending, same, other = flags[0], flags[1], flags[2]
    for n in range(len(nodes)):
        pending[n] = True
        for lane in range(LANES if lower[n] < 0 else 0):
            weights[n, lane] = weights[n, 3 * LANES + lane] = 1.0
    _conjugate_right(nodes, sides)
    for k in range(len(values)):
        _conjugate_right(values[k], sides)

    facing = 1
    for position in order:
        side, a = sides[position], nodes[position]
        near, far, before = pairs[side], pairs[1 - side], pairs[3 - side]
        invert(inverse, weights[position], primes)
        multiply(spare, a, weights[position], primes)
        multiply(a, inverse, spare, primes)
        assign(bar, a, True)
        for n in range(len(nodes)):
            same[n], other[n] = pending[n] and sides[n] == side, pending[n] and sides[n] != side
        pending[position] = False
        for p in range(len(near)):
            if near[p] == position:
                other[far[p]] = False  # X_α vanishes at a partner
        for p in range(len(near)):
            moved[p] = pending[near[p]] and other[far[p]]

        for k in range(len(values)):
            r, s = values[k], shifts[k]
            multiply(spare, inverse, r[position], primes)
            assign(r[position], spare, False)
            assign(spare, spare, True)
            for n in range(len(nodes)):
                if pending[n] and (same[n] or other[n]):
                    take(r[n], weights[n], r[position] if same[n] else spare, primes)
            _sweep_all(r, other, lower, positions, nodes, a, primes)
            for p in range(len(near)):
                if side != facing:
                    assign(s[p], s[p], True)
                if near[p] == position and pending[far[p]]:
                    assign(spare, inverse, True)
                    multiply(r[far[p]], s[p], spare, primes)
            _sweep_all(s, moved, before, far, nodes, bar, primes)
            _sweep_all(s, moved, before, far, nodes, a, primes)
            for p in range(len(near)):
                if pending[near[p]] and pending[far[p]]:
                    assign(spare, weights[near[p]], True)
                    take(s[p], r[far[p]], spare, primes)
        _sweep_all(weights, same, lower, positions, nodes, a, primes)
        _sweep_all(weights, other, lower, positions, nodes, bar, primes)
        _sweep_all(weights, other, lower, positions, nodes, a, primes)
        facing = side

    _conjugate_right(nodes, sides)
    for k in range(len(values)):
        _conjugate_right(values[k], sides)


@kernel
def _conjugate_right(elements: Doubles, sides: Indices) -> None:
    for n in range(len(elements)):
        if sides[n]:
            assign(elements[n], elements[n], True)


@kernel
def expand(
    result: Doubles,
    nodes: Doubles,
    values: Doubles,
    sides: Indices,
    order: Indices,
    primes: Doubles,
) -> None:
    """For each set of `values`, the coefficients of the steps in `order`, highest first."""
    for k in range(len(values)):
        g = result[k]
        for done in range(len(order)):
            position = order[len(order) - 1 - done]
            a = nodes[position]
            assign(g[done], values[k, position], False)
            for n in range(done, 0, -1):
                if sides[position]:
                    take(g[n], g[n - 1], a, primes)
                else:
                    take(g[n], a, g[n - 1], primes)
