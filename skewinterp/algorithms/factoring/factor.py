"""The public functions for factors and zeros. Each asks the `Theory` of its kind of ring.

They work over finite fields with any twist and derivation, over quaternion algebras with a central
variable, and for ordinary polynomials. In other rings they raise `UnsupportedError`. Those that
need a factorisation raise `InputError` for the zero polynomial.
"""

from collections.abc import Callable, Iterator
from typing import Any

from skewinterp.algorithms.factoring import inexact
from skewinterp.algorithms.factoring.exact_quaternions import ExactQuaternions
from skewinterp.algorithms.factoring.finite_fields import TwistedTheory
from skewinterp.algorithms.factoring.theory import Factorization, Theory
from skewinterp.algorithms.factoring.theory import Zeros as Zeros
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, common_ring
from skewinterp.rings.coefficients import approximation
from skewinterp.rings.protocols import E, Factoring, FiniteCoefficients, has, require
from skewinterp.rings.shortcuts import Side


def _theory(ring: PolynomialRing[E], what: str) -> Theory[E]:
    """The theory of this kind of ring; or else refuse the job `what`."""
    if has(ring.base, FiniteCoefficients):
        return TwistedTheory(ring)
    if ring.is_twisted:
        raise UnsupportedError(
            f"{what} needs a central z or a finite field, and z is not central in {ring}"
        )
    if ring.core.quaternionic:
        return ExactQuaternions(ring) if ring.base.exact else inexact.RoundedQuaternions(ring)
    return (
        Theory(ring) if require(ring.base, Factoring, what).exact else inexact.RoundedOrdinary(ring)
    )


def _prepare(
    f: Polynomial[E], what: str
) -> tuple[Theory[E], Polynomial[E], Callable[[Polynomial[E]], Polynomial[E]]]:
    """The theory, f in the ring of that theory, and the way back."""
    (f,) = common_ring(f)
    theory = _theory(f.ring, what)
    return theory, theory.change.to_plain(f), theory.change.from_plain


def _monic(f: Polynomial[E], side: Side = "right") -> Polynomial[E]:
    """An inexact f keeps its leading coefficient: dividing by it would add to the rounding."""
    if not f:
        raise InputError("the zero polynomial has no factorisation: every polynomial divides it")
    return f.monic(side=side) if f.ring.base.exact else f


def factor(f: Polynomial[E]) -> Factorization[E]:
    """f as its leading coefficient times monic irreducibles. Every run gives the same ones.

    >>> from skewinterp import PolynomialRing, backend
    >>> factor(PolynomialRing(backend("gmp"))("2(z^2 - i)(z^2 + 1)"))
    (2) * (z^2 - i) * (z - i) * (z + i)

    Raises:
        InputError: If f is zero.
        UnsupportedError: If the ring is twisted and not over a finite field, or if a central
            quaternion polynomial splits, and PARI is needed for that but not installed.
    """
    theory, g, back = _prepare(f, "factoring")
    factors = theory.factor(_monic(g)) if g.degree else ()
    return Factorization(f.ring, f[f.degree], tuple(map(back, factors)))


def is_irreducible(f: Polynomial[E]) -> bool:
    """Whether f has a positive degree, and is no product of polynomials of lower degree."""
    theory, g, _ = _prepare(f, "deciding irreducibility")
    return g.degree == 1 or (g.degree > 1 and theory.is_irreducible(_monic(g)))


def reduced_norm(f: Polynomial[E]) -> Polynomial[E]:
    """The reduced norm: a central multiple of f, multiplicative in f. For quaternions, f·f♯."""
    theory, g, back = _prepare(f, "the reduced norm")
    return back(theory.norm(g)) if g else f


def bound(f: Polynomial[E]) -> Polynomial[E]:
    """The monic central multiple of f that has the least degree. That of 0 is 0."""
    theory, g, back = _prepare(f, "the bound")
    return back(theory.bound(_monic(g))) if g.degree > 0 else f.monic(side="right")


def count_factorizations(f: Polynomial[E]) -> int | float:
    """The number of `factorizations`. Over the quaternions it may be `math.inf`."""
    theory, g, _ = _prepare(f, "counting factorisations")
    return theory.count(_monic(g)) if g.degree else 1


def factorizations(f: Polynomial[E]) -> Iterator[Factorization[E]]:
    """Every way to write f as its leading coefficient times monic irreducibles, lazily.

    Raises:
        UnsupportedError: If there are infinitely many.
    """
    theory, g, back = _prepare(f, "factoring")
    found = theory.factorizations(_monic(g)) if g.degree else [()]
    return (Factorization(f.ring, f[f.degree], tuple(map(back, factors))) for factors in found)


def irreducible_divisors(f: Polynomial[E], *, side: Side) -> Iterator[Polynomial[E]]:
    """Every monic irreducible polynomial that divides f on `side`, lazily.

    Raises:
        UnsupportedError: If there are infinitely many.
    """
    theory, g, back = _prepare(f, "finding divisors")
    g = _monic(g, f.ring.core.view(side).side)
    return map(back, theory.divisors(g, side) if g.degree else ())


def are_similar(f: object, g: object) -> bool:
    """Whether the modules R/Rf and R/Rg are isomorphic. So z - a and z - b are, for conjugates."""
    (theory, p, _), (_, q, _) = (_prepare(h, "deciding similarity") for h in common_ring(f, g))
    return p.degree == q.degree and (p.degree < 1 or theory.are_similar(_monic(p), _monic(q)))


def zeros(f: Polynomial[E], *, side: Side) -> Zeros[E]:
    """The zeros of f on `side` that lie in its ring. Quaternions are ordered by real part and norm.

    Inexact zeros are those of a polynomial that differs from f by rounding only. An
    `AccuracyWarning` tells if such a difference could change their kinds, or move them far.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> zeros(R("(z - i)(z - j)(z^2 + 2)(z^2 - 2)"), side="left")
    Zeros(isolated=(i,), spherical=(z^2 + 2,), remainder=z^4 - 4*z^2 + 4)

    Raises:
        InputError: If f is zero.
        UnsupportedError: If the ring is twisted and not over a finite field.
    """
    (f,) = common_ring(f)
    return _theory(f.ring, "finding zeros").zeros(f, _checked(f, side))


def approximate_zeros(f: Polynomial[E], *, side: Side, precision: int = 256) -> Zeros[Any]:
    """All zeros of an exact f, over `BigFloats(precision)`; complex ones if f is over ℚ or ℚ(i).

    Kinds and multiplicities are exact. The error of each zero, and of its imaginary part, is below
    2^(1 - precision) times its length.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> f = R("(z^2 - 2j)(z^2 + 7)(z^2 - 2)^3")
    >>> approximate_zeros(f, side="left", precision=24).multiplicities
    {-1.41421354: 3, -1 - j: 1, 1 + j: 1, 1.41421354: 3, z^2 + 7: 2}

    Raises:
        InputError: If f is zero, or if two zeros round to the same number.
        UnsupportedError: Unless f is over ℚ, ℚ(i) or a definite quaternion algebra over ℚ.
    """
    (f,) = common_ring(f)
    f.ring.core.require_central("approximating zeros")
    target = PolynomialRing(approximation(f.ring.base, precision), variable=f.ring.variable)
    return inexact.rounded_zeros(f, target, _checked(f, side))


def _checked(f: Polynomial[E], side: Side) -> Side:
    side = f.ring.core.view(side).side
    if not f:
        raise InputError("every element is a zero of the zero polynomial")
    return side
