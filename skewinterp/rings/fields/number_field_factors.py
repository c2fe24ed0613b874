"""Gcds and irreducible factors of ordinary polynomials over a number field K = ℚ[α]/(m).

The norm of f is the product of its conjugates, the rational polynomial Res(m, f). If the norm is
square-free, each of its irreducible factors h gives the irreducible factor gcd(f, h) of f. For a
square-free f, the norm of f(x - s·α) is square-free for all but finitely many integers s (Trager,
Algebraic factoring and rational function integration, 1976). FLINT factors the norm.

Here an element of K is an `fmpq_poly` in α, and the `modulus` m is monic. A polynomial over K is
the list of its coefficients, lowest first, without leading zeros.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, count

from flint import fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly

from skewinterp.lazy import gmpy2
from skewinterp.linalg.reconstruction import (
    LARGE_QUOTIENT_BITS,
    complete_denominator,
    symmetric_residues,
)


def _constants(g: fmpq_poly) -> list[fmpq_poly]:
    """A rational polynomial, as one over K."""
    return [fmpq_poly([c]) for c in g.coeffs()]


def _reduced(f: Sequence[fmpq_poly], modulus: fmpq_poly) -> list[fmpq_poly]:
    """f with its coefficients reduced, and without leading zeros."""
    f = [c % modulus for c in f]
    while f and f[-1].is_zero():
        f.pop()
    return f


def divide(
    f: Sequence[fmpq_poly], g: Sequence[fmpq_poly], modulus: fmpq_poly
) -> tuple[list[fmpq_poly], list[fmpq_poly]]:
    """The quotient and the remainder of f by a monic g; also modulo an integer."""
    quotient, rest = [], list(f)
    for k in reversed(range(len(f) - len(g) + 1)):
        quotient.append(c := rest.pop() % modulus)
        rest[k:] = [a - c * b for a, b in zip(rest[k:], g, strict=False)]
    return quotient[::-1], _reduced(rest, modulus)


def translate(f: Sequence[fmpq_poly], c: fmpq_poly, modulus: fmpq_poly) -> list[fmpq_poly]:
    """f(x + c)."""
    f = list(f)
    for start in range(len(f) - 1):
        for k in reversed(range(start, len(f) - 1)):
            f[k] = (f[k] + c * f[k + 1]) % modulus
    return f


def _gcd_modulo(
    f: Sequence[fmpq_poly], g: Sequence[fmpq_poly], modulus: fmpq_poly, n: int
) -> list[fmpq_poly] | None:
    """The monic gcd modulo the integer n, by Euclid's algorithm; `None` if a division fails."""
    ring = fmpz_mod_poly_ctx(n)
    try:
        (modulus,), f, g = (
            [ring(c.numer()) * pow(int(c.denom()), -1, n) for c in h] for h in ([modulus], f, g)
        )
        while g:
            inverse = g[-1].inverse_mod(modulus)
            g = [c * inverse % modulus for c in g]
            f, g = g, divide(f, g, modulus)[1]
    except (ValueError, ZeroDivisionError):
        return None
    return list(f)


def gcd(f: Sequence[fmpq_poly], g: Sequence[fmpq_poly], modulus: fmpq_poly) -> list[fmpq_poly]:
    """The monic gcd of f and a g that is not zero.

    Euclid's remainders over K are far longer than their gcd. So it is computed modulo ever higher
    powers of primes, until its fractions can be recognised. Its degree there is never too low, so
    a candidate that divides both f and g is right.
    """
    prime, exponent, width = 2**61, 1, modulus.degree()
    while True:
        prime = int(gmpy2.next_prime(prime))
        n, exponent = prime**exponent, 2 * exponent
        if (image := _gcd_modulo(f, g, modulus, n)) is None:
            continue
        residues = symmetric_residues((int(c[k]) for c in image for k in range(width)), n)
        if guess := complete_denominator((residues, 1, n), LARGE_QUOTIENT_BITS):
            rows = (guess[0][k : k + width] for k in range(0, len(residues), width))
            d = [fmpq_poly(list(map(int, row)), int(guess[1])) for row in rows]
            if len(d) == 1 or not any(divide(h, d, modulus)[1] for h in (f, g)):
                return d


def _norm(f: Sequence[fmpq_poly], modulus: fmpq_poly) -> fmpq_poly:
    """A multiple of the norm of f, from a single resultant at x = 2^bits (Kronecker).

    The product of the 1-norms of the rows of Sylvester's matrix bounds the coefficients, so these
    are the digits of that resultant.
    """

    def one_norm(*polynomials: fmpq_poly) -> int:
        return sum(abs(int(c)) for p in polynomials for c in p.coeffs())

    denominator = math.lcm(*(int(c.denom()) for c in f))
    m, f, n = modulus.numer(), [(c * denominator).numer() for c in f], modulus.degree()
    bits = (one_norm(m) ** max(c.degree() for c in f) * one_norm(*f) ** n).bit_length() + 1
    value = int(m.resultant(sum((c * 2 ** (bits * k) for k, c in enumerate(f)), fmpz_poly())))
    length, half = n * (len(f) - 1) + 1, 2 ** (bits - 1)
    # With half a unit added to each, no digit is negative.
    digits = gmpy2.unpack(value + gmpy2.pack([half] * length, bits), bits)
    return fmpq_poly([int(digit) - half for digit in digits])


class AbsoluteField:
    """K[x]/(f) as ℚ[θ]/(`modulus`), for a square-free f. It is a field if f is irreducible.

    θ is x + `shift`, for a multiple of α such that the norm of f(θ - shift) is square-free. That
    norm is the modulus.
    """

    def __init__(self, f: Sequence[fmpq_poly], modulus: fmpq_poly) -> None:
        self._f, self._base = f, modulus
        for s in chain([0], count(2)):  # The shift α fails for every multiple of the modulus.
            self.shift = fmpq_poly([0, s]) % modulus
            self.shifted = translate(f, -self.shift, modulus)
            norm = _norm(self.shifted, modulus)
            if norm.gcd(norm.derivative()).is_one():
                break
        self.modulus = norm / norm.leading_coefficient()

    @cached_property
    def _alpha(self) -> fmpq_poly:
        """As a polynomial in α, f(θ - shift) shares just the root α with the modulus of K."""
        in_alpha = [fmpq_poly([c[k] for c in self.shifted]) for k in range(self._base.degree())]
        return -gcd(_reduced(in_alpha, self.modulus), _constants(self._base), self.modulus)[0]

    def embed(self, c: fmpq_poly) -> fmpq_poly:
        """An element of K as a polynomial in θ."""
        return c(self._alpha) % self.modulus if c.degree() > 0 else c

    def over_base(self, g: fmpq_poly) -> list[fmpq_poly]:
        """A polynomial in θ as one in x over K, modulo a monic f."""
        return divide(translate(_constants(g), self.shift, self._base), self._f, self._base)[1]


def factor(f: Sequence[fmpq_poly], modulus: fmpq_poly) -> list[tuple[list[fmpq_poly], int]]:
    """The monic irreducible factors of a monic f by rising degree, with their exponents."""
    if len(f) == 1:
        return []
    repeated = gcd(f, [k * c for k, c in enumerate(f)][1:], modulus)
    radical = divide(f, repeated, modulus)[0]
    algebra = AbsoluteField(radical, modulus)
    rest, primes = algebra.shifted, []
    # The largest factor needs no gcd: it is what remains.
    for h in sorted((h for h, _ in algebra.modulus.factor()[1]), key=fmpq_poly.degree)[:-1]:
        primes.append(gcd(_constants(h), rest, modulus))
        rest = divide(rest, primes[-1], modulus)[0]
    factors = []
    for prime in (translate(g, algebra.shift, modulus) for g in (*primes, rest)):
        exponent = 1
        while not (division := divide(repeated, prime, modulus))[1]:
            repeated, exponent = division[0], exponent + 1
        factors.append((prime, exponent))
    return factors
