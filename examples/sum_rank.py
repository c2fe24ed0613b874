"""A linearized Reed–Solomon code over GF(5^4): encode, add errors in several blocks, decode.

A message is a twisted polynomial f of degree below K. A block of its codeword holds the values of
f(T_a) at a basis over GF(5), and the blocks' a lie in different σ-conjugacy classes. The weight of
an error is the sum of the ranks of its blocks. See U. Martínez-Peñas, J. Algebra 504 (2018).
"""

import random

import galois

from skewinterp import (
    FiniteField,
    Polynomial,
    PolynomialRing,
    interpolation_basis,
    operator_minimal_polynomial,
)

FIELD = FiniteField(galois.GF(5**4))
RING = PolynomialRing(FIELD, twist=FIELD.frobenius())
BLOCKS, LENGTH, K = 4, 4, 6
RADIUS = (BLOCKS * LENGTH - K) // 2

POINTS = [*FIELD.basis()] * BLOCKS
AT = [FIELD.gen() ** block for block in range(BLOCKS) for _ in range(LENGTH)]  # distinct norms


def encode(message: Polynomial) -> list:
    return [message.operator_evaluate(b, at=a) for a, b in zip(AT, POINTS, strict=True)]


def weight(word: list) -> int:
    return operator_minimal_polynomial(RING, word, at=AT).degree


def random_error(ranks: list[int], draw: random.Random) -> list:
    """A word whose blocks have these ranks."""
    while True:
        error = []
        for rank in ranks:
            span = [FIELD.random_element(draw) for _ in range(rank)]
            for _ in range(LENGTH):
                error.append(sum((draw.randrange(5) * x for x in span), FIELD.zero))
        if weight(error) == sum(ranks):
            return error


def decode(word: list) -> Polynomial:
    """The message whose codeword is within weight RADIUS of `word`.

    The least (p, q) with p(point) = q(symbol) at each position has p = q·message, and q annihilates
    the error (Welch and Berlekamp).
    """
    conditions = [(a, [b, -c]) for a, b, c in zip(AT, POINTS, word, strict=True)]
    p, q = interpolation_basis(RING, conditions, side="right", shifts=[0, K - 1]).rows[1]
    message, remainder = p.divmod(q, side="left")
    if remainder or q.degree > RADIUS:
        raise ValueError(f"the error has weight above {RADIUS}")
    return message


if __name__ == "__main__":
    draw = random.Random(1)
    message, error = RING.random_element(K - 1, draw), random_error([2, 0, 1, 2], draw)
    if decode([c + e for c, e in zip(encode(message), error, strict=True)]) != message:
        raise SystemExit("decoding failed")
    print(f"[{len(POINTS)}, {K}] code over GF(5^4): corrected an error of weight {weight(error)}")
