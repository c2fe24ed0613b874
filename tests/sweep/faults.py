"""Faults to plant in the library, each of which the judge must catch.

A fault replaces one public function, method or property. It is given the true result and the
arguments, and acts in inexact rings only, since the judge computes in exact ones.
"""

import math
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import skewinterp as si
from skewinterp import fit, interpolate, zeros
from skewinterp.algorithms.interpolation.inexact_solutions import InexactInterpolation


class Fault(NamedTuple):
    operation: str
    owner: object
    name: str
    spoil: Callable
    outcome: str = "silent"

    def plant(self, monkeypatch):
        """Spoil the results that the sweep gets. The library's own calls are left alone."""
        true = getattr(self.owner, self.name)
        is_property = not callable(true)

        def faulty(first, *others, **options):
            result = true.__get__(first) if is_property else true(first, *others, **options)
            caller, here = Path(sys._getframe(1).f_code.co_filename), Path(__file__)
            is_judge = caller.parent == here.parent and caller != here
            if is_judge and not getattr(first, "ring", first).base.exact:
                return self.spoil(result, first, *others, **options)
            return result

        monkeypatch.setattr(self.owner, self.name, property(faulty) if is_property else faulty)


def _with_smallest_value_off(s, ring, left, right, **options):
    """The smallest value is off by a thousandth, where the largest one would hide that."""
    sides = {"left": list(left), "right": list(right)}
    norms = [(abs(c), side, n) for side, own in sides.items() for n, (_, c) in enumerate(own)]
    least, side, n = min(norms)
    if least > 1e-8 * max(norms)[0]:
        return s
    node, value = sides[side][n]
    sides[side][n] = node, value * 1.001
    return si.SolutionSet(interpolate(ring, **sides).polynomial, s.basis, *_minimal(s))


def _minimal(s):
    return s.left_minimal, s.right_minimal


def _with_warning(result, *_, **__):
    warnings.warn(si.AccuracyWarning("planted"), stacklevel=1)
    return result


def _zero_off_nodes(value, form, node, side):
    nodes = [step.node * form.scale for step in form.steps]
    return value if node in nodes else value * 0


FAULTS = {
    "a product is off by 3e-9": Fault(
        "multiply", si.Polynomial, "__mul__", lambda h, *_: h + h / 333_333_333
    ),
    "divmod returns (0, f)": Fault(
        "divide", si.Polynomial, "divmod", lambda _, f, g, side: (f.ring.zero, f)
    ),
    "evaluate_many takes the other side": Fault(
        "evaluate",
        si.Polynomial,
        "evaluate_many",
        lambda _, f, nodes, side: [f.evaluate(x, side="left") for x in nodes],
    ),
    "power_mod does not reduce": Fault("power_mod", si, "power_mod", lambda _, f, n, g, side: f**n),
    "the gcd is not monic": Fault("gcd", si, "gcd", lambda d, *_, side: d + d),
    "the gcd is always 1": Fault("gcd", si, "gcd", lambda d, *_, side: d.ring.one),
    "the cofactors are too long": Fault(
        "xgcd", si, "xgcd", lambda r, f, g, side: (r[0], r[1] + g, r[2] - f)
    ),
    "the lcm is the product": Fault(
        "lcm", si, "lcm", lambda _, f, g, side: (f * g).monic(side=side)
    ),
    "everything divides": Fault("divides", si, "divides", lambda *_, side: True),
    "BiIdeal ignores q": Fault(
        "bi_ideal",
        si.BiIdeal,
        "__contains__",
        lambda _, ideal, f: f in si.RightIdeal(ideal.generators[0]),
    ),
    "an ideal's basis repeats an element": Fault(
        "quasi_ideal", si.QuasiIdeal, "basis", lambda basis, _: basis[:1] * len(basis)
    ),
    "a solution set's basis repeats an element": Fault(
        "solution_set", InexactInterpolation, "basis", lambda basis, _: (*basis[:-1], *basis[:1])
    ),
    "the rank is one less": Fault("minimal_polynomial", si, "rank", lambda n, *_, side: n - 1),
    "the interpolant has P·Q added": Fault(
        "interpolate", InexactInterpolation, "polynomial", lambda f, s: f + math.prod(_minimal(s))
    ),
    "the interpolant has a member of the basis added": Fault(
        "interpolate", InexactInterpolation, "polynomial", lambda f, s: sum(s.basis[:1], f)
    ),
    "a small value is missed": Fault("interpolate", si, "interpolate", _with_smallest_value_off),
    "a solution set holds everything": Fault(
        "membership", InexactInterpolation, "__contains__", lambda *_: True
    ),
    "lowest_degree does not reduce": Fault(
        "lowest_degree", InexactInterpolation, "lowest_degree", lambda _, s: s.polynomial
    ),
    "the Newton form is 0 off its nodes": Fault(
        "newton_form", si.NewtonForm, "evaluate", _zero_off_nodes
    ),
    "weights are ignored": Fault(
        "fit", si, "fit", lambda _, ring, weights, **options: fit(ring, **options)
    ),
    "Fit.polynomial is 0": Fault("fit", si.Fit, "polynomial", lambda f, _: f.ring.zero),
    "fit always warns": Fault("fit", si, "fit", _with_warning, "false alarm"),
    "linear factors are reversed": Fault(
        "factor", si, "factor", lambda r, f: si.Factorization(f.ring, r.unit, r.factors[::-1])
    ),
    "zeros takes the other side": Fault(
        "zeros", si, "zeros", lambda _, f, side: zeros(f, side="left")
    ),
}
