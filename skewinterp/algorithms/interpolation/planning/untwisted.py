"""Twisted quaternion rings, solved in the central variable y = v·(z - e).

A right node β is v·(β - e) for y, a left node α is (α - e)·v, and the values stay.
"""

from itertools import accumulate, repeat
from operator import mul
from typing import Generic

from skewinterp.algorithms.conditions.variable import central_variable
from skewinterp.algorithms.newton.form import NewtonForm
from skewinterp.arithmetic import power
from skewinterp.polynomial import OreRing, Polynomial, PolynomialRing
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Condition, Step


class Change(Generic[E]):
    """The variable y = v·(z - e) of a twisted `ring`, and the `central` ring in y."""

    def __init__(self, ring: OreRing[E], v: E, e: E) -> None:
        self.ring, self._v, self._e = ring, v, e
        self.central: OreRing[E] = PolynomialRing(ring.base)

    def condition(self, c: Condition[E]) -> Condition[E]:
        """A condition, at its node for y."""
        return c._replace(node=self.ring.core.view(c.side).mul(self._v, c.node - self._e))

    def leading(self, degree: int) -> E:
        """The leading coefficient in z of a power of y."""
        return power(self._v, degree, self.ring.base.one)

    def polynomial(self, f: Polynomial[E]) -> Polynomial[E]:
        """A polynomial in y, as one in z."""
        base = self.ring.base
        if self._e == base.zero:
            powers = accumulate(repeat(self._v), mul, initial=base.one)
            return Polynomial(self.ring, map(mul, f.coefficients, powers))
        z = Polynomial(self.central, (self._e, base.one / self._v))

        def digits(g: Polynomial[E], count: int) -> list[E]:
            if count <= 1:
                return [g[0]]
            high, low = g.divmod(z ** (count // 2), side="right")
            return digits(low, count // 2) + digits(high, count - count // 2)

        return Polynomial(self.ring, digits(f, f.degree + 1))

    def form(self, form: NewtonForm[E]) -> NewtonForm[E]:
        """A Newton form in y, as one in z.

        Each step leaves a factor v beside its g, so that the rest of the form is left·g·right.
        """
        left = right = one = self.ring.base.one
        v, steps = self._v, []
        for side, node, value in form.steps:
            value = left * value * right
            if side == "left":
                steps.append(Step(side, left * node / left / v + self._e, value))
                left = v * left
            else:
                steps.append(Step(side, one / (right * v) * node * right + self._e, value))
                right = right * v
        return NewtonForm(self.ring, steps, form._order, form.scale)


def change_of(ring: OreRing[E]) -> Change[E] | None:
    """The central variable, if there is one. Rounding would spoil a shift by e."""
    if ring.derivation is not None and not ring.base.exact:
        return None
    found = central_variable(ring)
    return None if found is None else Change(ring, *found)
