"""Polynomials over division rings, and two-sided interpolation over the quaternions.

Each public name is imported when it is first used, so that a job loads only what it needs.
"""

import importlib
from typing import TYPE_CHECKING

from skewinterp._moved import forward_former_names

if TYPE_CHECKING:
    from skewinterp.algorithms.conjugacy import class_polynomial, value_in_class
    from skewinterp.algorithms.factoring.factor import (
        Zeros,
        approximate_zeros,
        are_similar,
        bound,
        count_factorizations,
        factor,
        factorizations,
        irreducible_divisors,
        is_irreducible,
        reduced_norm,
        zeros,
    )
    from skewinterp.algorithms.factoring.finite_fields import Centre, centre, random_irreducible
    from skewinterp.algorithms.factoring.theory import Factorization
    from skewinterp.algorithms.ideals.divisibility import divides, gcd, lcm, xgcd
    from skewinterp.algorithms.ideals.fractions import FractionField
    from skewinterp.algorithms.ideals.quasi_ideals import BiIdeal, LeftIdeal, QuasiIdeal, RightIdeal
    from skewinterp.algorithms.interpolation.congruences import solve_congruences, solve_sylvester
    from skewinterp.algorithms.interpolation.exact_solutions import Interpolation
    from skewinterp.algorithms.interpolation.interpolate import (
        hermite_interpolate,
        interpolate,
        newton_form,
        operator_interpolate,
        operator_minimal_polynomial,
    )
    from skewinterp.algorithms.interpolation.minimal_polynomials import (
        is_independent,
        minimal_polynomial,
        rank,
    )
    from skewinterp.algorithms.interpolation.newton_form import NewtonForm
    from skewinterp.algorithms.interpolation.solution_set import SolutionSet
    from skewinterp.algorithms.interpolation.vandermonde import vandermonde_matrix
    from skewinterp.algorithms.least_squares import Fit, fit
    from skewinterp.algorithms.matrices.matrix import Matrix
    from skewinterp.algorithms.matrices.vector_interpolation import (
        interpolation_basis,
        rational_interpolate,
    )
    from skewinterp.algorithms.problem import Problem
    from skewinterp.errors import (
        AccuracyWarning,
        CoercionError,
        DivisionByZeroError,
        InconsistentError,
        InputError,
        LimitError,
        NonFiniteError,
        NotationError,
        SkewInterpError,
        UnsupportedError,
    )
    from skewinterp.io import load, named_ring, read_nodes, read_problem, save
    from skewinterp.polynomial import (
        Polynomial,
        PolynomialRing,
        inner_automorphism,
        inner_derivation,
    )
    from skewinterp.polynomial.modular import power_mod
    from skewinterp.rings.backends import backend
    from skewinterp.rings.commutative.ground import Complexes
    from skewinterp.rings.commutative.number_fields import NumberField
    from skewinterp.rings.commutative.rational_functions import RationalFunctions
    from skewinterp.rings.fields import BigFloats, Floats, GMPRationals, Rationals
    from skewinterp.rings.finite import FiniteField
    from skewinterp.rings.protocols import (
        Arrays,
        Conjugation,
        DivisionRing,
        Field,
        FiniteDimensional,
        Quadratic,
        RootFinding,
        Rounding,
        SkewField,
    )
    from skewinterp.rings.quaternions import Quaternion, QuaternionAlgebra
    from skewinterp.rings.shortcuts import Shortcuts

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "Arrays",
    "BiIdeal",
    "BigFloats",
    "Centre",
    "CoercionError",
    "Complexes",
    "Conjugation",
    "DivisionByZeroError",
    "DivisionRing",
    "Factorization",
    "Field",
    "FiniteDimensional",
    "FiniteField",
    "Fit",
    "Floats",
    "FractionField",
    "GMPRationals",
    "InconsistentError",
    "InputError",
    "Interpolation",
    "LeftIdeal",
    "LimitError",
    "Matrix",
    "NewtonForm",
    "NonFiniteError",
    "NotationError",
    "NumberField",
    "Polynomial",
    "PolynomialRing",
    "Problem",
    "Quadratic",
    "QuasiIdeal",
    "Quaternion",
    "QuaternionAlgebra",
    "RationalFunctions",
    "Rationals",
    "RightIdeal",
    "RootFinding",
    "Rounding",
    "Shortcuts",
    "SkewField",
    "SkewInterpError",
    "SolutionSet",
    "UnsupportedError",
    "Zeros",
    "approximate_zeros",
    "are_similar",
    "backend",
    "bound",
    "centre",
    "class_polynomial",
    "count_factorizations",
    "divides",
    "factor",
    "factorizations",
    "fit",
    "gcd",
    "hermite_interpolate",
    "inner_automorphism",
    "inner_derivation",
    "interpolate",
    "interpolation_basis",
    "irreducible_divisors",
    "is_independent",
    "is_irreducible",
    "lcm",
    "load",
    "minimal_polynomial",
    "named_ring",
    "newton_form",
    "operator_interpolate",
    "operator_minimal_polynomial",
    "power_mod",
    "random_irreducible",
    "rank",
    "rational_interpolate",
    "read_nodes",
    "read_problem",
    "reduced_norm",
    "save",
    "solve_congruences",
    "solve_sylvester",
    "value_in_class",
    "vandermonde_matrix",
    "xgcd",
    "zeros",
]

_NAMES_BY_MODULE = {
    "algorithms.conjugacy": "class_polynomial value_in_class",
    "algorithms.factoring.factor": "Zeros approximate_zeros are_similar bound "
    "count_factorizations factor factorizations irreducible_divisors is_irreducible "
    "reduced_norm zeros",
    "algorithms.factoring.finite_fields": "Centre centre random_irreducible",
    "algorithms.factoring.theory": "Factorization",
    "algorithms.ideals.divisibility": "divides gcd lcm xgcd",
    "algorithms.ideals.fractions": "FractionField",
    "algorithms.ideals.quasi_ideals": "BiIdeal LeftIdeal QuasiIdeal RightIdeal",
    "algorithms.interpolation.congruences": "solve_congruences solve_sylvester",
    "algorithms.interpolation.exact_solutions": "Interpolation",
    "algorithms.interpolation.interpolate": "hermite_interpolate interpolate newton_form "
    "operator_interpolate operator_minimal_polynomial",
    "algorithms.interpolation.minimal_polynomials": "is_independent minimal_polynomial rank",
    "algorithms.interpolation.newton_form": "NewtonForm",
    "algorithms.interpolation.solution_set": "SolutionSet",
    "algorithms.interpolation.vandermonde": "vandermonde_matrix",
    "algorithms.least_squares": "Fit fit",
    "algorithms.matrices.matrix": "Matrix",
    "algorithms.matrices.vector_interpolation": "interpolation_basis rational_interpolate",
    "algorithms.problem": "Problem",
    "errors": "AccuracyWarning CoercionError DivisionByZeroError InconsistentError InputError "
    "LimitError NonFiniteError NotationError SkewInterpError UnsupportedError",
    "io": "load named_ring read_nodes read_problem save",
    "polynomial": "Polynomial PolynomialRing inner_automorphism inner_derivation",
    "polynomial.modular": "power_mod",
    "rings.backends": "backend",
    "rings.commutative.ground": "Complexes",
    "rings.commutative.number_fields": "NumberField",
    "rings.commutative.rational_functions": "RationalFunctions",
    "rings.fields": "BigFloats Floats GMPRationals Rationals",
    "rings.finite": "FiniteField",
    "rings.protocols": "Arrays Conjugation DivisionRing Field FiniteDimensional Quadratic "
    "RootFinding Rounding SkewField",
    "rings.quaternions": "Quaternion QuaternionAlgebra",
    "rings.shortcuts": "Shortcuts",
}

_SUBMODULES = "algorithms", "errors", "io", "linalg", "notation", "polynomial", "rings"

forward_former_names()

if not TYPE_CHECKING:  # Otherwise a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return importlib.import_module(f"{__name__}.{name}")
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
