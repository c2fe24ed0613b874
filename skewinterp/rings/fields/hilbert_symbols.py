"""Which quaternion algebras (a, b) split, over a number field and over K(t).

The Hilbert symbol at a place is 1 if a·x² + b·y² = z² has a non-zero solution in the completion,
and -1 if not. Over a number field, (a, b) is a division algebra exactly if some symbol is -1; the
algebra is said to ramify there. Only real places, those above 2, and those at which a or b is no
unit can ramify. See Voight, Quaternion Algebras, chapters 12 and 14; and for K(t), Gille and
Szamuely, Central Simple Algebras and Galois Cohomology, chapter 6.

A number field is ℚ[x]/(modulus) for a monic modulus, and its elements are `fmpq_poly`s.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, count, pairwise

from flint import fmpq_poly

from skewinterp.rings.fields import quadratic_forms
from skewinterp.rings.fields.number_field_factors import AbsoluteField, factor
from skewinterp.rings.fields.places import Place, places
from skewinterp.rings.fields.quadratic_forms import INFINITY, split_off


def _sign_sum(modulus: fmpq_poly, g: fmpq_poly) -> int:
    """The sum of the signs of g at the real roots of the modulus, by Sturm and Tarski's theorem."""
    remainders = [modulus, modulus.derivative() * g % modulus]
    while rest := remainders[-2] % remainders[-1]:
        remainders.append(-rest / abs(rest.leading_coefficient()))
    return sum(
        1 if f.leading_coefficient() * h.leading_coefficient() > 0 else -1
        for f, h in pairwise(remainders)
        if (f.degree() - h.degree()) % 2
    )


def negative_places(modulus: fmpq_poly, a: fmpq_poly, b: fmpq_poly) -> int:
    """At how many real places a and b are both negative: Σ (1 - sign a)·(1 - sign b)/4."""
    return sum(_sign_sum(modulus, g) for g in (a**0, -a, -b, a * b)) // 4


def _defect(place: Place, *numbers: fmpq_poly) -> tuple[fmpq_poly, float]:
    """An element 1 - Σ c·y² over the `numbers` c, for a place above 2, and its order.

    The y are improved until that order reaches the order of 4, or has the parity of no c. Each
    step cancels the leading term, since every residue is a square.
    """
    orders, roots = list(map(place.order, numbers)), [fmpq_poly() for _ in numbers]
    while rest := (1 - sum(c * y * y for c, y in zip(numbers, roots, strict=True))) % place.f:
        order = place.order(rest)
        k = next((k for k, own in enumerate(orders) if (order - own) % 2 == 0), None)
        if k is None or order >= 2 * place.valuation.ramification:
            return rest, order
        y = place.with_order((order - orders[k]) // 2)
        roots[k] += y * place.valuation.lift(place.ratio(rest, numbers[k] * y * y).sqrt())
    return rest, math.inf


def hilbert_symbol(place: Place, a: fmpq_poly, b: fmpq_poly) -> int:
    """The symbol at a finite place.

    It is brought to a form (u, c) in which √u generates an unramified extension. Then it is -1
    exactly if c has odd order and u is no square. Above 2 this follows Voight, Identifying the
    matrix ring (2013), with the rule (a, b) = (a·y² + b·z², -a·b).
    """
    if place.order(a) % 2:
        a, b = (-a * b, b) if place.order(b) % 2 else (b, a)
    odd = place.order(b) % 2
    if place.valuation.p != 2:
        square = place.with_order(place.order(a) // 2) ** 2
        return -1 if odd and not place.ratio(a, square).is_square() else 1
    if not odd:
        norm, order = _defect(place, a)
        if order >= 2 * place.valuation.ramification:
            return 1
        b *= norm  # A norm from the extension by √a keeps the symbol, and this one has odd order.
    rest, _ = _defect(place, a, b)
    # 1 - 4t is a square exactly if the residue of t has the trace 0.
    return -1 if rest and place.ratio(rest, fmpq_poly([4])).trace() else 1


def _ramifies(modulus: fmpq_poly, a: fmpq_poly, b: fmpq_poly, p: int) -> bool:
    """Whether (a, b) ramifies at some place above a prime, or above `INFINITY`."""
    if a.degree() == b.degree() == 0:
        # The symbol of rational numbers is that over ℚ, to the power of the local degree.
        if quadratic_forms.hilbert_symbol(int(a[0].p * a[0].q), int(b[0].p * b[0].q), p) == 1:
            return False
        if p != INFINITY:
            return any(place.key.degree() % 2 for place in places(modulus, p))
        return _sign_sum(modulus, fmpq_poly([1])) > 0
    if p == INFINITY:
        return negative_places(modulus, a, b) > 0
    return any(hilbert_symbol(place, a, b) == -1 for place in places(modulus, p))


def _ramified_primes(modulus: fmpq_poly, a: fmpq_poly, b: fmpq_poly) -> Iterator[int]:
    """The primes, and `INFINITY`, above which (a, b) ramifies. Those that are easy to find lead."""
    numbers = []
    for x in a, b:
        content = x.numer().content()
        numbers += [content, x.denom()]
        if x.degree() > 0:
            numbers += [modulus.denom(), modulus.numer().resultant(x.numer() // content)]
    primes = chain([INFINITY], quadratic_forms.prime_divisors(2, *map(int, numbers)))
    return (p for p in primes if _ramifies(modulus, a, b, p))


def is_division(modulus: fmpq_poly, a: fmpq_poly, b: fmpq_poly) -> bool:
    """Whether (a, b) is a division algebra over the number field."""
    return any(_ramified_primes(modulus, a, b))


def stays_division(modulus: fmpq_poly, a: fmpq_poly, b: fmpq_poly, f: Sequence[fmpq_poly]) -> bool:
    """Whether (a, b) is a division algebra over K[z]/(f), for an irreducible f over the field K."""
    field = AbsoluteField(f, modulus)
    larger = field.modulus, field.embed(a), field.embed(b)
    return any(_ramifies(*larger, p) for p in _ramified_primes(modulus, a, b))


def _is_square(c: fmpq_poly, prime: fmpq_poly, p: int) -> bool:
    """Whether c is a square modulo an irreducible polynomial, in characteristic p."""
    if p:
        return pow(int(prime.resultant(c)), p // 2, p) == 1
    return len(factor([-c, c * 0, c**0], prime / prime.leading_coefficient())) > 1


def is_division_of_functions(a: fmpq_poly, b: fmpq_poly, p: int) -> bool:
    """Whether (a, b) is a division algebra over K(t), for polynomials a and b over ℚ or GF(p).

    At each irreducible polynomial the algebra has a residue, the tame symbol. If all residues are
    squares, the algebra comes from K (Faddeev), and any value of t shows from which.
    """
    a, b = (a, b) if p else (fmpq_poly(a), fmpq_poly(b))
    for prime, _ in (a * b).factor()[1]:
        (m, u), (n, v) = split_off(a, prime), split_off(b, prime)
        if not _is_square((-1) ** (m * n) * u ** (n % 2) * v ** (m % 2) % prime, prime, p):
            return True
    if p:
        return False
    t = next(t for t in count() if a(t) * b(t))
    return quadratic_forms.is_division(Fraction(int(a(t))), Fraction(int(b(t))))
