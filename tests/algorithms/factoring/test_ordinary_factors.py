import math

import gmpy2
import pytest
from support import close

from skewinterp import (
    Complexes,
    Floats,
    GMPRationals,
    NumberField,
    PolynomialRing,
    RationalFunctions,
    Rationals,
    UnsupportedError,
    are_similar,
    bound,
    count_factorizations,
    factor,
    factorizations,
    gcd,
    irreducible_divisors,
    is_irreducible,
    reduced_norm,
    zeros,
)


@pytest.mark.parametrize(
    ("base", "degrees"),
    [
        (Rationals(), [1, 1, 2, 2]),
        (GMPRationals(), [1, 1, 2, 2]),
        (RationalFunctions(GMPRationals(), "t"), [1, 1, 2, 2]),
        (NumberField("a^2 - 5"), [1, 1, 1, 1, 2]),
        (Complexes(Rationals()), [1, 1, 1, 1, 2]),
        (Floats(), [1, 1, 1, 1, 2]),
        (Complexes(Floats()), [1] * 6),
    ],
    ids=str,
)
def test_factors_depend_on_the_field(base, degrees):
    ring = PolynomialRing(base)
    f = ring("3(z - 1/10)^2(z^2 + 1)(z^2 - 5)")
    found = factor(f)
    assert sorted(g.degree for g in found.factors) == degrees
    assert close(found.expand(), f)
    assert all(map(is_irreducible, found.factors))
    assert not is_irreducible(f)
    assert set(irreducible_divisors(f, side="left")) == set(found.factors)
    assert (
        len(set(factorizations(f))) == count_factorizations(f) == math.factorial(len(degrees)) // 2
    )
    assert (reduced_norm(f), close(bound(f), f / 3)) == (f, True)
    assert are_similar(f, f * 7)
    assert not are_similar(f, f + 1)
    roots = zeros(f, side="left")
    assert sum(roots.multiplicities.values()) == degrees.count(1) == 6 - roots.remainder.degree
    assert all(close(ring(f.evaluate(x, side="left")), 0) for x in roots.elements())


def test_zeros_are_ordered_and_give_factors(side):
    f = PolynomialRing(Rationals())("2(z - 3)(z + 1/2)^2*z")
    found = zeros(f, side=side)
    assert list(found.multiplicities.items()) == [(-0.5, 2), (0, 1), (3, 1)]
    assert math.prod(found.factors) == f


def test_conjugate_complex_zeros_keep_their_own_multiplicities():
    found = zeros(PolynomialRing(Complexes(Floats()))("(z - 0.1 + i)^2(z - 0.1 - i)"), side="left")
    assert list(map(complex, found.isolated)) == pytest.approx([0.1 - 1j, 0.1 + 1j])
    assert list(found.multiplicities.values()) == [2, 1]


def test_operators_are_refused():
    T = RationalFunctions(GMPRationals(), "t")
    with pytest.raises(UnsupportedError, match="needs a central z or a finite field"):
        factor(PolynomialRing(T, derivation=T.derivation())("z^2 - t"))


@pytest.mark.parametrize(
    ("modulus", "degrees"),
    [("a^18 - a - 1", [1, 17]), ("a^16 + 1", [1] * 16), ("3a^6 - 2", [1, 1, 2, 2])],
)
def test_a_modulus_over_its_own_field(modulus, degrees):
    """The degrees are those of PARI's nffactor."""
    field = NumberField(modulus)
    f = PolynomialRing(field)(modulus.replace("a", "z"))
    found = factor(f)
    assert ([g.degree for g in found.factors], found.expand()) == (degrees, f)
    images = [σ(field.gen()) for σ in field.automorphisms()]
    assert len(set(images)) == degrees.count(1)
    assert not any(f.evaluate_many(images, side="left"))


def test_long_fractions_and_repeated_factors_over_a_number_field():
    ring = PolynomialRing(NumberField("6a^3 - a + 4"))
    p, q, r = map(ring, ["z - 10^60*a/7^40", "z^2 + a*z/3 + a^2 - 5^90", "z^3 - a"])
    assert factor(r * q**2 * p**3).factors == (p, p, p, q, q, r)
    assert gcd(p * q**3 * r, q**3 * r**2 * (p + 1), side="right") == q**3 * r


def test_a_gcd_skips_a_prime_that_divides_a_denominator_or_the_resultant():
    ring, prime = PolynomialRing(NumberField("a^2 - 5")), int(gmpy2.next_prime(2**61))
    d = ring("z^10 + a*z + 1")
    assert gcd(d * ring("z - a"), d * ring(f"z - a - {prime}"), side="right") == d
    assert gcd(d * ring("z - a"), d * ring(f"z - a/{prime}"), side="right") == d
