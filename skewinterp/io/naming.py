"""Rings by short names, for files and the command line: "QQ(q)(t)[S; t -> q*t]", "GF(2^8)".

    ring   = base ["[" variable (";" map)* "]"]
    base   = backend | field | "H" ["(" field ["," a "," b] ")"]
    field  = ground ["[" name "]/(" modulus ")"] ("(" name ("," name)* ")")*
    ground = "QQ" | ("RR" | "CC") ["(" bits ")"] | "GF(" order ["," name] ")"

docs/files.md lists the maps. The module of a kind of ring is imported only when a name asks for it,
so that the command line starts quickly.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from skewinterp import limits
from skewinterp.errors import CoercionError, InputError, warn
from skewinterp.io.text_files import located
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import PolynomialRing, inner_automorphism, inner_derivation
from skewinterp.polynomial.twists import is_built_in
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.fields import BigFloats, Floats, GMPRationals
from skewinterp.rings.protocols import Scalar, SkewField
from skewinterp.rings.quaternions import QuaternionAlgebra

Base = SkewField[Scalar]
Map = Callable[[Scalar], Scalar]

_SIGNS = str.maketrans({"ℚ": "QQ", "ℝ": "RR", "ℂ": "CC", "ℍ": "H", "↦": "->", "→": "->"})
_CALL = re.compile(r"(\w+) *(?:\((.*)\))?")
_NAME = r" *[^\W\d]\w* *"
_EXAMPLES = f"{', '.join(FIELDS)}, QQ, RR, CC(200), GF(2^8), QQ(t), QQ[a]/(a^2 - 5) or H(QQ, -1, 3)"

_METHODS = {
    "frobenius": "optional",
    "conjugation": "none",
    "automorphism": "required",
    "shift": "optional",
    "scaling": "required",
    "substitution": "required",
    "derivation": "optional",
}
"""The methods by which fields make their maps, and whether each takes an argument."""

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


def _integer(text: str) -> int:
    if not re.fullmatch(r" *-?[0-9]{1,600} *", text):
        raise InputError(f"expected a whole number, not {brief(text, 40)!r}")
    return int(text)


def _prime_power(text: str) -> tuple[int, int]:
    """The p and m of an order that is written as p^m, or as any other power."""
    import gmpy2

    root, *exponent = map(_integer, re.split(r"\^|\*\*", text, maxsplit=1))
    p, m = root, exponent[0] if exponent else 1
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
        import flint

        return list(map(int, flint.fq_default_ctx(p, m, fq_type="FQ_NMOD").modulus().coeffs()))
    if p < 2**17:  # Lübeck's table, which galois holds, has no larger primes.
        import galois

        with suppress(LookupError):
            return list(galois.conway_poly(p, m).coeffs.tolist()[::-1])
    raise InputError(f"GF({p}^{m}) has no standard modulus; name one, as in GF({p})[x]/(x^{m} + …)")


def finite_field(
    p: int, modulus: Sequence[int], primitive: int | None = None, name: str | None = None
) -> Scalar:
    """The `FiniteField` with this modulus, if it is within the limits."""
    from skewinterp.rings.finite.field import FiniteField, checked_modulus

    limits.check_finite_field(p, max(1, len(modulus) - 1))
    return FiniteField(checked_modulus(p, modulus), primitive, name)


def number_field(modulus: str, name: str | None = None) -> Scalar:
    """The `NumberField` with this modulus, if it is within the limits.

    The modulus must be written in the generator `name`, if that is given.
    """
    from skewinterp.rings.commutative.number_fields import NumberField

    letters = re.search(r"(?:(?<![0-9.])|(?![eE][-+]?[0-9]))[^\W\d_]\w*", modulus)
    name = name or (letters[0] if letters else "a")
    top, _ = function_field(GMPRationals(), [name])(modulus).coefficient_lists()
    limits.check_number_field(len(top) - 1, max((c.bit_length() for c in top), default=0))
    return NumberField(modulus)


def function_field(field: Scalar, names: Sequence[str]) -> Scalar:
    """The tower of `RationalFunctions` over `field`, with the innermost variable first."""
    from skewinterp.rings.commutative.rational_functions import RationalFunctions

    limits.check("the number of variables", len(names), limits.TEXT_DEPTH)
    for name in names:
        field = RationalFunctions(field, name)
    return field


def complexes(field: Scalar) -> Scalar:
    """`Complexes` over `field`."""
    from skewinterp.rings.commutative.complexes import Complexes

    return Complexes(field)


def _quotient(field: Scalar, name: str, modulus: str, in_tower: bool) -> Scalar:
    """field[name]/(modulus)."""
    if isinstance(field, GMPRationals):
        return number_field(modulus, name)
    if field.dimension > 1:
        raise InputError(f"a modulus goes with QQ or a prime field, not with {field}")
    top, bottom = function_field(field, [name])(modulus).coefficient_lists()
    field = finite_field(field.characteristic, top if len(bottom) == 1 else [])
    # On its own, such a field has always read and printed its elements as numbers.
    return field.named(name) if in_tower and field.dimension > 1 else field.with_alias(name)


def _ground(text: str, in_tower: bool = False) -> Scalar:
    """A field without variables."""
    if text == "QQ":
        return GMPRationals()
    if match := re.fullmatch(r"(RR|CC)(?:\(([0-9 ]+)\))?", text):
        reals = BigFloats(_integer(match[2])) if match[2] else Floats()
        return reals if match[1] == "RR" else complexes(reals)
    if match := re.fullmatch(rf"GF\(([^(),]*)(?:,({_NAME}))?\)", text):
        p, m = _prime_power(match[1])
        return finite_field(p, _conway(p, m), name=match[2] and match[2].strip())
    if match := re.fullmatch(r"(QQ|GF\([^()]*\)) *\[ *(\w+) *\] */ *\((.*)\)", text):
        return _quotient(_ground(match[1]), match[2], match[3], in_tower)
    raise InputError(f"unknown backend or ring {brief(text, 60)!r}; write a name like {_EXAMPLES}")


def _field(text: str) -> Scalar:
    """A ground field, with the names in parentheses after it adjoined in turn."""
    names: list[str] = []
    while len(names) <= limits.TEXT_DEPTH:
        head, _, tail = text.rpartition("(")
        is_list = re.fullmatch(rf"{_NAME}(,{_NAME})*\)", tail)
        if not (is_list and head.rstrip().endswith(("QQ", "RR", "CC", ")"))):
            break
        text, names = head.rstrip(), [*_parts(tail[:-1]), *names]
    limits.check("the number of variables", len(names), limits.TEXT_DEPTH)
    field = _ground(text, in_tower=bool(names))
    if text == "QQ" and names[:1] == ["i"]:
        field, names = complexes(field), names[1:]
    elif text == "QQ" and names and re.fullmatch("sqrt[0-9]+", names[0]):
        field, names = number_field(f"{names[0]}^2 - {names[0][4:]}"), names[1:]
    for name in names:
        if re.fullmatch("[iI]|(sqrt|cbrt|zeta)_?[0-9]+", name):
            message = (
                f"{name} is an indeterminate here, as t is in QQ(t). For an algebraic number write "
                "QQ(i) or QQ(sqrt5), or give its modulus, as in GF(7)[i]/(i^2 + 1)"
            )
            warn(UserWarning(message))
    return function_field(field, names) if names else field


def _base(text: str) -> Base:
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


def _assignment(base: Scalar, name: str, image: str) -> Map:
    """The twist name -> image."""
    method = {"NumberField": "automorphism", "RationalFunctions": "substitution"}
    if class_name(base) not in method or name != base.name:
        raise InputError(
            f"{base} has no generator {name!r} that could be sent elsewhere: only that of a number "
            "field can, or the last variable of rational functions"
        )
    return named_map(base, method[class_name(base)], image)


def _multiple_of_derivative(base: Scalar, factor: str) -> Map:
    """The derivation factor*d/dt."""
    product = f"{factor}*" if factor.strip("-") else factor
    if base(f"{product}0"):
        raise InputError(f"put a sum before d/d{base.name} in parentheses")
    return named_map(base, "derivation", base(f"{product}1"))


def offered_maps(base: Scalar) -> list[str]:
    """The methods by which `base` makes maps."""
    methods = [method for method in _METHODS if hasattr(base, method)]
    return [method for method in methods if method != "frobenius" or base.characteristic]


def named_map(base: Scalar, method: str, *arguments: object) -> Map:
    """Call one of the `offered_maps`."""
    function: Map = getattr(base, method)(*arguments)
    return function


def _map(base: Scalar, text: str) -> tuple[str, Map]:
    """The role of a map, "twist" or "derivation", and the map."""
    if match := re.fullmatch(r"(\w+) *\|?-> *(.*)", text):
        return "twist", _assignment(base, match[1], match[2])
    derivative = [f"d/d{base.name}"] if class_name(base) == "RationalFunctions" else []
    if derivative and text.endswith(derivative[0]):
        factor = text.removesuffix(derivative[0]).rstrip(" *")
        return "derivation", _multiple_of_derivative(base, factor)
    name, argument = call.groups() if (call := _CALL.fullmatch(text)) else ("", None)
    name, offered = name.lower(), offered_maps(base)
    role = "derivation" if name.endswith("derivation") else "twist"
    inner: dict[str, Callable[[Scalar], Map]] = {
        "inner_automorphism": inner_automorphism,
        "inner_derivation": inner_derivation,
    }
    if name not in (*inner, *offered):
        known = ", ".join([*offered, *derivative, *inner])
        raise InputError(f"unknown map {brief(text, 60)!r}; {base} has {known}")
    if not argument and _METHODS.get(name, "required") == "required":
        raise InputError(f"{name} needs an element in parentheses")
    if argument and _METHODS.get(name) == "none":
        raise InputError(f"{name} takes no argument")
    if name in inner:
        return role, inner[name](base(argument))
    arguments = [_integer(argument) if name == "frobenius" else argument] if argument else []
    return role, named_map(base, name, *arguments)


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
    ring = PolynomialRing(
        base, maps.get("twist"), maps.get("derivation"), variable or inside[0] or "z"
    )
    if not maps:
        _warn_of_missing_map(base, ring.variable)
    return ring
