"""The kit bites: each backend here has one fault, and the kit names the law that it breaks."""

from types import SimpleNamespace

import pytest
from hypothesis import Phase
from support import EXACT

from skewinterp import Floats, Quaternion, QuaternionAlgebra, Rationals, Shortcuts
from skewinterp.algorithms.matrices.linear_systems import LinearSystem
from skewinterp.algorithms.matrices.normal_forms import RowModule
from skewinterp.testing import ConformanceError, check_ring, compare_backends, ring_laws
from skewinterp.testing.law import run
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


class SolvesOnTheLeft(Shortcuts):
    thresholds = {"solve_regular": 10**6}  # noqa: RUF012

    def solve_regular(self, rows, targets, side):
        return LinearSystem(EXACT.base, "left", rows, len(rows))._solve(targets)


class IgnoresTheConditions(Shortcuts):
    thresholds = {"vector_interpolation": 1}  # noqa: RUF012

    def vector_interpolation(self, nodes, vectors, shifts, side):
        return [[[1] * (j == k) for j in range(len(shifts))] for k in range(len(shifts))]


@pytest.mark.parametrize(
    ("faulty", "check"),
    [
        (SolvesOnTheLeft, ring_laws.shortcuts_of_matrices_agree_with_their_defaults),
        (IgnoresTheConditions, ring_laws.vector_interpolation_finds_the_relations),
    ],
)
def test_a_wrong_matrix_shortcut_is_caught(faulty, check, monkeypatch, unshrunk):
    monkeypatch.setattr(QuaternionAlgebra, "shortcuts", lambda self, twist: faulty())
    breaks(check, EXACT.base)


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
