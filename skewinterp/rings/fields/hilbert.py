"""Which quaternion algebras (a, b) split, over a number field and over K(t).

The theory is that of Voight, Quaternion Algebras, chapters 12 and 14, and of Gille and Szamuely,
Central Simple Algebras and Galois Cohomology, chapter 6.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, pairwise

from flint import fmpq_poly

from skewinterp.rings.fields import forms
from skewinterp.rings.fields.places import Place, places
from skewinterp.rings.fields.univariate import Poly, fractions, square_free_norm


def _sign_sum(modulus: Poly, g: Poly) -> int:
    """The sum of the signs of g at the real roots of the modulus (Sturm and Tarski)."""
    chain = [modulus, modulus.derivative() * g % modulus]
    while rest := chain[-2] % chain[-1]:
        chain.append(-rest / abs(rest.leading_coefficient()))
    return sum(
        1 if f.leading_coefficient() * h.leading_coefficient() > 0 else -1
        for f, h in pairwise(chain)
        if (f.degree() - h.degree()) % 2
    )


def negative_places(modulus: Poly, *numbers: Poly) -> int:
    """At how many real roots of the modulus all these non-zero numbers are negative."""
    terms = [(1, fmpq_poly([1]))]  # of the product of all 1 - sign(x)
    for x in numbers:
        terms += [(-sign, g * x) for sign, g in terms]
    return sum(sign * _sign_sum(modulus, g) for sign, g in terms) // len(terms)


def _tame_symbol(place: Place, a: Poly, b: Poly) -> int:
    (m, u), (n, v) = place.split_off(a), place.split_off(b)
    return 1 if place.is_square((-1) ** (m * n) * u ** (n % 2) * v ** (m % 2)) else -1


def _integral(x: Poly) -> Poly:
    """x times a square, in ℤ[θ]."""
    return x * x.denom() ** 2


def _norm(modulus: Poly, x: Poly) -> int:
    return int(modulus.resultant(x).p)


def _odd_symbols(modulus: Poly, a: Poly, b: Poly) -> Iterator[int]:
    """The Hilbert symbols of two integers at all real places, and at odd ones that may give -1."""
    yield from [-1] * negative_places(modulus, a, b)
    for p in sorted(forms.prime_divisors(_norm(modulus, a), _norm(modulus, b)) - {2}):
        yield from (_tame_symbol(place, a, b) for place in places(modulus, p))


def is_division(modulus: Poly, a: Poly, b: Poly) -> bool:
    """Whether (a, b) is a division algebra over ℚ[x]/(modulus). All are `fmpq_poly`s."""
    n, monic = modulus.degree(), modulus / modulus.leading_coefficient()
    shrink = fmpq_poly([0, 1]) / monic.denom()
    modulus = monic(shrink) * monic.denom() ** n
    a, b = (_integral(x(shrink) % modulus) for x in (a, b))
    if a.degree() == b.degree() == 0:
        # An algebra from ℚ stays ramified exactly at the places of odd local degree.
        return any(
            negative_places(modulus) > 0
            if p == forms.INFINITY
            else any(place.degree % 2 for place in places(modulus, p))
            for p in forms.ramified_places(*fractions(a), *fractions(b))
        )
    if -1 in _odd_symbols(modulus, a, b):
        return True
    # The product of all symbols is 1. That gives the last one above 2; and each other, once a is
    # replaced by a number that is close to it there, and close to 1 at the rest above 2.
    norm = _norm(modulus, a)
    exponent = (norm & -norm).bit_length() + 2
    for place in places(modulus, 2)[1:]:
        nearby = place.order.reduced(1 + (a - 1) * place.indicator(exponent), exponent)
        if math.prod(_odd_symbols(modulus, _integral(nearby), b)) == -1:
            return True
    return False


def _split_off(f: Poly, prime: Poly) -> tuple[int, Poly]:
    v = 0
    while (f % prime).is_zero():
        v, f = v + 1, f // prime
    return v, f % prime


def _is_square(c: Poly, prime: Poly, p: int) -> bool:
    """Whether c is a square modulo an irreducible polynomial, in characteristic p."""
    if p:
        return pow(int(prime.resultant(c)), p // 2, p) == 1
    return len(square_free_norm([-c, c * 0, c**0], prime)[1].factor()[1]) > 1


def is_division_of_functions(a: Poly, b: Poly, p: int) -> bool:
    """Whether (a, b) is a division algebra over K(t), for polynomials in characteristic p.

    If all its residues are squares it comes from K (Faddeev), and any specialisation shows it.
    """
    a, b = (a, b) if p else (fmpq_poly(a), fmpq_poly(b))
    for prime, _ in (a * b).factor()[1]:
        (m, u), (n, v) = _split_off(a, prime), _split_off(b, prime)
        if not _is_square((-1) ** (m * n) * u ** (n % 2) * v ** (m % 2) % prime, prime, p):
            return True
    if p:
        return False
    t = next(t for t in count() if a(t) * b(t))
    return forms.is_division(Fraction(int(a(t))), Fraction(int(b(t))))
