"""Gabidulin codes over GF(2^32): decode a word, and interleaved words beyond half the distance.

A message is a twisted polynomial f of degree below K, and its codeword is the list of its operator
values at N points that are independent over GF(2). Interleaved words are sent side by side, and
the rank of their error is that of all its rows together.

The decoder interpolates. It finds the vectors (q₀, q₁, …) for which, at each position,
q₀(point) + Σ q_j(symbol of word j) = 0. If such a vector has a low degree, then q₀ + Σ q_j·f_j
vanishes on too large a space to be anything but zero. That is a linear system for the messages.
"""

import random

import galois

from skewinterp import (
    FiniteField,
    InconsistentError,
    Matrix,
    Polynomial,
    PolynomialRing,
    interpolation_basis,
)

N, K = 24, 8

FIELD = FiniteField(galois.GF(2**32))
RING = PolynomialRing(FIELD, twist=FIELD.frobenius())
POINTS = [FIELD(2**n) for n in range(N)]


def radius(count: int) -> int:
    """The rank up to which so many interleaved words are decoded; for several, all but rarely."""
    return count * (N - K) // (count + 1)


def encode(message: Polynomial) -> list:
    return [message.operator_evaluate(point) for point in POINTS]


def rank(words: list[list]) -> int:
    """The rank over GF(2) of the matrix that has the bits of each position as a row."""
    bits = [
        [bit for x in symbols for bit in FIELD.coordinates(x)]
        for symbols in zip(*words, strict=True)
    ]
    return Matrix(FIELD.field, bits).rank()


def random_errors(count: int, wanted: int, draw: random.Random) -> list[list]:
    """Errors for `count` words, which together have the rank `wanted`."""
    while True:
        values = Matrix(
            FIELD, [[draw.getrandbits(32) for _ in range(wanted)] for _ in range(count)]
        )
        pattern = Matrix(FIELD, [[draw.getrandbits(1) for _ in POINTS] for _ in range(wanted)])
        if rank(errors := (values * pattern).rows) == wanted:
            return errors


def decode(words: list[list]) -> list[Polynomial]:
    """The messages whose codewords are within the radius of `words`."""
    count, shifts = len(words), [0, *[K - 1] * len(words)]
    # At the node 1, the right value of q·u is the operator value q(u).
    conditions = [(1, vector) for vector in zip(POINTS, *words, strict=True)]
    basis = interpolation_basis(RING, conditions, side="right", shifts=shifts)
    low = [q for j, q in enumerate(basis.rows) if q[j].degree + shifts[j] < N - radius(count)]
    system = Matrix(RING, [q[1:] for q in low], columns=count)
    try:
        if system.rank() == count:
            messages = [f for (f,) in system.solve_right([-q[0] for q in low]).rows]
            if all(f.degree < K for f in messages):
                return messages
    except InconsistentError:
        pass
    raise ValueError(f"cannot decode: the error seems to have a rank above {radius(count)}")


if __name__ == "__main__":
    draw = random.Random(1)
    print(f"[{N}, {K}] code over GF(2^32), in which half the distance is {radius(1)}")
    for count, wanted in (1, 8), (3, 11):
        messages = [RING.random_element(K - 1, draw) for _ in range(count)]
        errors = random_errors(count, wanted, draw)
        received = Matrix(FIELD, list(map(encode, messages))) + Matrix(FIELD, errors)
        if decode(received.rows) != messages:
            raise SystemExit("decoding failed")
        print(f"interleaving {count}: corrected an error of rank {rank(errors)}")
