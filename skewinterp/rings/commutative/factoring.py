"""Factor ordinary polynomials over a number field and over K(t)."""

from collections.abc import Sequence

from skewinterp.rings.commutative.algebraic import AlgebraicNumber
from skewinterp.rings.commutative.function_rules import FunctionRule
from skewinterp.rings.commutative.number_rules import TwistedNumbers
from skewinterp.rings.commutative.quotients import RationalFunction
from skewinterp.rings.fields.univariate import square_free_norm


def factor_numbers(
    rule: TwistedNumbers, f: Sequence[AlgebraicNumber]
) -> list[tuple[list[AlgebraicNumber], int]]:
    """Trager's algorithm: the factors of a square-free norm are the norms of the factors."""
    from flint import fmpq_poly

    def gcd(g: Sequence[AlgebraicNumber], h: Sequence[AlgebraicNumber]) -> list[AlgebraicNumber]:
        while h and not h[-1]:
            h = h[:-1]
        d = rule.elements(rule.euclid(g, h, 1)[0][0]) if h else g
        return [c / d[-1] for c in d]

    ring, factors = rule.ring, []
    radical = rule.divide(f, gcd(f, [k * c for k, c in enumerate(f)][1:]))[0]
    s, norm = square_free_norm([c._value for c in radical], ring._modulus)
    shift = s * ring.gen()
    for h, _ in norm.factor()[1]:
        rest = [ring.zero] * (len(radical) - 1)  # h(x + s·a) modulo the radical
        for c in reversed(h.coeffs()):
            lower = [AlgebraicNumber(ring, fmpq_poly([c])), *rest]
            raised = [x + shift * y for x, y in zip(lower, (*rest, ring.zero), strict=True)]
            rest = rule.divide(raised, radical)[1]
        prime, exponent = gcd(radical, rest), 0
        while len(f) >= len(prime) and not any((division := rule.divide(f, prime))[1]):
            f, exponent = division[0], exponent + 1
        factors.append((prime, exponent))
    return factors


def factor_functions(
    rule: FunctionRule, f: Sequence[RationalFunction]
) -> list[tuple[list[RationalFunction], int]]:
    """By Gauss's lemma, the factors are those of a polynomial in two variables."""
    import flint

    ring, p, factors = rule.ring, rule.ring.characteristic, []
    if p:
        kind = flint.nmod_mpoly_ctx if p < 2**63 else flint.fmpz_mod_mpoly_ctx
        context = kind.get(("x", "t"), modulus=p)
    else:
        context = flint.fmpq_mpoly_ctx.get(("x", "t"))
    (whole,) = rule.cleared([f])
    terms = {
        (m, k): int(c) for m, g in enumerate(whole) for k, c in enumerate(g.coeffs()) if c != 0
    }
    for g, exponent in context.from_dict(terms).factor()[1]:
        own, (degree, width) = g.to_dict(), map(int, g.degrees())
        rows = ([int(own.get((m, k), 0)) for k in range(width + 1)] for m in range(degree + 1))
        prime = list(map(ring.from_coefficients, rows))
        if degree:
            factors.append(([c / prime[-1] for c in prime], int(exponent)))
    return factors
