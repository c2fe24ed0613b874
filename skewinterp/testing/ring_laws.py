"""The laws that `check_ring` tests: every public function here is one, and they run in this order.

The arguments of a law are drawn by their names, as `law.py` lists them.
Numbers in names are the labels of Bolotnikov's formulas.
"""

import functools
import math
import pickle
from collections.abc import Callable, Sequence

import skewinterp as si
from skewinterp import Matrix, Polynomial, Problem, interpolate, linalg
from skewinterp.algorithms.conjugacy import equivalent, same, shift_value
from skewinterp.algorithms.ideals.divisibility import nearest_quotient
from skewinterp.algorithms.interpolation.interpolate import METHODS
from skewinterp.algorithms.interpolation.residuals import Residuals
from skewinterp.algorithms.matrices.matrix import By
from skewinterp.algorithms.problem import conditions_of
from skewinterp.algorithms.projection import has_norm
from skewinterp.linalg.elimination import Arithmetic, gauss
from skewinterp.polynomial.ring import monomials
from skewinterp.rings import protocols
from skewinterp.rings.protocols import Conjugation, Element, FiniteDimensional, Quadratic, Scalar
from skewinterp.rings.shortcuts import SIDES, Condition, Side
from skewinterp.testing import law
from skewinterp.testing.law import Ring, agree, only_if, require

Poly = Polynomial[Element]


def _space(ring: Ring) -> FiniteDimensional[Element]:
    return protocols.require(ring.base, FiniteDimensional, "this law")


def _offers(capability: type) -> Callable[[Ring], bool]:
    """The test of whether a ring's base has a capability."""
    return lambda ring: protocols.has(ring.base, capability)


def _quaternionic(ring: Ring) -> bool:
    """Whether the paper's formulas apply."""
    return ring.core.quaternionic


def _finite(ring: Ring) -> bool:
    """Whether two-sided problems can be solved, and checked by linear algebra."""
    return ring.core.finite_dimensional


def _two_sided(ring: Ring) -> bool:
    """Whether the twist has an inverse, so that there is a left side."""
    return ring.core.view("left").available


def _finds_zeros(ring: Ring) -> bool:
    """Whether `zeros` has all that it needs of a quaternion algebra."""
    return _quaternionic(ring) and (
        not ring.base.exact or type(_space(ring).field).factor is not si.Field.factor
    )


# The ground field, the division ring, its twist and derivation, and its polynomials.


@only_if(_offers(FiniteDimensional))
def scalars_form_a_field(ring: Ring, r: Scalar, s: Scalar, t: Scalar) -> None:
    field, embed = _space(ring).field, ring.base.scalar
    with field.context():
        agree(ring, embed(r * (s + t)), embed(s * r + t * r))
        agree(ring, embed(r * s * t), embed(r * (s * t)))
        agree(ring, embed(r - s), embed(r + -s))
        agree(ring, embed(r), embed(r * field(1)), embed(r + field(0)), embed(field(r)))
        if s != field(0):
            agree(ring, embed(r / s * s), embed(r))


def addition_is_a_commutative_group(ring: Ring, a: Element, b: Element, c: Element) -> None:
    agree(ring, (a + b) + c, a + (b + c), (b + a) + c)
    agree(ring, a - b, a + -b)
    agree(ring, a, a + ring.base.zero, a + (b - b))


def products_are_associative(ring: Ring, a: Element, b: Element, c: Element) -> None:
    agree(ring, (a * b) * c, a * (b * c))
    agree(ring, a, a * ring.base.one, ring.base.one * a)


def products_distribute(ring: Ring, a: Element, b: Element, c: Element) -> None:
    agree(ring, a * (b + c), a * b + a * c)
    agree(ring, (b + c) * a, b * a + c * a)


def division_inverts_products(ring: Ring, a: Element, unit: Element) -> None:
    inverse = ring.base.one / unit
    agree(ring, ring.base.one, unit * inverse, inverse * unit)
    agree(ring, a / unit, a * inverse)


def division_by_zero_is_refused(ring: Ring, a: Element) -> None:
    try:
        quotient = a / ring.base.zero
    except ZeroDivisionError:
        return
    raise AssertionError(f"a / 0 is {quotient}, and should raise ZeroDivisionError")


@only_if(_offers(FiniteDimensional))
def coordinates_are_linear(ring: Ring, a: Element, b: Element, s: Scalar) -> None:
    base = _space(ring)
    with base.field.context():
        mixed = [x + s * y for x, y in zip(base.coordinates(a), base.coordinates(b), strict=True)]
    require(len(mixed) == base.dimension, "the number of coordinates is not the dimension")
    agree(ring, base.from_coordinates(mixed), a + base.scalar(s) * b, a + b * base.scalar(s))


def equal_elements_have_equal_hashes(ring: Ring, a: Element, b: Element) -> None:
    base = ring.base
    require(a != a + base.one, "a == a + 1")
    twins = [a + b - b, a * base.one, a if b == base.zero else a * b / b]
    if (space := protocols.offered(base, FiniteDimensional)) is not None:
        twins.append(space.from_coordinates(space.coordinates(a)))
    for twin in twins:
        require(twin == a or not base.exact, f"{twin} != {a}")
        require(twin != a or hash(twin) == hash(a), "a copy of a has another hash")


@only_if(_offers(Conjugation))
def conjugation_reverses_products(ring: Ring, a: Element, b: Element, s: Scalar) -> None:
    bar = protocols.require(ring.base, Conjugation, "this law").conjugate
    agree(ring, bar(a * b), bar(b) * bar(a))
    agree(ring, bar(a + b), bar(a) + bar(b))
    agree(ring, bar(bar(a)), a)
    agree(ring, bar(ring.base.scalar(s)), ring.base.scalar(s))


@only_if(_offers(Quadratic))
def classes_go_by_trace_and_norm(ring: Ring, a: Element, b: Element, unit: Element) -> None:
    base = protocols.require(ring.base, Quadratic, "this law")
    keys = [(x + base.conjugate(x), x * base.conjugate(x)) for x in (a, b)]
    for x in keys[0]:
        agree(ring, x, base.scalar(base.coordinates(x)[0]))
    groups = sorted(map(sorted, base.classes([a, unit * a / unit, b])))
    expected = [[0, 1, 2]] if keys[0] == keys[1] else [[0, 1], [2]]
    require(groups == expected, f"classes gave {groups}")


@only_if(_offers(FiniteDimensional))
def central_elements_are_recognised(ring: Ring, a: Element) -> None:
    commutes = all(a * e == e * a for e in _space(ring).basis())
    require(ring.base.is_central(a) == commutes, f"is_central should be {commutes}")


def central_elements_commute(ring: Ring, a: Element, b: Element) -> None:
    if ring.base.is_central(a):
        agree(ring, a * b, b * a)


def integers_are_sums_of_ones(ring: Ring) -> None:
    one, scalar = ring.base.one, ring.base.scalar
    agree(ring, scalar(3), one + one + one)
    agree(ring, scalar(-1), -one)


@only_if(lambda ring: ring.is_twisted)
def twist_and_derivation_keep_their_rules(ring: Ring, a: Element, b: Element) -> None:
    view = ring.core.view("right")
    twist, derive = view.twist, functools.partial(view.act, ring.base.zero)
    agree(ring, twist(a * b + a), twist(a) * twist(b) + twist(a))
    agree(ring, derive(a * b + a), twist(a) * derive(b) + derive(a) * b + derive(a))
    if (left := ring.core.view("left")).available:
        agree(ring, left.twist(twist(a)), a)
    agree(ring, ring.gen() * a, ring([derive(a), twist(a)]))


def text_reads_back(ring: Ring, a: Element, unit: Element, f: Poly) -> None:
    require(ring.base(str(a / unit)) == a / unit, f"{a / unit} reads back as another element")
    require(ring(str(f)) == f, "f reads back as another polynomial")


def pickles_come_back_equal(ring: Ring, a: Element, f: Poly) -> None:
    for value in ring, a, f:
        twin = pickle.loads(pickle.dumps(value))
        require(twin == value and hash(twin) == hash(value), f"{value} changes when pickled")


def polynomials_form_a_ring(ring: Ring, f: Poly, g: Poly, h: Poly) -> None:
    agree(ring, (f * g) * h, f * (g * h))
    agree(ring, f * (g + h), f * g + f * h)
    agree(ring, (g - h) * f, g * f - h * f)


def division_leaves_a_small_remainder(ring: Ring, f: Poly, p: Poly, side: Side) -> None:
    q, r = f.divmod(p, side=side)
    agree(ring, f, (p * q if side == "left" else q * p) + r)
    require(r.degree < p.degree, f"the remainder is {r}")


def values_are_remainders_4_2(ring: Ring, f: Poly, a: Element, side: Side) -> None:
    multiple = ring.core.view(side).mul(f.backward_shift(a, side=side), ring.gen() - a)
    agree(ring, f, multiple + f.evaluate(a, side=side))


def values_of_products_2_6_and_2_7(ring: Ring, f: Poly, g: Poly, a: Element, side: Side) -> None:
    view = ring.core.view(side)
    value = near = f.evaluate(a, side=side)
    if not ring.base.negligible(near, 0):
        value = view.mul(g.evaluate(view.over(view.act(a, near), near), side=side), near)
    agree(ring, view.mul(g, f).evaluate(a, side=side), value)


@only_if(_quaternionic)
def conjugate_polynomials_2_3(ring: Ring, f: Poly, g: Poly) -> None:
    agree(ring, f * f.conjugate(), f.conjugate() * f)
    agree(ring, (f * g).conjugate(), g.conjugate() * f.conjugate())
    agree(ring, f * g * (f * g).conjugate(), f * f.conjugate() * (g * g.conjugate()))


@only_if(lambda ring: not ring.is_twisted)
def derivatives_follow_the_product_rule(ring: Ring, f: Poly, g: Poly) -> None:
    agree(ring, (f * g).derivative(), f.derivative() * g + f * g.derivative())
    agree(ring, ring.gen().derivative(), ring.one)


@only_if(_quaternionic)
def two_values_fix_a_class_3_1_to_3_4(
    ring: Ring, f: Poly, nodes: list[Element], side: Side
) -> None:
    *known, node = nodes
    if not same(ring.base, *known):
        given = [(x, f.evaluate(x, side=side)) for x in known]
        for wanted in SIDES:
            value = si.value_in_class(ring, node, side=wanted, **{str(side): given})
            agree(ring, value, f.evaluate(node, side=wanted))


@only_if(_quaternionic)
def shifts_solve_sylvester_4_4_and_4_6(ring: Ring, f: Poly, a: Element, b: Element) -> None:
    base = ring.core.require_quaternions("this law")
    q, difference = shift_value(f, a, b), f.evaluate(a, side="left") - f.evaluate(b, side="right")
    agree(ring, a * q - q * b, difference)
    if not equivalent(base, a, b):
        divisor = si.class_polynomial(ring, a)(b)
        formula = (base.conjugate(a) * difference - difference * b) / divisor
        agree(ring, q, formula, si.solve_sylvester(a, b, difference, ring=ring).solution)


@only_if(_finite)
def equivalent_nodes_leave_sylvester_free(ring: Ring, nodes: list[Element], c: Element) -> None:
    a, b, _ = nodes

    def image(q: Element) -> Element:
        return a * q - ring.core.view("right").act(b, q)

    is_noise = ring.base.negligible(image(c), 0)
    solution, basis = si.solve_sylvester(a, b, ring.base.zero if is_noise else image(c), ring=ring)
    agree(ring, image(solution), image(c))
    require(basis, "the solution is called unique")
    agree(ring, ring.base.zero, *map(image, basis))


def euclid_finds_common_factors(ring: Ring, f: Poly, p: Poly, q: Poly, side: Side) -> None:
    mul = ring.core.view(side).mul
    if (
        not ring.core.finite_dimensional
    ):  # Over Ore fractions, each step multiplies the sizes of coefficients.
        f, p, q = (ring([h[0], ring.base.one]) if h.degree > 0 else h for h in (f, p, q))
    first, second = mul(f, q), mul(p, q)
    d, u, v = si.xgcd(first, second, side=side)
    agree(ring, d, mul(u, first) + mul(v, second), si.gcd(first, second, side=side))
    multiple = si.lcm(first, second, side=side)
    for dividend, divisor in (first, d), (second, d), (d, q), (multiple, second):
        agree(ring, dividend, mul(dividend.divmod(divisor, side=side)[0], divisor))
    if f:
        require(multiple.degree + d.degree == first.degree + second.degree, "the degrees are off")


def minimal_polynomials_are_least_multiples(
    ring: Ring, nodes: list[Element], a: Element, side: Side
) -> None:
    multiple = ring.one
    for node in (*nodes, a):
        multiple = si.lcm(multiple, ring.gen() - node, side=side)
    least = si.minimal_polynomial(ring, [*nodes, a], side=side)
    agree(ring, least, multiple)
    require(si.rank(ring, [*nodes, a], side=side) == multiple.degree, "the rank is not the degree")


@only_if(_two_sided)
def ideals_hold_their_multiples(ring: Ring, a: Element, b: Element, h: Poly) -> None:
    p, q = ring.gen() - a, ring.gen() - b
    one_sided = si.RightIdeal[Element](p), si.LeftIdeal[Element](q)
    for ideal in *one_sided, si.BiIdeal[Element](p, q), si.QuasiIdeal[Element](p, q):
        require(p * h * q in ideal, f"p·h·q is left out of {ideal}")
        require(p * h * q + ring.one not in ideal, f"p·h·q + 1 is in {ideal}")


@only_if(_finite)
def bi_ideals_lie_in_quasi_ideals(ring: Ring, nodes: list[Element], p: Poly, h: Poly) -> None:
    first, second = (ring.gen() - nodes[0]) * p, ring.gen() - nodes[1]
    small, large = si.BiIdeal[Element](first, second), si.QuasiIdeal[Element](first, second)
    require(first * h * second in small and small <= large, "p·h·q is left out")
    require(large == si.RightIdeal(first) & si.LeftIdeal(second), "pR ∩ Rq is another set")
    require(large.basis, "p and q meet in a class, yet the basis is empty")
    require(all(b in large and b not in small for b in large.basis), "the basis is misplaced")


@only_if(_finds_zeros)
def linear_factors_are_found_again(
    ring: Ring, nodes: list[Element], a: Element, unit: Element, side: Side
) -> Sequence[Poly] | None:
    in_class = nodes if ring.base.exact else nodes[:2]  # Rounding scatters a multiple zero.
    f = math.prod((ring.gen() - x for x in (*in_class, a)), start=ring.one) * unit
    found = si.zeros(f, side=side)
    agree(ring, f, math.prod(found.factors or (), start=ring.one))
    agree(ring, ring.zero, *(f.evaluate(x, side=side) for x in found.isolated))
    agree(ring, ring.zero, *(f % x for x in found.spherical))
    classes = len(list(ring.core.require_quaternions("this law").classes([nodes[0], a])))
    require(len(found.multiplicities) == classes, f"expected {classes} classes, not {found}")
    return found.factors


# Interpolation, congruences and matrices. Each result is checked against dense linear algebra, the
# source of its data, or a certificate.


def _dense(ring: Ring, conditions: list[Condition[Element]], length: int) -> tuple[bool, int]:
    """Whether some f of `length` coefficients meets the conditions, and the kernel's dimension."""
    base = ring.core.require_coordinates("linear algebra")

    def column(values: list[Element]) -> linalg.Vector:
        entries = [c for x in values for c in base.coordinates(x)]
        return linalg.Vector(entries, [base.largest([base.one, *values])] * len(entries))

    columns = [
        column([f.evaluate(c.node, side=c.side) for c in conditions])
        for f in monomials(ring, length)
    ]
    found, kernel = linalg.solve(base.field, columns, column([c.value for c in conditions]))
    return found is not None, len(kernel)


def one_side_gives_a_remainder(
    ring: Ring, f: Poly, nodes: list[Element], a: Element, side: Side
) -> None:
    conditions = [(x, f.evaluate(x, side=side)) for x in (*nodes, a)]
    if all(c == ring.base.zero or not ring.base.negligible(c, 0) for _, c in conditions):
        s = interpolate(ring, conditions) if side == "left" else interpolate(ring, right=conditions)
        modulus = s.left_minimal if side == "left" else s.right_minimal
        least = si.minimal_polynomial(ring, [*nodes, a], side=side)
        agree(ring, modulus, least)
        agree(ring, s.polynomial, f.divmod(modulus, side=side)[1], s.lowest_degree())


@only_if(_finite)
def interpolation_agrees_with_linear_algebra(ring: Ring, problem: Problem[Element]) -> None:
    conditions = conditions_of(problem)
    try:
        s = interpolate(ring, problem.left, problem.right)
    except si.InconsistentError as error:
        named = [c for c in conditions if (c.side, c.number) in error.conditions]
        require(not _dense(ring, named, len(named))[0], f"there is no conflict in: {error}")
        return
    for c in conditions:
        agree(ring, s.polynomial.evaluate(c.node, side=c.side), c.value)
        agree(ring, ring.zero, *(b.evaluate(c.node, side=c.side) for b in s.basis))
    require(all(f.degree < s.size for f in (s.polynomial, *s.basis)), "a degree is too high")
    require(_dense(ring, conditions, s.size) == (True, len(s.basis)), "the dimension differs")
    beyond = _dense(ring, conditions, s.size + 1)[1] - s.dimension
    require(beyond == ring.core.require_coordinates("a dimension").dimension, "the size differs")
    lowest = s.lowest_degree()
    require(lowest in s, "the solution of lowest degree is none")
    require(not lowest or not _dense(ring, conditions, lowest.degree)[0], "a lower degree exists")


def methods_and_orders_give_one_polynomial(ring: Ring, solvable: Problem[Element]) -> None:
    backwards = interpolate(ring, solvable.left[::-1], solvable.right[::-1])
    grown = interpolate(ring)
    for c in conditions_of(solvable)[::-1]:
        grown = grown.add(c.node, c.value, side=c.side)
    forms = [s.newton_form.polynomial for s in (backwards, grown)]
    results = [
        interpolate(ring, solvable.left, solvable.right, method=method).polynomial
        for method in METHODS
        if ring.core.finite_dimensional or method != "vandermonde"
    ]
    agree(ring, *results, backwards.polynomial, grown.polynomial, *forms)


def parameters_invert_solution(
    ring: Ring, solvable: Problem[Element], r: Scalar, t: Scalar, h: Poly
) -> None:
    s = interpolate(ring, solvable.left, solvable.right)
    constants = ring.core.require_coordinates("a parameter") if s.dimension else ring.base
    own = (r, t) if constants is ring.base else (2, -1)
    chosen = [own[n % 2] for n in range(s.dimension)]
    f = s.solution(chosen, h)
    require(f in s and (f + ring.one in s) == (s.size == 0), "membership is wrong")
    found, multiplier = s.parameters(f)
    agree(ring, multiplier, h)
    agree(ring, list(map(constants.scalar, found)), list(map(constants.scalar, chosen)))


def one_congruence_leaves_a_remainder(ring: Ring, f: Poly, p: Poly, side: Side) -> None:
    s = si.solve_congruences(left=(f, p)) if side == "left" else si.solve_congruences(right=(f, p))
    agree(ring, s.polynomial, f.divmod(p, side=side)[1])
    require(f in s, "the source of the data is left out")


@only_if(_finite)
def congruences_recover_their_source(ring: Ring, f: Poly, p: Poly, q: Poly) -> None:
    a, b = f.divmod(p, side="left")[1], f.divmod(q, side="right")[1]
    if ring.base.exact:
        s = si.solve_congruences(left=(a, p), right=(b, q))
    else:  # A rounded remainder may be mere noise.
        s = si.solve_congruences(left=(f + p, p), right=(f - q, q))
    agree(ring, s.solution(*s.parameters(f)), f)
    agree(ring, s.polynomial.divmod(p, side="left")[1], a)
    agree(ring, s.polynomial.divmod(q, side="right")[1], b)


def _jet(f: Poly, node: Element, side: Side) -> list[Element]:
    return [g.evaluate(node, side=side) for g in (f, f.derivative())]


@only_if(lambda ring: _finite(ring) and not ring.is_twisted)
def hermite_meets_its_derivatives(ring: Ring, f: Poly, a: Element, b: Element) -> None:
    s = si.hermite_interpolate(ring, [(a, _jet(f, a, "left"))], [(b, _jet(f, b, "right"))])
    require(f in s, "the source of the data is left out")
    for node, side in zip((a, b), SIDES, strict=True):
        agree(ring, ring(_jet(s.polynomial, node, side)), ring(_jet(f, node, side)))


def matrices_of_known_rank_are_solved(
    ring: Ring, a: Element, b: Element, c: Element, unit: Element
) -> list[Matrix[Element]]:
    base = ring.base
    regular = Matrix(base, [[a, 1], [1, 0]]) * Matrix(base, [[unit, b], [0, 1]])
    agree(ring, regular * regular.inverse(), Matrix.identity(base, 2))
    require(regular.determinant() != base.zero, "a regular matrix has the determinant 0")
    deficient = Matrix(base, [[1, 0], [c, a], [0, 1]]) * Matrix(base, [[1, b, 0], [0, c, 1]])
    left, right = deficient.left_kernel(), deficient.right_kernel()
    sizes = deficient.rank(), left.shape, right.shape, left.rank(), right.rank()
    require(sizes == (2, (1, 3), (3, 1), 1, 1), "the rank or a kernel is wrong")
    agree(ring, base.zero, deficient.determinant())
    agree(ring, base.zero, *(left * deficient).rows[0], *(deficient * right).transpose().rows[0])
    agree(ring, deficient.solve_left(unit * deficient) * deficient, unit * deficient)
    agree(ring, deficient * deficient.solve_right(deficient * unit), deficient * unit)
    targets = Matrix(base, [[a, c], [b, unit]])
    return [regular.solve_left(targets), regular.solve_right(targets), regular * targets]


@only_if(lambda ring: ring.base.exact)
def normal_forms_have_certificates(ring: Ring, a: Element, p: Poly, q: Poly, side: Side) -> object:
    by: By = "rows" if side == "right" else "columns"
    matrix = Matrix(ring, [[p, q], [q * p, [a]]])
    if (
        not ring.core.finite_dimensional
    ):  # Over Ore fractions, each step multiplies the sizes of coefficients.
        matrix = Matrix(ring, [[p, [a]], [[q[0]], ring.gen()]])
    popov = matrix.popov_form([0, 1], by, transformation=True)
    law.require_popov_certificate(matrix, popov, [0, 1], by)
    hermite = matrix.hermite_form(by, transformation=True)
    law.require_popov_certificate(matrix, hermite, [1000, 0], by)
    return popov, hermite


@only_if(lambda ring: ring.base.exact)
def vector_interpolation_finds_the_relations(
    ring: Ring, nodes: list[Element], a: Element, b: Element, side: Side
) -> None:
    by: By = "rows" if side == "right" else "columns"
    one = ring.base.one
    points, vectors = [*nodes[:2], a], [(one, a), (b, one), (a, b)]
    if (
        not ring.core.finite_dimensional
    ):  # Over Ore fractions, each step multiplies the sizes of coefficients.
        points, vectors = [a, one], [(one, b), (one, one)]
    basis = si.interpolation_basis(ring, list(zip(points, vectors, strict=True)), side=side)
    given = Matrix(ring, [[[x] for x in u] for u in vectors])
    moduli = [ring.gen() - x for x in points]
    relations = (given.transpose() if by == "rows" else given).relation_basis(moduli, by=by)
    require(basis == relations, "Kötter's iteration and the relation basis differ")
    law.require_popov(basis, [0, 0], by)
    require(basis[0, 0] and basis[1, 1], "the basis has a zero vector")


@only_if(lambda ring: ring.base.exact and _two_sided(ring))
def a_polynomial_is_its_own_rational_interpolant(
    ring: Ring, nodes: list[Element], a: Element, b: Element, side: Side
) -> None:
    source = ring([a, b])
    points = [*nodes, a, b] if ring.core.finite_dimensional else [ring.base.zero, ring.base.one, b]
    conditions = [(x, source.evaluate(x, side=side)) for x in points]
    p, q = si.rational_interpolate(ring, conditions, side=side, degrees=(1, 1))
    require(q == ring.one and p.degree <= 1, "the denominator is not the least")
    require(all(p.evaluate(x, side=side) == c for x, c in conditions), "a value is wrong")


# Each shortcut against its default.


def _solution_set(ring: Ring, solvable: Problem[Element], f: Poly, side: Side) -> object:
    """All that Newton's pass finds for a problem, and the values of its Newton form."""
    s = interpolate(ring, solvable.left, solvable.right)
    form = si.newton_form(ring, solvable.left, solvable.right)
    values = list(form.evaluate_many(f.coefficients, side=side))
    nodes = [c.node for c in conditions_of(solvable)]
    least, rank = si.minimal_polynomial(ring, nodes, side=side), si.rank(ring, nodes, side=side)
    return s.polynomial, *s.basis, s.newton_form.polynomial, values, least, ring.gen() ** rank


@only_if(lambda ring: not ring.is_twisted)
def _jets(ring: Ring, solvable: Problem[Element], f: Poly, p: Poly) -> Poly:
    source = f * p + ring.one
    left = [(a, _jet(source, a, "left")) for a, _ in solvable.left[:2]]
    right = [(b, _jet(source, b, "right")) for b, _ in solvable.right[:2]]
    return si.hermite_interpolate(ring, left, right).polynomial


@only_if(has_norm)
def _fitted(ring: Ring, solvable: Problem[Element], f: Poly) -> list[Poly]:
    left, right = [*solvable.left, *((ring.base.scalar(n), f[n]) for n in range(3))], solvable.right
    weights = [_space(ring).field(1 + n) for n in range(len(left) + len(right))]
    return [si.fit(ring, left, right, degree=2, weights=own).polynomial for own in (None, weights)]


def _quotient(ring: Ring, f: Poly, p: Poly, unit: Element, side: Side) -> Poly:
    """The divisor is long, and has a large zero, with which long division magnifies rounding."""
    z, scalar = ring.gen(), ring.base.scalar
    quotient, divisor = (z - unit / scalar(7)) ** 4 + f, (z**12 + p) * (z - scalar(100) * unit)
    return nearest_quotient(ring.core.view(side).mul(quotient, divisor), divisor, side)


@only_if(lambda ring: not ring.base.exact)
def _residuals(ring: Ring, p: Poly, q: Poly, a: Element, b: Element, side: Side) -> list[float]:
    """The relative residual of p·q, when each of its values in turn is slightly wrong."""
    nodes, error, found = [a, b, a + b], ring.base.one / ring.base.scalar(1000), []
    for wrong, node in enumerate(nodes):
        conditions = [(x, (p * q).evaluate(x, side=side)) for x in nodes]
        conditions[wrong] = node, conditions[wrong][1] + error
        problem = Problem(ring, conditions) if side == "left" else Problem(ring, right=conditions)
        found.append(Residuals(problem, p * q).normwise)
    return found


def _vector_basis(ring: Ring, solvable: Problem[Element], a: Element, side: Side) -> Matrix[Poly]:
    conditions = [(c.node, [a, c.value, c.node]) for c in conditions_of(solvable)]
    return si.interpolation_basis(ring, conditions, side=side, shifts=[0, 1, 0])


JOBS: dict[str, law.Law] = {
    "polynomial_rows": normal_forms_have_certificates,
    "vector_interpolation": _vector_basis,
    "multiply": lambda ring, f, p, q: ring.gen() * f * p * q,
    "divide": lambda ring, f, p, q, side: (f * q + p).divmod(p, side=side),
    "gcd": lambda ring, f, p, q, side: si.gcd(q * f * q, q * p * q, side=side),
    "lcm": lambda ring, f, p, q, side: si.lcm(f * q, q * p, side=side),
    "xgcd": lambda ring, f, p, q, side: si.xgcd(f * q, q * p, side=side),
    "central_multiple": lambda ring, p, q, side: si.power_mod(q, 5, p, side=side),
    "evaluate": lambda ring, f, p, q, side: f.evaluate_many((p * q).coefficients, side=side),
    **dict.fromkeys(["independent", "table", "residues", "expand", "evaluate_form"], _solution_set),
    **dict.fromkeys(["jet_table", "jet_residues"], _jets),
    "linear_factors": linear_factors_are_found_again,
    **dict.fromkeys(["read_samples", "sample_space"], _fitted),
    "nearest_quotient": _quotient,
    "misses": _residuals,
    **dict.fromkeys(law.MATRIX_SHORTCUTS, matrices_of_known_rank_are_solved),
}
"""For each shortcut, a job that takes it. A law that returns its results serves as one."""


@only_if(_offers(FiniteDimensional))
def fast_linear_algebra_agrees_with_its_default(
    ring: Ring, r: Scalar, s: Scalar, t: Scalar
) -> None:
    base, field, n = ring.base, _space(ring).field, 15
    pool = [r, s, t, field(1), field(0)]
    rows = [[pool[(k * k + m * k + m) % 5] for k in range(n + 1)] for m in range(n)]
    if base.exact:
        default = gauss(Arithmetic(field(0), field(1)), rows).echelon()
        require(linalg.echelon(field, rows) == default, "echelon differs")
    regular = [
        [row[k] if k == m + 1 else field(int(k == m)) for k in range(n)]
        for m, row in enumerate(rows)
    ]
    targets = rows[0][:n]
    solution = linalg.solve_square(field, regular, targets)
    for row, wanted in zip(regular, targets, strict=True):
        terms = (base.scalar(c) * base.scalar(x) for c, x in zip(row, solution, strict=True))
        agree(ring, sum(terms, base.zero), base.scalar(wanted))
    if (images := field.matrix_product(regular, [[x] for x in solution])) is not None:
        for (image,), wanted in zip(images, targets, strict=True):
            agree(ring, base.scalar(image), base.scalar(wanted))
