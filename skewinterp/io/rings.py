"""Rings by short names, such as "QQ(q)(t)[S; t -> q*t]"; and rings with their elements in JSON.

A name is written by people, in this grammar:

    ring   = base ["[" variable (";" map)* "]"]
    base   = backend | field | "H" ["(" field ["," a "," b] ")"]
    field  = ground ["[" name "]/(" modulus ")"] ("(" name ("," name)* ")")*
    ground = "QQ" | ("RR" | "CC") ["(" bits ")"] | "GF(" order ["," name] ")"

A record is the JSON object that a saved file holds. A new kind of ring or map gets a new "backend"
or key in place of an old one, never beside it. So an earlier version refuses the file, and cannot
take it for another ring.

docs/files.md lists the maps and the keys. Finite fields, number fields and rational functions are
reached through the package, which imports each on first use, so that a job starts quickly.
"""

import inspect
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import skewinterp
from skewinterp import limits
from skewinterp.errors import CoercionError, InputError, SkewInterpError, UnsupportedError, warn
from skewinterp.io.text_files import Json, located, whole_number
from skewinterp.lazy import flint, gmpy2
from skewinterp.notation import brief, quoted, written
from skewinterp.polynomial import Polynomial, PolynomialRing, twists
from skewinterp.rings import protocols
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.commutative.ground import ComplexConjugation, Complexes, GroundRing
from skewinterp.rings.fields import BigFloats, Floats, GMPRationals
from skewinterp.rings.fields.scalars import RationalField, RealField, read_scalar
from skewinterp.rings.protocols import E, Field, FiniteDimensional, Scalar, SkewField, offered
from skewinterp.rings.quaternions import QuaternionAlgebra

Ring = PolynomialRing[Scalar]
_AnyField: TypeAlias = "Field[Scalar] | skewinterp.FiniteField"
"""A commutative field. A `FiniteField` is a ring of coefficients, and not itself a `Field`."""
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
_INNER_MAPS = {"twist": "inner_automorphism", "derivation": "inner_derivation"}

_ORE_ALGEBRA = {
    "D": "d/d{}",
    "S": "shift",
    "T": "{0}*d/d{0}",
    "F": "shift; inner_derivation(-1)",
    "Q": "{0} -> q*{0}",
}
"""The maps that the package ore_algebra infers from the first letter of a variable such as Dx."""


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


def _conway_polynomial(p: int, m: int) -> list[int]:
    """The standard modulus of GF(p^m), as in galois. FLINT has the same table, and loads sooner."""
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
) -> "skewinterp.FiniteField":
    """The `FiniteField` with this modulus, if it is within the limits."""
    from skewinterp.rings.finite.field import FiniteField, checked_modulus

    limits.check_finite_field(p, max(1, len(modulus) - 1))
    return FiniteField(checked_modulus(p, modulus), primitive, name)


def _number_field(modulus: str, name: str | None = None) -> Field[Scalar]:
    """The `NumberField` with this modulus. The limits are checked before the modulus is factored.

    The modulus must be written in the generator `name`, if that is given.
    """
    # The first name in the text, which is not the e of a number such as 1e5.
    letters = re.search(r"(?:(?<![0-9.])|(?![eE][-+]?[0-9]))[^\W\d_]\w*", modulus)
    name = name or (letters[0] if letters else "a")
    top, _ = skewinterp.RationalFunctions(GMPRationals(), name)(modulus).coefficient_lists()
    # To reduce a product takes `degree` steps, each of which adds `height` bits to all coordinates.
    degree, height = len(top) - 1, max((c.bit_length() for c in top), default=0)
    remedy = "a larger one can be built in Python, with NumberField"
    limits.check("the degree of the field", degree, limits.NUMBER_FIELD_DEGREE, remedy=remedy)
    what = "degree² times the bits of the modulus"
    limits.check(what, degree**2 * height, limits.NUMBER_FIELD_BITS, remedy=remedy)
    return skewinterp.NumberField(modulus)


def _function_field(field: _AnyField, names: Sequence[str]) -> _AnyField:
    """The tower of `RationalFunctions` over `field`, with the innermost variable first."""
    limits.check("the number of variables", len(names), limits.TEXT_DEPTH)
    for name in names:
        field = skewinterp.RationalFunctions(field, name)
    return field


def _quotient(field: _AnyField, name: str, modulus: str, in_tower: bool) -> _AnyField:
    """field[name]/(modulus). `in_tower` tells whether indeterminates will be adjoined to it."""
    if isinstance(field, GMPRationals):
        return _number_field(modulus, name)
    if field.order != field.characteristic:
        raise InputError(f"a modulus goes with QQ or a prime field, not with {field}")
    top, bottom = skewinterp.RationalFunctions(field, name)(modulus).coefficient_lists()
    field = _finite_field(field.characteristic, top if len(bottom) == 1 else [])
    # Outside a tower, the elements print as integers, as in galois, and the name is only read.
    return field.named(name) if in_tower and field.dimension > 1 else field.with_alias(name)


def _ground(text: str, in_tower: bool = False) -> _AnyField:
    """The field that `text` names, which has no indeterminates."""
    if text == "QQ":
        return GMPRationals()
    if match := re.fullmatch(r"(RR|CC)(?:\(([0-9 ]+)\))?", text):
        reals = BigFloats(whole_number(match[2])) if match[2] else Floats()
        return reals if match[1] == "RR" else Complexes(reals)
    if match := re.fullmatch(rf"GF\(([^(),]*)(?:,({_NAME}))?\)", text):
        p, m = _prime_power(match[1])
        return _finite_field(p, _conway_polynomial(p, m), name=match[2] and match[2].strip())
    if match := re.fullmatch(r"(QQ|GF\([^()]*\)) *\[ *(\w+) *\] */ *\((.*)\)", text):
        return _quotient(_ground(match[1]), match[2], match[3], in_tower)
    raise InputError(f"unknown backend or ring {brief(text, 60)!r}; write a name like {_EXAMPLES}")


def _field(text: str) -> _AnyField:
    """A ground field, with the names in parentheses after it adjoined in turn."""
    names: list[str] = []
    while match := _ADJOINED.fullmatch(text):
        text, names = match[1], [*_parts(match[2]), *names]
        limits.check("the number of variables", len(names), limits.TEXT_DEPTH)
    field = _ground(text, in_tower=bool(names))
    if text == "QQ" and names[:1] == ["i"]:
        field, names = Complexes(GMPRationals()), names[1:]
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
    field: _AnyField = FIELDS[ground]() if ground in FIELDS else _field(ground)
    centre = field.field if isinstance(field, skewinterp.FiniteField) else field
    return QuaternionAlgebra(centre, *squares)


def _map_makers(base: SkewField[Scalar]) -> dict[str, Callable[..., _Map]]:
    """The functions that make the maps of `base`, by name: its methods, and the two inner ones."""
    methods: list[Callable[..., _Map]] = []
    match base:
        case Complexes():
            methods = [base.conjugation]
        case skewinterp.FiniteField():
            methods = [base.frobenius]
        case skewinterp.NumberField():
            methods = [base.automorphism]
        case skewinterp.RationalFunctions():
            methods = [base.frobenius] if base.characteristic else []
            methods += base.shift, base.scaling, base.substitution, base.derivation
    makers = {method.__name__: method for method in methods}
    makers["inner_automorphism"] = lambda unit: twists.inner_automorphism(base(unit))
    makers["inner_derivation"] = lambda element: twists.inner_derivation(base(element))
    return makers


def _map(base: SkewField[Scalar], text: str) -> tuple[str, _Map]:
    """The role, "twist" or "derivation", and the map `t -> image`, `factor*d/dt` or `name(x)`."""
    makers = _map_makers(base)
    if match := re.fullmatch(r"(\w+) *\|?-> *(.*)", text):
        kinds = skewinterp.NumberField, skewinterp.RationalFunctions
        if not isinstance(base, kinds) or match[1] != base.name:
            raise InputError(
                f"{base} has no generator {match[1]!r} that could be sent elsewhere: only that of "
                "a number field can, or the last variable of rational functions"
            )
        make = makers.get("automorphism") or makers["substitution"]
        return "twist", make(match[2])
    derivative = [f"d/d{base.name}"] if isinstance(base, skewinterp.RationalFunctions) else []
    if derivative and text.endswith(derivative[0]):
        factor = text.removesuffix(derivative[0]).rstrip(" *")
        product = f"{factor}*" if factor.strip("-") else factor
        if base(f"{product}0"):  # Only a product vanishes with its last factor.
            raise InputError(f"put a sum before {derivative[0]} in parentheses")
        return "derivation", makers["derivation"](f"{product}1")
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


def _warn_of_missing_map(base: SkewField[Scalar], variable: str) -> None:
    """Warn if a variable that commutes is named as ore_algebra names its operators."""
    letter, subject = variable[0], variable[1:].removeprefix("_")
    if letter not in _ORE_ALGEBRA or not isinstance(base, skewinterp.RationalFunctions):
        return
    if subject in base.indeterminates:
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
            if type(base) is skewinterp.RationalFunctions or base(text) == x:
                return text
        raise UnsupportedError(f"{brief(text)} could not be loaded: {base} does not read it back")
    field, scalars = finite.field, finite.coordinates(x)
    for c in () if base.exact else filter(None, scalars):
        limits.check("the exponent of a number", abs(field.size(c)) / 3.32, limits.EXPONENT)
    return list(map(field.format, scalars))


def decode_element(base: SkewField[E], item: Json) -> E:
    """An element, given as text, as a number or by its coordinates."""
    finite: FiniteDimensional[E] | None = offered(base, FiniteDimensional)
    if finite is None or not isinstance(item.value, list):
        return item.call(base, item.expect(str))
    entries = item.entries(finite.dimension)
    scalars = [c.call(read_scalar, finite.field, c.expect(str)) for c in entries]
    return finite.from_coordinates(scalars)


def _record(field: object) -> _Record:
    """The record of a field, commutative or not. A subclass of the user's has none."""
    match field:
        case _ if not twists.is_built_in(field):
            pass
        case RationalField():
            return {"backend": _BACKENDS[type(field)]}
        case RealField():
            record: _Record = {"backend": _BACKENDS[type(field)]}
            record["tolerance"] = field.format(field.tolerance)
            return record | ({"precision": field.precision} if type(field) is BigFloats else {})
        case QuaternionAlgebra():
            centre = _record(field.field)
            squares: _Record = {"a": field.field.format(field.a), "b": field.field.format(field.b)}
            if type(field.field) in _BACKENDS:
                return {"backend": centre["backend"]} | squares | centre
            return {"backend": "quaternions", "field": centre} | squares
        case GroundRing():
            return {"backend": "field", "field": _record(field.field)}
        case Complexes():
            return {"backend": "complexes", "field": _record(field.field)}
        case skewinterp.FiniteField():
            record = {"backend": "finite", "characteristic": written(field.characteristic)}
            record["modulus"] = list(map(written, field.modulus))
            if field.given_primitive is not None:
                record["primitive_element"] = written(field.given_primitive)
            return record | ({"backend": "named_finite", "name": field.name} if field.name else {})
        case skewinterp.NumberField():
            return {"backend": "number_field", "modulus": field.modulus}
        case skewinterp.RationalFunctions():
            ground, names = _record(field.domain.ground), list(field.indeterminates)
            if len(names) == 1:
                return {"backend": "rational_functions", "field": ground, "name": field.name}
            return {"backend": "function_tower", "field": ground, "names": names}
        case skewinterp.FractionField():
            return {"backend": "fractions", "polynomials": _ring_record(field.polynomials)}
        case _:
            from skewinterp.rings.finite.extension import PrimeField

            if isinstance(field, PrimeField):
                return {"backend": "prime", "characteristic": written(field.characteristic)}
    raise UnsupportedError(f"no record rebuilds {field}")


def _map_record(base: SkewField[Scalar], function: object) -> _Record:
    """The record of a twist or a derivation."""
    from skewinterp.rings.commutative import number_fields, operators
    from skewinterp.rings.finite.field import Frobenius

    match function if twists.is_built_in(function) else None:
        case Frobenius(power=power) | operators.FunctionFrobenius(power=power):
            return {"frobenius": power}
        case twists.InnerAutomorphism(unit=x) | twists.InnerDerivation(element=x):
            return {"inner": _encode_element(base, x)}
        case ComplexConjugation():
            return {"conjugation": True}
        case number_fields.Automorphism(image=image):
            return {"automorphism": _encode_element(base, image)}
        case operators.Differentiation(factor=factor):
            return {"derivation": str(factor)}
        case operators.Substitution() as substitution:
            method, argument = substitution.recipe()
            return {method: str(argument)}
        case twists.LinearMap(images=images):
            return {"images": [_encode_element(base, image) for image in images]}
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


def _decode_field(item: Json) -> _AnyField:
    """The commutative field of a record."""
    name = item.member("backend").expect(str)
    match name:
        case "prime":
            return item.call(_finite_field, item.member("characteristic").integer(), (0, 1)).field
        case "finite" | "named_finite":
            modulus = [c.integer() for c in item.member("modulus").entries()]
            p = item.member("characteristic").integer()
            primitive = given.integer() if (given := item.get("primitive_element")) else None
            generator = None if name == "finite" else item.member("name").expect(str)
            return item.call(_finite_field, p, modulus, primitive, generator)
        case "complexes":
            return item.call(Complexes, _decode_field(item.member("field")))
        case "number_field":
            return item.call(_number_field, item.member("modulus").expect(str))
        case "rational_functions" | "function_tower":
            tower = name == "function_tower"
            names = item.member("names").entries() if tower else [item.member("name")]
            ground = _decode_field(item.member("field"))
            return item.call(_function_field, ground, [entry.expect(str) for entry in names])
    usual = item.call(backend, name).field
    options: _Record = {}
    if isinstance(usual, BigFloats) and (precision := item.get("precision")):
        options["precision"] = precision.integer()
    if usual.tolerance is not None and (tolerance := item.get("tolerance")):
        options["tolerance"] = tolerance.expect(str)
    return item.call(lambda: type(usual)(**options))


def _decode_base(item: Json) -> SkewField[Scalar] | Field[Scalar]:
    """The ring of coefficients of a record, or its bare ground field."""
    name = item.member("backend").expect(str)
    if name == "custom":
        raise item.error(
            "this was saved from a backend or a map of your own; pass that ring to load()"
        )
    if name == "fractions":
        return item.call(skewinterp.FractionField, decode_ring(item.member("polynomials")))
    if name != "quaternions" and name not in FIELDS:
        return _decode_field(item.member("field") if name == "field" else item)
    field = _decode_field(item if name in FIELDS else item.member("field"))
    a, b = (item.member(key, "-1").expect(str) for key in "ab")
    return item.call(QuaternionAlgebra, field, a, b)


def _decode_map(base: SkewField[Scalar], ring: Json, role: str) -> _Map | None:
    """The "twist" or the "derivation" in the record of a ring, if it has one."""
    if (item := ring.get(role)) is None:
        return None
    makers = _map_makers(base)
    known = [*(name for name in makers if name in _METHODS), "inner", "images"]
    keys = [key for key, member in item.expect(dict).items() if member.value not in (None, False)]
    if len(keys) != 1 or keys[0] not in known:
        raise item.error(f"a map of {base} has just one of the keys {', '.join(known)}")
    key, given = keys[0], item.member(keys[0])
    if key == "conjugation":
        return makers[key]()
    if key == "images":
        finite = given.call(protocols.require, base, FiniteDimensional, "a map by its images")
        entries = given.entries(finite.dimension)
        return twists.LinearMap(finite, tuple(decode_element(base, image) for image in entries))
    argument = given.integer() if key == "frobenius" else decode_element(base, given)
    return given.call(makers[_INNER_MAPS[role] if key == "inner" else key], argument)


def decode_ring(item: Json) -> Ring:
    """The ring of a record, or of a name."""
    if isinstance(item.value, str):
        return item.call(named_ring, item.value)
    for key, member in item.expect(dict).items():
        if isinstance(member.value, dict) and key not in ("field", "polynomials", *_INNER_MAPS):
            raise member.error(f'unknown key {brief(key, 40)!r}; write "twist" or "derivation"')
    base = item.call(coefficient_ring, _decode_base(item))
    twist, derivation = (_decode_map(base, item, role) for role in _INNER_MAPS)
    variable = item.member("variable", "z").expect(str)
    return item.call(PolynomialRing, base, twist, derivation, variable)
