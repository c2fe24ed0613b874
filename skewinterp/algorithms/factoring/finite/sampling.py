"""Random irreducible polynomials."""

import numbers

from skewinterp.algorithms.factoring.finite.capability import finite_base
from skewinterp.algorithms.factoring.finite.twisted import TwistedTheory
from skewinterp.algorithms.factoring.finite.variable import Substitution
from skewinterp.errors import InputError
from skewinterp.notation import quoted
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.rings.protocols import E, Seed, generator


def random_irreducible(ring: OreRing[E], degree: int, seed: Seed = None) -> Polynomial[E]:
    """A monic irreducible polynomial over a finite field, each of this degree with equal chance.

    It takes about `degree` tries.
    """
    base, draw = finite_base(ring, "a random irreducible"), generator(seed)
    if not isinstance(degree, numbers.Integral) or degree < 1:
        raise InputError(f"an irreducible polynomial has a positive degree, not {quoted(degree)}")
    substitution = Substitution(ring)
    theory = TwistedTheory(substitution.plain)
    while True:
        lower = [base.random_element(draw) for _ in range(degree)]
        if theory.is_irreducible(f := Polynomial(substitution.plain, [*lower, base.one])):
            return substitution.from_plain(f)
