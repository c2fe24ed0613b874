"""Rings by short names, such as "QQ(q)(t)[S; t -> q*t]"; and rings with their elements in JSON.

A name is written by people, in this grammar:

    ring   = base ["[" variable (";" map)* "]"]
    base   = backend | field | "H" ["(" field ["," a "," b] ")"]
    field  = ground ["[" name "]/(" modulus ")"] ("(" name ("," name)* ")")*
    ground = "QQ" | ("RR" | "CC") ["(" bits ")"] | "GF(" order ["," name] ")"

A record is the JSON object that a saved file holds. A new kind of ring or map gets a new "backend"
or key in place of an old one, never beside it. So an earlier version refuses the file, and cannot
take it for another ring.

docs/files.md lists the maps and the keys. The module of a kind of ring is imported only when a name
or a record asks for it, so that the command line starts quickly.
"""

import inspect
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import skewinterp
from skewinterp import limits
from skewinterp.errors import CoercionError, InputError, SkewInterpError, UnsupportedError, warn
from skewinterp.io.text_files import Node, located, whole_number
from skewinterp.lazy import flint, gmpy2
from skewinterp.notation import brief, quoted, written
from skewinterp.polynomial import Polynomial, PolynomialRing, inner_automorphism, inner_derivation
from skewinterp.polynomial.twists import LinearMap, is_built_in
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.fields import BigFloats, Floats, GMPRationals
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.protocols import E, FiniteDimensional, Scalar, SkewField, offered, require
from skewinterp.rings.quaternions import QuaternionAlgebra

Ring = PolynomialRing[Scalar]
_Record = dict[str, object]
_Map = Callable[[Scalar], Scalar]

_SIGNS = str.maketrans({"ℚ": "QQ", "ℝ": "RR", "ℂ": "CC", "ℍ": "H", "↦": "->", "→": "->"})
_CALL = re.compile(r"(\w+) *(?:\((.*)\))?")
_NAME = r" *[^\W\d]\w* *"
_ADJOINED = re.compile(rf"(.*(?:QQ|RR|CC|\)))\s*\(({_NAME}(?:,{_NAME})*)\)", re.DOTALL)
_EXAMPLES = f"{', '.join(FIELDS)}, QQ, RR, CC(200), GF(2^8), QQ(t), QQ[a]/(a^2 - 5) or H(QQ, -1, 3)"
_BACKENDS: dict[type, str] = {kind: name for name, kind in FIELDS.items()}

_TWISTS = "frobenius", "conjugation", "automorphism", "shift", "scaling", "substitution"
_METHODS = *_TWISTS, "derivation"
"""The methods by which fields make their maps."""

_ORE_ALGEBRA = {
    "D": "d/d{}",
    "S": "shift",
    "T": "{0}*d/d{0}",
    "F": "shift; inner_derivation(-1)",
    "Q": "{0} -> q*{0}",
}
"""The maps that the package ore_algebra infers from the first letter of a variable such as Dx."""


def class_name(value: object) -> str:
    """The name of the class of a ring or a map of this library; empty for a user's own.

    Unlike `isinstance`, this needs no import of the class.
    """
    return type(value).__name__ if is_built_in(value) else ""


def _parts(text: str) -> list[str]:
    """Split at the commas and semicolons that stand in no brackets."""
    parts, depth = [""], 0
    for c in text:
        depth += (c in "([") - (c in ")]")
        if c in ",;" and not depth:
            parts.append("")
        else:
            parts[-1] += c
    return [part.strip() for part in parts]


def _prime_power(text: str) -> tuple[int, int]:
    """The p and m of an order that is written as p^m, or as any other power."""
    p, *exponent = map(whole_number, re.split(r"\^|\*\*", text, maxsplit=1))
    m = exponent[0] if exponent else 1
    limits.check_finite_field(p, m)
    for k in range(2, max(p, 0).bit_length()):
        while p > 1 and (found := gmpy2.iroot(p, k))[1]:
            p, m = int(found[0]), m * k
    if m < 1 or p < 2 or not gmpy2.is_prime(p):
        raise InputError(f"a finite field has a prime power as its order, not {brief(text, 40)}")
    return p, m


def _conway(p: int, m: int) -> list[int]:
    """The modulus that galois would choose. FLINT has the same table, and starts much sooner."""
    if m == 1:
        return [0, 1]
    if p < 2**16 and p**m <= 2**64:
        return list(map(int, flint.fq_default_ctx(p, m, fq_type="FQ_NMOD").modulus().coeffs()))
    if p < 2**17:  # Lübeck's table, which galois holds, has no larger primes.
        import galois

        with suppress(LookupError):
            return list(galois.conway_poly(p, m).coeffs.tolist()[::-1])
    raise InputError(f"GF({p}^{m}) has no standard modulus; name one, as in GF({p})[x]/(x^{m} + …)")


def _finite_field(
    p: int, modulus: Sequence[int], primitive: int | None = None, name: str | None = None
) -> Scalar:
    """The `FiniteField` with this modulus, if it is within the limits."""
    from skewinterp.rings.finite.field import FiniteField, checked_modulus

    limits.check_finite_field(p, max(1, len(modulus) - 1))
    return FiniteField(checked_modulus(p, modulus), primitive, name)


def _number_field(modulus: str, name: str | None = None) -> Scalar:
    """The `NumberField` with this modulus, if it is within the limits.

    The modulus must be written in the generator `name`, if that is given.
    """
    letters = re.search(r"(?:(?<![0-9.])|(?![eE][-+]?[0-9]))[^\W\d_]\w*", modulus)
    name = name or (letters[0] if letters else "a")
    top, _ = _function_field(GMPRationals(), [name])(modulus).coefficient_lists()
    limits.check_number_field(len(top) - 1, max((c.bit_length() for c in top), default=0))
    return skewinterp.NumberField(modulus)


def _function_field(field: Scalar, names: Sequence[str]) -> Scalar:
    """The tower of `RationalFunctions` over `field`, with the innermost variable first."""
    limits.check("the number of variables", len(names), limits.TEXT_DEPTH)
    for name in names:
        field = skewinterp.RationalFunctions(field, name)
    return field


def _quotient(field: Scalar, name: str, modulus: str, in_tower: bool) -> Scalar:
    """field[name]/(modulus)."""
    if isinstance(field, GMPRationals):
        return _number_field(modulus, name)
    if field.dimension > 1:
        raise InputError(f"a modulus goes with QQ or a prime field, not with {field}")
    top, bottom = _function_field(field, [name])(modulus).coefficient_lists()
    field = _finite_field(field.characteristic, top if len(bottom) == 1 else [])
    # On its own, such a field has always read and printed its elements as numbers.
    return field.named(name) if in_tower and field.dimension > 1 else field.with_alias(name)


def _ground(text: str, in_tower: bool = False) -> Scalar:
    """A field without variables."""
    if text == "QQ":
        return GMPRationals()
    if match := re.fullmatch(r"(RR|CC)(?:\(([0-9 ]+)\))?", text):
        reals = BigFloats(whole_number(match[2])) if match[2] else Floats()
        return reals if match[1] == "RR" else skewinterp.Complexes(reals)
    if match := re.fullmatch(rf"GF\(([^(),]*)(?:,({_NAME}))?\)", text):
        p, m = _prime_power(match[1])
        return _finite_field(p, _conway(p, m), name=match[2] and match[2].strip())
    if match := re.fullmatch(r"(QQ|GF\([^()]*\)) *\[ *(\w+) *\] */ *\((.*)\)", text):
        return _quotient(_ground(match[1]), match[2], match[3], in_tower)
    raise InputError(f"unknown backend or ring {brief(text, 60)!r}; write a name like {_EXAMPLES}")


def _field(text: str) -> Scalar:
    """A ground field, with the names in parentheses after it adjoined in turn."""
    names: list[str] = []
    while match := _ADJOINED.fullmatch(text):
        text, names = match[1], [*_parts(match[2]), *names]
        limits.check("the number of variables", len(names), limits.TEXT_DEPTH)
    field = _ground(text, in_tower=bool(names))
    if text == "QQ" and names[:1] == ["i"]:
        field, names = skewinterp.Complexes(field), names[1:]
    elif text == "QQ" and names and re.fullmatch("sqrt[0-9]+", names[0]):
        field, names = _number_field(f"{names[0]}^2 - {names[0][4:]}"), names[1:]
    for name in names:
        if re.fullmatch("[iI]|(sqrt|cbrt|zeta)_?[0-9]+", name):
            message = (
                f"{name} is an indeterminate here, as t is in QQ(t). For an algebraic number write "
                "QQ(i) or QQ(sqrt5), or give its modulus, as in GF(7)[i]/(i^2 + 1)"
            )
            warn(UserWarning(message))
    return _function_field(field, names)


def _base(text: str) -> SkewField[Scalar]:
    """The ring of coefficients."""
    if text in FIELDS:
        return backend(text)
    if (call := _CALL.fullmatch(text)) is None or call[1] != "H":
        return coefficient_ring(_field(text))
    ground, *squares = _parts(call[2] or "QQ")
    if len(squares) not in (0, 2):
        raise InputError("quaternions are H(FIELD), or H(FIELD, a, b) with i² = a and j² = b")
    field = FIELDS[ground]() if ground in FIELDS else _field(ground)
    return QuaternionAlgebra(field.field if class_name(field) == "FiniteField" else field, *squares)


def _map_makers(base: Scalar) -> dict[str, Callable[..., _Map]]:
    """The functions that make the maps of `base`, by name: its methods, and the two inner ones."""
    makers = {name: getattr(base, name) for name in _METHODS if hasattr(base, name)}
    if "frobenius" in makers and not base.characteristic:
        del makers["frobenius"]
    makers["inner_automorphism"] = lambda unit: inner_automorphism(base(unit))
    makers["inner_derivation"] = lambda element: inner_derivation(base(element))
    return makers


def _map(base: Scalar, text: str) -> tuple[str, _Map]:
    """The role, "twist" or "derivation", and the map `t -> image`, `factor*d/dt` or `name(x)`."""
    kind, makers = class_name(base), _map_makers(base)
    if match := re.fullmatch(r"(\w+) *\|?-> *(.*)", text):
        if kind not in ("NumberField", "RationalFunctions") or match[1] != base.name:
            raise InputError(
                f"{base} has no generator {match[1]!r} that could be sent elsewhere: only that of "
                "a number field can, or the last variable of rational functions"
            )
        make = base.automorphism if kind == "NumberField" else base.substitution
        return "twist", make(match[2])
    derivative = [f"d/d{base.name}"] if kind == "RationalFunctions" else []
    if derivative and text.endswith(derivative[0]):
        factor = text.removesuffix(derivative[0]).rstrip(" *")
        product = f"{factor}*" if factor.strip("-") else factor
        if base(f"{product}0"):
            raise InputError(f"put a sum before d/d{base.name} in parentheses")
        return "derivation", base.derivation(f"{product}1")
    name, argument = (call[1].lower(), call[2]) if (call := _CALL.fullmatch(text)) else ("", None)
    if name not in makers:
        known = ", ".join([*makers, *derivative])
        raise InputError(f"unknown map {brief(text, 60)!r}; {base} has {known}")
    arguments = [whole_number(argument) if name == "frobenius" else argument] if argument else []
    try:
        inspect.signature(makers[name]).bind(*arguments)
    except TypeError:
        fault = "takes no argument" if argument else "needs an element in parentheses"
        raise InputError(f"{name} {fault}") from None
    return "derivation" if name.endswith("derivation") else "twist", makers[name](*arguments)


def _warn_of_missing_map(base: Scalar, variable: str) -> None:
    """Warn if a variable that commutes is named as ore_algebra names its operators."""
    letter, subject = variable[0], variable[1:].removeprefix("_")
    names = base.indeterminates if class_name(base) == "RationalFunctions" else ()
    if letter in _ORE_ALGEBRA and subject in names:
        last = "" if subject == base.name else f", with {subject} as the field's last variable"
        message = (
            f"{variable} commutes with {subject} here, as no map is named. For an operator write "
            f"[{variable}; {_ORE_ALGEBRA[letter].format(subject)}]{last}"
        )
        warn(UserWarning(message))


def named_ring(
    name: str,
    *,
    twist: str | None = None,
    derivation: str | None = None,
    variable: str | None = None,
) -> PolynomialRing[Scalar]:
    """The ring COEFFICIENTS, or COEFFICIENTS[VARIABLE; MAP; MAP]. The keywords add these parts.

    >>> named_ring("QQ(t)[D; d/dt]")("D*t")
    t*D + 1
    >>> named_ring("QQ[a]/(a^2 - 5)", twist="a -> -a")("z*a")
    -a*z

    Raises:
        InputError: If the name is malformed, or defines no ring.
        LimitError: If the field is beyond the limits on size.

    Warns:
        UserWarning: If the name looks like that of another ring, as `QQ(x)[Dx]` and `QQ(I)` do.
    """
    if not isinstance(name, str):
        raise CoercionError(f'expected the name of a ring, such as "QQ(t)", not {quoted(name)}')
    limits.check("the name of a ring", len(name), limits.NAME_LENGTH, "characters")
    text, maps, inside = name.translate(_SIGNS).strip(), {}, [""]
    if text.endswith("]") and "[" in text:
        text, _, rest = text[:-1].rpartition("[")
        inside = _parts(rest)
    if inside[0].lower() in _METHODS:
        raise InputError(f"{inside[0]} is a map, and the variable comes first: [z; {inside[0]}]")
    if variable and inside[0] not in ("", variable):
        raise InputError(f"the variable is named twice: {brief(inside[0], 40)} and {variable}")
    base = _base(text.strip())
    given = [*((None, part) for part in inside[1:]), ("twist", twist), ("derivation", derivation)]
    for wanted, part in given:
        if part:
            with located(f"the {wanted or 'map'} {brief(part, 60)!r}"):
                role, function = _map(base, part.translate(_SIGNS).strip())
                if wanted not in (None, role):
                    raise InputError(f"this is a {role}")
                if role in maps:
                    raise InputError(f"the ring has a {role} already")
            maps[role] = function
    ring = PolynomialRing(base, variable=variable or inside[0] or "z", **maps)
    if not maps:
        _warn_of_missing_map(base, ring.variable)
    return ring


def _encode_element(base: SkewField[E], x: E) -> list[str] | str:
    """An element in JSON: its coordinates where the ring has them, and otherwise its text.

    An element that `decode_element` would not get back exactly is refused.
    """
    if (finite := offered(base, FiniteDimensional)) is None:
        text = str(x)
        with suppress(SkewInterpError):
            if class_name(base) == "RationalFunctions" or base(text) == x:
                return text
        raise UnsupportedError(f"{brief(text)} could not be loaded: {base} does not read it back")
    field, scalars = finite.field, finite.coordinates(x)
    for c in () if base.exact else filter(None, scalars):
        limits.check("the exponent of a number", abs(field.size(c)) / 3.32, limits.EXPONENT)
    return list(map(field.format, scalars))


def decode_element(base: SkewField[E], node: Node) -> E:
    """An element, given as text, as a number or by its coordinates."""
    finite: FiniteDimensional[E] | None = offered(base, FiniteDimensional)
    if finite is None or not isinstance(node.value, list):
        return node.make(base, node.of(str))
    entries = node.entries(finite.dimension)
    return finite.from_coordinates([c.make(read_scalar, finite.field, c.of(str)) for c in entries])


def _record(field: Scalar) -> _Record:
    """The record of a field, commutative or not."""
    if type(field) in _BACKENDS:
        record: _Record = {"backend": _BACKENDS[type(field)]}
        if field.tolerance is not None:
            record["tolerance"] = field.format(field.tolerance)
        return record | ({"precision": field.precision} if type(field) is BigFloats else {})
    match class_name(field):
        case "PrimeField":
            return {"backend": "prime", "characteristic": written(field.characteristic)}
        case "FiniteField":
            record = {"backend": "finite", "characteristic": written(field.characteristic)}
            record["modulus"] = list(map(written, field.modulus))
            if field.given_primitive is not None:
                record["primitive_element"] = written(field.given_primitive)
            return record | ({"backend": "named_finite", "name": field.name} if field.name else {})
        case "Complexes":
            return {"backend": "complexes", "field": _record(field.field)}
        case "NumberField":
            return {"backend": "number_field", "modulus": field.modulus}
        case "RationalFunctions":
            ground, names = _record(field.domain.ground), list(field.indeterminates)
            if len(names) == 1:
                return {"backend": "rational_functions", "field": ground, "name": field.name}
            return {"backend": "function_tower", "field": ground, "names": names}
        case "GroundRing":
            return {"backend": "field", "field": _record(field.field)}
        case "QuaternionAlgebra":
            centre = _record(field.field)
            squares = {"a": field.field.format(field.a), "b": field.field.format(field.b)}
            if type(field.field) in _BACKENDS:
                return {"backend": centre["backend"]} | squares | centre
            return {"backend": "quaternions", "field": centre} | squares
        case "FractionField":
            return {"backend": "fractions", "polynomials": _ring_record(field.polynomials)}
    raise UnsupportedError(f"no record rebuilds {field}")


def _map_record(base: SkewField[Scalar], function: Scalar) -> _Record:
    """The record of a twist or a derivation."""
    match class_name(function):
        case "Frobenius" | "FunctionFrobenius":
            return {"frobenius": function.power}
        case "InnerAutomorphism":
            return {"inner": _encode_element(base, function.unit)}
        case "InnerDerivation":
            return {"inner": _encode_element(base, function.element)}
        case "ComplexConjugation":
            return {"conjugation": True}
        case "Automorphism":
            return {"automorphism": _encode_element(base, function.image)}
        case "Differentiation":
            return {"derivation": str(function.factor)}
        case "Substitution":
            method, argument = function.recipe()
            return {method: str(argument)}
        case "LinearMap":
            return {"images": [_encode_element(base, image) for image in function.images]}
    raise UnsupportedError(f"no record rebuilds {function}")


def _ring_record(ring: Ring) -> _Record:
    record = _record(ring.base)
    for key, function in ("twist", ring.twist), ("derivation", ring.derivation):
        if function is not None:
            record[key] = _map_record(ring.base, function)
    return record if ring.variable == "z" else record | {"variable": ring.variable}


def encode(ring: Ring, value: Any) -> Any:
    """`ring`, its elements and its polynomials in the types of JSON; also in lists and mappings.

    A mapping holds its own "ring". One with a class or a map of the user's own is merely named.
    """
    if type(value) is dict:
        return {key: encode(value["ring"], member) for key, member in value.items()}
    if type(value) in (list, tuple):
        return [encode(ring, entry) for entry in value]
    if isinstance(value, Polynomial):
        return [_encode_element(ring.base, c) for c in value.coefficients]
    if value is ring:
        try:
            return _ring_record(ring)
        except UnsupportedError:
            return {"backend": "custom", "name": repr(ring)}
    if isinstance(value, str | int | float | None) and type(value) is not type(ring.base.one):
        return value  # A count, a word or a residual; not an element that is a bare float.
    return _encode_element(ring.base, value)


def _decode_field(node: Node) -> Scalar:
    """The commutative field of a record."""
    name = node.member("backend").of(str)
    match name:
        case "prime":
            return node.make(_finite_field, node.member("characteristic").integer(), (0, 1)).field
        case "finite" | "named_finite":
            modulus = [c.integer() for c in node.member("modulus").entries()]
            p = node.member("characteristic").integer()
            primitive = given.integer() if (given := node.get("primitive_element")) else None
            generator = None if name == "finite" else node.member("name").of(str)
            return node.make(_finite_field, p, modulus, primitive, generator)
        case "complexes":
            return node.make(skewinterp.Complexes, _decode_field(node.member("field")))
        case "number_field":
            return node.make(_number_field, node.member("modulus").of(str))
        case "rational_functions" | "function_tower":
            tower = name == "function_tower"
            names = node.member("names").entries() if tower else [node.member("name")]
            ground = _decode_field(node.member("field"))
            return node.make(_function_field, ground, [entry.of(str) for entry in names])
    usual = node.make(backend, name).field
    options: _Record = {}
    if isinstance(usual, BigFloats) and (precision := node.get("precision")):
        options["precision"] = precision.integer()
    if usual.tolerance is not None and (tolerance := node.get("tolerance")):
        options["tolerance"] = tolerance.of(str)
    return node.make(lambda: FIELDS[name](**options))


def _decode_base(node: Node) -> Scalar:
    """The ring of coefficients of a record, or its bare ground field."""
    name = node.member("backend").of(str)
    if name == "custom":
        raise node.fail(
            "this was saved from a backend or a map of your own; pass that ring to load()"
        )
    if name == "fractions":
        return node.make(skewinterp.FractionField, decode_ring(node.member("polynomials")))
    if name != "quaternions" and name not in FIELDS:
        return _decode_field(node.member("field") if name == "field" else node)
    field = _decode_field(node if name in FIELDS else node.member("field"))
    a, b = (node.member(key, "-1").of(str) for key in "ab")
    return node.make(QuaternionAlgebra, field, a, b)


def _decode_map(base: SkewField[Scalar], node: Node | None, inner: str) -> _Map | None:
    """The map of a record. `inner` names the function that makes an inner map of its role."""
    if node is None:
        return None
    makers = _map_makers(base)
    for key in "inner", *filter(makers.get, _METHODS):
        if (given := node.get(key)) is None:
            continue
        if key == "conjugation":
            return makers[key]()
        argument = given.integer() if key == "frobenius" else decode_element(base, given)
        return given.make(makers[inner if key == "inner" else key], argument)
    images = node.member("images")
    finite = images.make(require, base, FiniteDimensional, "a map by its images")
    entries = images.entries(finite.dimension)
    return LinearMap(finite, tuple(decode_element(base, image) for image in entries))


def decode_ring(node: Node) -> Ring:
    """The ring of a record, or of a name."""
    if isinstance(node.value, str):
        return node.make(named_ring, node.value)
    base = node.make(coefficient_ring, _decode_base(node))
    twist = _decode_map(base, node.get("twist"), "inner_automorphism")
    derivation = _decode_map(base, node.get("derivation"), "inner_derivation")
    return node.make(PolynomialRing, base, twist, derivation, node.member("variable", "z").of(str))
