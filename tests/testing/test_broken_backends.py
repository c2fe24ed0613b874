"""The kit bites: each backend here has one fault, and the kit names the law that it breaks."""

from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from hypothesis import Phase
from support import EXACT, FLOAT, GF256

from skewinterp import Floats, PolynomialRing, Quaternion, QuaternionAlgebra, Rationals, Shortcuts
from skewinterp.algorithms.matrices.linear_systems import LinearSystem
from skewinterp.algorithms.matrices.normal_forms import RowModule
from skewinterp.errors import AccuracyWarning, InconsistentError
from skewinterp.io import named_ring
from skewinterp.testing import ConformanceError, check_ring, compare_backends, ring_laws
from skewinterp.testing.law import applicable, run
from skewinterp.testing.strategies import polynomial_ring


class WrongSign(Quaternion):
    def __mul__(self, other):
        w, x, y, z = super().__mul__(other)._parts
        return type(self)(self.ring, (w, x + 2 * self._parts[3] * other._parts[2], y, z))


class BadInverse(Quaternion):
    def inverse(self):
        return self / self.norm()


class BadHash(Quaternion):
    __hash__ = object.__hash__


def with_elements(kind):
    class Algebra(QuaternionAlgebra):
        def from_coordinates(self, coordinates):
            return kind(self, tuple(map(self.field, coordinates)))

    return Algebra(Rationals())


class KeepsTheOrder(QuaternionAlgebra):
    def conjugate(self, x):
        i = self.gens()[0]
        return i * x / i


class ReversedProduct(Shortcuts):
    thresholds = {"multiply": 10**6}  # noqa: RUF012

    def multiply(self, f, g):
        return [
            sum(g[n - m] * a for m, a in enumerate(f) if 0 <= n - m < len(g))
            for n in range(len(f) + len(g) - 1)
        ]


class BadShortcut(QuaternionAlgebra):
    def shortcuts(self, twist):
        return ReversedProduct()


@pytest.mark.parametrize(
    ("ring", "law"),
    [
        (with_elements(WrongSign), "products are associative"),
        (KeepsTheOrder(Rationals()), "conjugation reverses products"),
        (with_elements(BadInverse), "division inverts products"),
        (with_elements(BadHash), "equal elements have equal hashes"),
        (BadShortcut(Rationals()), "shortcut multiply agrees with its default"),
    ],
)
def test_the_broken_law_is_named(ring, law):
    with pytest.raises(ConformanceError, match=f'breaks the law "{law}" at ') as caught:
        check_ring(ring, examples=10)
    assert caught.value.law == law
    elements = [x for x in caught.value.example.values() if isinstance(x, Quaternion)]
    assert all(x.norm() <= 2 for x in elements)


@pytest.fixture
def unshrunk(monkeypatch):
    """Stop at the first counterexample, since making it small takes most of the time."""
    phases = SimpleNamespace(generate=Phase.generate, shrink=Phase.generate)
    monkeypatch.setattr("skewinterp.testing.law.Phase", phases)


def ignoring_shifts(module, shifts, transformation, original=RowModule.popov):
    return original(module, [0] * len(shifts), transformation)


def breaks(check, ring):
    with pytest.raises(ConformanceError, match="breaks the law .* at ") as caught:
        run(check, polynomial_ring(ring), 50)
    assert type(caught.value.__cause__) is AssertionError


def law_of(operation, ring):
    name = f"shortcut_{operation}_agrees_with_its_default"
    return next(law for law in applicable(ring_laws, ring) if law.__name__ == name)


OPERATIONS = [n for n, f in vars(Shortcuts).items() if callable(f) and n[0] != "_" and n != "pays"]
FROBENIUS = PolynomialRing(GF256, GF256.frobenius())
OTHER = {"left": "right", "right": "left"}


def on_the_other_side(right, *arguments):
    return right(*(OTHER[x] if type(x) is str else x for x in arguments))


def with_factors_swapped(right, f, g):
    return right(g, f)


def with_values_doubled(right, conditions, *rest):
    return right([c._replace(value=c.value + c.value) for c in conditions], *rest)


def without_weights(right, left_samples, right_samples, weights):
    return right(left_samples, right_samples, None)


FAULTS = [
    ("multiply", EXACT, with_factors_swapped),
    ("divide", EXACT, on_the_other_side),
    ("nearest_quotient", FLOAT, on_the_other_side),
    ("nearest_quotient", FLOAT, lambda right, f, g, side, _: right.__self__.divide(f, g, side)[0]),
    ("gcd", EXACT, on_the_other_side),
    ("lcm", EXACT, on_the_other_side),
    ("xgcd", EXACT, on_the_other_side),
    ("central_multiple", FROBENIUS, lambda right, f: f),
    ("independent", FROBENIUS, lambda right, nodes, side: right(nodes, side)[:1]),
    ("linear_factors", EXACT, on_the_other_side),
    ("evaluate", EXACT, on_the_other_side),
    ("misses", FLOAT, on_the_other_side),
    ("misses", FLOAT, lambda right, f, conditions, side: right(f, conditions[:-1], side)),
    ("misses", FLOAT, lambda right, *arguments: (right(*arguments)[0], 0.0)),
    ("expand", EXACT, lambda right, steps, innermost: right(steps[::-1], innermost)),
    ("table", EXACT, with_values_doubled),
    ("residues", EXACT, with_values_doubled),
    ("jet_table", EXACT, with_values_doubled),
    ("jet_residues", EXACT, with_values_doubled),
    ("evaluate_form", FLOAT, on_the_other_side),
    ("read_samples", FLOAT, without_weights),
    ("read_samples", FLOAT, lambda right, *arguments: right(*arguments)._replace(left=0)),
    ("read_samples", named_ring("CC"), without_weights),
    ("sample_space", FLOAT, lambda right, samples, centre: right(samples, centre + 1)),
    ("sample_space", named_ring("RR"), lambda right, samples, centre: right(samples, centre + 1)),
    ("matrix_product", FLOAT, lambda right, x, y: right(x, y[::-1])),
    ("solve_regular", EXACT, on_the_other_side),
    ("solve_regular", named_ring("gmp", twist="inner_automorphism(i)"), on_the_other_side),
    ("eliminate", FLOAT, on_the_other_side),
    ("polynomial_rows", FROBENIUS, on_the_other_side),
    ("vector_interpolation", FROBENIUS, on_the_other_side),
]


def test_every_shortcut_has_a_job_and_a_planted_fault():
    assert set(OPERATIONS) == set(ring_laws.JOBS) == {operation for operation, *_ in FAULTS}


@pytest.mark.parametrize(("operation", "ring", "fault"), FAULTS, ids=[row[0] for row in FAULTS])
def test_a_wrong_shortcut_breaks_its_law(operation, ring, fault, monkeypatch, unshrunk):
    """Each fault misuses the right shortcut. It must give a wrong answer, not a crash."""
    kind = type(ring.base.shortcuts(ring.twist if ring is FROBENIUS else None))
    right = getattr(kind, operation)
    monkeypatch.setattr(kind, operation, lambda self, *given: fault(right.__get__(self), *given))
    with pytest.raises(ConformanceError) as caught:
        run(law_of(operation, ring), ring, 50)
    assert isinstance(caught.value.__cause__, AssertionError | AccuracyWarning | InconsistentError)


def test_frozen_shortcuts_with_their_own_rule_of_cost_are_forced(unshrunk):
    @dataclass(frozen=True)
    class Reluctant(ReversedProduct):
        def pays(self, operation, work):
            return operation == "multiply" and work > 10**6

    class Algebra(QuaternionAlgebra):
        def shortcuts(self, twist):
            return Reluctant()

    ring = PolynomialRing(Algebra(Rationals()))
    breaks(law_of("multiply", ring), ring)
    assert not ring.core.shortcuts.pays("multiply", 10)


class IgnoresTheConditions(Shortcuts):
    thresholds = {"vector_interpolation": 1}  # noqa: RUF012

    def vector_interpolation(self, nodes, vectors, shifts, side):
        return [[[1] * (j == k) for j in range(len(shifts))] for k in range(len(shifts))]


def test_a_wrong_basis_is_caught_without_its_default(monkeypatch, unshrunk):
    monkeypatch.setattr(QuaternionAlgebra, "shortcuts", lambda self, twist: IgnoresTheConditions())
    breaks(ring_laws.vector_interpolation_finds_the_relations, EXACT.base)


def test_a_wrong_matrix_product_of_the_ground_field_is_caught(unshrunk):
    class Truncates(Rationals):
        def matrix_product(self, left, right):
            return [[row[0] * x for x in right[0]] for row in left]

    breaks(ring_laws.fast_linear_algebra_agrees_with_its_default, Truncates())


@pytest.mark.parametrize(
    ("owner", "method", "fault", "check"),
    [
        (
            LinearSystem,
            "rank",
            lambda self: len(self.rows),
            ring_laws.matrices_of_known_rank_are_solved,
        ),
        (
            RowModule,
            "popov",
            ignoring_shifts,
            ring_laws.normal_forms_have_certificates,
        ),
    ],
)
def test_a_wrong_matrix_algorithm_is_caught(owner, method, fault, check, monkeypatch, unshrunk):
    monkeypatch.setattr(owner, method, fault)
    breaks(check, EXACT)


def test_a_coarse_backend_differs_from_an_exact_one(unshrunk):
    with pytest.raises(ConformanceError, match="backends agree"):
        compare_backends(EXACT, QuaternionAlgebra(Floats(tolerance=0.5)))
