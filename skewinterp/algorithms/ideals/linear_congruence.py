"""The congruence p·x ≡ target (mod Rq), for x of degree below that of q.

It is linear over the ground field, so elimination solves it in any ring of finite dimension.

Over the quaternions, only the classes of zeros that p and q share need elimination. Write
q = q₂·q₁ with those classes in q₂, and x = x₁ + y·q₁. The norm N = p·p♯ is central and has an
inverse u modulo Rq₁, so x₁ = p♯·target·u; and y solves a congruence modulo the short q₂. With
rounding, each cluster of shared classes is split off in turn, so that it is judged at its own
scale. Inexact polynomials over ℝ and ℂ are solved as quaternion ones.

An `EchelonBasis` of the kernel picks the solution of least degree.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Generic

from skewinterp import linalg
from skewinterp.algorithms.ideals import euclid
from skewinterp.algorithms.ideals.divisibility import (
    accurately,
    clearly_coprime,
    factor_in,
    gcd_with_quotients,
    least_remainder,
    long_division,
    nearest_quotient,
    zero_classes,
    zero_clusters,
)
from skewinterp.algorithms.ideals.euclid import Row
from skewinterp.algorithms.rounding import (
    Scales,
    change_ring,
    check_residual,
    cleaned,
    levels,
    log_radii,
    power_of_two,
    quaternion_ring,
    relative_residual,
    scales,
    scales_modulo,
    vector,
)
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, from_coordinates, monomials
from skewinterp.rings.protocols import E

Solutions = tuple[Polynomial[E] | None, list[Polynomial[E]]]
"""One x or `None`, and a basis of the kernel over the ground field."""


def solve_modulo(
    p: Polynomial[E], q: Polynomial[E], target: Polynomial[E], bounds: Scales = ()
) -> Solutions[E]:
    """Solve p·x ≡ target (mod Rq), deg x < deg q: one x or `None`, and a basis of the kernel.

    `bounds` are the scales of an inexact `target`, if it is a difference.
    """
    ring = p.ring
    if not q.degree:
        return ring.zero, []
    if not p.degree:
        return (ring.one / p * target).divmod(q, side="right")[1], []
    if ring.base.exact:
        by_classes = ring.core.quaternionic and q.degree > 3
        return _exact_by_classes(p, q, target) if by_classes else _by_elimination(p, q, target)
    if q.degree == 1 or (larger := quaternion_ring(ring)) is None:
        return _by_elimination(p, q, target, bounds)
    a, b, c = (change_ring(larger, h) for h in (p, q, target))
    shared = _shared_clusters(a, b)
    x = _rounded_solution(a, b, c, bounds, shared)
    if larger == ring:
        return x, _rounded_kernel(p, q, shared)
    d, _, rest = gcd_with_quotients(
        p, q, "right"
    )  # Over a field, the kernel is the multiples of q/gcd(p, q).
    return None if x is None else change_ring(ring, x), [
        y * rest for y in monomials(ring, d.degree)
    ]


def _by_elimination(
    p: Polynomial[E], q: Polynomial[E], target: Polynomial[E], bounds: Scales = ()
) -> Solutions[E]:
    """Solve the linear system. Inexact equations are weighed at the mean length of q's roots."""
    ring, radii = p.ring, log_radii(q)
    base = ring.core.require_coordinates("an equation with factors on both sides")
    radius = round(sum(radii) / len(radii)) if radii else 0
    weights = [radius * (k - q.degree // 2) for k in range(q.degree)]
    units = [power_of_two(base, weight) for weight in weights] if radius else []

    def remainder(f: Polynomial[E], known: Scales = ()) -> linalg.Vector:
        rest, found = long_division(f, q, "right", known)
        if radius:
            rest = Polynomial(ring, (c * u for c, u in zip(rest.coefficients, units, strict=False)))
            found = [scale + weight for scale, weight in zip(found, weights, strict=False)]
        return vector(rest, q.degree, found)

    if base.exact and q.degree == 1:
        # The remainder of p·e by z - b is p's value at a conjugate of b, times e.
        view, node, basis = ring.core.view("right"), -q.monic(side="right")[0], base.basis()
        values = p.evaluate_many([view.over(view.act(node, e), e) for e in basis], side="right")
        columns = [vector(Polynomial(ring, [v * e]), 1) for v, e in zip(values, basis, strict=True)]
    else:
        columns = [remainder(p * x) for x in monomials(ring, q.degree)]
    solution, kernel = linalg.solve(base.field, columns, remainder(target, bounds))
    x = None if solution is None else from_coordinates(ring, solution)
    # A leading coefficient that is mere rounding would later pass for a pivot.
    members = (from_coordinates(ring, v) for v in kernel)
    return x, [cleaned(y, scales_modulo(scales(y), q), levels(base).accurate) for y in members]


def _exact_by_classes(p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]) -> Solutions[E]:
    """The same results as `_by_elimination`, by the formulas at the top of this file."""
    norm, shared, rest = p * p.conjugate(), p.ring.one, q
    while (d := euclid.divisor(norm, rest, "left")).degree:
        shared, rest = shared * d, rest.divmod(d, side="left")[0]
    x = _exact_coprime(p, rest, target)
    if not shared.degree:
        return x, []
    y, kernel = _by_elimination(p, shared, (target - p * x).divmod(rest, side="right")[0])
    space = EchelonBasis([h * rest for h in kernel], q.degree)
    members = [-b for b in reversed(space.members.values())]
    return None if y is None else space.reduce(x + y * rest), members


def _exact_coprime(p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]) -> Polynomial[E]:
    """The one solution for exact p and q that share no class.

    The central M = q·q♯ lies in Rq, so the inverse of p·p♯ is taken modulo M, over the ground
    field. And the remainder r of any w by q has r·q♯ ≡ w·q♯ (mod M). So all divisions are by M,
    whose coefficients are often far shorter than those of q.
    """
    ring = p.ring
    if not target or not q.degree:
        return ring.zero
    ground = PolynomialRing(ring.core.require_quaternions("a norm").field)
    norm, modulus = p * p.conjugate(), q * q.conjugate()
    inverse = change_ring(
        ring, _banded(change_ring(ground, norm), change_ring(ground, modulus), ground.one)[0]
    )
    w = (p.conjugate() * target * q.conjugate()).divmod(modulus, side="right")[1]
    w = (inverse * w).divmod(modulus, side="right")[1]
    return (w * q).divmod(modulus, side="right")[0]


def _banded(p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]) -> Row[E]:
    """The x and y with p·x + y·q = target and deg x < deg q, if p and q share no class."""
    ring, base = p.ring, p.ring.core.require_coordinates("linear algebra")
    length, zero = max(p.degree + q.degree, target.degree + 1), [base.field(0)] * base.dimension
    columns = []
    for count, firsts in (
        (q.degree, [p * e for e in base.basis()]),
        (length - q.degree, [ring([e]) * q for e in base.basis()]),
    ):
        own = [vector(f, length, ()).entries for f in firsts]
        columns += [(zero * k + c)[: len(c)] for k in range(count) for c in own]  # Times zᵏ.
    rows = list(zip(*columns, strict=True))
    solution = linalg.solve_square(base.field, rows, vector(target, length, ()).entries)
    cut = base.dimension * q.degree
    return from_coordinates(ring, solution[:cut]), from_coordinates(ring, solution[cut:])


def _rounded_coprime(p: Polynomial[E], q: Polynomial[E], target: Polynomial[E]) -> Polynomial[E]:
    """The same with rounding. It is checked, since its errors would later pass for a conflict."""

    def attempt() -> tuple[Row[E], float]:
        x, y = _banded(p, q, target)
        return (x,), relative_residual(p * x + y * q - target, scales(target, (p, x), (y, q)))

    failure = "the solution leaves a remainder"
    return accurately(failure, attempt, lambda *exact: [_exact_coprime(*exact)], p, q, target)[0]


def _shared_clusters(p: Polynomial[E], q: Polynomial[E]) -> list[list[E]]:
    """The clusters of q's classes of zeros that come near a class of p, the smallest first.

    It is solved last, since a residual that is negligible at a small zero may be large at others.
    """
    if clearly_coprime(p * p.conjugate(), q, "right", scales((p, p))):
        return []
    own, others = zero_classes(q), zero_classes(p)
    groups = (g for g in zero_clusters(p.ring.base, [*own, *others]) if any(y in g for y in others))
    shared = ([x for x in own if x in group] for group in groups)
    return sorted(filter(None, shared), key=p.ring.base.largest)


def _rounded_kernel(
    p: Polynomial[E], q: Polynomial[E], shared: Sequence[Sequence[E]]
) -> list[Polynomial[E]]:
    """A basis of the kernel, from a congruence for each of the `shared` clusters."""
    kernel = []
    for points in shared:
        factor, rest = factor_in(q, points, "left")
        kernel += [y * rest for y in _by_elimination(p, factor, p.ring.zero)[1]]
    for x in kernel:
        _, residual = least_remainder(member := p * x, q, "right", scales(member))
        check_residual(p.ring.base, "a member of the basis leaves a remainder", residual)
    return kernel


def _rounded_solution(
    p: Polynomial[E],
    q: Polynomial[E],
    target: Polynomial[E],
    bounds: Scales,
    shared: Sequence[Sequence[E]],
) -> Polynomial[E] | None:
    """One solution, if all classes that p and q may have in common are in the `shared` clusters."""
    if not target or not q.degree:
        return p.ring.zero
    if not shared:
        return _rounded_coprime(p, q, target)
    factor, rest = factor_in(q, shared[0], "left")
    if (x := _rounded_solution(p, rest, target, bounds, shared[1:])) is None:
        return None
    # What is left is judged beside its terms at the zeros of `factor`, or at the next after 0.
    radius = max(p.ring.base.largest(shared[0]), min(log_radii(p, q), default=0))

    def largest_term(row: Scales) -> float:
        return max((scale + k * radius for k, scale in enumerate(row)), default=-math.inf)

    terms = scales(target, (p, x))
    own = max(largest_term(bounds), largest_term(terms)) - largest_term(scales(rest))
    left, level = nearest_quotient(target - p * x, rest, "right", terms), levels(p.ring.base)
    # A conflict within the level of doubt may be the work of rounding. The caller checks that.
    for scale in own, own + level.doubt - level.tolerance:
        y, _ = _by_elimination(p, factor, left, [scale - k * radius for k in range(factor.degree)])
        if y is not None:
            return x + y * rest
    return None


class EchelonBasis(Generic[E]):
    """The space that some polynomials of degree below `length` span, over the ground field.

    A polynomial is read as the row of its coordinates, the highest coefficient first. In the
    reduced echelon basis, each member has a 1 at its pivot, where all others have 0. Subtracting
    members from f until it is 0 at every pivot gives the same polynomial for all of f + space, and
    that has the least degree there.

    In an inexact ring, a coordinate that is negligible beside `scales_of` its polynomial is no
    pivot.
    """

    def __init__(
        self,
        spanning: Sequence[Polynomial[E]],
        length: int,
        scales_of: Callable[[Polynomial[E]], Scales] = scales,
    ) -> None:
        self._spanning, self._length, self._scales_of = spanning, length, scales_of

    @cached_property
    def members(self) -> dict[int, Polynomial[E]]:
        """The reduced echelon basis by its pivots, the highest degree first."""
        if not self._spanning:
            return {}
        ring = self._spanning[0].ring
        field = ring.core.require_coordinates("an echelon basis").field
        vectors = [vector(b, self._length, self._scales_of(b)) for b in self._spanning]
        rows, bounds = [v.entries[::-1] for v in vectors], [v.scales[::-1] for v in vectors]
        reduced = linalg.echelon(field, rows, bounds)
        return {pivot: from_coordinates(ring, row[::-1]) for pivot, row in reduced.items()}

    def reduce(self, f: Polynomial[E]) -> Polynomial[E]:
        """The member of f + space that is 0 at every pivot. Its degree is below `length`."""
        if not self._spanning:
            return f
        base = f.ring.core.require_coordinates("the lowest degree")
        own = vector(f, self._length, ()).entries[::-1]
        return sum((b * -base.scalar(own[n]) for n, b in self.members.items()), f)
