"""Long fractions: finding one from its residue, and reducing many that share a denominator."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, Protocol, TypeVar

A = TypeVar("A")
B = TypeVar("B")

Integer = Any
"""An `int`, or gmpy2's `mpz`."""

Guess = tuple[list[Integer], Integer, Integer]
"""(numerators, denominator, modulus), with numerators ≡ denominator·residues."""

MARGIN = 40
"""The bits of a quotient that Euclid's algorithm is unlikely to meet by chance."""

_WINDOW = 800
"""The leading bits on which Lehmer's inner loop works."""


class Spread(Protocol):
    """`map`, or one that runs elsewhere. So the function and the items can be pickled."""

    def __call__(self, function: Callable[[A], B], items: Sequence[A], /) -> Iterable[B]: ...


def portions(count: int, bits: int) -> list[slice]:
    """Cut `count` numbers of so many `bits` into tasks: not trifling, nor over a few megabytes."""
    size = max(min(64, 56_000_000 // bits), 3_400_000 // bits, 4)
    size = -(-count // max(round(count / size), 1))
    return [slice(start, start + size) for start in range(0, count, size or 1)]


def beside_other_threads(bits: int) -> AbstractContextManager[object]:
    """A context of this thread's own, in which arithmetic on so many `bits` lets others run."""
    import gmpy2

    context: AbstractContextManager[object] = gmpy2.context(allow_release_gil=bits > 8000)
    return context


def _short_euclid(r: Integer, s: Integer, floor: int) -> tuple[Integer, Integer, Integer, Integer]:
    """`_euclid`, with each cofactor in the low bits of its remainder: a step is one division."""
    room = max(r.bit_length() - floor, 0) + 26
    r, s = r << room, (s << room) + 1
    while s.bit_length() > floor + room and s > r >> MARGIN - 8:
        bound = s >> 24  # No large quotient can pass unseen above it.
        while s > bound:
            r, s = s, r % s
    half = 1 << room - 1
    high, low = (r + half) >> room, (s + half) >> room
    return high, low, r - (high << room), s - (low << room)


def _euclid(r: Integer, s: Integer, floor: int) -> tuple[Integer, Integer, Integer, Integer]:
    """Divide on until s has about `floor` bits, or the next quotient is large; return (r, s, t, u).

    The new r and s are t and u times the old s, modulo the old r. Runs of small quotients are
    found on the leading bits alone, as in Lehmer's method, and recursively so.
    """
    if floor and r.bit_length() <= _WINDOW:
        return _short_euclid(r, s, floor)
    t, u = 0, 1
    while s.bit_length() > floor and r.bit_length() - s.bit_length() < MARGIN:
        shift = max(r.bit_length() - max((r.bit_length() - floor) // 2, _WINDOW), 0)
        top, bottom = r >> shift, s >> shift
        high, low, b, d = _euclid(
            top, bottom, max(top.bit_length() // 2 + MARGIN + 24, floor - shift)
        )
        if b:
            a, c = (high - b * bottom) // top, (low - d * bottom) // top
        else:
            a, b, c, d = 0, 1, 1, -(r // s)
        r, s, t, u = a * r + b * s, c * r + d * s, a * t + b * u, c * t + d * u
        if r < 0:
            r, t = -r, -t
        if s < 0:
            s, u = -s, -u
        if s > r:
            r, s, t, u = s, r, u, t
    return r, s, t, u


def small_ratio(x: Integer, modulus: Integer) -> tuple[Integer, Integer] | None:
    """(n, d) with n ≡ d·x and |n|·d far below the modulus, if there is such a ratio.

    It shows as a large quotient in Euclid's algorithm (Monagan, ISSAC 2004).
    """
    r, s, _, u = _euclid(modulus, x % modulus, 0)
    if r.bit_length() - s.bit_length() < MARGIN:
        return None
    return (s, u) if u > 0 else (-s, -u)


def least(numbers: Iterable[Integer], modulus: Integer) -> list[Integer]:
    """The residues of least absolute value."""
    half = modulus >> 1
    return [(x + half) % modulus - half for x in numbers]


def settle(guess: Guess, slack: int) -> Guess | None:
    """Enlarge the denominator until all numerators are `slack` bits shorter than the modulus."""
    numerators, denominator, modulus = guess
    while (largest := max(numerators, key=abs)).bit_length() + slack >= modulus.bit_length():
        if not (ratio := small_ratio(largest, modulus)) or ratio[1] == 1:
            return None
        denominator *= ratio[1]
        if denominator >= modulus:
            return None
        numerators = least([n * ratio[1] for n in numerators], modulus)
    return numerators, denominator, modulus


def _product(factors: Iterable[Integer], modulus: Integer) -> Integer:
    """A number that is congruent to the product, and not much longer than the modulus.

    For a long modulus, folding the top down with known powers of two is quicker than dividing.
    """
    from gmpy2 import f_divmod_2exp, mpz

    half, product = modulus.bit_length() // 2, mpz(1)
    folds = [(k * half, (mpz(1) << k * half) % modulus) for k in (4, 3) if half > 8000]
    for factor in factors:
        product *= factor
        for bits, power in folds:
            top, product = f_divmod_2exp(product, bits)
            product += top * power
        if not folds or product.bit_length() > 3 * half + 256:
            product %= modulus
    return product


def _gcds(numbers: Sequence[Integer], modulus: Integer) -> list[Integer]:
    """The gcd of each number with the modulus.

    A product modulo it costs a quarter of a gcd. What it shares with the product of all numbers is
    usually short, and holds what it shares with each.
    """
    from gmpy2 import gcd

    if len(numbers) < 8 or modulus.bit_length() < 1000:
        return [gcd(n, modulus) for n in numbers]
    with beside_other_threads(modulus.bit_length()):
        rests = [n % modulus for n in numbers]
        shared = gcd(_product(filter(None, rests), modulus), modulus)
    size = len(rests) // 6
    found = [d for k in range(0, len(rests), size) for d in _gcds(rests[k : k + size], shared)]
    return [d if n else modulus for n, d in zip(rests, found, strict=True)]


def _divisors(denominator: Integer, numerators: Sequence[Integer]) -> tuple[Integer, list[Integer]]:
    """What all numerators share with the denominator, and what each shares beyond that."""
    from gmpy2 import gcd

    with beside_other_threads(denominator.bit_length()):
        content = gcd(denominator, *numerators)
        if content > 1:
            denominator, numerators = denominator // content, [n // content for n in numerators]
    return content, _gcds(numerators, denominator)


def lowest_terms(
    numerators: Sequence[Integer], denominator: Integer, spread: Spread = map
) -> Iterable[tuple[Integer, Integer]]:
    """Each quotient by a positive `denominator`, as two coprime integers."""
    parts = [numerators[own] for own in portions(len(numerators), denominator.bit_length())]
    for part, (content, divisors) in zip(
        parts, spread(partial(_divisors, denominator), parts), strict=True
    ):
        denominators = {d: int(denominator // (content * d)) for d in set(divisors)}
        for n, d in zip(part, divisors, strict=True):
            yield n // (content * d), denominators[d]
