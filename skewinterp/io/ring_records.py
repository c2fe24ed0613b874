"""Rings in JSON, with their ground fields and maps.

A new kind of ring or map gets a new "backend" or key in place of an old one, never beside it: so an
earlier version refuses the file, and cannot take it for another ring.
"""

from collections.abc import Callable

from skewinterp.algorithms.ideals.fractions import FractionField
from skewinterp.io.elements import decode_element, encode_element
from skewinterp.io.json_tree import Node
from skewinterp.io.naming import Base, Map, named_ring
from skewinterp.notation import format_rational
from skewinterp.polynomial import OreRing, PolynomialRing, inner_automorphism, inner_derivation
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation, LinearMap
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.commutative.complexes import ComplexConjugation, Complexes
from skewinterp.rings.commutative.ground import GroundRing
from skewinterp.rings.commutative.number_fields import Automorphism, NumberField
from skewinterp.rings.commutative.rational_functions import (
    Differentiation,
    RationalFunctions,
    Substitution,
)
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.finite.field import FiniteField, Frobenius, checked_modulus
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.protocols import FiniteDimensional, Scalar, require
from skewinterp.rings.quaternions import QuaternionAlgebra

Ring = OreRing[Scalar]
Record = dict[str, object]

_NUMBERS: dict[type, str] = {kind: name for name, kind in FIELDS.items()}


class _Custom(Exception):
    """A part of a ring is the user's own, so that no record rebuilds it."""


def _field_record(field: Scalar) -> Record:
    kind = type(field)
    if kind in _NUMBERS:
        record: Record = {"backend": _NUMBERS[kind]}
        if field.tolerance is not None:
            record["tolerance"] = field.format(field.tolerance)
        return record | ({"precision": field.precision} if kind is BigFloats else {})
    if kind is PrimeField:
        return {"backend": "prime", "characteristic": format_rational(field.characteristic)}
    if kind is Complexes:
        return {"backend": "complexes", "field": _field_record(field.field)}
    if kind is NumberField:
        return {"backend": "number_field", "modulus": field.modulus}
    if kind is RationalFunctions:
        constants = _field_record(field.constants)
        return {"backend": "rational_functions", "field": constants, "name": field.name}
    raise _Custom


def _base_record(base: Scalar) -> Record:
    kind = type(base)
    if kind is QuaternionAlgebra:
        field = _field_record(base.field)
        squares = {"a": base.field.format(base.a), "b": base.field.format(base.b)}
        if type(base.field) in _NUMBERS:
            return {"backend": field["backend"]} | squares | field
        return {"backend": "quaternions", "field": field} | squares
    if kind is FiniteField:
        p, modulus = format_rational(base.characteristic), base._modulus.coefficients
        record: Record = {"backend": "finite", "characteristic": p}
        record["modulus"] = list(map(format_rational, modulus))
        if base._primitive is not None:
            record["primitive_element"] = format_rational(base._primitive)
        return record
    if kind is GroundRing:
        return {"backend": "field", "field": _field_record(base.field)}
    if kind is FractionField:
        return {"backend": "fractions", "polynomials": _ring_record(base.polynomials)}
    return _field_record(base)


def _map_record(ring: Ring, function: Map) -> Record:
    base = ring.base
    if isinstance(function, Frobenius):
        return {"frobenius": function.power}
    if isinstance(function, InnerAutomorphism):
        return {"inner": encode_element(base, function.unit)}
    if isinstance(function, InnerDerivation):
        return {"inner": encode_element(base, function.element)}
    if isinstance(function, ComplexConjugation):
        return {"conjugation": True}
    if isinstance(function, Automorphism):
        return {"automorphism": encode_element(base, function.image)}
    if isinstance(function, Differentiation):
        return {"derivation": str(function.factor)}
    if isinstance(function, Substitution):
        q, h = function.image.derivative(), function.image(0)
        if q == 1 or not h:
            return {"shift": str(h)} if q == 1 else {"scaling": str(q)}
    if isinstance(function, LinearMap):
        return {"images": [encode_element(base, image) for image in function.images]}
    raise _Custom


def _ring_record(ring: Ring) -> Record:
    record = _base_record(ring.base)
    for key, function in ("twist", ring.twist), ("derivation", ring.derivation):
        if function is not None:
            record[key] = _map_record(ring, function)
    return record if ring.variable == "z" else record | {"variable": ring.variable}


def encode_ring(ring: Ring) -> Record:
    """The record of a ring. One with a class or a function of the user's own is merely named."""
    try:
        return _ring_record(ring)
    except _Custom:
        return {"backend": "custom", "name": repr(ring)}


def backend_of(node: Node) -> object:
    """The "backend" of a record; `None` for a name."""
    return getattr(node.get("backend"), "value", None) if isinstance(node.value, dict) else None


def _field(node: Node) -> Scalar:
    name = node.member("backend").of(str)
    if name == "prime":
        p = node.member("characteristic").integer()
        return PrimeField(node.make(checked_modulus, p, (0, 1)).p)
    if name == "complexes":
        return node.make(Complexes, _field(node.member("field")))
    if name == "number_field":
        return node.make(NumberField, node.member("modulus").of(str))
    if name == "rational_functions":
        constants = _field(node.member("field"))
        return node.make(RationalFunctions, constants, node.member("name").of(str))
    usual = node.make(backend, name).field
    options: Record = {}
    if isinstance(usual, BigFloats) and (precision := node.get("precision")):
        options["precision"] = precision.integer()
    if usual.tolerance is not None and (tolerance := node.get("tolerance")):
        options["tolerance"] = tolerance.of(str)
    return node.make(lambda: FIELDS[name](**options))


def _base(node: Node) -> Scalar:
    name = node.member("backend").of(str)
    if name == "custom":
        raise node.fail(
            "this was saved from a backend or a map of your own; pass that ring to load()"
        )
    if name == "finite":
        modulus = [c.integer() for c in node.member("modulus").entries()]
        p = node.member("characteristic").integer()
        primitive = given.integer() if (given := node.get("primitive_element")) else None
        return node.make(FiniteField, node.make(checked_modulus, p, modulus), primitive)
    if name == "fractions":
        return node.make(FractionField, decode_ring(node.member("polynomials")))
    if name == "field":
        return _field(node.member("field"))
    if name != "quaternions" and name not in FIELDS:
        return _field(node)
    field = _field(node if name in FIELDS else node.member("field"))
    a, b = (given.of(str) if (given := node.get(key)) else -1 for key in "ab")
    return node.make(QuaternionAlgebra, field, a, b)


def _map(base: Base, node: Node | None, inner: Callable[[Scalar], Map]) -> Map | None:
    if node is None:
        return None
    if element := node.get("inner"):
        return inner(decode_element(base, element))
    if isinstance(base, FiniteField) and (power := node.get("frobenius")):
        return base.frobenius(power.integer())
    if isinstance(base, Complexes) and node.get("conjugation"):
        return base.conjugation()
    for key in "automorphism", "derivation", "shift", "scaling":
        if hasattr(base, key) and (element := node.get(key)):
            function: Map = element.make(getattr(base, key), decode_element(base, element))
            return function
    images = node.member("images")
    finite = images.make(require, base, FiniteDimensional, "a map by its images")
    entries = images.entries(finite.dimension)
    return LinearMap(finite, tuple(decode_element(base, image) for image in entries))


def decode_ring(node: Node) -> Ring:
    """The ring of a record, or of a name."""
    if isinstance(node.value, str):
        return node.make(named_ring, node.value)
    base = node.make(coefficient_ring, _base(node))
    twist = _map(base, node.get("twist"), inner_automorphism)
    derivation = _map(base, node.get("derivation"), inner_derivation)
    variable = given.of(str) if (given := node.get("variable")) else "z"
    return node.make(PolynomialRing, base, twist, derivation, variable)
