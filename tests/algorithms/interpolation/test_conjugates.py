"""Many conditions on both sides, in inexact rings other than the quaternions."""

import cmath
import math

import pytest

from skewinterp import Complexes, Floats, InconsistentError, PolynomialRing, interpolate

C = Complexes(Floats())
R = PolynomialRing(C, C.conjugation())


def test_only_nodes_of_one_modulus_bear_on_each_other():
    nodes = [cmath.rect(2 * math.sin((k + 0.5) * math.pi / 120), k) for k in range(60)]
    f = R("z^2 + i*z - 2")
    left = {x: f.evaluate(x, side="left") for x in nodes[::2]}
    right = {x: f.evaluate(x, side="right") for x in [*nodes[1::2], 1j * nodes[20]]}
    s = interpolate(R, left, right)
    assert (s.size, s.dimension) == (61, 1)

    right[1j * nodes[20]] += 1
    with pytest.raises(InconsistentError) as error:
        interpolate(R, left, right)
    assert set(error.value.conditions) == {("left", 10), ("right", 30)}
