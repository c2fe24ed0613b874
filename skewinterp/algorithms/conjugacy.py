"""Conjugacy classes of quaternions, and what the values in one class determine.

Two quaternions are equivalent, b = u⁻¹·a·u, when they have the same real part and norm. The class
of a is the set of zeros of its class polynomial X_a(z) = (z - a)(z - ā), which is central. On the
class, every polynomial agrees with a line, its remainder by X_a. So two values on one side
determine all others, while a left value c at a and a right value d at b are tied by

    a·q - q·b = c - d,    where q = (L_a f)^r(b) is the shift of the pair (a, b).

The Sylvester operator y ↦ y·b - a·y is invertible unless a and b are equivalent. If they are, and
are not real, its kernel and image are planes. See V. Bolotnikov, Polynomial interpolation over
quaternions (arXiv:1405.3707), sections 2 to 4, to which the numbers of formulas refer.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from skewinterp.algorithms.problem import Conditions, Problem, conditions_of
from skewinterp.errors import InputError, NonFiniteError
from skewinterp.notation import brief
from skewinterp.polynomial.ring import Polynomial, PolynomialRing, require_ring
from skewinterp.rings.protocols import E, Quadratic, Rounding, SkewField, require
from skewinterp.rings.shortcuts import Condition, Side
from skewinterp.rings.view import View


def same(base: SkewField[E], x: E, y: E) -> bool:
    """Whether the ring takes two elements for equal."""
    return x == y or base.negligible(x - y, max(base.size(x), base.size(y)))


def equivalent(base: Quadratic[E], *nodes: E) -> bool:
    """Whether the nodes lie in one class."""
    return len(list(base.classes(nodes))) == 1


def twice_imaginary(base: Quadratic[E], x: E) -> E:
    """2·Im x."""
    return x - base.conjugate(x)


def class_polynomial(ring: PolynomialRing[E], node: object) -> Polynomial[E]:
    """(z - α)(z - ᾱ), the central quadratic whose zeros are the conjugacy class of α = `node`.

    >>> from skewinterp import PolynomialRing, backend
    >>> class_polynomial(PolynomialRing(backend("gmp")), "1 + i + j")
    z^2 - 2*z + 3
    """
    require_ring(ring)
    base, a = ring.core.require_quaternions("the class polynomial"), ring.base(node)
    norm = base.scalar(base.coordinates(a * base.conjugate(a))[0])
    if not base.exact and a != base.zero and not same(base, norm / a, base.conjugate(a)):
        raise NonFiniteError(
            f'the norm of {brief(a)} is below the range of {base.field}; use "mpfr" or "gmp"'
        )
    return Polynomial(ring, (norm, -a - base.conjugate(a), base.one))


def central_part(base: SkewField[E], x: E) -> E:
    """The real part of an inexact quaternion; an element of ℝ or ℂ is its own central part."""
    ring = require(base, Rounding, "a central part")
    return x if ring.dimension <= 2 else ring.scalar(ring.coordinates(x)[0])


def sylvester(view: View[E], a: E) -> Callable[[E, E], E]:
    """The Sylvester operator (γ, y) ↦ y·γ - a·y, which is the value of (z - a)·y at γ.

    Following it by the operator of ā multiplies y by X_a(γ); see (4.7). An inexact ring first
    subtracts the central part of a from both nodes, which keeps the digits of close nodes far
    from 0.
    """
    if view.base.exact or not view.central:
        return lambda node, y: view.act(node, y) - view.mul(a, y)
    centre = central_part(view.base, a)
    rest = a - centre
    return lambda node, y: view.mul(y, node - centre) - view.mul(rest, y)


def class_value(base: Quadratic[E], view: View[E], a: E, node: E) -> E:
    """X_a(node), which is zero exactly if the node is equivalent to a."""
    return sylvester(view, base.conjugate(a))(node, node - a)


def line_value(view: View[E], first: Condition[E], second: Condition[E], node: E, side: Side) -> E:
    """The value on `side` at `node` that two values on the view's side, in its class, determine.

    It is the value of the line c + slope·(z - a) through the two; see (3.5).
    """
    (_, a, c, _), (_, b, d, _) = first, second
    slope = view.over(d - c, b - a)
    if side == view.side:
        value: E = c + view.mul(slope, node - a)
        return value
    return c - sylvester(view, node)(a, slope)


def value_in_class(
    ring: PolynomialRing[E],
    node: object,
    *,
    side: Side,
    left: Conditions = (),
    right: Conditions = (),
) -> E:
    """The value on `side` at `node`, from two `left` or two `right` values in its class.

    These are the formulas (3.1) to (3.4).

    Raises:
        InputError: Unless there are exactly two values, on one side, at distinct conjugates of
            `node`.

    >>> from skewinterp import PolynomialRing, backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> value_in_class(R, "k", side="right", left={"i": "k", "j": -1})      # f = z·j
    i
    """
    known = conditions_of(Problem(ring, left, right))
    base = ring.core.require_quaternions("the value in a class")
    at, side = base(node), ring.core.view(side).side
    if len(known) != 2 or known[0].side != known[1].side:
        raise InputError("a class is determined by two left values or by two right values")
    first, second = known
    if same(base, first.node, second.node) or not equivalent(base, first.node, second.node, at):
        raise InputError(f"{first.node} and {second.node} are not two distinct conjugates of {at}")
    return line_value(ring.core.view(first.side), first, second, at, side)


def plane(base: Quadratic[E], a: E, b: E) -> tuple[E, E]:
    """A basis of Π = {p : a·p = p·b} for equivalent, non-real a and b. It needs no square root."""
    u, v = twice_imaginary(base, a), twice_imaginary(base, b)
    p = max((u * e + e * v for e in base.basis()), key=base.size)
    p /= leading_scalar(base, p)
    return p, u * p / leading_scalar(base, u * p)


def leading_scalar(base: Quadratic[E], x: E) -> E:
    """The largest coordinate of `x`; in an exact ring, the first that is not zero."""
    return max(map(base.scalar, base.coordinates(x)), key=base.size)


def nearest_difference(base: Quadratic[E], a: E, b: E, difference: E) -> E:
    """The projection of Δ on the plane where ā·Δ = Δ·b, for equivalent, non-real a and b."""
    u, v = twice_imaginary(base, a), twice_imaginary(base, b)
    return (difference - base.one / u * difference * v) / base.scalar(2)


def sylvester_residual(base: Quadratic[E], a: E, b: E, difference: E) -> E:
    """a⁻¹·(ā·Δ - Δ·b). In a non-real class, it is zero when a·q - q·b = Δ can hold (4.11)."""
    unit = base.one / a
    return unit * base.conjugate(a) * difference - unit * difference * b


def canonical_shift(base: Quadratic[E], a: E, difference: E) -> E:
    """(2·Im a)⁻¹·Δ, the solution of a·q - q·b = Δ that makes an answer canonical."""
    return base.one / twice_imaginary(base, a) * difference


def shift_value(f: Polynomial[E], a: E, b: E) -> E:
    """(L_a f)^r(b): the right value at b of the quotient g in f = f^l(a) + (z - a)·g."""
    return f.backward_shift(a, side="left").evaluate(b, side="right")


T = TypeVar("T")


def leja(items: Iterable[T], distance: Callable[[T, T], float]) -> Iterator[T]:
    """The items in Leja's order, in which products of linear factors stay small.

    The next item always has the largest product of distances to the earlier ones. The function
    `distance(earlier, item)` gives the logarithm of a distance.
    """
    sums = dict.fromkeys(items, 0.0)
    while sums:
        yield (last := max(sums, key=sums.__getitem__))
        sums = {x: total + distance(last, x) for x, total in sums.items() if x is not last}
