"""Elements, polynomials and closed formulas."""

import skewinterp as si
from sweep import data
from sweep.data import EXACT, SIDES, times
from sweep.judge import (
    at_zeros,
    beside,
    exact,
    into,
    is_monic,
    largest_term,
    log_norm,
    operation,
    polygon,
    solved,
)


@operation()
def elements(case):
    """Quotients, powers, lengths and classes are those of the exact ring, at any scale."""
    draw, ring, n = case.draw, case.ring, case.size
    scale = data.two(draw.randint(-900, 900) // max(n, 2))
    (x, y), (a, b) = case.rounded([data.element(draw, 50) * scale for _ in "xy"])
    for found, wanted in (x / y, a / b), (x**-n, a**-n), (x - y, a - b), (x * y, a * b):
        case.require(log_norm(exact(found) - wanted), log_norm(wanted) + case.rounding, "it is off")
    case.require(log_norm(exact(abs(x)) ** 2 / a.norm() - 1), case.rounding, "abs is off")
    if draw.dimension == 4:
        assert x.is_equivalent(into(ring, data.equivalent(draw, a))), "a class is split"
        assert x.is_equivalent(y) == a.is_equivalent(b), "two classes are merged"
        wanted = data.product([a, a.conjugate()])
        error = exact(si.class_polynomial(ring, x)) - wanted
        case.require(beside(error, [wanted]), case.rounding, "the class polynomial is off")


@operation()
def multiply(case):
    """Products, sums and derivatives have only the rounding errors of their terms."""
    degrees = case.size, case.draw.randint(0, case.size)
    (f, g), (p, q) = case.rounded(data.polynomials(case.draw, *degrees))
    case.require(beside(exact(f * g) - p * q, [p, q]), case.rounding, "the product is off")
    case.require(beside(exact(f - g) - p + q, [p], [q]), case.rounding, "the difference is off")
    slope = p.derivative()
    case.require(beside(exact(f.derivative()) - slope, [slope]), case.rounding, "f′ is off")
    assert case.draw.dimension < 4 or exact(f.conjugate()) == p.conjugate(), "f♯ differs"


@operation()
def divide(case):
    """f = q·g + r to the rounding of its terms, with deg r < deg g; and `monic`."""
    side, degrees = case.draw.choice(SIDES), (case.size, case.draw.randint(0, case.size))
    (f, g), (a, b) = case.rounded(data.polynomials(case.draw, *degrees))
    q, r = exact(f.divmod(g, side=side))
    assert r.degree < b.degree, "the remainder is too long"
    case.require(beside(a - times(side, q, b) - r, [a], [q, b]), case.rounding, "f ≠ q·g + r")
    found, wanted = f.monic(side=side), a.monic(side=side)
    assert is_monic(found), "it is not monic"
    case.require(beside(exact(found) - wanted, [wanted]), case.rounding, "the monic form is off")


@operation()
def power_mod(case):
    """The error stands beside the terms of fⁿ, or of the remainder, at the zeros of the modulus."""
    draw = case.draw
    side, n = draw.choice(SIDES), draw.randint(0, 9)
    (f, g), (a, b) = case.rounded(data.polynomials(draw, draw.randint(0, 2), case.size))
    found, wanted = si.power_mod(f, n, g, side=side), (a**n).divmod(b, side=side)[1]
    assert found.degree < g.degree, "the remainder is too long"
    error = at_zeros(b, exact(found) - wanted, [EXACT.one, *[a] * n], [wanted])
    case.require(error, case.tolerance, "the remainder is off")


@operation()
def evaluate(case):
    """Each value of `evaluate_many` and `evaluate` has only the rounding errors of its terms."""
    draw = case.draw
    side, drawn = draw.choice(SIDES), data.polynomials(draw, case.size)
    (f, points), (p, binary) = case.rounded([*drawn, data.nodes(draw, case.size)])
    found = exact([f.evaluate(points[0], side=side), *f.evaluate_many(points, side=side)])
    binary, hull = [binary[0], *binary], polygon([p])
    for x, a, b in zip(binary, found, p.evaluate_many(binary, side=side), strict=True):
        terms = largest_term(hull, log_norm(x))
        case.require(log_norm(a - b), terms + case.rounding, "a value is off")


@operation(share=2)
def vandermonde_matrix(case):
    """Each entry is the exact one, to rounding."""
    side, (points, binary) = case.draw.choice(SIDES), case.rounded(data.nodes(case.draw, case.size))
    found = exact(si.vandermonde_matrix(case.ring, points, side=side))
    for row, wanted in zip(found, si.vandermonde_matrix(EXACT, binary, side=side), strict=True):
        for x, y in zip(row, wanted, strict=True):
            case.require(log_norm(x - y), log_norm(y) + case.rounding, "an entry is off")


@operation(quaternions_only=True)
def value_in_class(case):
    """The error stands beside the largest of the three values."""
    draw = case.draw
    (x,), (side, wanted_side) = data.scattered(draw, 1), draw.choices(SIDES, k=2)
    x = x if x.imag else (x or 1) * (data.H("1 + j/8"))
    known = {y: data.element(draw, 50) for y in (x, x.conjugate())}
    (node, pairs), (a, binary) = case.rounded([data.equivalent(draw, x), list(known.items())])
    found = exact(si.value_in_class(case.ring, node, side=wanted_side, **{side: pairs}))
    wanted = si.value_in_class(EXACT, a, side=wanted_side, **{side: binary})
    scale = max(map(log_norm, (wanted, *known.values())))
    case.require(log_norm(found - wanted), scale + case.tolerance, "the value is off")


@operation()
def solve_sylvester(case):
    """a·q - q·b = c holds beside its terms, and the basis is one of the exact dimension."""
    draw = case.draw
    a, b = data.scattered(draw, 2)
    b, q = draw.choice((b, data.equivalent(draw, a))), data.element(draw)
    inexact, (a, b, c) = case.rounded([a, b, draw.choice((a * q - q * b, q))])
    found = solved(si.solve_sylvester, *inexact, ring=case.ring)
    wanted = solved(si.solve_sylvester, *into(case.twin, [a, b, c]), ring=case.twin)
    if found is None:
        assert wanted is None, "a solution exists, and is denied"
        return True
    assert not wanted or len(found.basis) == len(wanted.basis), "the dimension differs"
    for x, target in (exact(found.solution), c), *((x, 0) for x in exact(found.basis)):
        terms = log_norm(x) + max(log_norm(a), log_norm(b))
        case.require(log_norm(a * x - x * b - target), terms + case.tolerance, "it is no solution")
    case.require_independent([EXACT(x) for x in exact(found.basis)])
    return wanted is not None
