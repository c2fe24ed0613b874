"""A Gabidulin code over GF(2^32): encode, add an error of the largest correctable rank, decode.

A message is a twisted polynomial of degree below K, and its codeword is the list of its operator
values at N points that are independent over GF(2). Decoding is Euclid's algorithm, stopped halfway.
"""

import random

import galois

from skewinterp import (
    FiniteField,
    Polynomial,
    PolynomialRing,
    operator_interpolate,
    operator_minimal_polynomial,
)

N, K = 24, 10
RADIUS = (N - K) // 2

FIELD = FiniteField(galois.GF(2**32))
RING = PolynomialRing(FIELD, twist=FIELD.frobenius())
POINTS = [FIELD(2**n) for n in range(N)]


def encode(message: Polynomial) -> list:
    return [message.operator_evaluate(point) for point in POINTS]


def rank(word: list) -> int:
    """The dimension over GF(2) of the span of the entries."""
    return operator_minimal_polynomial(RING, word).degree


def random_error(wanted: int, draw: random.Random) -> list:
    """A word of rank `wanted`."""
    while True:
        span = [FIELD(draw.getrandbits(32)) for _ in range(wanted)]
        error = [sum((x for x in span if draw.getrandbits(1)), FIELD.zero) for _ in POINTS]
        if rank(error) == wanted:
            return error


def decode(word: list) -> Polynomial:
    """The message whose codeword is within rank RADIUS of `word`."""
    above = operator_minimal_polynomial(RING, POINTS)
    below = operator_interpolate(RING, zip(POINTS, word, strict=True))
    # Throughout, below ≡ locator·(the interpolant) modulo the points' minimal polynomial.
    previous, locator = RING.zero, RING.one
    while below.degree >= K + RADIUS:
        quotient, remainder = above.divmod(below, side="right")
        above, below = below, remainder
        previous, locator = locator, previous - quotient * locator
    message, remainder = below.divmod(locator, side="left")
    if remainder or message.degree >= K:
        raise ValueError(f"the error has rank above {RADIUS}")
    return message


if __name__ == "__main__":
    draw = random.Random(1)
    message = RING([draw.getrandbits(32) for _ in range(K)])
    error = random_error(RADIUS, draw)
    received = [c + e for c, e in zip(encode(message), error, strict=True)]
    if decode(received) != message:
        raise SystemExit("decoding failed")
    print(f"[{N}, {K}] code over GF(2^32): corrected an error of rank {rank(error)}")
