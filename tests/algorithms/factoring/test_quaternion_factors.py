import itertools
import math
import signal
import sys

import pytest
from support import EXACT, FLOAT, RINGS, close, random_elements

from skewinterp import (
    AccuracyWarning,
    GMPRationals,
    InputError,
    LimitError,
    PolynomialRing,
    QuaternionAlgebra,
    SkewInterpError,
    UnsupportedError,
    are_similar,
    bound,
    count_factorizations,
    factor,
    factorizations,
    gcd,
    irreducible_divisors,
    is_irreducible,
    lcm,
    reduced_norm,
)
from skewinterp.rings.quaternions import splitting

needs_pari = pytest.mark.skipif(not splitting.has_pari(), reason="PARI is not installed")


def over(a, b):
    return PolynomialRing(QuaternionAlgebra(GMPRationals(), a, b))


def degrees(f):
    found = factor(f)
    assert found.expand() == f
    assert all(g.leading_coefficient == 1 and is_irreducible(g) for g in found.factors)
    return sorted(g.degree for g in found.factors)


@pytest.mark.parametrize("ring", [RINGS["rational"], over(-1, 3), over("-2/3", -5)], ids=str)
def test_products_of_irreducibles_come_apart(ring):
    p, q, r, s = (ring([*random_elements(ring.base, n, seed=n), 1]) for n in (1, 2, 3, 5))
    f = ring.base("2 + j") * q * p * s * q * ring("(z - 2)^2(z^3 - 2)") * r * p
    assert degrees(f) == [1, 1, 1, 1, 2, 2, 3, 3, 5]
    assert not is_irreducible(f)


@pytest.mark.parametrize(
    ("squares", "f", "irreducible"),
    [
        ((-1, -1), "z^2 + 7", True),  # -7 is a 2-adic square
        ((-1, -1), "z^2 + 3", False),
        ((-1, -1), "z^4 - 2", True),  # a real root
        ((-1, -1), "z^4 + 1", False),
        ((-1, -1), "z^6 + z^5 + z^4 + z^3 + z^2 + z + 1", True),  # 2 has order 3 modulo 7
        ((-1, -1), "z^4 + z^3 + z^2 + z + 1", False),  # and order 4 modulo 5
        ((-1, -1), "z^128 + 1", False),
        ((-1, 3), "z^4 - 2", False),
        ((-1, 3), "z^4 + z + 1", True),  # a simple root modulo 3
    ],
)
def test_central_polynomials_are_decided_without_pari(monkeypatch, squares, f, irreducible):
    monkeypatch.setitem(sys.modules, "cypari", None)
    monkeypatch.setitem(sys.modules, "cypari2", None)
    f = over(*squares)(f)
    assert is_irreducible(f) == irreducible
    assert count_factorizations(f) == (1 if irreducible else math.inf)
    if irreducible or f.degree == 2:
        assert len(factor(f).factors) == 2 - irreducible
    else:
        with pytest.raises(UnsupportedError, match=r"is reducible.*skewinterp\[pari\]"):
            factor(f)


def test_another_factor_of_the_same_norm_spares_pari(monkeypatch):
    monkeypatch.setitem(sys.modules, "cypari", None)
    monkeypatch.setitem(sys.modules, "cypari2", None)
    assert degrees(EXACT("(z^4 + 1)(z^2 - i)")) == [2, 2, 2]


@needs_pari
@pytest.mark.parametrize(
    ("squares", "f", "wanted"),
    [
        ((-1, -1), "(z^4 + z + 1)^2(z - j)", [1, 2, 2, 2, 2]),
        ((-1, -1), "z^64 + 1", [32, 32]),
        ((-1, -1), "(z + 1)^6 + (z + 1)^3 + 1", [3, 3]),
        ((3, -1), "z^4 - 6z^2 + 4z - 10", [2, 2]),
        (("-2/3", -5), "z^4 + z/3 + 5/2", [2, 2]),
    ],
)
def test_pari_splits_central_factors_in_silence(capfd, squares, f, wanted):
    handler = signal.getsignal(signal.SIGINT)
    assert degrees(over(*squares)(f)) == wanted
    assert capfd.readouterr() == ("", "")
    assert signal.getsignal(signal.SIGINT) is handler
    assert "cypari" not in sys.modules


@needs_pari
def test_paris_failures_are_errors(monkeypatch):
    monkeypatch.setattr(splitting, "STACK_BYTES", 10**6)
    with pytest.raises(LimitError, match="stack of 1,000,000 bytes"):
        splitting.run_pari("f(n) = vector(n, k, k!)", "f(10^5)")
    with pytest.raises(SkewInterpError, match=r"PARI failed.*impossible inverse"):
        splitting.run_pari("", "[1/0]")


def test_norm_and_bound(R):
    f, g = R("2(z - i)(z - j)(z - 3)"), R("(z^2 + 4)(z - 2k)*j")
    assert close(reduced_norm(f), "4(z^2 + 1)^2(z - 3)^2")
    assert close(reduced_norm(f * g), reduced_norm(f) * reduced_norm(g))
    assert close(bound(f), "(z^2 + 1)^2(z - 3)")
    assert close(bound(g), "(z^2 + 4)^2")
    assert close(bound(R("(z - i)(z + i)")), "z^2 + 1")


def test_the_factorizations_of_a_product_of_linear_factors(R, side):
    f = R("3(z - i)(z - 2j)(z - j)(z - 1)")
    found = list(factorizations(f))
    assert len(set(found)) == len(found) == count_factorizations(f) == 12
    assert all(close(x.expand(), f) for x in [*found, factor(f)])
    ends = {x.factors[0 if side == "left" else -1] for x in found}
    divisors = list(irreducible_divisors(f, side=side))
    assert len(divisors) == 3
    assert all(any(close(g, h) for h in divisors) for g in ends)


def test_a_sphere_has_infinitely_many_divisors(R):
    f = R("(z^2 + 2)(z - 1)")
    assert count_factorizations(f) == math.inf
    assert close(factor(f).expand(), f)
    for listing in factorizations, lambda f: irreducible_divisors(f, side="left"):
        with pytest.raises(UnsupportedError, match="infinitely many"):
            list(listing(f))


def test_irreducible_central_factors_are_counted_once():
    f = EXACT("(z^2 + 7)^2(z^2 - i)")
    assert len(set(factorizations(f))) == count_factorizations(f) == 3


def test_similarity_by_its_definition():
    """f is similar to lcm(f, u)/u, when u is prime to f."""
    f, u = EXACT("(z - i)(z - j)(z^2 - k)(z^2 + 4)"), EXACT("z^2 + (1 + j)*z + 3k")
    assert gcd(f, u, side="right") == 1
    g = lcm(f, u, side="right").divmod(u, side="right")[0]
    assert f != g
    assert are_similar(f, g)
    assert are_similar(FLOAT.convert(f), FLOAT.convert(g))


def test_the_norm_alone_does_not_decide_similarity(R):
    groups = [
        ["(z - i)^2", "(z - j)(z - k)*2"],
        ["z^2 + 1"],
        ["(z - i)(z - 2j)"],
        ["z - i", "z - j"],
    ]
    labelled = [(n, R(f)) for n, group in enumerate(groups) for f in group]
    for (m, f), (n, g) in itertools.combinations(labelled, 2):
        assert are_similar(f, g) == (m == n)


def test_doubtful_similarity_warns():
    with pytest.warns(AccuracyWarning, match="same classes"):
        are_similar(FLOAT("z - i"), FLOAT("z - 1.00000001j"))


def test_constants_and_zero(R):
    c = R("2 + i")
    assert (factor(c).unit, factor(c).factors, bound(c)) == (c[0], (), 1)
    assert (count_factorizations(c), list(factorizations(c))) == (1, [factor(c)])
    assert not list(irreducible_divisors(c, side="left"))
    assert not any(map(is_irreducible, (c, R.zero)))
    assert bound(R.zero) == reduced_norm(R.zero) == 0
    with pytest.raises(InputError, match="zero polynomial"):
        factor(R.zero)


@pytest.mark.parametrize(
    ("f", "irreducible"),
    [
        ("(z^32 + 3z^5 + z + 1)^2 + 7(z^7 + 5)^2", True),
        ("(6z^32 + 3z^5 + z + 1)^2 + 7(z^7 + 5)^2", True),
        ("(z^32 + 3z^5 + z + 1)^2 + 2(z^7 + 5)^2", False),
    ],
)
def test_central_polynomials_of_high_degree(f, irreducible):
    """The last is a sum of three squares. PARI finds 2-adic factors of odd degree in the others."""
    assert is_irreducible(EXACT(f)) == irreducible


def test_the_bound_of_a_prime_that_does_not_split():
    assert bound(EXACT("(z^2 + 7)^2(z - i)")) == EXACT("(z^2 + 7)^2(z^2 + 1)")
