"""The equation p·x ≡ target (mod Rq), for x of degree below that of q.

It is linear over the ground field. Over the quaternions, only the classes that p and q share need
linear algebra. Write q = q₂·q₁ with those in q₂, and x = x₁ + y·q₁. The central N = p·p♯ has an
inverse u modulo Rq₁, so x₁ = p♯·target·u; and y solves an equation modulo the short q₂.
"""

import math
from collections.abc import Sequence
from functools import partial

from skewinterp import linalg
from skewinterp.algorithms.ideals import divisibility, euclid
from skewinterp.algorithms.ideals.approximate_gcd import clusters, factor_in
from skewinterp.algorithms.ideals.divisibility import least_remainder, nearest_quotient
from skewinterp.algorithms.ideals.exact_values import checked, exact_twin, warn_rounding
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.element import from_coordinates, monomials
from skewinterp.polynomial.tolerance import (
    cleaned,
    largest_miss,
    power_of_two,
    remainder_with_scales,
    root_sizes,
    scales,
    spread,
    vector,
)
from skewinterp.rings.protocols import E, tolerance_size

Solutions = tuple[Polynomial[E] | None, list[Polynomial[E]]]
"""One x or `None`, and a basis of the kernel over the ground field."""


def _dense(
    p: Polynomial[E], q: Polynomial[E], target: Polynomial[E], bounds: Sequence[float] = ()
) -> Solutions[E]:
    """Solve by elimination. Inexact equations are weighed at the mean size of the roots of q."""
    ring, sizes = p.ring, root_sizes([q])
    base = ring.core.require_coordinates("an equation with factors on both sides")
    radius = round(sum(sizes) / len(sizes)) if sizes else 0
    weights = [radius * (k - q.degree // 2) for k in range(q.degree)]
    units = [power_of_two(base, weight) for weight in weights] if radius else []

    def remainder(f: Polynomial[E], known: Sequence[float] = ()) -> linalg.Vector:
        rest, found = remainder_with_scales(f, q, "right", known)
        if radius:
            rest = Polynomial(ring, (c * u for c, u in zip(rest.coefficients, units, strict=False)))
            found = [size + weight for size, weight in zip(found, weights, strict=False)]
        return vector(rest, q.degree, found)

    if base.exact and q.degree == 1:
        # The remainder of p·e by z - b is p's value at a conjugate of b, times e.
        view, node, basis = ring.core.view("right"), -q.monic(side="right")[0], base.basis()
        values = p.evaluate_many([view.over(view.act(node, e), e) for e in basis], side="right")
        columns = [vector(Polynomial(ring, [v * e]), 1) for v, e in zip(values, basis, strict=True)]
    else:
        columns = [remainder(p * x) for x in monomials(ring, q.degree)]
    solution, kernel = divisibility.solve(base.field, columns, remainder(target, bounds))
    x = None if solution is None else from_coordinates(ring, solution)
    # A leading coefficient that is mere rounding would later pass for a pivot.
    members = (from_coordinates(ring, v) for v in kernel)
    rounding = tolerance_size(base) / 3
    return x, [cleaned(y, [size + rounding for size in spread(scales(y), q)]) for y in members]


def _regular(p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]) -> Polynomial[E]:
    """The one solution for exact p and q that share no class."""
    if not target or not q.degree:
        return p.ring.zero
    bar = p.conjugate()
    _, inverse, _ = euclid.bezout(p * bar, q, "right")
    return (bar * target * inverse).divmod(q, side="right")[1]


def _banded(
    p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]
) -> tuple[list[Polynomial[E]], float]:
    """`_regular` with rounding, from p·x + y·q = target; and the size of its relative miss."""
    ring, base = p.ring, p.ring.core.require_coordinates("linear algebra")
    length, zero = max(p.degree + q.degree, target.degree + 1), [base.field(0)] * base.dimension
    columns = []
    for count, firsts in (
        (q.degree, [p * e for e in base.basis()]),
        (length - q.degree, [ring([e]) * q for e in base.basis()]),
    ):
        own = [vector(f, f.degree + 1, ()).entries for f in firsts]
        for k in range(count):
            columns += [zero * k + c + zero * (length - k - len(c) // len(zero)) for c in own]
    rows = list(zip(*columns, strict=True))
    solution = linalg.solve_square(base.field, rows, vector(target, length, ()).entries)
    cut = base.dimension * q.degree
    x, y = from_coordinates(ring, solution[:cut]), from_coordinates(ring, solution[cut:])
    return [x], largest_miss(p * x + y * q - target, scales(target, (p, x), (y, q)))


def _reduced(x: Polynomial[E] | None, kernel: list[Polynomial[E]], length: int) -> Solutions[E]:
    """The same solutions as `_dense` gives them: in echelon form, highest coordinates first."""
    if not kernel:
        return x, []
    ring = kernel[0].ring
    base = ring.core.require_coordinates("linear algebra")
    rows = linalg.echelon(base.field, [vector(y, length).entries[::-1] for y in kernel])
    kernel = [-from_coordinates(ring, row[::-1]) for row in rows.values()]
    if x:
        own = vector(x, length).entries[::-1]
        x = sum((y * base.scalar(own[n]) for n, y in zip(rows, kernel, strict=True)), x)
    return x, kernel[::-1]


def _exact(p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]) -> Solutions[E]:
    norm, shared, rest = p * p.conjugate(), p.ring.one, q
    while (d := euclid.divisor(norm, rest, "left")).degree:
        shared, rest = shared * d, rest.divmod(d, side="left")[0]
    x = _regular(p, rest, target)
    if not shared.degree:
        return x, []
    y, kernel = _dense(p, shared, (target - p * x).divmod(rest, side="right")[0])
    return _reduced(None if y is None else x + y * rest, [y * rest for y in kernel], q.degree)


def _rounded_solution(
    p: Polynomial[E],
    q: Polynomial[E],
    target: Polynomial[E],
    bounds: Sequence[float],
    groups: Sequence[Sequence[E]],
) -> Polynomial[E] | None:
    """One inexact solution, if the classes that p and q may share are in these `groups`."""
    if not target or not q.degree:
        return p.ring.zero
    if not groups:
        what, attempt = "the solution leaves a remainder", partial(_banded, p, q, target)
        return checked(what, attempt, lambda *exact: [_regular(*exact)], p, q, target)[0]
    shared, rest = factor_in(q, groups[0], "left")
    if (x := _rounded_solution(p, rest, target, bounds, groups[1:])) is None:
        return None
    # What is left is judged beside its terms at the zeros of `shared`. Those at 0 see all of it.
    radius = max(p.ring.base.largest(groups[0]), min(root_sizes([p, q]), default=0))

    def largest_term(sizes: Sequence[float]) -> float:
        return max((size + k * radius for k, size in enumerate(sizes)), default=-math.inf)

    scale = max(map(largest_term, (bounds, scales(target, (p, x))))) - largest_term(scales(rest))
    left = nearest_quotient(target - p * x, rest, "right", scales(target, (p, x)))
    # A narrow conflict may be the work of rounding. The caller's check will show it.
    for size in scale, scale - tolerance_size(p.ring.base) * 2 / 3:
        y, _ = _dense(p, shared, left, [size - k * radius for k in range(shared.degree)])
        if y is not None:
            return x + y * rest
    return None


def _inexact(
    p: Polynomial[E], q: Polynomial[E], target: Polynomial[E], bounds: Sequence[float]
) -> Solutions[E]:
    """Each cluster of shared classes gets an equation of its own, and so its own scale."""
    groups, kernel = clusters(q, p), list[Polynomial[E]]()
    for points in groups:
        shared, rest = factor_in(q, points, "left")
        for y in _dense(p, shared, p.ring.zero)[1]:
            kernel.append(y * rest)
            _, miss = least_remainder(member := p * kernel[-1], q, "right", scales(member))
            warn_rounding(p.ring.base, "a member of the basis leaves a remainder", miss)
    return _rounded_solution(p, q, target, bounds, groups), kernel


def _is_tame(p: Polynomial[E], q: Polynomial[E]) -> bool:
    """Whether elimination is safe: there are few roots, and of about one size."""
    sizes = root_sizes([p, q]) or [0]
    return q.degree == 1 or (p.degree + q.degree <= 6 and max(sizes) - min(sizes) <= 4)


def solve_modulo(
    p: Polynomial[E], q: Polynomial[E], target: Polynomial[E], bounds: Sequence[float] = ()
) -> Solutions[E]:
    """Solve p·x ≡ target (mod Rq), deg x < deg q: one x or `None`, and a basis of the kernel.

    `bounds` are the scales of an inexact `target`, if it is a difference.
    """
    ring = p.ring
    if not q.degree:
        return ring.zero, []
    if not p.degree:
        return (ring.one / p * target).divmod(q, side="right")[1], []
    if ring.core.quaternionic and ring.base.exact and q.degree > 3:
        return _exact(p, q, target)
    if ring.core.quaternionic and not ring.base.exact and not _is_tame(p, q) and exact_twin(ring):
        return _inexact(p, q, target, bounds)
    return _dense(p, q, target, bounds)
