"""The ring D[z; σ, δ]."""

import numbers
import re
from collections.abc import Callable
from typing import Any, Generic

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import quoted
from skewinterp.polynomial.core import Core
from skewinterp.polynomial.element import Polynomial, is_fractions_of
from skewinterp.polynomial.foreign import coefficients_in
from skewinterp.polynomial.reading import read_polynomial
from skewinterp.polynomial.rules import checked_derivation, checked_twist, generators, is_built_in
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.foreign import take_in
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import (
    E,
    Field,
    Seed,
    SkewField,
    generator,
    mixed_rings,
)


class PolynomialRing(Frozen, Generic[E]):
    """Polynomials in z over a division ring or a field, with z·a = twist(a)·z + derivation(a).

    Call it with text, a sequence of coefficients (lowest first), or a constant. `twist` and
    `derivation` are functions on `base`; without them, z is central. `variable` is the name that
    z has in text.

    >>> from skewinterp import backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> R("(z - i)(z - j)")
    z^2 + (-i - j)*z + k
    """

    def __init__(
        self,
        base: SkewField[E] | Field[E],
        twist: Callable[[E], E] | None = None,
        derivation: Callable[[E], E] | None = None,
        variable: str = "z",
    ) -> None:
        self.base = base = coefficient_ring(base)
        self.variable = _checked_variable(base, variable)
        self.twist = checked_twist(base, twist)
        self.derivation = checked_derivation(base, self.twist, derivation)
        self.is_twisted = self.twist is not None or self.derivation is not None
        self.zero, self.one = Polynomial(self, ()), Polynomial(self, (base.one,))
        self.core = Core(base, self.twist, self.derivation, variable)
        self._freeze(base, self.twist, self.derivation, variable)

    def __repr__(self) -> str:
        return str(self.core)

    def gen(self) -> Polynomial[E]:
        """The variable z."""
        return Polynomial(self, (self.base.zero, self.base.one))

    def random_element(
        self, degree: int, seed: Seed = None, *, monic: bool = False
    ) -> Polynomial[E]:
        """A polynomial of exactly this degree, from the base's `random_element`.

        An integer `seed` makes it repeatable; one `random.Random` serves a series of draws.
        """
        if not isinstance(degree, numbers.Integral) or degree < 0:
            raise InputError(f"the degree must be an integer from 0 on, not {quoted(degree)}")
        base, draw = self.base, generator(seed)
        lower = [base.random_element(draw) for _ in range(degree)]
        leading = base.one if monic else base.zero
        while leading == base.zero:
            leading = base.random_element(draw)
        return Polynomial(self, (*lower, leading))

    def __call__(self, value: object = (), /) -> Polynomial[E]:
        if isinstance(value, Polynomial) and not is_fractions_of(self.base, value.ring):
            if value.ring != self:
                raise mixed_rings(value, value.ring, self)
            return value
        if isinstance(value, str):
            return read_polynomial(self, value)
        return Polynomial(self, self.base.elements(coefficients_in(self, value)))

    def convert(self, value: object) -> Polynomial[E]:
        """Take in a polynomial over another backend, coefficient by coefficient."""
        if isinstance(value, str):
            return self(value)
        if isinstance(value, Polynomial):
            self._require_same_rule(value)
            value = value.coefficients
        return Polynomial(self, take_in(self.base.convert, coefficients_in(self, value)))

    def _require_same_rule(self, f: Polynomial[E]) -> None:
        """Check that z·a is the same in both rings, judged in the less exact one."""
        other = f.ring
        judge, source = (other, self) if self.base.exact else (self, other)
        if not (self.is_twisted or other.is_twisted):
            return
        base = judge.base
        # A ring need not name all of its generators, so the coefficients at hand are tried too.
        at_hand = f.coefficients[:8] if source is other and other.base.exact else ()
        for e in (*generators(source.base), *at_hand):
            theirs = [base.convert(c) for c in (source.gen() * e).coefficients]
            ours = (judge.gen() * base.convert(e)).coefficients
            scale = base.largest(ours)
            if not all(base.negligible(x - y, scale) for x, y in zip(theirs, ours, strict=True)):
                raise CoercionError(f"cannot convert from {other} to {self}: z·a differs")


def _checked_variable(base: SkewField[E], name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d]\w*|∂", name):
        raise InputError(f"the variable needs a name such as 'x' or 'D', not {quoted(name)}")
    # A user's ring may have a symbol z. It has always been hidden by the variable.
    if name in base.symbols() and (name != "z" or is_built_in(base)):
        raise InputError(f"the name {name!r} is taken in {base}: choose another with variable=…")
    if name == "e" and not base.exact:
        raise InputError("the name 'e' is taken by numbers such as 2e-1: choose another variable")
    return name


def require_ring(ring: object) -> None:
    """Check the first argument of an algorithm."""
    if not isinstance(ring, PolynomialRing):
        raise CoercionError(f"expected a PolynomialRing, not {quoted(ring)}")


def common_ring(*values: object) -> tuple[Polynomial[Any], ...]:
    """The values as polynomials of one ring. At least one must be a polynomial already."""
    for value in values:
        if isinstance(value, Polynomial):
            return tuple(map(value.ring, values))
    raise CoercionError(f"expected a Polynomial, not {', '.join(map(quoted, values))}")
