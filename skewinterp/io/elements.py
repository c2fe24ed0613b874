"""Elements and polynomials in JSON: as coordinates where a ring has them, and else as text."""

import re

from skewinterp import limits
from skewinterp.errors import SkewInterpError, UnsupportedError
from skewinterp.io.json_tree import Node
from skewinterp.io.naming import class_name
from skewinterp.notation import brief
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField, has, require

Written = list[str] | str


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
