import math
import random

import gmpy2
import numpy as np
import pytest

from skewinterp.linalg.remainders import chinese_remainders, reconstruct, small_ratio

PRIMES = [p for p in range(2**26 - 25_000, 2**26) if gmpy2.is_prime(p)][:1200]


@pytest.mark.parametrize("count", [1, 40, 1200])
def test_chinese_remainders(count):
    primes, draw = PRIMES[:count], random.Random(count)
    half = math.prod(primes) // 2
    numbers = [0, half, -half, draw.randint(-half, half)]
    residues = np.array([[n % p for p in primes] for n in numbers])
    assert chinese_remainders(primes, residues) == (numbers, math.prod(primes))


@pytest.mark.parametrize("bits", [(1, 1), (3000, 10), (10, 3000), (2500, 2500)])
def test_small_ratio(bits):
    modulus, draw = gmpy2.mpz(math.prod(PRIMES[:200])), random.Random(0)
    ratio = gmpy2.mpq(-draw.getrandbits(bits[0]) - 1, draw.getrandbits(bits[1]) + 1)
    x = gmpy2.divm(ratio.numerator, ratio.denominator, modulus)
    assert small_ratio(x, modulus) == (ratio.numerator, ratio.denominator)


def test_noise_is_not_reconstructed():
    residues = np.random.default_rng(0).integers(0, 2**25, (8, 100))
    assert reconstruct(np.array(PRIMES[:100]), residues, slack=50) is None
