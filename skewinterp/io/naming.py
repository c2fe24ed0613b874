"""Rings by short names, for files and the command line: "QQ(t)[D; d/dt]", "GF(2^8)"."""

import re
from collections.abc import Callable

from skewinterp.errors import CoercionError, InputError, LimitError
from skewinterp.io.text_files import located
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import PolynomialRing, inner_automorphism, inner_derivation
from skewinterp.rings.backends import FIELDS, backend
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.commutative.complexes import Complexes
from skewinterp.rings.commutative.number_fields import NumberField
from skewinterp.rings.commutative.rational_functions import RationalFunctions
from skewinterp.rings.fields import BigFloats, Floats, GMPRationals
from skewinterp.rings.finite.field import FiniteField, checked_modulus
from skewinterp.rings.protocols import Field, Scalar, SkewField
from skewinterp.rings.quaternions import QuaternionAlgebra

Base = SkewField[Scalar]
Map = Callable[[Scalar], Scalar]

MAX_NAME = 100_000
MAX_ORDER_BITS = 4096

_SIGNS = str.maketrans({"ℚ": "QQ", "ℝ": "RR", "ℂ": "CC", "ℍ": "H", "↦": "->", "→": "->"})
_CALL = re.compile(r"(\w+) *(?:\((.*)\))?")
_METHODS = "frobenius", "conjugation", "automorphism", "shift", "scaling", "derivation"
_EXAMPLES = f"{', '.join(FIELDS)}, QQ, RR, CC(200), GF(2^8), QQ(t), QQ[a]/(a^2 - 5) or H(QQ, -1, 3)"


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


def _whole(text: str) -> int:
    if not re.fullmatch(r" *-?[0-9]{1,600} *", text):
        raise InputError(f"expected a whole number, not {brief(text, 40)!r}")
    return int(text)


def _prime_power(text: str) -> tuple[int, int]:
    import gmpy2

    root, *exponent = map(_whole, re.split(r"\^|\*\*", text, maxsplit=1))
    p, m = root, exponent[0] if exponent else 1
    if p.bit_length() * m > 2 * MAX_ORDER_BITS or (m > 0 and p**m > 2**MAX_ORDER_BITS):
        raise LimitError(f"the order of the field exceeds the limit of {MAX_ORDER_BITS:,} bits")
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
    import galois

    try:
        return list(galois.conway_poly(p, m).coeffs.tolist()[::-1])
    except LookupError:
        raise InputError(
            f"GF({p}^{m}) has no standard modulus; name one, as in GF({p})[x]/(x^{m} + …)"
        ) from None


def _quotient(field: Field[Scalar] | Base, name: str, modulus: str) -> Base:
    if isinstance(field, GMPRationals):
        RationalFunctions(field, name)(modulus)  # It must be written in that name.
        return NumberField(modulus)
    if not isinstance(field, FiniteField) or field.dimension > 1:
        raise InputError(f"a modulus goes with QQ or a prime field, not with {field}")
    top, bottom = RationalFunctions(field, name)(modulus).coefficient_lists()
    if len(top) * field.characteristic.bit_length() > 2 * MAX_ORDER_BITS + 2:
        raise LimitError(f"the order of the field exceeds the limit of {MAX_ORDER_BITS:,} bits")
    return FiniteField(checked_modulus(field.characteristic, top if len(bottom) == 1 else []))


def _field(text: str) -> Field[Scalar] | Base:
    if text == "QQ":
        return GMPRationals()
    if match := re.fullmatch(r"(RR|CC)(?:\(([0-9 ]+)\))?", text):
        reals = BigFloats(_whole(match[2])) if match[2] else Floats()
        return reals if match[1] == "RR" else Complexes(reals)
    if match := re.fullmatch(r"GF\(([^()]*)\)", text):
        p, m = _prime_power(match[1])
        return FiniteField(checked_modulus(p, _conway(p, m)))
    ground = r"(QQ|GF\([^()]*\)) *"
    if match := re.fullmatch(ground + r"\[ *(\w+) *\] */ *\((.*)\)", text):
        return _quotient(_field(match[1]), match[2], match[3])
    if match := re.fullmatch(ground + r"\( *([^\W\d]\w*) *\)", text):
        if match.groups() == ("QQ", "i"):
            return Complexes(GMPRationals())
        if re.fullmatch(r"sqrt[0-9]+", match[2]) and match[1] == "QQ":
            return NumberField(f"{match[2]}^2 - {match[2][4:]}")
        return RationalFunctions(_field(match[1]), match[2])
    raise InputError(f"unknown backend or ring {brief(text, 60)!r}; write a name like {_EXAMPLES}")


def _base(text: str) -> Base:
    if text in FIELDS:
        return backend(text)
    if (call := _CALL.fullmatch(text)) is None or call[1] != "H":
        return coefficient_ring(_field(text))
    ground, *squares = _parts(call[2] or "QQ")
    if len(squares) not in (0, 2):
        raise InputError("quaternions are H(FIELD), or H(FIELD, a, b) with i² = a and j² = b")
    field: Scalar = FIELDS[ground]() if ground in FIELDS else _field(ground)
    return QuaternionAlgebra(field.field if isinstance(field, FiniteField) else field, *squares)


def _substitution(base: Base, name: str, image: str) -> Map:
    if isinstance(base, NumberField) and name == base.name:
        return base.automorphism(image)
    if isinstance(base, RationalFunctions) and name == base.name:
        x, t = base(image), base.gen()
        for step, make in (x - t, base.shift), (x / t, base.scaling):
            if all(len(f) < 2 for f in step.coefficient_lists()):
                return make(step)
        raise InputError(f"the image must be {name} + h or q*{name}, with a constant h or q")
    raise InputError(f"{base} has no generator {name!r} that could be sent elsewhere")


def _map(base: Base, text: str) -> tuple[str, Map]:
    """The role of a map, "twist" or "derivation", and the map."""
    if match := re.fullmatch(r"(\w+) *\|?-> *(.*)", text):
        return "twist", _substitution(base, match[1], match[2])
    if isinstance(base, RationalFunctions) and text.endswith(own := f"d/d{base.name}"):
        factor = text.removesuffix(own).rstrip(" *")
        return "derivation", base.derivation(base(f"{factor}*1") if factor else 1)
    name, argument = call.groups() if (call := _CALL.fullmatch(text)) else ("", None)
    name = name.lower()
    role = "derivation" if name.endswith("derivation") else "twist"
    inner: dict[str, Callable[[Scalar], Map]] = {
        "inner_automorphism": inner_automorphism,
        "inner_derivation": inner_derivation,
    }
    offered = [method for method in _METHODS if hasattr(base, method)]
    if name not in (*inner, *offered):
        offered += [f"d/d{base.name}"] if isinstance(base, RationalFunctions) else []
        raise InputError(
            f"unknown map {brief(text, 60)!r}; {base} has {', '.join([*offered, *inner])}"
        )
    if not argument and name in (*inner, "automorphism", "scaling"):
        raise InputError(f"{name} needs an element in parentheses")
    if argument and name == "conjugation":
        raise InputError("conjugation takes no argument")
    if name in inner:
        return role, inner[name](base(argument))
    arguments = [_whole(argument) if name == "frobenius" else argument] if argument else []
    return role, getattr(base, name)(*arguments)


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
    """
    if not isinstance(name, str):
        raise CoercionError(f'expected the name of a ring, such as "QQ(t)", not {quoted(name)}')
    if len(name) > MAX_NAME:
        raise LimitError(f"the name of a ring exceeds the limit of {MAX_NAME:,} characters")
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
    return PolynomialRing(
        base, maps.get("twist"), maps.get("derivation"), variable or inside[0] or "z"
    )
