"""The laws of the ground field, the division ring, its twist and derivation, and its polynomials.

Numbers in names are the labels of Bolotnikov's formulas.
"""

import math
import pickle
from functools import partial

from skewinterp.algorithms.conjugacy import (
    class_polynomial,
    equivalent,
    same,
    shift_value,
    value_in_class,
)
from skewinterp.algorithms.factoring.factor import zeros
from skewinterp.algorithms.ideals.gcd import gcd, lcm, xgcd
from skewinterp.algorithms.ideals.quasi_ideals import BiIdeal, LeftIdeal, QuasiIdeal, RightIdeal
from skewinterp.algorithms.interpolation.minimal_polynomials import minimal_polynomial, rank
from skewinterp.algorithms.interpolation.sylvester import solve_sylvester
from skewinterp.rings.protocols import (
    Conjugation,
    Element,
    Field,
    FiniteDimensional,
    Quadratic,
    Scalar,
    has,
)
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import other_side
from skewinterp.testing.law import (
    Laws,
    Poly,
    Ring,
    agree,
    finite,
    offered,
    offers,
    quaternionic,
    require,
    two_sided,
)

LAWS = Laws()


@LAWS(offers(FiniteDimensional))
def scalars_form_a_field(ring: Ring, r: Scalar, s: Scalar, t: Scalar) -> None:
    field, embed = offered(ring, FiniteDimensional).field, ring.base.scalar
    with field.context():
        agree(ring, embed(r * (s + t)), embed(s * r + t * r))
        agree(ring, embed(r * s * t), embed(r * (s * t)))
        agree(ring, embed(r - s), embed(r + -s))
        agree(ring, embed(r), embed(r * field(1)), embed(r + field(0)), embed(field(r)))
        if s != field(0):
            agree(ring, embed(r / s * s), embed(r))


@LAWS()
def addition_is_a_commutative_group(ring: Ring, a: Element, b: Element, c: Element) -> None:
    agree(ring, (a + b) + c, a + (b + c), (b + a) + c)
    agree(ring, a - b, a + -b)
    agree(ring, a, a + ring.base.zero, a + (b - b))


@LAWS()
def products_are_associative(ring: Ring, a: Element, b: Element, c: Element) -> None:
    agree(ring, (a * b) * c, a * (b * c))
    agree(ring, a, a * ring.base.one, ring.base.one * a)


@LAWS()
def products_distribute(ring: Ring, a: Element, b: Element, c: Element) -> None:
    agree(ring, a * (b + c), a * b + a * c)
    agree(ring, (b + c) * a, b * a + c * a)


@LAWS()
def division_inverts_products(ring: Ring, a: Element, unit: Element) -> None:
    inverse = ring.base.one / unit
    agree(ring, ring.base.one, unit * inverse, inverse * unit)
    agree(ring, a / unit, a * inverse)


@LAWS()
def division_by_zero_is_refused(ring: Ring, a: Element) -> None:
    try:
        quotient = a / ring.base.zero
    except ZeroDivisionError:
        return
    raise AssertionError(f"a / 0 is {quotient}, and should raise ZeroDivisionError")


@LAWS(offers(FiniteDimensional))
def coordinates_are_linear(ring: Ring, a: Element, b: Element, s: Scalar) -> None:
    base = offered(ring, FiniteDimensional)
    with base.field.context():
        mixed = [x + s * y for x, y in zip(base.coordinates(a), base.coordinates(b), strict=True)]
    require(len(mixed) == base.dimension, "the number of coordinates is not the dimension")
    agree(ring, base.from_coordinates(mixed), a + base.scalar(s) * b, a + b * base.scalar(s))


@LAWS()
def equal_elements_have_equal_hashes(ring: Ring, a: Element, b: Element) -> None:
    base = ring.base
    require(a != a + base.one, "a == a + 1")
    twins = [a + b - b, a * base.one, a if b == base.zero else a * b / b]
    if has(base, FiniteDimensional):
        space = offered(ring, FiniteDimensional)
        twins.append(space.from_coordinates(space.coordinates(a)))
    for twin in twins:
        require(twin == a or not base.exact, f"{twin} != {a}")
        require(twin != a or hash(twin) == hash(a), "a copy of a has another hash")


@LAWS(offers(Conjugation))
def conjugation_reverses_products(ring: Ring, a: Element, b: Element, s: Scalar) -> None:
    bar = offered(ring, Conjugation).conjugate
    agree(ring, bar(a * b), bar(b) * bar(a))
    agree(ring, bar(a + b), bar(a) + bar(b))
    agree(ring, bar(bar(a)), a)
    agree(ring, bar(ring.base.scalar(s)), ring.base.scalar(s))


@LAWS(offers(Quadratic))
def classes_go_by_trace_and_norm(ring: Ring, a: Element, b: Element, unit: Element) -> None:
    base = offered(ring, Quadratic)
    keys = [(x + base.conjugate(x), x * base.conjugate(x)) for x in (a, b)]
    for x in keys[0]:
        agree(ring, x, base.scalar(base.coordinates(x)[0]))
    groups = sorted(map(sorted, base.classes([a, unit * a / unit, b])))
    require(
        groups == ([[0, 1, 2]] if keys[0] == keys[1] else [[0, 1], [2]]), f"classes gave {groups}"
    )


@LAWS(offers(FiniteDimensional))
def central_elements_are_recognised(ring: Ring, a: Element) -> None:
    commutes = all(a * e == e * a for e in offered(ring, FiniteDimensional).basis())
    require(ring.base.is_central(a) == commutes, f"is_central should be {commutes}")


@LAWS()
def central_elements_commute(ring: Ring, a: Element, b: Element) -> None:
    if ring.base.is_central(a):
        agree(ring, a * b, b * a)


@LAWS()
def integers_are_sums_of_ones(ring: Ring) -> None:
    one, scalar = ring.base.one, ring.base.scalar
    agree(ring, scalar(3), one + one + one)
    agree(ring, scalar(-1), -one)


@LAWS(lambda ring: ring.is_twisted)
def twist_and_derivation_keep_their_rules(ring: Ring, a: Element, b: Element) -> None:
    view = ring.core.view("right")
    twist, derive = view.twist, partial(view.act, ring.base.zero)
    agree(ring, twist(a * b + a), twist(a) * twist(b) + twist(a))
    agree(ring, derive(a * b + a), twist(a) * derive(b) + derive(a) * b + derive(a))
    if (left := ring.core.view("left")).available:
        agree(ring, left.twist(twist(a)), a)
    agree(ring, ring.gen() * a, ring([derive(a), twist(a)]))


@LAWS()
def text_reads_back(ring: Ring, a: Element, unit: Element, f: Poly) -> None:
    require(ring.base(str(a / unit)) == a / unit, f"{a / unit} reads back as another element")
    require(ring(str(f)) == f, "f reads back as another polynomial")


@LAWS()
def pickles_come_back_equal(ring: Ring, a: Element, f: Poly) -> None:
    for value in ring, a, f:
        twin = pickle.loads(pickle.dumps(value))
        require(twin == value and hash(twin) == hash(value), f"{value} changes when pickled")


@LAWS()
def polynomials_form_a_ring(ring: Ring, f: Poly, g: Poly, h: Poly) -> None:
    agree(ring, (f * g) * h, f * (g * h))
    agree(ring, f * (g + h), f * g + f * h)
    agree(ring, (g - h) * f, g * f - h * f)


@LAWS()
def division_leaves_a_small_remainder(ring: Ring, f: Poly, p: Poly, side: Side) -> None:
    q, r = f.divmod(p, side=side)
    agree(ring, f, (p * q if side == "left" else q * p) + r)
    require(r.degree < p.degree, f"the remainder is {r}")


@LAWS()
def values_are_remainders_4_2(ring: Ring, f: Poly, a: Element, side: Side) -> None:
    shifted, linear = f.backward_shift(a, side=side), ring.gen() - a
    agree(
        ring,
        f,
        (linear * shifted if side == "left" else shifted * linear) + f.evaluate(a, side=side),
    )


@LAWS()
def values_of_products_2_6_and_2_7(ring: Ring, f: Poly, g: Poly, a: Element, side: Side) -> None:
    view = ring.core.view(side)
    value = near = f.evaluate(a, side=side)
    if not ring.base.negligible(near, 0):
        value = view.mul(g.evaluate(view.over(view.act(a, near), near), side=side), near)
    agree(ring, view.mul(g, f).evaluate(a, side=side), value)


@LAWS(quaternionic)
def conjugate_polynomials_2_3(ring: Ring, f: Poly, g: Poly) -> None:
    agree(ring, f * f.conjugate(), f.conjugate() * f)
    agree(ring, (f * g).conjugate(), g.conjugate() * f.conjugate())
    agree(ring, f * g * (f * g).conjugate(), f * f.conjugate() * (g * g.conjugate()))


@LAWS(lambda ring: not ring.is_twisted)
def derivatives_follow_the_product_rule(ring: Ring, f: Poly, g: Poly) -> None:
    agree(ring, (f * g).derivative(), f.derivative() * g + f * g.derivative())
    agree(ring, ring.gen().derivative(), ring.one)


@LAWS(quaternionic)
def two_values_fix_a_class_3_1_to_3_4(
    ring: Ring, f: Poly, nodes: list[Element], side: Side
) -> None:
    *known, node = nodes
    if not same(ring.base, *known):
        given: dict[str, list[tuple[Element, Element]]] = {
            side: [(x, f.evaluate(x, side=side)) for x in known]
        }
        for wanted in side, other_side(side):
            agree(
                ring,
                value_in_class(ring, node, side=wanted, **given),
                f.evaluate(node, side=wanted),
            )


@LAWS(quaternionic)
def shifts_solve_sylvester_4_4_and_4_6(ring: Ring, f: Poly, a: Element, b: Element) -> None:
    base = offered(ring, Quadratic)
    q, difference = shift_value(f, a, b), f.evaluate(a, side="left") - f.evaluate(b, side="right")
    agree(ring, a * q - q * b, difference)
    if not equivalent(base, a, b):
        formula = (base.conjugate(a) * difference - difference * b) / class_polynomial(ring, a)(b)
        agree(ring, q, formula, solve_sylvester(a, b, difference, ring=ring).solution)


@LAWS(finite)
def equivalent_nodes_leave_sylvester_free(ring: Ring, nodes: list[Element], c: Element) -> None:
    a, b, _ = nodes

    def image(q: Element) -> Element:
        return a * q - ring.core.view("right").act(b, q)

    is_noise = ring.base.negligible(image(c), 0)
    solution, basis = solve_sylvester(a, b, ring.base.zero if is_noise else image(c), ring=ring)
    agree(ring, image(solution), image(c))
    require(basis, "the solution is called unique")
    agree(ring, ring.base.zero, *map(image, basis))


@LAWS()
def euclid_finds_common_factors(ring: Ring, f: Poly, p: Poly, q: Poly, side: Side) -> None:
    mul = ring.core.view(side).mul
    if not finite(ring):  # Over Ore fractions, each step multiplies the sizes of coefficients.
        f, p, q = (ring([h[0], ring.base.one]) if h.degree > 0 else h for h in (f, p, q))
    first, second = mul(f, q), mul(p, q)
    d, u, v = xgcd(first, second, side=side)
    agree(ring, d, mul(u, first) + mul(v, second), gcd(first, second, side=side))
    multiple = lcm(first, second, side=side)
    for dividend, divisor in (first, d), (second, d), (d, q), (multiple, second):
        agree(ring, dividend, mul(dividend.divmod(divisor, side=side)[0], divisor))
    require(
        not f or multiple.degree + d.degree == first.degree + second.degree, "the degrees are off"
    )


@LAWS()
def minimal_polynomials_are_least_multiples(
    ring: Ring, nodes: list[Element], a: Element, side: Side
) -> None:
    multiple = ring.one
    for node in (*nodes, a):
        multiple = lcm(multiple, ring.gen() - node, side=side)
    least = minimal_polynomial(ring, [*nodes, a], side=side)
    agree(ring, least, multiple)
    require(rank(ring, [*nodes, a], side=side) == multiple.degree, "the rank is not the degree")


@LAWS(two_sided)
def ideals_hold_their_multiples(ring: Ring, a: Element, b: Element, h: Poly) -> None:
    p, q = ring.gen() - a, ring.gen() - b
    one_sided = RightIdeal[Element](p), LeftIdeal[Element](q)
    for ideal in *one_sided, BiIdeal[Element](p, q), QuasiIdeal[Element](p, q):
        require(p * h * q in ideal, f"p·h·q is left out of {ideal}")
        require(p * h * q + ring.one not in ideal, f"p·h·q + 1 is in {ideal}")


@LAWS(finite)
def bi_ideals_lie_in_quasi_ideals(ring: Ring, nodes: list[Element], p: Poly, h: Poly) -> None:
    first, second = (ring.gen() - nodes[0]) * p, ring.gen() - nodes[1]
    small, large = BiIdeal[Element](first, second), QuasiIdeal[Element](first, second)
    require(first * h * second in small and small <= large, "p·h·q is left out")
    require(large == RightIdeal(first) & LeftIdeal(second), "pR ∩ Rq is another set")
    require(large.basis, "p and q meet in a class, yet the basis is empty")
    require(all(b in large and b not in small for b in large.basis), "the basis is misplaced")


def finds_zeros(ring: Ring) -> bool:
    """Whether `zeros` has all that it needs of a quaternion algebra."""
    return quaternionic(ring) and (
        not ring.base.exact or type(offered(ring, Quadratic).field).factor is not Field.factor
    )


@LAWS(finds_zeros)
def linear_factors_are_found_again(
    ring: Ring, nodes: list[Element], a: Element, unit: Element, side: Side
) -> None:
    f = math.prod((ring.gen() - x for x in (*nodes[:2], a)), start=ring.one) * unit
    found = zeros(f, side=side)
    agree(ring, f, math.prod(found.factors or (), start=ring.one))
    agree(
        ring,
        ring.zero,
        *(f.evaluate(x, side=side) for x in found.isolated),
        *(f % x for x in found.spherical),
    )
    classes = len(list(offered(ring, Quadratic).classes([nodes[0], a])))
    require(len(found.multiplicities) == classes, f"expected {classes} classes, not {found}")
