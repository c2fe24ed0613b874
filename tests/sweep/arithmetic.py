"""Elements, polynomials and closed formulas."""

import skewinterp as si
from sweep import data
from sweep.data import EXACT, SIDES, times
from sweep.judge import (
    agrees,
    allowed,
    at_radius,
    beside,
    both,
    close,
    exact,
    into,
    polygon,
    seen_by,
    size,
    solved,
)


def elements(draw, ring, count):
    """Quotients, powers, lengths and classes are those of the exact ring, at any scale."""
    scale = data.two(draw.randint(-900, 900) // count)
    (x, y), (a, b) = both(ring, [data.element(draw, 50) * scale for _ in "xy"])
    for found, wanted in (x / y, a / b), (x**-count, a**-count), (x - y, a - b):
        assert size(exact(found) - wanted) <= size(wanted) + allowed(ring), "a number differs"
    assert size(exact(ring.base(abs(x))) ** 2 / a.norm() - 1) <= allowed(ring), "abs differs"
    assert x.is_equivalent(into(ring, data.equivalent(draw, a))), "a class is split"
    assert x.is_equivalent(y) == a.is_equivalent(b), "two classes are merged"
    assert agrees(ring, si.class_polynomial(ring, x), si.class_polynomial(EXACT, a)), "X differs"


def multiply(draw, ring, degree):
    """Products, conjugates and derivatives; the error stands beside the terms."""
    (f, g), (p, q) = both(ring, data.polynomials(draw, degree, draw.randint(0, degree)))
    assert beside(exact(f * g) - p * q, [p, q]) <= allowed(ring), "the product differs"
    assert agrees(ring, f.conjugate().derivative(), p.conjugate().derivative()), "f♯′ differs"
    return agrees(ring, f * g, p * q)


def divide(draw, ring, degree):
    """`divmod` and `monic`; the residual is f - q·g - r, beside its terms."""
    side = draw.choice(SIDES)
    (f, g), (a, b) = both(ring, data.polynomials(draw, degree, draw.randint(0, degree)))
    found = f.divmod(g, side=side)
    q, r = exact(found)
    assert beside(a - times(side, q, b) - r, [a], [q, b]) <= allowed(ring), "f ≠ q·g + r"
    assert agrees(ring, f.monic(side=side), a.monic(side=side)), "the monic form differs"
    return all(map(agrees, [ring] * 2, found, a.divmod(b, side=side)))


def power_mod(draw, ring, degree):
    """The error stands beside the terms of fⁿ, or of the remainder, at the zeros of the modulus."""
    side, n = draw.choice(SIDES), draw.randint(0, 9)
    (f, g), (a, b) = both(ring, data.polynomials(draw, draw.randint(0, 2), degree))
    found, wanted = si.power_mod(f, n, g, side=side), (a**n).divmod(b, side=side)[1]
    miss = seen_by(b, exact(found) - wanted, [EXACT.one, *[a] * n], [wanted])
    assert miss <= close(ring), "the remainder differs"
    return agrees(ring, found, wanted)


def evaluate(draw, ring, degree):
    """`evaluate_many`; the error stands beside the largest term."""
    side, drawn = draw.choice(SIDES), [*data.polynomials(draw, degree), data.nodes(draw, degree)]
    (f, points), (p, binary) = both(ring, drawn)
    found, wanted = exact(f.evaluate_many(points, side=side)), p.evaluate_many(binary, side=side)
    rows, hull = list(zip(binary, found, wanted, strict=True)), polygon([p])
    for x, a, b in rows:
        assert size(a - b) <= at_radius(hull, size(x)) + allowed(ring), "a value differs"
    return all(size(a - b) <= size(b) + close(ring) for _, a, b in rows)


def vandermonde_matrix(draw, ring, count):
    """Each entry is the exact one."""
    side, (points, binary) = draw.choice(SIDES), both(ring, data.nodes(draw, count))
    found = exact(si.vandermonde_matrix(ring, points, side=side))
    for row, wanted in zip(found, si.vandermonde_matrix(EXACT, binary, side=side), strict=True):
        for x, y in zip(row, wanted, strict=True):
            assert size(x - y) <= size(y) + allowed(ring), "an entry differs"


def value_in_class(draw, ring, count):
    """The error stands beside the largest of the three values."""
    (x,), (side, wanted_side) = data.nodes(draw, 1), draw.choices(SIDES, k=2)
    x = x if x.imag else (x or 1) * (data.H("1 + j/8"))
    known = {y: data.element(draw, 50) for y in (x, x.conjugate())}
    (node, pairs), (a, binary) = both(ring, [data.equivalent(draw, x), list(known.items())])
    found = exact(si.value_in_class(ring, node, side=wanted_side, **{side: pairs}))
    wanted = si.value_in_class(EXACT, a, side=wanted_side, **{side: binary})
    scale = max(map(size, (wanted, *known.values())))
    assert size(found - wanted) <= scale + close(ring), "the value differs"


def solve_sylvester(draw, ring, count):
    """The residual is a·q - q·b - c, beside its terms."""
    a, b = data.nodes(draw, 2)
    b, q = draw.choice((b, data.equivalent(draw, a))), data.element(draw)
    inexact, (a, b, c) = both(ring, [a, b, draw.choice((a * q - q * b, q))])
    found, wanted = solved(si.solve_sylvester, inexact, (a, b, c))
    if found is None:
        return True
    assert not wanted or len(found.basis) == len(wanted.basis), "the dimension differs"
    for x, target in (exact(found.solution), c), *((x, 0) for x in exact(found.basis)):
        scale = size(x) + max(size(a), size(b))
        assert size(a * x - x * b - target) <= scale + allowed(ring), "it is no solution"
    return bool(wanted) and agrees(ring, ring(found.solution), EXACT(wanted.solution))
