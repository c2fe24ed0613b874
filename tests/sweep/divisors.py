"""Euclid, minimal polynomials, ideals and congruences.

Common factors are planted before the inputs are rounded. One that was planted has to be found,
whether or not it is still exact.
"""

import skewinterp as si
from skewinterp.algorithms.ideals.divisibility import nearest_quotient
from skewinterp.algorithms.rounding import scales, scales_modulo
from sweep import data
from sweep.data import SIDES, H, times
from sweep.judge import at_zeros, beside, exact, into, is_monic, operation, solved


def _sharing(case):
    """A side, f and g, and the degrees of their planted factor and of their binary values' gcd."""
    draw, degree = case.draw, case.size
    side, shared = draw.choice(SIDES), draw.randint(0, degree)
    rests = degree - shared, draw.randint(0, degree - shared) or draw.randint(0, 1)
    h, *cofactors = data.polynomials(draw, shared, *draw.sample(rests, 2))
    pair, binary = case.rounded([times(side, u, h) for u in cofactors])
    return side, pair, shared, si.gcd(*binary, side=side).degree


def _judge_gcd(case, d, side, pair, planted, binary):
    assert is_monic(d), "the gcd is not monic"
    assert d.degree >= binary, "an exact common factor is missed"
    assert d.degree >= planted, "a rounded common factor is missed"
    for f in pair:
        case.require_divisor(d, f, side, "the gcd does not divide")
    return d.degree == binary


@operation(share=2)
def gcd(case):
    """It is monic, divides f and g, and holds what they share."""
    side, pair, *degrees = _sharing(case)
    return _judge_gcd(case, si.gcd(*pair, side=side), side, pair, *degrees)


@operation(share=1)
def xgcd(case):
    """As `gcd`; u·f + v·g = d holds beside its terms, and u and v have the least degrees."""
    side, pair, *degrees = _sharing(case)
    found = si.xgcd(*pair, side=side)
    d, u, v, f, g = exact([*found, *pair])
    assert u.degree < max(g.degree - d.degree, 1), "u is too long"
    assert v.degree < max(f.degree - d.degree, 1), "v is too long"
    error = beside(times(side, u, f) + times(side, v, g) - d, [u, f], [v, g], [d])
    case.require(error, case.tolerance, "the cofactors do not give the gcd")
    return _judge_gcd(case, found[0], side, pair, *degrees)


@operation(share=1)
def lcm(case):
    """It is monic, a multiple of f and g, and holds what they share only once."""
    side, (f, g), planted, binary = _sharing(case)
    m = si.lcm(f, g, side=side)
    assert is_monic(m), "the lcm is not monic"
    assert m.degree <= f.degree + g.degree - max(planted, binary), "the lcm is not the least"
    for h in f, g:
        case.require_divisor(h, m, side, "the lcm is no multiple")
    return m.degree == f.degree + g.degree - binary


def _near_multiple(draw, degree, side):
    """g, f, and whether g divides f. If not, one zero of g is a little or well off those of f."""
    if draw.random() < 0.15:
        # Wilkinson's polynomial is small beside its terms far from any zero.
        zero = H(draw.randint(2, 2 * degree)) / 2
        return data.product([zero]), data.product(map(H, range(1, degree + 1))), zero.real % 1 == 0
    n = draw.randint(1, degree)
    h, u, other = data.polynomials(draw, n - 1, degree - n, 1)
    own = draw.choice((other, other + other[0] * data.two(-draw.randint(0, 40))))
    return times(side, own, h), times(side, u, times(side, other, h)), own == other


@operation(share=3)
def divides(case):
    """`divides` is right on multiples and on near ones, and `in`, `<=` and `gcd` agree with it."""
    side = case.draw.choice(SIDES)
    *drawn, planted = _near_multiple(case.draw, case.size, side)
    (g, f), (b, a) = case.rounded(drawn)
    kind = si.RightIdeal if side == "left" else si.LeftIdeal
    found, wanted = si.divides(g, f, side=side), not a.divmod(b, side=side)[1]
    assert found or not (wanted or planted), "a multiple is denied"
    if found:
        case.require_divisor(g, f, side, "a remainder is overlooked")
    assert (f in kind(g)) == (kind(f) <= kind(g)) == found, "the ideals say otherwise"
    assert (si.gcd(f, g, side=side).degree == g.degree) == found, "the gcd says otherwise"
    return found == wanted


def _meeting(draw, degree):
    """p and q, some of whose linear factors are equivalent."""
    roots = data.scattered(draw, degree + 1)
    cut = draw.randint(1, degree)
    left, right = roots[:cut], roots[cut:]
    for n in range(draw.randint(0, min(len(left), len(right), 3))):
        right[n] = data.equivalent(draw, left[n])
    return [data.product(draw.sample(own, len(own))) for own in (left, right)]


@operation(share=3)
def bi_ideal(case):
    """Products p·h·q are members, and a member is such a product."""
    draw = case.draw
    p, q = _meeting(draw, case.size)
    h, change = data.polynomial(draw, draw.randint(0, 2)), data.element(draw)
    f = draw.choice((p * h * q, p * h * q, (p + p[0] + change) * q, p * (q + q[0] + change)))
    (first, second, g), (a, b, c) = case.rounded([p, q, f])
    found = g in si.BiIdeal(first, second)
    quotient, rest = c.divmod(a, side="left")
    wanted = not rest and not quotient.divmod(b, side="right")[1]
    assert found or not (wanted or f == p * h * q), "a member is denied"
    if found:
        h = exact(nearest_quotient(nearest_quotient(g, first, "left"), second, "right"))
        case.require(at_zeros(a * b, c - a * h * b, [c], [a, h, b]), case.tolerance, "it is not in")
    return found == wanted


def _judge_basis(case, basis, p, q):
    """Whether a basis of pR ∩ Rq modulo pRq has the exact dimension; it must have no less."""
    wanted = len(si.QuasiIdeal(*into(case.twin, [p, q])).basis)
    assert len(basis) >= wanted, "a dimension is missed"
    for b in basis:
        assert 0 <= b.degree < p.degree + q.degree, "a member of the basis has a wrong degree"
        case.require_divisor(p, b, "left", "the basis is outside pR")
        case.require_divisor(q, b, "right", "the basis is outside Rq")
    case.require_independent(exact(basis))
    return len(basis) == wanted


@operation(share=1)
def quasi_ideal(case):
    """The basis is independent, complete, and divisible by p and by q."""
    (p, q), _ = case.rounded(_meeting(case.draw, case.size))
    return _judge_basis(case, si.QuasiIdeal(p, q).basis, p, q)


@operation(share=1)
def solve_congruences(case):
    """p divides f - a and q divides f - b, beside the terms of all three; and the basis is one."""
    draw = case.draw
    moduli = _meeting(draw, case.size)
    moduli[draw.randrange(2)] **= draw.choice((0, 1, 1, 1))
    (source,) = data.polynomials(draw, case.size + 1)
    pairs = [[source.divmod(m, side=side)[1], m] for m, side in zip(moduli, SIDES, strict=True)]
    if spoiled := draw.random() < 0.25:
        pairs[0][0] *= 2
    (left, right), binary = case.rounded(pairs)
    found = solved(si.solve_congruences, left=left, right=right)
    if found is None:
        # Only moduli that share a zero, within the tolerance, can conflict.
        assert spoiled, "a solution is denied"
        basis = si.QuasiIdeal(left[1], right[1]).basis
        assert basis, "coprime moduli conflict"
        return _judge_basis(case, basis, left[1], right[1])
    own, f = found.polynomial, exact(found.polynomial)
    assert f.degree < found.size == left[1].degree + right[1].degree, "the degree is too high"
    for (residue, modulus), (a, m), side in zip((left, right), binary, SIDES, strict=True):
        # Any quotient is a witness. The second is chosen for the rounding of f and a themselves.
        q, other = (
            exact(nearest_quotient(into(case.ring, f - a), modulus, side, bounds))
            for bounds in ((), scales_modulo(scales(own, residue), modulus))
        )
        rests = [f - a - times(side, h, m) for h in (q, other)]
        error = min(at_zeros(m, r, [f], [a], [q, m]) for r in rests)
        if error > case.tolerance:
            error = min(error, at_zeros(m, (f - a).divmod(m, side=side)[1], [f], [a], [q, m]))
        case.require(error, case.tolerance, "it is no solution")
    return _judge_basis(case, found.basis, left[1], right[1])


@operation()
def minimal_polynomial(case):
    """It is monic and vanishes at each node; its degree, `rank` and `is_independent` are exact."""
    ring, side = case.ring, case.draw.choice(SIDES)
    points, binary = case.rounded(data.nodes(case.draw, case.size))
    # A class holds two independent nodes at most (Gordon and Motzkin).
    classes = {}
    for x in binary:
        classes.setdefault((x.real, x.norm()), set()).add(x)
    rank = sum(min(len(members), 2) for members in classes.values())
    assert si.rank(ring, points, side=side) == rank, "the rank differs"
    assert si.is_independent(ring, points, side=side) == (rank == len(points)), (
        "the verdict differs"
    )
    found = si.minimal_polynomial(ring, points, side=side)
    assert is_monic(found), "it is not monic"
    assert found.degree == rank, "its degree is not the rank"
    case.require_zeros(exact(found), binary, side, "it does not vanish")
