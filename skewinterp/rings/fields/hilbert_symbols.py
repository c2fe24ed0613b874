"""Which quaternion algebras (a, b) split, and which of their classes have a rational point.

The Hilbert symbol at a place is 1 if a·x² + b·y² = z² has a non-zero solution in the completion,
and -1 if not. Over a number field, (a, b) is a division algebra exactly if some symbol is -1; the
algebra is said to ramify there. Only real places, those above 2, and those at which a or b is no
unit can ramify. See Voight, Quaternion Algebras, chapters 12 and 14; and for K(t), Gille and
Szamuely, Central Simple Algebras and Galois Cohomology, chapter 6.

Over ℚ the symbols have closed formulas, and a quadratic form has a zero exactly if it has one at
every place (Hasse and Minkowski): see Serre, A Course in Arithmetic, chapters II to IV. Conics are
solved by Lagrange's descent with lattice reduction (Cremona and Rusin, Math. Comp. 72, 2003).

A number field is ℚ[x]/(modulus) for a monic modulus, and its elements are `fmpq_poly`s.

The places above a prime p correspond to the irreducible factors of the modulus f over the p-adic
numbers. MacLane's inductive valuations approach each factor by *key polynomials*, of which the
first is φ = x. Write f = Σ aᵢ·φⁱ, where the aᵢ have lower degree than φ and known values. Then:

1. Each side of the Newton polygon of the values v(aᵢ) gives a possible value μ of φ.
2. Let e be least such that e·μ is the value of some q of lower degree than φ. The terms on the side
   make up a *residual polynomial* in y = φᵉ/q, over the residue field found so far.
3. Each irreducible factor ψ of that polynomial extends the residue field, and lifts to the next key
   polynomial q^deg ψ·ψ(φᵉ/q). If ψ is a simple factor, the key belongs to a single place.

No maximal order is needed, and f need not be integral. See MacLane, A construction for prime
ideals as absolute values of an algebraic field (Duke Math. J., 1936), and Guàrdia, Montes and Nart,
Newton polygons of higher order in algebraic number theory (Trans. Amer. Math. Soc., 2012).
Values are scaled so that p has the value 1.
"""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, count, islice, pairwise

import flint
from flint import fmpq_poly

from skewinterp.arithmetic import newton_polygon
from skewinterp.errors import LimitError
from skewinterp.lazy import gmpy2
from skewinterp.limits import COMPOSITE_BITS, QUADRATIC_FORM_BITS
from skewinterp.rings.fields.number_field_factors import AbsoluteField, factor
from skewinterp.rings.protocols import Scalar

INFINITY = -1
"""The real place, among the primes."""


def _split_off(n: Scalar, p: Scalar) -> tuple[int, Scalar]:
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
    """An integer that differs from the rational `x` by a square factor."""
    return int(x.numerator * x.denominator)


def _rational_symbol(a: int, b: int, p: int) -> int:
    """1 if a·x² + b·y² = z² has a non-zero solution at the place p, and -1 if not."""
    if p == INFINITY:
        return -1 if a < 0 and b < 0 else 1
    (m, u), (n, v) = _split_off(a, p), _split_off(b, p)
    if p == 2:
        exponent = (u - 1) * (v - 1) // 4 + m * (v * v - 1) // 8 + n * (u * u - 1) // 8
        return -1 if exponent % 2 else 1
    unit = (-1) ** (m * n) * pow(u, n, p) * pow(v, m, p)
    return 1 if pow(unit, (p - 1) // 2, p) == 1 else -1


def _digits(g: fmpq_poly, key: fmpq_poly) -> Iterator[fmpq_poly]:
    """The aᵢ of lower degree than the key φ with g = Σ aᵢ·φⁱ."""
    while not g.is_zero():
        g, digit = divmod(g, key)
        yield digit


def _factors(field: Scalar, f: list[Scalar]) -> list[tuple[list[Scalar], int]]:
    """The factors over a finite field, with their exponents, as lists of coefficients.

    FLINT's own polynomials are not kept: they crash Python if they are collected with their ring.
    """
    _, factors = flint.fq_default_poly_ctx(field)(f).factor()
    return [(g.coeffs(), exponent) for g, exponent in factors]


class Valuation:
    """The p-adic valuation of the constants, with which every chain of valuations begins.

    Attributes:
        ramification: The common denominator of all values.
        field: The residue field.
        basis: Polynomials whose residues are a basis of it over GF(p).
    """

    def __init__(self, p: int) -> None:
        self.p, self.ramification = p, 1
        self.field, self.basis = flint.fq_default_ctx(p, 1, check_prime=False), [fmpq_poly([1])]

    def value(self, g: fmpq_poly) -> Fraction:
        """The value of a g that is not zero."""
        above, below = (gmpy2.remove(int(n), self.p)[1] for n in (g[0].p, g[0].q))
        return Fraction(above - below)

    def with_value(self, value: Fraction) -> fmpq_poly:
        """Some polynomial that has this value."""
        return fmpq_poly([flint.fmpq(self.p) ** int(value)])

    def residue(self, g: fmpq_poly) -> Scalar:
        """The residue of a g whose value is not negative."""
        return self.field(g[0].p % self.p) / self.field(g[0].q % self.p)

    def lift(self, c: Scalar) -> fmpq_poly:
        """Some polynomial that has the residue c."""
        weights = flint.fmpz_mod_mat([c.to_list()], flint.fmpz_mod_ctx(self.p)) * self._to_basis
        return sum(int(w) * b for w, b in zip(weights.entries(), self.basis, strict=True))

    @cached_property
    def _to_basis(self) -> Scalar:
        rows = [self.residue(b).to_list() for b in self.basis]
        return flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(self.p)).inv()


class Augmented(Valuation):
    """The `prior` valuation with v(φ) = μ, for polynomials of lower degree than the next key.

    Its residue field is the prior one with a root of ψ, which is the residue of φᵉ/q.
    `powers` are 1, q, q², … modulo φ.
    """

    def __init__(
        self, prior: Valuation, φ: fmpq_poly, μ: Fraction, powers: list[fmpq_poly], ψ: list[Scalar]
    ) -> None:
        self.p, self._prior, self._φ, self._μ, self._powers = prior.p, prior, φ, μ, powers
        self._e = (μ * prior.ramification).denominator
        self.ramification = prior.ramification * self._e
        if prior.field.degree() == 1 < len(ψ) - 1:
            modulus = flint.fmpz_mod_poly_ctx(self.p)([int(c) for c in ψ])
            self.field = flint.fq_default_ctx(
                modulus=modulus, check_prime=False, check_modulus=False
            )
            self._generator, self._root = self.field.one(), self.field.gen()
        else:
            degree = prior.field.degree() * (len(ψ) - 1)
            self.field = flint.fq_default_ctx(self.p, degree, check_prime=False)
            ring = flint.fq_default_poly_ctx(self.field)
            self._generator = ring(list(map(int, prior.field.modulus().coeffs()))).roots()[0][0]
            self._root = ring(list(map(self._embed, ψ))).roots()[0][0]
        inverse, self.basis = prior.with_value(-self._e * μ), []
        terms = prior.basis
        for j in range(len(ψ) - 1):
            self.basis += [b * φ ** (self._e * j) for b in terms]
            terms = [b * inverse % φ for b in terms]

    def _embed(self, c: Scalar) -> Scalar:
        """An element of the prior residue field, in this one."""
        return sum(self._generator**k * int(n) for k, n in enumerate(c.to_list()))

    def value(self, g: fmpq_poly) -> Fraction:
        terms = enumerate(_digits(g, self._φ))
        return min(self._prior.value(a) + i * self._μ for i, a in terms if a)

    def with_value(self, value: Fraction) -> fmpq_poly:
        unit = self._prior.ramification
        i = next(i for i in range(self._e) if ((value - i * self._μ) * unit).denominator == 1)
        return self._prior.with_value(value - i * self._μ) * self._φ**i

    def residue(self, g: fmpq_poly) -> Scalar:
        digits, total = islice(_digits(g, self._φ), 0, None, self._e), self.field.zero()
        for j, (a, power) in enumerate(zip(digits, self._powers, strict=False)):
            total += self._embed(self._prior.residue(a * power % self._φ)) * self._root**j
        return total


class Place:
    """A place above p. An element of the field is a polynomial in its generator x.

    While `places` searches, an instance stands for all the places that share its key polynomial.

    Attributes:
        valuation: The valuation of polynomials of lower degree than the key.
        key: The key polynomial. Its degree is that of the completion over the p-adic numbers.
    """

    def __init__(self, f: fmpq_poly, valuation: Valuation, key: fmpq_poly) -> None:
        self.f, self.valuation, self.key = f, valuation, key

    def branches(self, length: int) -> Iterator[tuple["Place", int]]:
        """One step of the algorithm, on the first `length` units of the Newton polygon.

        It gives each next key with the multiplicity of its ψ, which is the next such length.
        """
        v, φ = self.valuation, self.key
        digits = list(islice(_digits(self.f, φ), length + 1))
        heights = [-v.value(a) if a else -math.inf for a in digits]
        for m, n in pairwise(newton_polygon(heights)):  # type: ignore[arg-type]
            μ = Fraction(heights[n] - heights[m]) / (n - m)
            e = (μ * v.ramification).denominator
            q, powers, side = v.with_value(e * μ), [fmpq_poly([1])], digits[m : n + 1 : e]
            while len(powers) < len(side):
                powers.append(powers[-1] * q % φ)
            unit = v.with_value(Fraction(heights[m]))
            residual = [v.residue(a * w * unit % φ) for a, w in zip(side, powers, strict=True)]
            for ψ, multiplicity in _factors(v.field, residual):
                key = fmpq_poly([1])
                for c, power in zip(ψ[-2::-1], powers[1:], strict=False):
                    key = key * φ**e + v.lift(c) * power % φ
                larger = v if key.degree() == φ.degree() else Augmented(v, φ, μ, powers, ψ)
                yield Place(self.f, larger, key), multiplicity

    def _approximation(self, g: fmpq_poly) -> fmpq_poly:
        """A polynomial below the key's degree that differs from g ≠ 0 by one of higher value.

        That is g modulo the key, once the key is near enough to its p-adic factor of f.
        """
        v = self.valuation
        while self.key != self.f:
            first, second = islice(_digits(self.f, self.key), 2)
            μ, (rest, *higher) = v.value(first) - v.value(second), _digits(g % self.f, self.key)
            if rest and all(
                v.value(rest) < v.value(a) + i * μ for i, a in enumerate(higher, 1) if a
            ):
                break
            self.key = next(self.branches(1))[0].key
        return g % self.f % self.key

    def order(self, g: fmpq_poly) -> int:
        """The exponent of this place's prime ideal in an element g ≠ 0."""
        return int(self.valuation.value(self._approximation(g)) * self.valuation.ramification)

    def with_order(self, order: int) -> fmpq_poly:
        """Some element that has this order."""
        return self.valuation.with_value(Fraction(order, self.valuation.ramification))

    def ratio(self, g: fmpq_poly, h: fmpq_poly) -> Scalar:
        """The residue of g/h, for elements that are not zero and a g of at least the order of h."""
        unit = self.with_order(-self.order(h))
        top, bottom = (self.valuation.residue(self._approximation(x * unit)) for x in (g, h))
        return top / bottom


def places(f: fmpq_poly, p: int) -> Iterator[Place]:
    """The places above p, for a monic irreducible f."""
    search = [(Place(f, Valuation(p), fmpq_poly([0, 1])), f.degree())]
    while search:
        place, multiplicity = search.pop()
        if multiplicity == 1:
            yield place
        else:
            search += place.branches(multiplicity)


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
        if _rational_symbol(_integer(a[0]), _integer(b[0]), p) == 1:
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
    primes = chain([INFINITY], prime_divisors(2, *map(int, numbers)))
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
        (m, u), (n, v) = _split_off(a, prime), _split_off(b, prime)
        if not _is_square((-1) ** (m * n) * u ** (n % 2) * v ** (m % 2) % prime, prime, p):
            return True
    if p:
        return False
    t = next(t for t in count() if a(t) * b(t))
    return is_division(fmpq_poly([0, 1]), fmpq_poly([a(t)]), fmpq_poly([b(t)]))


def _ramified(a: int, b: int, primes: set[int]) -> list[int]:
    """The places of ℚ at which (a, b) has the symbol -1. `primes` holds those of 2·a·b."""
    return [p for p in (INFINITY, *primes) if _rational_symbol(a, b, p) == -1]


def _square_free(n: int, primes: set[int]) -> tuple[int, int]:
    """(m, s) with n = m·s², and m free of the squares of `primes`."""
    s = math.prod(p ** (_split_off(n, p)[0] // 2) for p in primes)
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
    for p in _ramified(m, n, primes):
        # These five generate the square classes there. A square has the symbol 1 with each.
        if all(_rational_symbol(_integer(d), x, p) == 1 for x in (-1, 2, 5, m, n)):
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
