"""Quadratic forms over ℚ: which quaternion algebras split, and which classes have a rational point.

A form has a rational zero exactly if it has one at every place (Hasse and Minkowski), and Hilbert
symbols decide that: see Serre, A Course in Arithmetic, chapters II to IV. Conics are solved by
Lagrange's descent with lattice reduction (Cremona and Rusin, Math. Comp. 72, 2003).
"""

import math
import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

from skewinterp.errors import LimitError
from skewinterp.lazy import flint
from skewinterp.limits import COMPOSITE_BITS, QUADRATIC_FORM_BITS
from skewinterp.rings.protocols import Scalar

INFINITY = -1
"""The real place, among the primes."""


def split_off(n: Scalar, p: Scalar) -> tuple[int, Scalar]:
    """(k, u) with n = pᵏ·u and u prime to p, for integers or for FLINT's polynomials."""
    k = 0
    while n % p == 0:
        k, n = k + 1, n // p
    return k, n


def prime_divisors(*numbers: int) -> Iterator[int]:
    """The primes of non-zero integers, each once, with those first that are easy to find.

    Raises:
        LimitError: When the rest would take long to find.
    """
    found: set[int] = set()
    pending = [abs(flint.fmpz(n)) for n in numbers]
    for bits in 16, 32:  # Trial division, and then elliptic curves.
        parts, pending = pending, []
        for part, _ in (item for n in parts for item in _limited(n).factor_smooth(bits, 0)):
            if part.bit_length() > COMPOSITE_BITS and not part.is_probable_prime():
                pending.append(part)
                continue
            new = {int(p) for p, _ in part.factor()} - found
            found |= new
            yield from sorted(new)
    if pending:
        raise LimitError(
            f"the norm of a or b has a factor of more than {COMPOSITE_BITS} bits that is hard "
            "to split, and its primes decide whether the algebra (a, b) splits"
        )


def _limited(n: Scalar) -> Scalar:
    if n.bit_length() > QUADRATIC_FORM_BITS:
        raise LimitError(
            f"a quadratic form is solved for integers of up to {QUADRATIC_FORM_BITS:,} bits, "
            f"and this one leads to {n.bit_length():,}; for a definite algebra over ℚ, try the "
            'backend "mpfr"'
        )
    return n


def _integer(x: Fraction) -> int:
    """An integer that differs from `x` by a square factor."""
    return x.numerator * x.denominator


def hilbert_symbol(a: int, b: int, p: int) -> int:
    """1 if a·x² + b·y² = z² has a non-zero solution at the place p, and -1 if not."""
    if p == INFINITY:
        return -1 if a < 0 and b < 0 else 1
    (m, u), (n, v) = split_off(a, p), split_off(b, p)
    if p == 2:
        exponent = (u - 1) * (v - 1) // 4 + m * (v * v - 1) // 8 + n * (u * u - 1) // 8
        return -1 if exponent % 2 else 1
    unit = (-1) ** (m * n) * pow(u, n, p) * pow(v, m, p)
    return 1 if pow(unit, (p - 1) // 2, p) == 1 else -1


def _ramified(a: int, b: int, primes: Iterable[int]) -> bool:
    """Whether (a, b) has the symbol -1 at the real place, at 2, or at one of the `primes`."""
    return any(hilbert_symbol(a, b, p) == -1 for p in chain((INFINITY, 2), primes))


def is_division(a: Fraction, b: Fraction) -> bool:
    """Whether (a, b) is a division algebra over ℚ."""
    m, n = _integer(a), _integer(b)
    return _ramified(m, n, prime_divisors(m, n))


def _is_local_square(d: int, p: int) -> bool:
    """Whether d ≠ 0 is a square in the completion at the place p."""
    if p == INFINITY:
        return d > 0
    k, u = split_off(d, p)
    return k % 2 == 0 and (u % 8 == 1 if p == 2 else pow(u, (p - 1) // 2, p) == 1)


def _square_free(n: int, primes: set[int]) -> tuple[int, int]:
    """(m, s) with n = m·s², and m free of the squares of `primes`."""
    s = math.prod(p ** (split_off(n, p)[0] // 2) for p in primes)
    return n // s**2, s


def _shortest(p: tuple[int, int], q: tuple[int, int], weight: int) -> tuple[int, int]:
    """The shortest vector of the lattice ℤp + ℤq under x² + weight·y², by Gauss's reduction."""

    def dot(u: tuple[int, int], v: tuple[int, int]) -> int:
        return u[0] * v[0] + weight * u[1] * v[1]

    while True:
        k = (2 * dot(p, q) + dot(q, q)) // (2 * dot(q, q))
        p = p[0] - k * q[0], p[1] - k * q[1]
        if dot(p, p) >= dot(q, q):
            return q
        p, q = q, p


def _norm_equation(a: int, b: int, primes: set[int]) -> tuple[int, int, int]:
    """A non-zero solution of x² - a·y² = b·z², which has one. `primes` holds those of a·b."""
    (a, s), (b, t) = _square_free(a, primes), _square_free(b, primes)
    if a == 1 or b == 1:
        x, y, z = 1, int(a == 1), int(a != 1)
    elif abs(a) > abs(b):
        x, z, y = _norm_equation(b, a, primes)
    else:
        root = sum(
            int(flint.fmpz(a % p).sqrtmod(p)) * (b // p) * pow(b // p, -1, p)
            for p in primes
            if b % p == 0
        )
        # The shortest (m, n) with m ≡ root·n has m² - a·n² = b·k, for a k of about √|a|.
        m, n = _shortest((b, 0), (root % b, 1), abs(a))
        k = (m * m - a * n * n) // b
        x, y, z = _norm_equation(a, k, {*primes, *prime_divisors(k)})
        x, y, z = x * m + a * y * n, x * n + y * m, k * z
    return x * s * t, y * t, z * s


def _easy_primes(n: int) -> set[int] | None:
    """The primes of `n`, unless it would take long to find them."""
    if n.bit_length() < 100:
        return set(prime_divisors(n))
    factors = [p for p, _ in flint.fmpz(n).factor_smooth(10, 0)]
    return set(map(int, factors)) if all(p.is_probable_prime() for p in factors) else None


def pure_root(a: Fraction, b: Fraction, d: Fraction) -> list[Fraction] | None:
    """(x, y, z) with (xi + yj + zk)² = d ≠ 0 in the division algebra (a, b), or `None`.

    There is one exactly if d is a square at no ramified place. Then one coordinate is drawn until
    the conic that is left for the other two is easy to factor and has a point.
    """
    m, n = _integer(a), _integer(b)
    primes = set(prime_divisors(2, m, n))
    ramified = (p for p in (INFINITY, *primes) if hilbert_symbol(m, n, p) == -1)
    if any(_is_local_square(_integer(d), p) for p in ramified):
        return None
    target, square = _square_free(_limited(_integer(d)), primes)
    form, scales = (m, n, -m * n), (a.denominator, b.denominator, a.denominator * b.denominator)
    draw, attempt = random.Random(0), -1
    while True:
        # The third coordinate is u/v. It is 0 at first; then u and v grow slowly, and are often
        # multiples of the algebra's primes, at which most other values leave no point.
        attempt += 1
        first, second, third = draw.sample(range(3), 3) if attempt else range(3)
        p, q, r = form[first], form[second], form[third]
        v, step = (math.prod(x for x in primes if attempt and draw.random() < 0.3) for _ in "vs")
        v *= draw.randint(1, attempt // 8 + 1)
        u = step * draw.randint(0, attempt and 2 * math.isqrt(abs(target * v * v // r)) // step + 2)
        rest = target * v * v - r * u * u
        point = [Fraction(0)] * 3
        point[third] = Fraction(u, v)
        if rest:
            # p·x² + q·y² = rest is (p·x)² + p·q·y² = p·rest.
            more = _easy_primes(rest)
            if more is None or _ramified(-p * q, p * rest, primes | more):
                continue
            x, y, z = _norm_equation(-p * q, p * rest, primes | more)
            point[first], point[second] = Fraction(x, p * z * v), Fraction(y, z * v)
        return [c * s * square / d.denominator for c, s in zip(point, scales, strict=True)]
