"""From pairs and weights, as users give them, to `Samples` and back."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import cast

from skewinterp.algorithms.conditions.problem import Conditions, Problem
from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, quoted
from skewinterp.polynomial import OreRing
from skewinterp.rings.foreign import is_collection, take_in
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.samples import Samples


def scalar(ring: OreRing[E], value: object, what: str) -> Scalar:
    """`value` as a non-negative scalar of the ground field."""
    base = ring.core.require_coordinates("least squares")
    x = base(value)
    s = base.coordinates(x)[0]
    if x != base.scalar(s) or s < base.field(0):
        raise InputError(f"{what} must be real and not negative, and {brief(x)} is not")
    return s


def listed(given: Iterable[object], what: str) -> Sequence[object]:
    """A collection that can be counted, and read twice. Arrays and frames stay as they are."""
    if not is_collection(given):
        raise CoercionError(f"expected {what}, not {quoted(given)}")
    if hasattr(given, "shape"):
        return cast(Sequence[object], given)
    return list(given.items() if isinstance(given, Mapping) else given)


def read_samples(
    ring: OreRing[E], left: Conditions, right: Conditions, weights: Iterable[object] | None
) -> Samples:
    """Take in and check the data of a fit."""
    left = listed(left, "the left samples as a mapping or as pairs")
    right = listed(right, "the right samples as a mapping or as pairs")
    if isinstance(weights, Mapping | Set):
        raise CoercionError(f"expected the weights in order, left ones first, not {brief(weights)}")
    weights = None if weights is None else listed(weights, "a weight for each sample")
    count, shortcuts = len(left) + len(right), ring.core.shortcuts
    if not count:
        raise InputError("a fit needs at least one sample")
    if weights is not None and len(weights) != count:
        raise InputError(f"expected one weight for each of {count} samples, not {len(weights)}")
    if shortcuts.pays("read_samples", count) and (
        samples := shortcuts.read_samples(left, right, weights)
    ):
        return samples
    samples = samples_of(Problem(ring, left, right))
    if weights is None:
        return samples
    scalars = take_in(lambda w: scalar(ring, w, "a weight"), weights)
    if max(scalars) == scalar(ring, 0, "zero"):
        raise InputError("all weights are zero")
    return replace(samples, weights=scalars)


def samples_of(problem: Problem[E]) -> Samples:
    """The left and right values of a problem."""
    rows = problem.left + problem.right
    return Samples([node for node, _ in rows], [value for _, value in rows], len(problem.left))


def problem_of(ring: OreRing[E], samples: Samples) -> Problem[E]:
    """The inverse of `samples_of`."""
    rows = list(zip(*map(ring.base.elements, (samples.nodes, samples.values)), strict=True))
    return Problem(ring, rows[: samples.left], rows[samples.left :])
