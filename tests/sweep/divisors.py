"""Euclid, minimal polynomials, ideals and congruences.

Common factors are planted before the inputs are rounded. One that was planted has to be found,
whether or not it is still exact.
"""

import skewinterp as si
from skewinterp.algorithms.ideals.divisibility import nearest_quotient
from skewinterp.polynomial.tolerance import scales, spread
from sweep import data
from sweep.data import EXACT, SIDES, times
from sweep.judge import (
    agrees,
    allowed,
    at_radius,
    beside,
    both,
    exact,
    into,
    nearly_divides,
    polygon,
    seen_by,
    size,
    solved,
)


def _sharing(draw, ring, degree):
    """A side, f and g, their binary values, and the least degree that their gcd may have."""
    side, shared = draw.choice(SIDES), draw.randint(0, degree)
    rests = degree - shared, draw.randint(0, degree - shared) or draw.randint(0, 1)
    h, *cofactors = data.polynomials(draw, shared, *draw.sample(rests, 2))
    return side, *both(ring, [times(side, u, h) for u in cofactors]), shared


def _judge_gcd(d, pair, wanted, shared, side):
    assert d.degree >= wanted.degree, "an exact common factor is missed"
    assert d.degree >= shared, "a rounded common factor is missed"
    assert all(nearly_divides(d, f, side) for f in pair), "the gcd does not divide"
    return agrees(d.ring, d, wanted)


def gcd(draw, ring, degree):
    """The residual is that of dividing f and g by the gcd."""
    side, pair, binary, shared = _sharing(draw, ring, degree)
    return _judge_gcd(si.gcd(*pair, side=side), pair, si.gcd(*binary, side=side), shared, side)


def xgcd(draw, ring, degree):
    """As `gcd`, and u·f + v·g - d beside its terms."""
    side, pair, (f, g), shared = _sharing(draw, ring, degree)
    found = si.xgcd(*pair, side=side)
    d, u, v = exact(found)
    miss = beside(times(side, u, f) + times(side, v, g) - d, [u, f], [v, g], [d])
    assert miss <= allowed(ring), "the cofactors do not give the gcd"
    if not _judge_gcd(found[0], pair, si.gcd(f, g, side=side), shared, side):
        return False
    return all(map(agrees, [ring] * 3, found, si.xgcd(f, g, side=side)))


def lcm(draw, ring, degree):
    """The residual is that of dividing the lcm by f and by g."""
    side, pair, (f, g), shared = _sharing(draw, ring, degree)
    m, longest = si.lcm(*pair, side=side), f.degree + g.degree - si.gcd(f, g, side=side).degree
    assert m.degree <= min(longest, f.degree + g.degree - shared), "the lcm is not the least"
    assert all(nearly_divides(h, m, side) for h in pair), "the lcm is no multiple"
    return m.degree == longest and agrees(ring, m, si.lcm(f, g, side=side))


def divides(draw, ring, degree):
    """`divides` and one-sided ideals, on multiples and on near misses."""
    side, n = draw.choice(SIDES), draw.randint(1, degree)
    h, u, other = data.polynomials(draw, n - 1, degree - n, 1)
    own = draw.choice((other, other, other + other[0] * data.two(-draw.randint(0, 20))))
    (g, f), (b, a) = both(ring, [times(side, own, h), times(side, u, times(side, other, h))])
    kind, found = (
        si.RightIdeal if side == "left" else si.LeftIdeal,
        si.divides(g, f, side=side),
    )
    wanted = not a.divmod(b, side=side)[1]
    assert found or not (wanted or own == other), "a multiple is denied"
    assert not found or nearly_divides(g, f, side), "a remainder is overlooked"
    assert (f in kind(g)) == (kind(f) <= kind(g)) == found, "the ideals say otherwise"
    return found == wanted


def _meeting(draw, degree):
    """p and q, some of whose linear factors are equivalent."""
    roots = data.nodes(draw, degree + 1)
    cut = draw.randint(1, degree)
    left, right = roots[:cut], roots[cut:]
    for n in range(draw.randint(0, min(len(left), len(right), 3))):
        right[n] = data.equivalent(draw, left[n])
    return [data.product(draw.sample(own, len(own))) for own in (left, right)]


def bi_ideal(draw, ring, degree):
    """Members are in, and what is far from pR is out."""
    p, q = _meeting(draw, degree)
    member = p * data.polynomial(draw, draw.randint(0, 2)) * q
    f = draw.choice((member, (p + p[0] + data.element(draw)) * q))
    (first, second, g), (a, b, c) = both(ring, [p, q, f])
    found, wanted = g in si.BiIdeal(first, second), c in si.BiIdeal(a, b)
    assert found or not (wanted or f == member), "a member is denied"
    assert not found or nearly_divides(first, g, "left"), "a remainder is overlooked"
    return found == wanted


def quasi_ideal(draw, ring, degree):
    """The residual is that of dividing each member of the basis by p and by q."""
    (p, q), binary = both(ring, _meeting(draw, degree))
    basis, wanted = si.QuasiIdeal(p, q).basis, len(si.QuasiIdeal(*binary).basis)
    assert len(basis) >= wanted, "a dimension is missed"
    assert all(nearly_divides(p, b, "left") and nearly_divides(q, b, "right") for b in basis), (
        "the basis is outside"
    )
    return len(basis) == wanted


def solve_congruences(draw, ring, degree):
    """The residual is that of dividing f - a by p and f - b by q, beside the terms of all three."""
    planted = _meeting(draw, degree)
    (source,) = data.polynomials(draw, degree + 1)
    planted[draw.randrange(2)] **= draw.choice((0, 1, 1))
    pairs = [(source.divmod(m, side=side)[1], m) for m, side in zip(planted, SIDES, strict=True)]
    inexact, binary = both(ring, pairs)
    found, wanted = solved(lambda a, b: si.solve_congruences(left=a, right=b), inexact, binary)
    if found is None:
        return True
    assert not wanted or found.dimension >= wanted.dimension, "a dimension is missed"
    if wanted and agrees(ring, found.polynomial, wanted.polynomial):
        return found.dimension == wanted.dimension
    f = exact(found.polynomial)
    for (a, m), side in zip(binary, SIDES, strict=True):
        rest = (f - a).divmod(m, side=side)[1]
        q = exact(nearest_quotient(*into(ring, [f - a, m]), side))
        # Any quotient is a witness. The second is chosen for the rounding of f and a themselves.
        own, residue, modulus = into(ring, [f, a, m])
        other = nearest_quotient(
            own - residue, modulus, side, spread(scales(own, residue), modulus)
        )
        rests = rest, *(f - a - times(side, h, m) for h in (q, exact(other)))
        misses = (seen_by(m, r, [f], [a], [q, m]) for r in rests)
        assert min(misses) <= allowed(ring), "it is no solution"
    return False


def minimal_polynomial(draw, ring, count):
    """Also `rank` and `is_independent`. The residual is the value at a node, beside the terms."""
    side, (points, binary) = draw.choice(SIDES), both(ring, data.nodes(draw, count))
    found = si.minimal_polynomial(ring, points, side=side)
    wanted, p = si.minimal_polynomial(EXACT, binary, side=side), exact(found)
    assert found.degree == wanted.degree == si.rank(ring, points, side=side), "the rank differs"
    assert si.is_independent(ring, points, side=side) == (wanted.degree == count), "the verdict"
    hull, nearest = polygon([p]), min((size(x) for x in binary if x), default=0)
    for x, value in zip(binary, p.evaluate_many(binary, side=side), strict=True):
        assert size(value) <= at_radius(hull, max(size(x), nearest)) + allowed(ring), "no zero"
    return agrees(ring, found, wanted)
