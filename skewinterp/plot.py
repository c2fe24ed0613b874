"""Pictures of conjugacy classes, polynomials and fits. They need the extra `plot` (Matplotlib).

Each function draws on `ax`, or on a new figure, and returns the axes.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from skewinterp import Fit, Interpolation, NewtonForm, Zeros
from skewinterp.algorithms.interpolation.reduction import reduce
from skewinterp.algorithms.problem import Problem, conditions_of
from skewinterp.algorithms.rounding import value_scales
from skewinterp.errors import InconsistentError
from skewinterp.notation import brief
from skewinterp.polynomial import Polynomial, PolynomialRing
from skewinterp.rings.fields import Floats
from skewinterp.rings.protocols import E, FiniteDimensional, SkewField
from skewinterp.rings.quaternions import Quaternion, QuaternionAlgebra
from skewinterp.rings.shortcuts import SIDES, Side

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_components", "plot_fit", "plot_nodes", "plot_zeros"]

Point = tuple[float, float]
Labelled = Sequence[tuple[Point, str]]
Series = tuple[str, str, list[float]]

_HOLLOW = {"facecolors": "none", "linewidths": 1.5}
_STYLES: dict[str, dict[str, Any]] = {
    "left node": {"marker": 8, "color": "#0072b2", "s": 60},
    "right node": {"marker": 9, "color": "#e69f00", "s": 60},
    "pair": {"marker": "o", "edgecolors": "#009e73", "s": 420, **_HOLLOW},
    "conflict": {"marker": "s", "edgecolors": "#d7191c", "s": 420, **_HOLLOW},
    "isolated zero": {"marker": "o", "color": "black", "s": 25},
    "sphere of zeros": {"marker": "o", "edgecolors": "#cc79a7", "s": 150, **_HOLLOW},
}


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "plots need Matplotlib: install skewinterp with the extra [plot]"
        ) from error
    return pyplot.subplots(layout="constrained")[1]


def _legend(ax: Axes, **style: Any) -> Axes:
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, **style)
    return ax


def _point(x: Quaternion) -> Point:
    return Floats()(x.real), Floats()(abs(x.imag))


def _half_plane(ax: Axes | None, marks: Labelled, notes: Labelled) -> Axes:
    """Draw the `marks`, by their labels, in the (Re, |Im|) half-plane, where a class is a point."""
    ax = _axes(ax)
    ax.axhline(0, color="0.6", linewidth=0.8, zorder=0)
    for label, style in _STYLES.items():
        if points := [point for point, own in marks if own == label]:
            xs, ys = zip(*points, strict=True)
            ax.scatter(xs, ys, label=label, **style)
    for point, note in notes:
        ax.annotate(note, point, xytext=(13, 6), textcoords="offset points", fontsize="small")
    ax.set(xlabel="Re", ylabel="|Im|")
    ax.margins(0.15)
    return _legend(ax, labelspacing=1.2, markerscale=0.8) if marks else ax


def plot_nodes(
    problem: Problem[Quaternion] | Interpolation[Quaternion], ax: Axes | None = None
) -> Axes:
    """The nodes by class in the (Re, |Im|) half-plane, with all pairs and conflicts marked."""
    problem = problem.problem if isinstance(problem, Interpolation) else problem
    base = problem.ring.core.require_quaternions("a picture of classes")
    conditions, marks, notes = conditions_of(problem), [], []
    for group in base.classes([c.node for c in conditions]):
        members = [conditions[n] for n in group]
        point, counts = _point(members[0].node), Counter(sorted(c.side for c in members))
        marks += [(point, f"{side} node") for side in counts]
        try:
            marks += [(point, "pair")] * len(reduce(problem.ring, members).pairs)
        except InconsistentError:
            marks.append((point, "conflict"))
        if max(counts.values()) > 1:
            notes.append((point, ", ".join(f"{n} {side}" for side, n in counts.items())))
    return _half_plane(ax, marks, notes)


def plot_zeros(found: Zeros[Quaternion], ax: Axes | None = None) -> Axes:
    """The result of `zeros` in the (Re, |Im|) half-plane, with multiplicities."""
    marks = [(_point(x), "isolated zero") for x in found.isolated]
    for norm, minus_trace, _ in (x.coefficients for x in found.spherical):
        real = minus_trace / -2
        marks.append(((float(real.real), math.sqrt(abs(norm - real * real))), "sphere of zeros"))
    usual = [1] * len(found.isolated) + [2] * len(found.spherical)
    counted = zip(marks, found.multiplicities.values(), usual, strict=True)
    notes = [(point, f"×{count}") for (point, _), count, least in counted if count > least]
    return _half_plane(ax, marks, notes)


def _components(base: FiniteDimensional[E], values: Iterable[E]) -> Iterator[Series]:
    """The name, the colour and the floats of each coordinate."""
    columns = zip(*map(base.coordinates, values), strict=True)
    for n, (e, column) in enumerate(zip(base.basis(), columns, strict=True)):
        yield str(e), f"C{n}", list(map(float, column))


def _segment(base: SkewField[E], start: object, end: object, count: int) -> list[E]:
    """The nodes that divide the line from `start` to `end` into `count` equal parts."""
    a, b = base.convert(start), base.convert(end)
    return [a + base.scalar(Fraction(n, count)) * (b - a) for n in range(count + 1)]


def plot_components(
    f: Polynomial[Quaternion] | Fit[Quaternion] | NewtonForm[Quaternion],
    start: object,
    end: object,
    *,
    side: Side,
    ax: Axes | None = None,
) -> Axes:
    """The four components of f's values on `side`, along the line from `start` to `end`."""
    base = f.ring.core.require_quaternions("a picture of components")
    if isinstance(f, Polynomial) and isinstance(base, QuaternionAlgebra):
        floats = QuaternionAlgebra(Floats(), base.a, base.b)
        rounded, probes = PolynomialRing(floats).convert(f), _segment(floats, start, end, 7)
        largest = floats.largest(rounded.evaluate_many(probes, side=side))
        # Floats are faster, and serve unless the terms cancel by more than 30 of their 53 bits.
        if max(value_scales(rounded, probes)) < largest + 30:
            base, f = floats, rounded
    nodes = _segment(base, start, end, 200)
    ax = _axes(ax)
    for label, colour, curve in _components(base, f.evaluate_many(nodes, side=side)):
        ax.plot([n / 200 for n in range(201)], curve, label=label, color=colour)
    a, b = (brief(base.convert(x), 30) for x in (start, end))
    ax.set(xlabel=f"t, from {a} at 0 to {b} at 1", ylabel=f"{side} value")
    return _legend(ax, title="component")


def plot_fit(p: Fit[E], ax: Axes | None = None) -> Axes:
    """The components of the samples as dots, beside those of the fit.

    Over real nodes the fit is a curve. Other nodes stand in their order, left ones first, with a
    dash at the fitted value.
    """
    base, problem = p.ring.core.require_coordinates("a picture of a fit"), p.problem
    nodes, values = zip(*problem.left, *problem.right, strict=True)
    reals = [base.coordinates(x)[0] for x in nodes]
    ax = _axes(ax)
    if all(x == base.scalar(t) for x, t in zip(nodes, reals, strict=True)):
        grid = _segment(base, base.scalar(min(reals)), base.scalar(max(reals)), 200 + 4 * p.degree)
        xs, ts = list(map(float, reals)), [float(base.coordinates(x)[0]) for x in grid]
        fitted, style, axis = p.evaluate_many(grid, side="left"), "-", "node"
    else:
        xs = ts = list(map(float, range(len(nodes))))
        fitted, style, axis = [], "_", "sample"
        for side, own in zip(SIDES, (problem.left, problem.right), strict=True):
            fitted += p.evaluate_many([node for node, _ in own], side=side)
        if problem.left and problem.right:
            ax.axvline(len(problem.left) - 0.5, color="0.6", linewidth=0.8)
            axis = "sample: left ones, then right ones"
    for _, colour, data in _components(base, values):
        ax.scatter(xs, data, s=9, color=colour, alpha=0.4, linewidths=0, rasterized=len(xs) > 2000)
    for label, colour, curve in _components(base, fitted):
        ax.plot(ts, curve, style, label=label, color=colour)
    ax.set(xlabel=axis, ylabel="value", title=f"degree {p.degree}, residual {p.residual:.2g}")
    return _legend(ax, title="component")
