"""Interpolation and least squares.

A condition is met if its residual is within the tolerance of its own value, or of the terms that
are summed at its node. A value of zero is as large as the least other one. And no residual may
exceed the tolerance of the largest value, whatever the terms are.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import skewinterp as si
from sweep import data
from sweep.data import EXACT, SIDES
from sweep.judge import exact, into, is_monic, largest_term, log_norm, operation, polygon, solved


def _require_values(case, rows, failure="a condition is missed", overall=True):
    """Judge rows of a value found, the value wanted, and the largest term of the one found."""
    norms = [log_norm(wanted) for _, wanted, _ in rows]
    least, largest = min((n for n in norms if n > -math.inf), default=-math.inf), max(norms)
    for (found, wanted, terms), norm in zip(rows, norms, strict=True):
        scale = min(max(norm, least, terms), largest if overall else math.inf)
        case.require(log_norm(found - wanted), scale + case.tolerance, failure)


def _rows(f, given):
    """The rows of exact f for `_require_values`. The node 0 has the terms of the next one."""
    hull, rows = polygon([f]), []
    nearest = min((log_norm(x) for own in given.values() for x, _ in own if x), default=-math.inf)
    for side, own in given.items():
        for value, (x, c) in zip(f.evaluate_many([x for x, _ in own], side=side), own, strict=True):
            rows.append((value, c, largest_term(hull, max(log_norm(x), nearest))))
    return rows


class _Structure(NamedTuple):
    """What the exact ring says of a problem: deg P, deg Q, and so on."""

    left: int
    right: int
    dimension: int
    solvable: bool

    @property
    def size(self):
        return self.left + self.right


def _classes(given):
    classes = {}
    for side, own in given.items():
        for x, c in own:
            classes.setdefault((x.real, x.norm()), {s: [] for s in SIDES})[side].append((x, c))
    return classes.values()


def _is_pair(own, case):
    """Whether a class holds one quaternion node on each side, and is not real."""
    single = len(own["left"]) == len(own["right"]) == 1
    return single and case.draw.dimension == 4 and bool(own["left"][0][0].imag)


def _structure(case, given, job=si.interpolate):
    """Classes do not bear on each other, so the exact ring need only solve one at a time."""
    parts = []
    for own in _classes(given):
        counts = [len(own[side]) for side in SIDES]
        if sum(counts) == 1 and job is si.interpolate:
            parts.append((*counts, 0, True))
            continue
        found = solved(job, case.twin, **into(case.twin, own))
        blank = {
            s: [(x, [x * 0] * len(c) if type(c) is list else x * 0) for x, c in own[s]] for s in own
        }
        s = found or job(case.twin, **into(case.twin, blank))
        parts.append((s.left_minimal.degree, s.right_minimal.degree, s.dimension, bool(found)))
    left, right, dimension, solvable = zip(*parts, strict=True)
    return _Structure(sum(left), sum(right), sum(dimension), all(solvable))


def _solve(case, job):
    """Run a job on drawn conditions: its result, their binary values, structure and source."""
    given, source = data.samples(case.draw, case.size)
    inexact, binary = case.rounded(given)
    found, structure = solved(job, case.ring, **inexact), _structure(case, binary)
    _judge_structure(found, structure, source)
    if case.warnings and isinstance(found, si.SolutionSet):
        _require_values(case, _rows(exact(found.polynomial), binary))  # Was the warning needed?
    return found, binary, structure, source


def _judge_structure(found, structure, source):
    assert found is not None or not (source or structure.solvable), "a solution is denied"
    if isinstance(found, si.SolutionSet):
        assert found.size == structure.size, "the size differs"
        assert found.dimension == structure.dimension, "the dimension differs"


def _canonical(case, job):
    """The polynomial has a degree below the size, the values, and the exact shift at each pair."""
    found, binary, structure, _ = _solve(case, job)
    if found is None:
        return True
    f = exact(found.polynomial)
    assert f.degree < structure.size, "the degree is too high"
    rows = _rows(f, binary)
    _require_values(case, rows)
    scale = max(log_norm(c) for _, c, _ in rows)
    for own in _classes(binary) if structure.dimension and structure.solvable else ():
        if _is_pair(own, case):
            a = own["left"][0][0]
            error = (f - si.interpolate(EXACT, **own).polynomial).backward_shift(a, side="left")
            shift = error.evaluate(own["right"][0][0], side="right")
            bound = max(
                scale + case.tolerance, largest_term(polygon([f]), log_norm(a)) + case.rounding
            )
            case.require(log_norm(a.imag * shift), bound, "a shift is not the canonical one")
    return structure.solvable


@operation(share=8)
def interpolate(case):
    """The canonical solution, by any method."""
    method = case.draw.choice(("newton", "newton", "newton", "lagrange", "vandermonde"))
    return _canonical(case, lambda ring, **sides: si.interpolate(ring, **sides, method=method))


@operation()
def add(case):
    """The same, with the last conditions of each side added one by one."""

    def job(ring, left, right):
        s = si.interpolate(ring, left[:-2], right[:-1])
        for side, late in zip(SIDES, (left[-2:], right[-1:]), strict=True):
            for node, value in late:
                s = s.add(node, value, side=side)
        return s

    return _canonical(case, job) and not case.warnings  # They may be about an earlier set.


@operation(share=3)
def solution_set(case):
    """P, Q and an independent basis vanish at the nodes, and have the exact degrees and number."""
    found, binary, structure, _ = _solve(case, si.interpolate)
    if found is None:
        return True
    nodes = {side: [x for x, _ in binary[side]] for side in SIDES}
    every = nodes["left"] + nodes["right"]
    for side, m, degree in zip(
        SIDES, (found.left_minimal, found.right_minimal), structure, strict=False
    ):
        assert is_monic(m), "a minimal polynomial is not monic"
        assert m.degree == degree, "a minimal polynomial has a wrong degree"
        # A condition may follow from those on the other side of its class, unless they are a pair.
        alone = (own for own in _classes(binary) if not all(own.values()) or _is_pair(own, case))
        kept = [x for own in alone for x, _ in own[side]]
        case.require_zeros(exact(m), kept, side, "P or Q does not vanish", every)
    basis = exact(found.basis)
    assert len(basis) == structure.dimension, "the basis has a wrong length"
    for b in basis:
        assert 0 <= b.degree < structure.size, "a member of the basis has a wrong degree"
        for side in SIDES:
            case.require_zeros(b, nodes[side], side, "the basis does not vanish", every)
    case.require_independent(basis)
    return structure.solvable


@operation()
def membership(case):
    """`in` admits the source of the values and only what meets them; `parameters` give it back."""
    found, binary, structure, source = _solve(case, si.interpolate)
    if found is None:
        return True
    f = source or exact(found.polynomial)
    least = min((c for own in binary.values() for _, c in own if c), key=log_norm, default=0)
    (own, changed), (_, g) = case.rounded([f, f + least * data.two(-case.draw.randint(0, 20))])
    canonical = _rows(exact(found.polynomial), binary)
    _require_values(case, canonical)
    if changed in found:
        _require_values(case, _rows(g, binary), "a stranger is admitted", overall=False)
    assert own in found, "a solution is denied"
    back = exact(found.solution(*found.parameters(own)))
    error = max(map(log_norm, (back - f).coefficients), default=-math.inf)
    scale = max(polygon([f], [exact(found.polynomial)]), default=-math.inf)
    case.require(error, scale + case.tolerance, "the parameters do not give it back")
    # This is what a file keeps: the four parts, without the conditions.
    bare = si.SolutionSet(found.polynomial, found.basis, found.left_minimal, found.right_minimal)
    if changed in bare:
        # It compares with its own polynomial, whose terms count too.
        pairs = zip(_rows(g, binary), canonical, strict=True)
        rows = [(value, c, max(terms, other[2])) for (value, c, terms), other in pairs]
        _require_values(case, rows, "the bare set admits a stranger", overall=False)
    assert found.solution([1] * found.dimension, 1) in bare, "the bare set denies a solution"
    return structure.solvable


@operation(share=3)
def lowest_degree(case):
    """It meets the conditions, and its degree is at most that of the source of the values."""
    found, binary, structure, source = _solve(case, si.interpolate)
    if found is None:
        return True
    f = exact(found.lowest_degree())
    _require_values(case, _rows(f, binary))
    assert f.degree <= (source.degree if source else structure.size - 1), "the degree is too high"
    if structure.dimension and structure.solvable and case.size <= 10:
        lowest = si.interpolate(EXACT, **binary).lowest_degree()
        assert f.degree <= lowest.degree, "the exact degree is lower"
    return structure.solvable


def _expanded(form):
    """The exact polynomial of a Newton form's steps."""
    f, z = EXACT.zero, EXACT.gen() / exact(form.scale)
    for side, node, value in reversed(form.steps):
        f = data.times(side, f, z - exact(node)) + exact(value)
    return f


def _largest_step(steps, x):
    """The largest term of a Newton form at x: each step's value, times its bounded factors."""
    largest, factors = -math.inf, 0
    for node, value in steps:
        largest = max(largest, log_norm(value) + factors)
        factors += math.log2(abs(x.real - node.real) + abs(x.imag) + abs(node.imag) or 1e-300)
    return largest


@operation()
def newton_form(case):
    """Its values meet the conditions, and between the nodes they are those of its steps."""
    form, binary, structure, _ = _solve(case, si.newton_form)
    if form is None:
        return True
    assert len(form.steps) <= structure.size, "there are too many steps"
    steps, scale, rows = exact([step[1:] for step in form.steps]), exact(form.scale), []
    for side, own in binary.items():
        values = exact(form.evaluate_many(into(case.ring, [x for x, _ in own]), side=side))
        rows += [
            (v, c, _largest_step(steps, x / scale)) for v, (x, c) in zip(values, own, strict=True)
        ]
    _require_values(case, rows)
    a, b = case.draw.choices([x for own in binary.values() for x, _ in own], k=2)
    side, (node, x) = case.draw.choice(SIDES), case.rounded((a + 3 * b) / 4 if a != b else a + 1)
    error = exact(form.evaluate(node, side=side)) - _expanded(form).evaluate(x, side=side)
    bound = _largest_step(steps, x / scale) + case.tolerance
    case.require(log_norm(error), bound, "a value between the nodes is off")
    return structure.solvable


@operation(share=3)
def hermite_interpolate(case):
    """Each value and each derivative is met, by a polynomial of a degree below the size."""
    draw, lengths = case.draw, []
    while sum(lengths) < case.size:
        lengths.append(draw.randint(1, min(3, case.size - sum(lengths))))
    plain, source = data.samples(draw, len(lengths))
    jets = [source, source and source.derivative(), source and source.derivative().derivative()]

    def jet(x, side):
        values = (f.evaluate(x, side=side) if source else data.element(draw, 20) for f in jets)
        return list(values)[: lengths.pop()]

    given = {side: [(x, jet(x, side)) for x, _ in own] for side, own in plain.items()}
    inexact, binary = case.rounded(given)
    found = solved(si.hermite_interpolate, case.ring, **inexact)
    structure = _structure(case, binary, si.hermite_interpolate)
    _judge_structure(found, structure, source)
    if found is None:
        return True
    f, rows = exact(found.polynomial), []
    assert f.degree < structure.size, "the degree is too high"
    for k in range(3):
        rows += _rows(f, {s: [(x, v[k]) for x, v in binary[s] if k < len(v)] for s in SIDES})
        f = f.derivative()
    _require_values(case, rows)
    return structure.solvable


def _weights(draw, count):
    """None, or weights of a narrow or a vast range; a few are 0, but never the first."""
    reach = draw.choice((None, 4, 4, 80))
    if reach is None:
        return None
    weights = [Fraction(2) ** draw.randint(-reach, reach) for _ in range(count)]
    return [w * (n == 0 or draw.random() > 0.1) for n, w in enumerate(weights)]


@operation(share=2)
def fit(case):
    """Its values and its polynomial's are those of the exact minimiser, at each weighted sample.

    Least squares is sensitive to the square of the condition number, so the bound is the tolerance
    to the power 0.8, beside the largest value. Without a degree, it finds at most that of the
    polynomial that was sampled. With "auto", it is the minimiser of the degree that it names.
    """
    draw = case.draw
    degree, weights = draw.randrange(min(case.size, 6)), _weights(draw, case.size)
    given, source = data.samples(draw, case.size)
    if source and source.degree < 6:
        degree = draw.choice((degree, degree, None, "auto"))
    inexact, binary = case.rounded(given)
    case.inputs.append({"degree": degree, "weights": weights and list(map(float, weights))})
    found = si.fit(case.ring, **inexact, **case.inputs[-1])
    if chosen := degree in (None, "auto"):
        assert degree or found.degree <= source.degree, "the least degree is lower"
        assert degree or math.log2(found.residual or 1e-300) <= case.tolerance, "it stops early"
        degree = found.degree
    wanted = si.fit(case.twin, **into(case.twin, binary), degree=degree, weights=weights)
    assert found.degree <= degree, "the degree is too high"
    best = exact(wanted.polynomial)
    every = [(side, x, c) for side in SIDES for x, c in binary[side]]
    rows = [row for n, row in enumerate(every) if not weights or weights[n]]
    bound = max(log_norm(c) for _, _, c in rows) + 0.8 * case.tolerance
    minimum = [best.evaluate(x, side=side) for side, x, _ in rows]
    for (side, x, _), value in zip(rows, minimum, strict=True):
        own = exact(found.evaluate(into(case.ring, x), side=side))
        case.require(log_norm(own - value), bound, "a value is not the minimiser's")
    error = math.log2(abs(found.residual - wanted.residual) or 1e-300)
    case.require(error, max(0.8 * case.tolerance, -45), "the residual is off")
    total = sum((weights[n] if weights else 1) * c.norm() for n, (*_, c) in enumerate(every))
    root = math.sqrt(exact(found.sum_of_squares).real / (total or 1))
    assert math.isclose(root, found.residual, rel_tol=1e-6, abs_tol=1e-100), (
        "the sum of squares is off"
    )
    f = exact(found.polynomial)
    assert f.degree <= found.degree, "the polynomial's degree is too high"
    for (side, x, _), value in zip(rows, minimum, strict=True):
        case.require(log_norm(f.evaluate(x, side=side) - value), bound, "the polynomial is off")
    return not (chosen and case.warnings)  # Few samples rightly leave a chosen degree in doubt.


@operation(share=2, quaternions_only=True)
def operator_interpolate(case):
    """An operator, over a twist and a derivation that need no rounding, meets each value."""
    draw = case.draw
    unit, c = draw.choice(("i", "1 + j", "1 + i + j + k")), data.element(draw)
    own, twin = (
        si.PolynomialRing(
            base, si.inner_automorphism(base(unit)), si.inner_derivation(base.convert(c))
        )
        for base in (case.ring.base, EXACT.base)
    )
    pairs = [(x, data.element(draw, 20)) for x in data.scattered(draw, min(case.size, 4))]
    (inexact, at), (binary, a) = case.rounded([pairs, data.element(draw)])
    found = solved(si.operator_interpolate, own, inexact, at=at)
    wanted = solved(si.operator_interpolate, twin, binary, at=a)
    if found is None:
        assert wanted is None, "a solution is denied"
        return True
    f = twin(exact(found.coefficients))
    assert wanted is None or f.degree <= wanted.degree, "the degree is too high"
    _require_values(case, [(f.operator_evaluate(x, at=a), c, -math.inf) for x, c in binary])
    return wanted is not None
