"""A user's twist or derivation is kept as it was given, or refused. It is never replaced."""

import pickle
from dataclasses import dataclass
from fractions import Fraction

import pytest
import sympy
from sqrt5 import Sqrt5
from support import EXACT

from skewinterp import (
    Field,
    InputError,
    PolynomialRing,
    QuaternionAlgebra,
    UnsupportedError,
    interpolate,
)

FUNCTIONS, t = sympy.field("t", sympy.QQ)


@dataclass(frozen=True)
class Functions(Field):
    """ℚ(t), which may keep its generator to itself."""

    named: bool

    def __call__(self, value, /):
        if isinstance(value, int | Fraction):
            return FUNCTIONS(value.numerator) / value.denominator
        return FUNCTIONS(value)

    def symbols(self):
        return {"t": t} if self.named else {}


def on_scalars(H, function):
    return lambda x: H.from_coordinates([function(c) for c in H.coordinates(x)])


def moved(c, step=1):
    x = FUNCTIONS.ring.gens[0]
    return FUNCTIONS(c.numer.compose(x, x + step)) / FUNCTIONS(c.denom.compose(x, x + step))


@dataclass(frozen=True)
class Shift:
    ring: object
    step: int = 1

    def __call__(self, x):
        return on_scalars(self.ring, lambda c: moved(c, self.step))(x)

    def inverse(self):
        return Shift(self.ring, -self.step)


@pytest.fixture(params=[False, True], ids=["unnamed", "named"])
def base(request):
    return QuaternionAlgebra(Functions(request.param))


def test_a_derivation_of_the_ground_field(base):
    S, x = PolynomialRing(base, derivation=on_scalars(base, lambda c: c.diff(t))), base.scalar(t)
    assert S.gen() * x == x * S.gen() + 1
    with pytest.raises(UnsupportedError, match="finite dimension"):
        interpolate(S, left={1: x}, right={2: 1})


@pytest.mark.parametrize("plain", [False, True])
def test_a_twist_of_the_ground_field(base, plain):
    S = PolynomialRing(base, twist=on_scalars(base, moved) if plain else Shift(base))
    x = base.scalar(t)
    assert S.gen() * x == (x + 1) * S.gen()
    if not plain:
        assert (x * S.gen()).evaluate(1, side="left") == x - 1


def test_a_map_that_hides_its_work_on_scalars_is_refused_when_it_shows():
    base = QuaternionAlgebra(Functions(named=False))
    u = base("1 + i")
    S = PolynomialRing(base, twist=lambda x: u * Shift(base)(x) / u)
    assert S("z*j") == S("k*z")
    with pytest.raises(InputError, match=r"symbols\(\)"):
        S.gen() * base.scalar(t)
    with pytest.raises(InputError, match=r"symbols\(\)"):
        (base.scalar(t) * S.gen()).evaluate(1, side="left")


def test_a_linear_map_over_a_users_field_can_be_compared_and_pickled():
    base = QuaternionAlgebra(Sqrt5())
    u = base("sqrt5 + i")
    S, twin = (PolynomialRing(base, twist=lambda x: u * x / u) for _ in range(2))
    assert S == twin == pickle.loads(pickle.dumps(S))
    s = interpolate(S, left={"j": 1}, right={2: "k"})
    assert s.polynomial.evaluate("j", side="left") == base.one
    assert s.polynomial.evaluate(2, side="right") == base("k")


def test_a_ring_may_have_a_method_for_its_characteristic():
    class Algebra(QuaternionAlgebra):
        def characteristic(self):
            return 0

    S = PolynomialRing(Algebra(Sqrt5()))
    assert S("z + i^2") == S.gen() - 1


def test_a_named_variable():
    S = PolynomialRing(EXACT.base, variable="x")
    f = S("(x - i)(x - j)")
    assert str(f) == "x^2 + (-i - j)*x + k"
    assert pickle.loads(pickle.dumps(f)) == f != EXACT.convert(f) == EXACT("(z - i)(z - j)")
    assert (f.leading_coefficient, S.zero.leading_coefficient, f[0]) == (1, 0, S.base("k"))


@pytest.mark.parametrize(("name", "message"), [("i", "is taken"), ("2x", "a name"), (3, "a name")])
def test_bad_names(name, message):
    with pytest.raises(InputError, match=message):
        PolynomialRing(EXACT.base, variable=name)


def test_random_polynomials_are_seeded(R):
    f = R.random_element(6, seed=1)
    assert f == R.random_element(6, seed=1) != R.random_element(6, seed=2)
    assert (f.degree, R.random_element(3, monic=True).leading_coefficient) == (6, 1)
    with pytest.raises(InputError, match="degree"):
        R.random_element(-1)
