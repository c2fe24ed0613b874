"""Objects to the JSON of format 1."""

from typing import Any

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.algorithms.interpolation.solutions import SolutionSet
from skewinterp.errors import CoercionError, LimitError
from skewinterp.notation import brief
from skewinterp.notation.reading import MAX_EXPONENT
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.twists import InnerAutomorphism, InnerDerivation
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.finite.field import FiniteField, Frobenius
from skewinterp.rings.protocols import FiniteDimensional
from skewinterp.rings.quaternions import QuaternionAlgebra

FORMAT = 1

Saved = Problem[Any] | Polynomial[Any] | SolutionSet[Any]


def encode_element(base: FiniteDimensional[Any], x: Any) -> list[str]:
    """The coordinates as text."""
    field, scalars = base.field, base.coordinates(x)
    if not base.exact and any(c and abs(field.size(c)) > 3.32 * MAX_EXPONENT for c in scalars):
        raise LimitError(f"a number with an exponent beyond {MAX_EXPONENT:,} could not be loaded")
    return list(map(field.format, scalars))


def encode_polynomial(f: Polynomial[Any]) -> list[list[str]]:
    """The coefficients, lowest first."""
    return [encode_element(f.ring.core.require_coordinates("a file"), c) for c in f.coefficients]


def _base(base: FiniteDimensional[Any]) -> dict[str, Any]:
    if type(base) is FiniteField:
        p, modulus = base._modulus
        return {"backend": "finite", "characteristic": str(p), "modulus": list(map(str, modulus))}
    field = base.field
    name = next((name for name, kind in FIELDS.items() if type(field) is kind), None)
    if name is None or type(base) is not QuaternionAlgebra:
        return {"backend": "custom", "name": repr(base)}
    record: dict[str, Any] = {"backend": name, "a": field.format(base.a), "b": field.format(base.b)}
    if not base.exact:
        record["tolerance"] = field.format(field.tolerance)
    if hasattr(field, "precision"):
        record["precision"] = field.precision
    return record


def _map(base: FiniteDimensional[Any], function: Any) -> dict[str, Any]:
    if isinstance(function, Frobenius):
        return {"frobenius": function.power}
    if isinstance(function, InnerAutomorphism):
        return {"inner": encode_element(base, function.unit)}
    if isinstance(function, InnerDerivation):
        return {"inner": encode_element(base, function.element)}
    return {"images": [encode_element(base, function(e)) for e in base.basis()]}


def envelope(kind: str, ring: OreRing[Any]) -> dict[str, Any]:
    """The keys with which every document begins."""
    base = ring.core.require_coordinates("a file")
    maps = {"twist": ring.twist, "derivation": ring.derivation}
    record = _base(base) | {key: _map(base, f) for key, f in maps.items() if f is not None}
    return {"format": FORMAT, "kind": kind, "ring": record}


def encode(value: Saved) -> dict[str, Any]:
    """A problem, a polynomial or a solution set as a document."""
    if isinstance(value, Polynomial):
        return envelope("polynomial", value.ring) | {"polynomial": encode_polynomial(value)}
    if isinstance(value, SolutionSet):
        return envelope("solutions", value.ring) | {
            "size": value.size,
            "dimension": value.dimension,
            "has_shifts": value._parts.has_shifts,
            "polynomial": encode_polynomial(value.polynomial),
            "basis": list(map(encode_polynomial, value.basis)),
            "left_minimal": encode_polynomial(value.left_minimal),
            "right_minimal": encode_polynomial(value.right_minimal),
        }
    if not isinstance(value, Problem):
        raise CoercionError(
            f"only a Problem, Polynomial or SolutionSet is saved, not {brief(value)}"
        )
    shifts = [(a, b, shift) for (a, b), shift in value.shifts]
    lists: dict[str, Any] = {"left": value.left, "right": value.right, "shifts": shifts}
    return envelope("problem", value.ring) | {
        key: [
            [encode_element(value.ring.core.require_coordinates("a file"), x) for x in entry]
            for entry in entries
        ]
        for key, entries in lists.items()
    }
