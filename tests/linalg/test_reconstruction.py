import math
import random
from fractions import Fraction
from itertools import accumulate, islice

import gmpy2
import numpy as np
import pytest

from skewinterp.linalg.reconstruction import (
    ChineseRemainders,
    Image,
    batches,
    fraction_from_residue,
    lowest_terms,
    primes_in,
    reconstruct,
)

PRIMES = [p for p in range(2**26 - 25_000, 2**26) if gmpy2.is_prime(p)][:1200]


def residues_of(fractions, primes):
    return np.array(
        [[x.numerator * pow(x.denominator, -1, p) % p for p in primes] for x in fractions]
    )


@pytest.mark.parametrize("count", [1, 40, 600, 1200])
def test_chinese_remainders(count):
    primes, draw = PRIMES[:count], random.Random(count)
    half = math.prod(primes) // 2
    numbers = [0, -1, half, -half, *(draw.randint(-half, half) for _ in range(15))]
    residues = np.array([[n % p for p in primes] for n in numbers])
    assert ChineseRemainders(primes)(residues) == numbers
    assert ChineseRemainders(primes, -1)(residues - np.array(primes)) == [-n for n in numbers]


@pytest.mark.parametrize("bits", [(1, 1), (30_000, 10), (10, 30_000), (15_000, 15_000), (90, 400)])
def test_fraction_from_residue(bits):
    modulus, draw = gmpy2.mpz(math.prod(PRIMES)), random.Random(0)
    ratio = gmpy2.mpq(-draw.getrandbits(bits[0]) - 1, draw.getrandbits(bits[1]) + 1)
    x = gmpy2.divm(ratio.numerator, ratio.denominator, modulus)
    assert fraction_from_residue(x, modulus) == (ratio.numerator, ratio.denominator)


def test_noise_is_not_reconstructed():
    residues = np.random.default_rng(0).integers(0, 2**25, (8, 100))
    assert reconstruct([Image(np.array(PRIMES[:100]), residues)], margin=50) is None


def test_the_numerators_take_half_of_the_primes():
    draw = random.Random(1)
    d = draw.getrandbits(1000)
    fractions = [Fraction(draw.getrandbits(1000), k * d) for k in range(1, 9)]
    few, many = (
        [Image(np.array(p), residues_of(fractions, p))] for p in (PRIMES[:60], PRIMES[:99])
    )
    assert reconstruct(few, 50) is None
    numerators, denominator, modulus = reconstruct(many, 50)
    assert [Fraction(int(n), int(denominator)) for n in numerators] == fractions
    assert modulus.bit_length() < 1200


def test_an_image_with_a_higher_profile_is_left_out():
    fractions = [Fraction(-3, 7), Fraction(5)]
    wrong = Image(np.array(PRIMES[8:40]), residues_of([Fraction(1)] * 2, PRIMES[8:40]), [2])
    right = Image(np.array(PRIMES[:8]), residues_of(fractions, PRIMES[:8]), [1])
    assert reconstruct([wrong, right], 50)[:2] == ([-3, 35], 7)


def test_the_intervals_hold_exactly_the_primes():
    wanted = [n for n in range(2**26, 2**26 - 8192, -1) if gmpy2.is_prime(n)]
    assert [*primes_in(0), *primes_in(1)] == wanted


def test_lifting_tries_early_then_at_the_estimate_then_beyond():
    attempts = accumulate(batches(estimate=100, ratio=5))
    assert list(islice(attempts, 5)) == [1, 4, 20, 100, 120]


def test_lowest_terms():
    draw = random.Random(2)
    factors = [draw.getrandbits(bits) + 1 for bits in (3, 10, 3000, 20_000)]
    d = math.prod(factors)
    numerators = [
        0,
        d,
        -2 * d,
        *(draw.getrandbits(9000) * draw.choice(factors) for _ in range(200)),
    ]
    wanted = [gmpy2.mpq(n, d) for n in numerators]
    for content in 1, 7**500:
        found = lowest_terms([n * content for n in numerators], d * content)
        assert list(found) == [(x.numerator, x.denominator) for x in wanted]
