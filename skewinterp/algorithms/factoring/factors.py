"""Irreducible factors, reduced norms and similarity."""

from collections.abc import Iterator

from skewinterp.algorithms.factoring.choice import theory
from skewinterp.algorithms.factoring.results import Factorization
from skewinterp.algorithms.factoring.theory import Theory
from skewinterp.errors import InputError
from skewinterp.polynomial import Polynomial
from skewinterp.polynomial.ring import common_ring
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Side


def _theory(f: Polynomial[E], what: str) -> Theory[E]:
    return theory(common_ring(f)[0].ring, what)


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
    """
    rules, monic = _theory(f, "factoring"), _monic(f)
    return Factorization(f.ring, f[f.degree], tuple(rules.factor(monic) if f.degree else ()))


def is_irreducible(f: Polynomial[E]) -> bool:
    """Whether f has a positive degree, and is no product of polynomials of lower degree."""
    rules = _theory(f, "deciding irreducibility")
    return f.degree == 1 or (f.degree > 1 and rules.is_irreducible(_monic(f)))


def reduced_norm(f: Polynomial[E]) -> Polynomial[E]:
    """The reduced norm: a central multiple of f, multiplicative in f. For quaternions, f·f♯."""
    rules = _theory(f, "the reduced norm")
    return rules.norm(f) if f else f


def bound(f: Polynomial[E]) -> Polynomial[E]:
    """The monic central multiple of f that has the least degree. That of 0 is 0."""
    rules = _theory(f, "the bound")
    return rules.bound(_monic(f)) if f.degree > 0 else f.monic(side="right")


def count_factorizations(f: Polynomial[E]) -> int | float:
    """The number of `factorizations`. Over the quaternions it may be `math.inf`."""
    rules, monic = _theory(f, "counting factorisations"), _monic(f)
    return rules.count(monic) if f.degree else 1


def factorizations(f: Polynomial[E]) -> Iterator[Factorization[E]]:
    """Every way to write f as its leading coefficient times monic irreducibles, lazily."""
    rules, monic = _theory(f, "factoring"), _monic(f)
    found = rules.factorizations(monic) if f.degree else [()]
    return (Factorization(f.ring, f[f.degree], factors) for factors in found)


def irreducible_divisors(f: Polynomial[E], *, side: Side) -> Iterator[Polynomial[E]]:
    """Every monic irreducible polynomial that divides f on `side`, lazily."""
    rules, monic = _theory(f, "finding divisors"), _monic(f, side)
    return rules.divisors(monic, side) if f.degree else iter(())


def are_similar(f: object, g: object) -> bool:
    """Whether the modules R/Rf and R/Rg are isomorphic. So z - a and z - b are, for conjugates."""
    f, g = common_ring(f, g)
    rules = _theory(f, "deciding similarity")
    return f.degree == g.degree and (f.degree < 1 or rules.are_similar(_monic(f), _monic(g)))
