"""Objects to the JSON of format 1."""

from collections.abc import Iterable, Sequence

from skewinterp.algorithms.conditions.problem import Problem
from skewinterp.algorithms.interpolation.fit import Fit
from skewinterp.algorithms.interpolation.solutions.solution_set import SolutionSet
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.errors import CoercionError
from skewinterp.io.elements import Written
from skewinterp.io.elements import encode_element as encode_element
from skewinterp.io.elements import encode_polynomial as encode_polynomial
from skewinterp.io.ring_records import Record, Ring, encode_ring
from skewinterp.notation import brief
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import Scalar

FORMAT = 1

Saved = (
    Problem[Scalar] | Polynomial[Scalar] | SolutionSet[Scalar] | NewtonForm[Scalar] | Fit[Scalar]
)


def envelope(kind: str, ring: Ring) -> Record:
    """The keys with which every document begins."""
    return {"format": FORMAT, "kind": kind, "ring": encode_ring(ring)}


def _rows(ring: Ring, rows: Iterable[Sequence[Scalar]]) -> list[list[Written]]:
    return [[encode_element(ring.base, x) for x in row] for row in rows]


def _conditions(problem: Problem[Scalar]) -> Record:
    ring, shifts = problem.ring, [(a, b, shift) for (a, b), shift in problem.shifts]
    return {
        "left": _rows(ring, problem.left),
        "right": _rows(ring, problem.right),
        "shifts": _rows(ring, shifts),
    }


def encode(value: Saved) -> Record:
    """Anything that can be saved, as a document."""
    if isinstance(value, Polynomial):
        return envelope("polynomial", value.ring) | {"polynomial": encode_polynomial(value)}
    if isinstance(value, Problem):
        return envelope("problem", value.ring) | _conditions(value)
    if isinstance(value, NewtonForm):
        ring = value.ring
        steps = [[side, *_rows(ring, [[node, c]])[0]] for side, node, c in value.steps]
        scale = encode_element(ring.base, value.scale)
        return envelope("newton_form", ring) | {"scale": scale, "steps": steps}
    if isinstance(value, Fit):
        field, weights = value.ring.core.require_coordinates("a fit").field, value.weights
        return envelope("fit", value.ring) | {
            "degree": value.degree,
            "residual": value.residual,
            **_conditions(value.problem),
            "weights": weights and [field.format(field(w)) for w in weights],
        }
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
    raise CoercionError(
        f"only a Problem, Polynomial, SolutionSet, NewtonForm or Fit is saved, not {brief(value)}"
    )
