"""The laws of the protocols: the ground field, the division ring, its twist and derivation."""

import pickle
from functools import partial
from typing import Any

from skewinterp.errors import UnsupportedError
from skewinterp.testing.law import Laws, Ring, agree, require

LAWS = Laws()


def has_conjugation(ring: Ring) -> bool:
    """Whether the base overrides the default, which refuses."""
    try:
        ring.base.conjugate(ring.base.one)
    except UnsupportedError:
        return False
    return True


@LAWS()
def scalars_form_a_field(ring: Ring, r: Any, s: Any, t: Any) -> None:
    field, embed = ring.base.field, ring.base.scalar
    with field.context():
        agree(ring, embed(r * (s + t)), embed(s * r + t * r))
        agree(ring, embed(r * s * t), embed(r * (s * t)))
        agree(ring, embed(r - s), embed(r + -s))
        agree(ring, embed(r), embed(r * field(1)), embed(r + field(0)), embed(field(r)))
        if s != field(0):
            agree(ring, embed(r / s * s), embed(r))


@LAWS()
def addition_is_a_commutative_group(ring: Ring, a: Any, b: Any, c: Any) -> None:
    agree(ring, (a + b) + c, a + (b + c), (b + a) + c)
    agree(ring, a - b, a + -b)
    agree(ring, a, a + ring.base.zero, a + (b - b))


@LAWS()
def products_are_associative(ring: Ring, a: Any, b: Any, c: Any) -> None:
    agree(ring, (a * b) * c, a * (b * c))
    agree(ring, a, a * ring.base.one, ring.base.one * a)


@LAWS()
def products_distribute(ring: Ring, a: Any, b: Any, c: Any) -> None:
    agree(ring, a * (b + c), a * b + a * c)
    agree(ring, (b + c) * a, b * a + c * a)


@LAWS()
def division_inverts_products(ring: Ring, a: Any, unit: Any) -> None:
    inverse = ring.base.one / unit
    agree(ring, ring.base.one, unit * inverse, inverse * unit)
    agree(ring, a / unit, a * inverse)


@LAWS()
def division_by_zero_is_refused(ring: Ring, a: Any) -> None:
    try:
        quotient = a / ring.base.zero
    except ZeroDivisionError:
        return
    raise AssertionError(f"a / 0 is {quotient}, and should raise ZeroDivisionError")


@LAWS()
def coordinates_are_linear(ring: Ring, a: Any, b: Any, s: Any) -> None:
    base = ring.base
    with base.field.context():
        mixed = [x + s * y for x, y in zip(base.coordinates(a), base.coordinates(b), strict=True)]
    require(len(mixed) == base.dimension, "the number of coordinates is not the dimension")
    agree(ring, base.from_coordinates(mixed), a + base.scalar(s) * b, a + b * base.scalar(s))


@LAWS()
def equal_elements_have_equal_hashes(ring: Ring, a: Any, b: Any) -> None:
    base = ring.base
    require(a != a + base.one, "a == a + 1")
    for twin in base.from_coordinates(base.coordinates(a)), a + b - b, a * base.one:
        require(twin == a or not base.exact, f"{twin} != {a}")
        require(twin != a or hash(twin) == hash(a), "a copy of a has another hash")


@LAWS(has_conjugation)
def conjugation_reverses_products(ring: Ring, a: Any, b: Any, s: Any) -> None:
    bar = ring.base.conjugate
    agree(ring, bar(a * b), bar(b) * bar(a))
    agree(ring, bar(a + b), bar(a) + bar(b))
    agree(ring, bar(bar(a)), a)
    agree(ring, bar(ring.base.scalar(s)), ring.base.scalar(s))


@LAWS(lambda ring: ring.base.quadratic)
def classes_go_by_trace_and_norm(ring: Ring, a: Any, b: Any, unit: Any) -> None:
    base = ring.base
    keys = [(x + base.conjugate(x), x * base.conjugate(x)) for x in (a, b)]
    for x in keys[0]:
        agree(ring, x, base.scalar(base.coordinates(x)[0]))
    groups = sorted(map(sorted, base.classes([a, unit * a / unit, b])))
    require(
        groups == ([[0, 1, 2]] if keys[0] == keys[1] else [[0, 1], [2]]), f"classes gave {groups}"
    )


@LAWS()
def central_elements_are_recognised(ring: Ring, a: Any) -> None:
    commutes = all(a * e == e * a for e in ring.base.basis())
    require(ring.base.is_central(a) == commutes, f"is_central should be {commutes}")


@LAWS(lambda ring: ring.is_twisted)
def twist_and_derivation_keep_their_rules(ring: Ring, a: Any, b: Any) -> None:
    view = ring.core.view("right")
    twist, derive = view.twist, partial(view.act, ring.base.zero)
    agree(ring, twist(a * b + a), twist(a) * twist(b) + twist(a))
    agree(ring, derive(a * b + a), twist(a) * derive(b) + derive(a) * b + derive(a))
    agree(ring, ring.core.view("left").twist(twist(a)), a)
    agree(ring, ring.gen() * a, ring([derive(a), twist(a)]))


@LAWS()
def text_reads_back(ring: Ring, a: Any, unit: Any, f: Any) -> None:
    require(ring.base(str(a / unit)) == a / unit, f"{a / unit} reads back as another element")
    require(ring(str(f)) == f, "f reads back as another polynomial")


@LAWS()
def pickles_come_back_equal(ring: Ring, a: Any, f: Any) -> None:
    for value in ring, a, f:
        twin = pickle.loads(pickle.dumps(value))
        require(twin == value and hash(twin) == hash(value), f"{value} changes when pickled")
