"""The kit bites: each backend here has one fault, and the kit names the law that it breaks."""

import pytest
from support import EXACT

from skewinterp import Floats, Quaternion, QuaternionAlgebra, Rationals, Shortcuts
from skewinterp.testing import ConformanceError, check_ring, compare_backends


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


def test_a_coarse_backend_differs_from_an_exact_one():
    with pytest.raises(ConformanceError, match="backends agree"):
        compare_backends(EXACT, QuaternionAlgebra(Floats(tolerance=0.5)))
