"""The former names of modules, which the pickles of earlier releases still mention.

A pickle names each class by its module. Importing a former name gives a module that forwards to
the present one. A package that held only such modules is listed with the package that remains.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "algorithms.conditions": "algorithms",
    "algorithms.conditions.problem": "algorithms.problem",
    "algorithms.factoring.finite": "algorithms.factoring",
    "algorithms.factoring.finite.centre": "algorithms.factoring.finite_fields",
    "algorithms.factoring.finite.shifted": "algorithms.factoring.finite_fields",
    "algorithms.factoring.finite.splitting": "algorithms.factoring.finite_fields",
    "algorithms.factoring.finite.twisted": "algorithms.factoring.finite_fields",
    "algorithms.factoring.finite.variable": "algorithms.factoring.finite_fields",
    "algorithms.factoring.finite.zeros": "algorithms.factoring.finite_fields",
    "algorithms.factoring.ordinary": "algorithms.factoring.theory",
    "algorithms.factoring.quaternions": "algorithms.factoring",
    "algorithms.factoring.quaternions.rounded": "algorithms.factoring.inexact",
    "algorithms.factoring.quaternions.zeros": "algorithms.factoring.exact_quaternions",
    "algorithms.factoring.results": "algorithms.factoring.theory",
    "algorithms.ideals.ideals": "algorithms.ideals.quasi_ideals",
    "algorithms.ideals.sylvester": "algorithms.interpolation.congruences",
    "algorithms.newton": "algorithms.interpolation",
    "algorithms.newton.form": "algorithms.interpolation.newton_form",
    "polynomial.element": "polynomial.ring",
    "polynomial.view": "rings.view",
    "rings.commutative.algebraic": "rings.commutative.number_fields",
    "rings.commutative.complexes": "rings.commutative.ground",
    "rings.commutative.constants": "rings.commutative.rational_functions",
    "rings.commutative.function_maps": "rings.commutative.rational_functions",
    "rings.commutative.functions": "rings.commutative.rational_functions",
    "rings.fields.floats": "rings.fields.scalars",
    "rings.fields.rationals": "rings.fields.scalars",
    "rings.finite.derivations": "rings.finite.shortcuts",
    "rings.finite.prime": "rings.finite.extension",
    "rings.finite.residues": "rings.finite.extension",
    "rings.restriction": "rings.base",
    "rings.roots.places": "rings.roots",
    "rings.shortcuts.tables": "rings.shortcuts",
}
_RENAMED = {
    "algorithms.factoring.finite.shifted": ("ShiftedTheory", None),
    "algorithms.factoring.finite.variable": ("Substitution", None),
    "algorithms.factoring.ordinary": ("OrdinaryZeros", "Zeros"),
    "algorithms.factoring.quaternions.zeros": ("_Class", None),
    "rings.finite.derivations": ("Shift", None),
    "rings.finite.residues": ("Residue", "_restored"),
    "rings.roots.places": ("Place", "ZeroClass"),
}
"""A former class of such a module, and its present name; `None` if it is no longer read."""


class _Unread:
    """Stands for a part of an old pickle of a `Centre` or of `Zeros` that they no longer need."""

    to_plain = from_plain = None  # The pickles also hold these two bound methods.

    def __init__(self, *fields: object) -> None:
        pass


class _Forwarder:
    """The finder and loader of the former names."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, former = name.partition(".")
        if package != __package__ or former not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python to make an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        former = module.__name__.partition(".")[2]
        present = importlib.import_module(f"{__package__}.{_MOVED[former]}")
        vars(module).update({k: v for k, v in vars(present).items() if not k.startswith("__")})
        if former in _RENAMED:
            old, new = _RENAMED[former]
            setattr(module, old, _Unread if new is None else vars(present)[new])


def forward_former_names() -> None:
    """Let `import` find the former names, after all real modules."""
    sys.meta_path.append(_Forwarder())
