"""The values of a Newton form, without its coefficients. Formulas read as for the right side."""

from collections.abc import Sequence

from skewinterp.algorithms.conditions.classes import shift_value, twice_imaginary
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.building import times_linear
from skewinterp.polynomial.view import View
from skewinterp.rings.protocols import E
from skewinterp.rings.shortcuts import Step


def value_at(view: View[E], steps: Sequence[Step[E]], x: E) -> E:
    """The value at x, in any ring. Let T(y) be the value of (z - node)·y there.

    A step on the same side turns the value of f·w into value·w + that of g·T(w): weights run
    inwards. A step on the other side turns it into value·w + T(that of g·w): values run outwards.
    """

    def moved(node: E, y: E) -> E:
        result: E = view.act(x, y) - view.mul(node, y)
        return result

    terms, w = [], view.one
    for n, (side, node, value) in enumerate(steps, 1):
        terms.append(view.mul(value, w))
        if side == view.side and n < len(steps):
            w = moved(node, w)
    total = view.zero
    for (side, node, _), term in zip(reversed(steps), reversed(terms), strict=True):
        total = term + (total if side == view.side else moved(node, total))
    return total


def shift_at(ring: OreRing[E], steps: Sequence[Step[E]], a: E, b: E) -> E:
    """(L_a f)^r(b) for equivalent quaternions, from f modulo the square of their class polynomial.

    In the variable z - Re a that is (z² - (Im a)²)², and the terms of the remainder do not cancel.
    """
    base = ring.core.require_quaternions("a shift")
    imaginary = twice_imaginary(base, a) / base.scalar(2)
    centre, square = a - imaginary, imaginary * imaginary
    modulus = Polynomial(ring, (square * square, base.zero, -square - square, base.zero, base.one))
    g = ring.zero
    for side, node, value in reversed(steps):
        g = times_linear(g, node - centre, side) + Polynomial(ring, [value])
        g = g.divmod(modulus, side="right")[1]
    return shift_value(g, imaginary, b - centre)
