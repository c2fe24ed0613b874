"""Interpolation and least squares. The residual is the largest miss over the largest value."""

import skewinterp as si
from sweep import data
from sweep.data import EXACT, SIDES
from sweep.judge import (
    agrees,
    allowed,
    at_radius,
    both,
    close,
    exact,
    into,
    polygon,
    residual,
    size,
    solved,
)


def _meets(f, binary):
    assert residual(exact(f).evaluate, binary) <= allowed(f.ring), "a condition is missed"


def _sets(draw, ring, count, job):
    """The solutions of a drawn problem in both rings, its binary conditions, and their source."""
    given, source = data.samples(draw, count)
    inexact, binary = both(ring, given)
    found, wanted = solved(lambda own, sides: job(own, **sides), (ring, inexact), (EXACT, binary))
    if found is not None and wanted is not None and hasattr(found, "size"):
        assert (found.size, found.dimension) == (wanted.size, wanted.dimension), "the size differs"
    return found, wanted, binary, source


def _polynomial(draw, ring, count, job):
    found, wanted, binary, _ = _sets(draw, ring, count, job)
    if found is None:
        return True
    _meets(found.polynomial, binary)
    return wanted is not None and agrees(ring, found.polynomial, wanted.polynomial)


def interpolate(draw, ring, count):
    """The canonical solution, by any method."""
    method = draw.choice(("newton", "newton", "lagrange", "vandermonde"))

    def job(own, **sides):
        return si.interpolate(own, **sides, method="newton" if own.base.exact else method)

    return _polynomial(draw, ring, count, job)


def add(draw, ring, count):
    """The same, with the last conditions of each side added one by one."""

    def job(own, left, right):
        if own.base.exact:
            return si.interpolate(own, left, right)
        s = si.interpolate(own, left[:-2], right[:-1])
        for side, late in zip(SIDES, (left[-2:], right[-1:]), strict=True):
            for node, value in late:
                s = s.add(node, value, side=side)
        return s

    return _polynomial(draw, ring, count, job)


def solution_set(draw, ring, count):
    """The basis vanishes beside its terms; a solution is in the set, and has parameters."""
    found, wanted, binary, source = _sets(draw, ring, count, si.interpolate)
    if found is None:
        return True
    nearest = min((size(x) for own in binary.values() for x, _ in own if x), default=0)
    for b in exact(found.basis):
        hull = polygon([b])
        for side, x in [(own, node) for own in SIDES for node, _ in binary[own]]:
            scale = at_radius(hull, max(size(x), nearest))
            assert size(b.evaluate(x, side=side)) <= scale + allowed(ring), "the basis is outside"
    if source:
        assert into(ring, source) in found, "the source of the values is denied"
        _meets(found.solution(*found.parameters(into(ring, source))), binary)
    return wanted is not None and agrees(ring, found.left_minimal, wanted.left_minimal)


def lowest_degree(draw, ring, count):
    """The degree is at most the exact one, and at most that of the polynomial that was sampled."""
    found, wanted, binary, source = _sets(draw, ring, count, si.interpolate)
    if found is None:
        return True
    f, lowest = found.lowest_degree(), wanted and wanted.lowest_degree()
    _meets(f, binary)
    assert all(g is None or f.degree <= g.degree for g in (source, lowest)), "the degree is high"
    return wanted is not None and agrees(ring, f, lowest)


def newton_form(draw, ring, count):
    """The form's own values at the nodes, which are the exact answer's, meet the conditions."""
    found, wanted, binary, _ = _sets(draw, ring, count, si.newton_form)

    def value(x, side):
        return exact(found.evaluate(into(ring, x), side=side))

    assert found is None or residual(value, binary) <= allowed(ring), "a condition is missed"
    return found is None or wanted is not None


def hermite_interpolate(draw, ring, count):
    """All orders together have one residual."""
    lengths = []
    while sum(lengths) < count:
        lengths.append(draw.randint(1, min(3, count - sum(lengths))))
    plain, source = data.samples(draw, len(lengths))
    jets = [source, source and source.derivative(), source and source.derivative().derivative()]

    def jet(x, side):
        values = (f.evaluate(x, side=side) if source else data.element(draw, 20) for f in jets)
        return list(values)[: lengths.pop()]

    given = {side: [(x, jet(x, side)) for x, _ in own] for side, own in plain.items()}
    inexact, binary = both(ring, given)
    problems = (ring, *inexact.values()), (EXACT, *binary.values())
    found, wanted = solved(si.hermite_interpolate, *problems)
    if found is None:
        return True
    assert not wanted or (found.size, found.dimension) == (wanted.size, wanted.dimension), "size"
    f = exact(found.polynomial)
    orders = [f, f.derivative(), f.derivative().derivative()]
    rows = {s: [((k, x), c) for x, v in binary[s] for k, c in enumerate(v)] for s in SIDES}
    miss = residual(lambda at, side: orders[at[0]].evaluate(at[1], side=side), rows)
    assert miss <= allowed(ring), "a condition is missed"
    return wanted is not None and agrees(ring, found.polynomial, wanted.polynomial)


def fit(draw, ring, count):
    """The residual of the fit's values is the exact minimum, to `close` beside the data."""
    degree, (inexact, binary) = (
        draw.randrange(min(count, 7)),
        both(ring, data.samples(draw, count)[0]),
    )
    found, wanted = si.fit(ring, **inexact, degree=degree), si.fit(EXACT, **binary, degree=degree)
    total = sum(c.norm() for own in binary.values() for _, c in own) or 1
    rows = ((s, x, c) for s in SIDES for x, c in inexact[s])
    squares = sum((exact(found.evaluate(x, side=s)) - exact(c)).norm() for s, x, c in rows)
    for own in found.residual, float(squares / total) ** 0.5:
        assert abs(own - wanted.residual) <= max(2 ** close(ring), 1e-12), "it is no minimum"


def operator_interpolate(draw, ring, count):
    """Operators over a twist and a derivation that need no rounding."""
    unit, c = draw.choice(("i", "1 + j", "1 + i + j + k")), data.element(draw)
    own, binary_ring = (
        si.PolynomialRing(
            base, si.inner_automorphism(base(unit)), si.inner_derivation(base.convert(c))
        )
        for base in (ring.base, EXACT.base)
    )
    pairs = [(x, data.element(draw, 20)) for x in data.nodes(draw, min(count, 4))]
    (inexact, at), (binary, a) = both(ring, [pairs, data.element(draw)])
    found, wanted = solved(
        lambda *given: si.operator_interpolate(*given[:2], at=given[2]),
        (own, inexact, at),
        (binary_ring, binary, a),
    )
    if found is None:
        return True
    f = binary_ring(exact(found.coefficients))
    miss = residual(lambda x, side: f.operator_evaluate(x, at=a), {"right": binary})
    assert miss <= allowed(ring), "a condition is missed"
    return wanted is not None and agrees(ring, ring(found.coefficients), EXACT(wanted.coefficients))
