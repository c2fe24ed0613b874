"""Euclid's algorithm for polynomials with integer quaternion coefficients, lifted from primes.

Over ℚ the remainders grow long even where the gcd is short. So the algorithm runs modulo many
primes at once, on the right side, with rows (r, u) for which r = u·f + v·g. The last row with r ≠ 0
holds the gcd and its cofactor. In the row after it, u·f = -v·g is the lcm.

Sylvester's matrix can only lose rank modulo a prime. So a guess never has too low a degree for the
gcd, nor too high a one for the lcm, and it is proved by checking over ℚ that it divides as it must.

A polynomial modulo primes is an array of doubles, indexed by prime, power and coordinate. Residues
lie in about [-p/2, p/2] for p < 2^26, so a sum of four products of them is exact.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Literal

from skewinterp import tuning
from skewinterp.lazy import Doubles, np
from skewinterp.linalg import reconstruction
from skewinterp.linalg.reconstruction import LARGE_QUOTIENT_BITS, PRIME_BITS, Image
from skewinterp.rings.quaternions.element import Four, Squares, by_fours, product

Operation = Literal["gcd", "xgcd", "lcm"]
"""What is wanted: the monic gcd d; len(g) coefficients of its u, and then d; or the monic u."""


class _Modulo:
    """The algebra modulo some primes. One that has met an element without inverse is unlucky."""

    def __init__(self, primes: Sequence[int], squares: Squares) -> None:
        self.primes, self.lucky = np.array(primes), np.ones(len(primes), bool)
        self._moduli = self.primes.astype(float).reshape(-1, 1, 1)
        basis = by_fours([int(m == n) for m in range(4) for n in range(4)])
        table = self.residues([product(x, y, squares) for x in basis for y in basis])
        self._products = table.reshape(-1, 4, 16)

    def residues(self, f: Sequence[Four]) -> Doubles:
        """An integer polynomial modulo the primes."""
        integers = np.array([list(map(int, c)) for c in f], object)
        return self.mod((integers % self.primes.astype(object).reshape(-1, 1, 1)).astype(float))

    def mod(self, x: Doubles) -> Doubles:
        multiple: Doubles = np.rint(x * (1 / self._moduli))
        multiple *= self._moduli
        return np.subtract(x, multiple, out=multiple)

    def matrix(self, c: Doubles) -> Doubles:
        """The matrix that takes a row of coordinates x to those of c·x."""
        return self.mod(c @ self._products).reshape(-1, 4, 4)

    def inverse(self, c: Doubles) -> Doubles:
        bar = c * (1, -1, -1, -1)
        norms = self.mod(bar @ self.matrix(c))[:, 0, 0].astype(int)
        self.lucky &= norms != 0
        both = zip(norms.tolist(), self.primes.tolist(), strict=True)
        return self.mod(bar * np.reshape([pow(n or 1, -1, p) for n, p in both], (-1, 1, 1)))


def _image(f: Sequence[Four], g: Sequence[Four], operation: Operation, ring: _Modulo) -> Image:
    """The wanted polynomials, with the degree of the gcd as their profile."""
    # The successive rows are (r, u) and (s, w). The degree of w is that of g less that of r.
    r, s = ring.residues(f), ring.residues(g)
    u, w = np.zeros((2, len(r), len(g), 4))
    u[:, 0, 0] = 1
    while length := s.shape[1]:
        inverse, width = ring.inverse(s[:, -1:]), len(g) + 1 - r.shape[1]
        for k in reversed(range(r.shape[1] - length + 1)):
            leading = r[:, k + length - 1, np.newaxis]
            quotient = ring.matrix(ring.mod(inverse @ ring.matrix(leading)))
            r[:, k : k + length] = ring.mod(r[:, k : k + length] - s @ quotient)
            if operation != "gcd" and width > 0:
                u[:, k : k + width] = ring.mod(u[:, k : k + width] - w[:, :width] @ quotient)
        while r.shape[1] and not r[ring.lucky, -1].any():
            r = r[:, :-1]
        (r, u), (s, w) = (s, w), (r, u)
    degree = r.shape[1] - 1
    wanted = {"gcd": r, "xgcd": np.hstack([u, r]), "lcm": w[:, : len(g) - degree]}[operation]
    monic = ring.mod(wanted @ ring.matrix(ring.inverse(wanted[:, -1:])))
    residues = monic.reshape(len(monic), -1)[ring.lucky].T.astype(np.int64)
    return Image(ring.primes[ring.lucky], residues, [degree])


def guesses(
    f: Sequence[Four], g: Sequence[Four], squares: Squares, operation: Operation
) -> Iterator[list[Four]]:
    """The wanted coefficients, as guessed from more and more primes.

    They are multiplied by their common denominator, which is therefore the last of them.
    """
    primes = chain.from_iterable(map(reconstruction.primes_in, reconstruction.interval_numbers()))
    block, most = tuning.EUCLID_PRIMES
    # The denominator of the cofactors is a resultant, and their numerators are as long.
    first, second = (max(abs(c) for x in h for c in x).bit_length() + 1 for h in (f, g))
    bits, images = 4 * (len(g) * first + len(f) * second), []
    for blocks in reconstruction.batches(math.ceil(bits / (PRIME_BITS * block))):
        for count in range(blocks * block, 0, -most):
            ring = _Modulo(list(islice(primes, min(count, most))), squares)
            images.append(_image(f, g, operation, ring))
        if guess := reconstruction.reconstruct(images, LARGE_QUOTIENT_BITS):
            yield by_fours(guess[0])
