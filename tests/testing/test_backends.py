"""Every shipped and example backend, through the conformance kit."""

import pytest
from cyclic_algebra import CyclicAlgebra
from sqrt5 import Sqrt5
from support import EXACT, FLOAT, GF9, GF256, RINGS, finite_field

from skewinterp import (
    Floats,
    GMPRationals,
    PolynomialRing,
    QuaternionAlgebra,
    inner_automorphism,
    inner_derivation,
)
from skewinterp.io import named_ring
from skewinterp.testing import RingConformance, compare_backends


def inner(base):
    return PolynomialRing(base, inner_automorphism(base("1 + i")), inner_derivation(base("j")))


class TestRational(RingConformance):
    ring = RINGS["rational"]


class TestGMP(RingConformance):
    ring, examples = EXACT, 40


class TestFloat(RingConformance):
    ring, examples = FLOAT, 40


class TestBigFloat(RingConformance):
    ring = RINGS["mpfr"]


class TestIndefinite(RingConformance):
    ring = QuaternionAlgebra(GMPRationals(), "-1/9", "3/4")


class TestStretchedFloat(RingConformance):
    ring = QuaternionAlgebra(Floats(), -2, -5)


class TestReal(RingConformance):
    ring, examples = named_ring("RR"), 10


class TestComplex(RingConformance):
    ring, examples = named_ring("CC"), 10


class TestInnerTwist(RingConformance):
    ring = inner(EXACT.base)


class TestInnerTwistOnFloats(RingConformance):
    ring = inner(FLOAT.base)


class TestPrimeField(RingConformance):
    ring = finite_field(2**89 - 1, 0, 1)


class TestFiniteField(RingConformance):
    ring = GF9


class TestFrobenius(RingConformance):
    ring = PolynomialRing(GF256, GF256.frobenius(2))


class TestFrobeniusWithDerivation(RingConformance):
    ring = PolynomialRing(GF9, GF9.frobenius(), inner_derivation(GF9(3)))


class TestSqrt5(RingConformance):
    ring, examples = QuaternionAlgebra(Sqrt5()), 8


class TestCyclicAlgebra(RingConformance):
    ring, examples = CyclicAlgebra(), 5


@pytest.mark.parametrize("name", ["rational", "float", "mpfr"])
def test_backends_agree(name):
    compare_backends(RINGS[name], EXACT)
