"""Rings with their maps, elements and polynomials in JSON. docs/files.md lists the keys.

A new kind of ring or map gets a new "backend" or key in place of an old one, never beside it. So an
earlier version refuses the file, and cannot take it for another ring. The module of a kind of ring
is imported only when a record asks for it.
"""

import re
from collections.abc import Callable

from skewinterp import limits
from skewinterp.errors import SkewInterpError, UnsupportedError
from skewinterp.io.json_tree import Node
from skewinterp.io.naming import (
    Base,
    Map,
    class_name,
    complexes,
    finite_field,
    function_field,
    named_map,
    named_ring,
    number_field,
    offered_maps,
)
from skewinterp.notation import brief, format_rational
from skewinterp.polynomial import (
    OreRing,
    Polynomial,
    PolynomialRing,
    inner_automorphism,
    inner_derivation,
)
from skewinterp.polynomial.twists import LinearMap
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.fields import BigFloats
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, has, require
from skewinterp.rings.quaternions import QuaternionAlgebra

Written = list[str] | str
"""An element in JSON: its coordinates where the ring has them, and otherwise its text."""


def _reads_back(base: SkewField[E], text: str, x: E) -> bool:
    try:
        return base(text) == x
    except SkewInterpError:
        return False


def encode_element(base: SkewField[E], x: E) -> Written:
    """An element, from which `decode_element` gets it back exactly."""
    if not has(base, FiniteDimensional):
        text = str(x)
        if class_name(base) != "RationalFunctions" and not _reads_back(base, text, x):
            raise UnsupportedError(
                f"{brief(text)} could not be loaded: {base} does not read it back"
            )
        return text
    finite: FiniteDimensional[E] = require(base, FiniteDimensional, "coordinates")
    field, scalars = finite.field, finite.coordinates(x)
    for c in () if base.exact else filter(None, scalars):  # Otherwise it could not be loaded.
        limits.check("the exponent of a number", abs(field.size(c)) / 3.32, limits.EXPONENT)
    return list(map(field.format, scalars))


def encode_polynomial(f: Polynomial[E]) -> list[Written]:
    """The coefficients, lowest first."""
    return [encode_element(f.ring.base, c) for c in f.coefficients]


def decode_element(base: SkewField[E], node: Node) -> E:
    """An element, given as text, as a number or by its coordinates."""
    if not isinstance(node.value, list) or not has(base, FiniteDimensional):
        return node.make(base, node.of(str))
    finite: FiniteDimensional[E] = require(base, FiniteDimensional, "coordinates")
    entries = node.entries(finite.dimension)
    return finite.from_coordinates([c.make(read_scalar, finite.field, c.of(str)) for c in entries])


def decode_polynomial(ring: OreRing[E], node: Node) -> Polynomial[E]:
    """A polynomial, given by its coefficients."""
    return Polynomial(ring, [decode_element(ring.base, c) for c in node.entries()])


def with_decimal_points(node: Node) -> Node:
    """The document with points for commas: an early version wrote mpfr numbers by the locale."""
    value = node.value
    if isinstance(value, dict):
        value = {key: with_decimal_points(member) for key, member in value.items()}
    elif isinstance(value, list):
        value = list(map(with_decimal_points, value))
    elif isinstance(value, str) and re.fullmatch(r"-?[0-9]+,[0-9]+(e[-+][0-9]+)?", value):
        value = value.replace(",", ".")
    return node._replace(value=value)


Ring = OreRing[Scalar]
Record = dict[str, object]

_NUMBERS: dict[type, str] = {kind: name for name, kind in FIELDS.items()}


class _Custom(Exception):
    """A part of a ring is the user's own, so that no record rebuilds it."""


def _field_record(field: Scalar) -> Record:
    """The record of a commutative field."""
    if type(field) in _NUMBERS:
        record: Record = {"backend": _NUMBERS[type(field)]}
        if field.tolerance is not None:
            record["tolerance"] = field.format(field.tolerance)
        return record | ({"precision": field.precision} if type(field) is BigFloats else {})
    match class_name(field):
        case "PrimeField":
            return {"backend": "prime", "characteristic": format_rational(field.characteristic)}
        case "FiniteField":
            record = {"backend": "finite", "characteristic": format_rational(field.characteristic)}
            record["modulus"] = list(map(format_rational, field.modulus))
            if field.given_primitive is not None:
                record["primitive_element"] = format_rational(field.given_primitive)
            return record | ({"backend": "named_finite", "name": field.name} if field.name else {})
        case "Complexes":
            return {"backend": "complexes", "field": _field_record(field.field)}
        case "NumberField":
            return {"backend": "number_field", "modulus": field.modulus}
        case "RationalFunctions":
            ground, names = _field_record(field.domain.ground), list(field.indeterminates)
            if len(names) == 1:
                return {"backend": "rational_functions", "field": ground, "name": field.name}
            return {"backend": "function_tower", "field": ground, "names": names}
    raise _Custom


def _base_record(base: Scalar) -> Record:
    """The record of a ring of coefficients."""
    match class_name(base):
        case "QuaternionAlgebra":
            field = _field_record(base.field)
            squares = {"a": base.field.format(base.a), "b": base.field.format(base.b)}
            if type(base.field) in _NUMBERS:
                return {"backend": field["backend"]} | squares | field
            return {"backend": "quaternions", "field": field} | squares
        case "GroundRing":
            return {"backend": "field", "field": _field_record(base.field)}
        case "FractionField":
            return {"backend": "fractions", "polynomials": _ring_record(base.polynomials)}
    return _field_record(base)


def _map_record(base: Base, function: Scalar) -> Record:
    """The record of a twist or a derivation."""
    match class_name(function):
        case "Frobenius" | "FunctionFrobenius":
            return {"frobenius": function.power}
        case "InnerAutomorphism":
            return {"inner": encode_element(base, function.unit)}
        case "InnerDerivation":
            return {"inner": encode_element(base, function.element)}
        case "ComplexConjugation":
            return {"conjugation": True}
        case "Automorphism":
            return {"automorphism": encode_element(base, function.image)}
        case "Differentiation":
            return {"derivation": str(function.factor)}
        case "Substitution":
            method, argument = function.recipe()
            return {method: str(argument)}
        case "LinearMap":
            return {"images": [encode_element(base, image) for image in function.images]}
    raise _Custom


def _ring_record(ring: Ring) -> Record:
    record = _base_record(ring.base)
    for key, function in ("twist", ring.twist), ("derivation", ring.derivation):
        if function is not None:
            record[key] = _map_record(ring.base, function)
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
    """The commutative field of a record."""
    name = node.member("backend").of(str)
    match name:
        case "prime":
            return node.make(finite_field, node.member("characteristic").integer(), (0, 1)).field
        case "finite" | "named_finite":
            modulus = [c.integer() for c in node.member("modulus").entries()]
            p = node.member("characteristic").integer()
            primitive = given.integer() if (given := node.get("primitive_element")) else None
            generator = None if name == "finite" else node.member("name").of(str)
            return node.make(finite_field, p, modulus, primitive, generator)
        case "complexes":
            return node.make(complexes, _field(node.member("field")))
        case "number_field":
            return node.make(number_field, node.member("modulus").of(str))
        case "rational_functions" | "function_tower":
            tower = name == "function_tower"
            names = node.member("names").entries() if tower else [node.member("name")]
            ground = _field(node.member("field"))
            return node.make(function_field, ground, [entry.of(str) for entry in names])
    usual = node.make(backend, name).field
    options: Record = {}
    if isinstance(usual, BigFloats) and (precision := node.get("precision")):
        options["precision"] = precision.integer()
    if usual.tolerance is not None and (tolerance := node.get("tolerance")):
        options["tolerance"] = tolerance.of(str)
    return node.make(lambda: FIELDS[name](**options))


def _base(node: Node) -> Scalar:
    """The ring of coefficients of a record, or its bare ground field."""
    name = node.member("backend").of(str)
    if name == "custom":
        raise node.fail(
            "this was saved from a backend or a map of your own; pass that ring to load()"
        )
    if name == "fractions":
        from skewinterp.algorithms.ideals.fractions import FractionField

        return node.make(FractionField, decode_ring(node.member("polynomials")))
    if name == "field":
        return _field(node.member("field"))
    if name != "quaternions" and name not in FIELDS:
        return _field(node)
    field = _field(node if name in FIELDS else node.member("field"))
    a, b = (given.of(str) if (given := node.get(key)) else -1 for key in "ab")
    return node.make(QuaternionAlgebra, field, a, b)


def _map(base: Base, node: Node | None, inner: Callable[[Scalar], Map]) -> Map | None:
    """The map of a record. `inner` makes an inner map of the wanted role from its element."""
    if node is None:
        return None
    if element := node.get("inner"):
        return inner(decode_element(base, element))
    for method in offered_maps(base):
        if (given := node.get(method)) is None:
            continue
        if method == "conjugation":
            return named_map(base, method)
        argument = given.integer() if method == "frobenius" else decode_element(base, given)
        return given.make(named_map, base, method, argument)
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
