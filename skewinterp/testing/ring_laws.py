"""The laws of the protocols: the ground field, the division ring, its twist and derivation."""

import pickle
from functools import partial

from skewinterp.rings.protocols import (
    Conjugation,
    Element,
    FiniteDimensional,
    Quadratic,
    Scalar,
    has,
)
from skewinterp.testing.law import Laws, Poly, Ring, agree, offered, offers, require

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
