"""Polynomials and their arithmetic."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, Generic, Protocol

from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import join_terms, to_latex
from skewinterp.notation.writing import written
from skewinterp.polynomial.core import Core
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import (
    Arrays,
    Conjugation,
    E,
    Scalar,
    SkewField,
    Twist,
    has,
    require,
)
from skewinterp.rings.shortcuts import Side


class OreRing(Protocol[E]):
    """A `PolynomialRing`, as its polynomials and the algorithms know it."""

    base: SkewField[E]
    twist: Twist[E] | None
    derivation: Callable[[E], E] | None
    variable: str
    is_twisted: bool
    zero: Polynomial[E]
    one: Polynomial[E]
    core: Core[E]

    def __call__(self, value: object = (), /) -> Polynomial[E]: ...
    def convert(self, value: object) -> Polynomial[E]: ...
    def gen(self) -> Polynomial[E]: ...


def is_fractions_of(field: object, ring: object) -> bool:
    """Whether `field` is the `FractionField` of `ring`."""
    polynomials = getattr(field, "polynomials", None)
    return polynomials is not None and bool(polynomials == ring)


class Polynomial(Generic[E]):
    """An element Σ f_k·zᵏ of a `PolynomialRing`, made by calling the ring.

    `side` always says where the divisor stands.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("gmp"))("(z - i)(z - j)")
    >>> f.evaluate("i", side="left"), f.evaluate("i", side="right")
    (0, 2k)
    """

    __slots__ = ("_coefficients", "_ring")
    __array_ufunc__ = None

    def __init__(self, ring: OreRing[E], coefficients: Iterable[E]) -> None:
        kept, zero = list(coefficients), ring.base.zero
        while kept and kept[-1] == zero:
            kept.pop()
        self._ring = ring
        self._coefficients = tuple(kept)

    @property
    def ring(self) -> OreRing[E]:
        """The ring that this polynomial belongs to."""
        return self._ring

    @property
    def coefficients(self) -> tuple[E, ...]:
        """The coefficients, lowest first, standing left of z. The zero polynomial has none."""
        return self._coefficients

    @property
    def degree(self) -> int:
        """The degree; -1 for the zero polynomial."""
        return len(self._coefficients) - 1

    @property
    def leading_coefficient(self) -> E:
        """The coefficient of the highest power of z; zero for the zero polynomial."""
        return self[max(self.degree, 0)]

    def __getitem__(self, k: int) -> E:
        """The coefficient of zᵏ; zero beyond the degree."""
        if not isinstance(k, numbers.Integral):
            raise CoercionError(f"expected an exponent, not {k!r}; slice `coefficients` instead")
        if k < 0:
            raise InputError(f"a polynomial has no term with the exponent {k}")
        return self._coefficients[k] if k < len(self._coefficients) else self._ring.base.zero

    __iter__ = None  # Python would otherwise go on through the zeros for ever.

    def _gives_way_to(self, other: object) -> bool:
        """Whether `other` is a fraction over this ring, and so does the arithmetic."""
        return is_fractions_of(getattr(other, "ring", None), self._ring)

    def _operand(self, other: object) -> Polynomial[E] | None:
        ring = self._ring
        if self._gives_way_to(other):
            return None
        if isinstance(other, Polynomial):
            return ring(other)
        if isinstance(other, str) or is_collection(other):
            return None
        return Polynomial(ring, (ring.base.operand(other),))

    def __add__(self, other: object) -> Polynomial[E]:
        if (g := self._operand(other)) is None:
            return NotImplemented
        short, long = sorted((self._coefficients, g._coefficients), key=len)
        sums = [a + b for a, b in zip(short, long, strict=False)]
        return Polynomial(self._ring, (*sums, *long[len(short) :]))

    __radd__ = __add__

    def __neg__(self) -> Polynomial[E]:
        return Polynomial(self._ring, [-c for c in self._coefficients])

    def __pos__(self) -> Polynomial[E]:
        return self

    def __sub__(self, other: object) -> Polynomial[E]:
        g = self._operand(other)
        return NotImplemented if g is None else self + -g

    def __rsub__(self, other: object) -> Polynomial[E]:
        return (-self).__add__(other)

    def __mul__(self, other: object) -> Polynomial[E]:
        if (right := self._operand(other)) is None:
            return NotImplemented
        ring, f, g = self._ring, self._coefficients, right._coefficients
        if not f or not g:
            return ring.zero
        spread = 0 if ring.derivation is None else self.degree  # zᵏ·g has k more terms than g
        if ring.core.shortcuts.pays("multiply", self.degree * (right.degree + spread)):
            return Polynomial(ring, ring.core.shortcuts.multiply(f, g))
        return Polynomial(ring, ring.core.view("right").multiply(f, g))

    def __rmul__(self, other: object) -> Polynomial[E]:
        left = self._operand(other)
        return NotImplemented if left is None else left * self

    def __truediv__(self, other: object) -> Polynomial[E]:
        """f·c⁻¹ for a constant c."""
        if (g := self._operand(other)) is None:
            return NotImplemented
        if g.degree > 0:
            raise UnsupportedError("/ divides by constants only; use divmod(g, side=…)")
        return self.divmod(g, side="right")[0]

    def __pow__(self, n: int) -> Polynomial[E]:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        if n < 0 and self.degree > 0:
            raise InputError(f"a polynomial of degree {self.degree} has no negative powers")
        one = self._ring.one
        return power(one / self if n < 0 else self, abs(int(n)), one)

    def _seen_from(self, side: Side) -> Sequence[E]:
        """The coefficients in the order of the ring's view from `side`."""
        view = self._ring.core.view(side)
        return self._coefficients if side == "right" else view.reorder(self._coefficients)

    def divmod(self, divisor: object, *, side: Side) -> tuple[Polynomial[E], Polynomial[E]]:
        """(q, r) with deg r < deg g: f = g·q + r on the left side, f = q·g + r on the right."""
        ring, g = self._ring, self._ring(divisor)
        view = ring.core.view(side)
        if not g:
            raise DivisionByZeroError("division by the zero polynomial")
        if self.degree < g.degree:
            return ring.zero, self
        work = (self.degree - g.degree + 1) * g.degree
        if ring.derivation is not None:
            work += (self.degree - g.degree) ** 2
        if ring.is_twisted and side == "left":
            work += self.degree**2  # to move the coefficients past z
        if ring.core.shortcuts.pays("divide", work):
            q, r = ring.core.shortcuts.divide(self._coefficients, g._coefficients, side)
        else:
            q, r = view.divide(self._seen_from(side), g._seen_from(side))
            if side == "left":
                q, r = map(ring.core.view("right").reorder, (q, r))
        return Polynomial(ring, q), Polynomial(ring, r)

    def monic(self, *, side: Side) -> Polynomial[E]:
        """The monic divisor on `side` with the same multiples: f·c on the left, c·f on the right.

        The zero polynomial stays zero.
        """
        view = self._ring.core.view(side)
        if not self:
            return self
        scaled = view.mul(view.one / view.leading(self._coefficients), self)
        return Polynomial(self._ring, (*scaled._coefficients[: self.degree], view.one))

    def evaluate(self, node: object, *, side: Side) -> E:
        """The remainder by z - a. With central z: Σ aᵏ·f_k on the left, Σ f_k·aᵏ on the right."""
        value: E = self.evaluate_many([node], side=side)[0]
        return value

    def evaluate_many(self, nodes: Iterable[object], *, side: Side) -> Any:
        """The values at all `nodes`, as a list.

        An array gives an array: (n, 4) or numpy-quaternion over floats, galois over finite fields.
        """
        ring, base = self._ring, self._ring.base
        view = ring.core.view(side)
        if not is_collection(nodes):
            raise InputError("evaluate_many takes several nodes; use evaluate for one")
        given: Any = nodes if hasattr(nodes, "shape") else base.elements(nodes)
        if self and ring.core.shortcuts.pays("evaluate", self.degree * len(given)):
            return ring.core.shortcuts.evaluate(self._coefficients, given, side)
        f = self._seen_from(side)
        values = [view.evaluate(f, x) for x in base.elements(given)]
        return (
            require(base, Arrays, "an array").like(given, values) if has(base, Arrays) else values
        )

    def operator_evaluate(self, point: object, *, at: object = None) -> E:
        """Σ f_k·T_aᵏ(point), where z acts as T_a(b) = σ(b)·a + δ(b), and a is `at`.

        By default z acts as the twist (a = 1), or as the derivation if there is no twist (a = 0).
        """
        core, b = self._ring.core, self._ring.base(point)
        view, a = core.view("right"), core.operator_node(at)
        if b != view.zero and view.base.exact and core.shortcuts.pays("evaluate", self.degree):
            return self.evaluate(view.act(a, b) / b, side="right") * b
        return view.evaluate(self._coefficients, a, b)

    def _linear(self, node: E) -> Polynomial[E]:
        return Polynomial(self._ring, (-node, self._ring.base.one))

    def backward_shift(self, node: object, *, side: Side) -> Polynomial[E]:
        """The quotient by z - a: L_a f on the left side, R_a f on the right."""
        return self.divmod(self._linear(self._ring.base(node)), side=side)[0]

    def conjugate(self) -> Polynomial[E]:
        """f♯, with every coefficient conjugated."""
        self._ring.core.require_central("the conjugate of a polynomial")
        base = require(self._ring.base, Conjugation, "the conjugate of a polynomial")
        return Polynomial(self._ring, map(base.conjugate, self._coefficients))

    def derivative(self) -> Polynomial[E]:
        """Σ k·f_k·zᵏ⁻¹."""
        self._ring.core.require_central("the derivative")
        scalar = self._ring.base.scalar
        return Polynomial(self._ring, [scalar(k) * c for k, c in enumerate(self._coefficients)][1:])

    def _is_central(self) -> bool:
        ring = self._ring
        return not ring.is_twisted and all(map(ring.base.is_central, self._coefficients))

    def __call__(self, node: object) -> E:
        """The value, where both sides agree: at a central node, or with central coefficients."""
        a = self._ring.base(node)
        if not (self.degree < 1 or self._linear(a)._is_central() or self._is_central()):
            raise UnsupportedError("the left and right values may differ; use evaluate(a, side=…)")
        return self.evaluate(a, side="right")

    def __divmod__(self, other: object) -> tuple[Polynomial[E], Polynomial[E]]:
        if (g := self._operand(other)) is None:
            raise CoercionError(f"cannot divide a polynomial by a {type(other).__name__}")
        if g and not g._is_central():
            raise UnsupportedError("left and right division may differ; use divmod(g, side=…)")
        return self.divmod(g, side="right")

    def __floordiv__(self, other: object) -> Polynomial[E]:
        return self.__divmod__(other)[0]

    def __mod__(self, other: object) -> Polynomial[E]:
        return self.__divmod__(other)[1]

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return self._coefficients == other._coefficients and self._ring == other._ring
        if self._gives_way_to(other):
            return NotImplemented
        return self.degree < 1 and self[0] == other

    def __hash__(self) -> int:
        return hash(self[0] if self.degree < 1 else self._coefficients)

    def __reduce__(self) -> tuple[object, ...]:
        return Polynomial, (self._ring, self._coefficients)

    def _term(self, k: int) -> tuple[str, str]:
        """The texts of a coefficient and of its power of z."""
        z = self._ring.variable
        return written(self._coefficients[k]), ("", z)[k] if k < 2 else f"{z}^{k}"

    def __repr__(self) -> str:
        return join_terms(map(self._term, range(self.degree, -1, -1)))

    def _repr_latex_(self) -> str:
        return f"${to_latex(self)}$"


# The polynomials from which algorithms build their results.


def linear(ring: OreRing[E], node: E) -> Polynomial[E]:
    """z - node."""
    return Polynomial(ring, (-node, ring.base.one))


def times_linear(f: Polynomial[E], node: E, side: Side) -> Polynomial[E]:
    """(z - node)·f on the left side, f·(z - node) on the right."""
    ring, mul = f.ring, f.ring.core.view(side).mul
    if ring.is_twisted or not f:
        product: Polynomial[E] = mul(f, linear(ring, node))
        return product
    middle = [lower - mul(c, node) for lower, c in pairwise(f.coefficients)]
    return Polynomial(ring, (-mul(f[0], node), *middle, f[f.degree]))


def from_coordinates(ring: OreRing[E], coordinates: Sequence[Scalar]) -> Polynomial[E]:
    """The polynomial whose coefficients have these coordinates, one after the other."""
    base = ring.core.require_coordinates("linear algebra")
    d = base.dimension
    pieces = (coordinates[k : k + d] for k in range(0, len(coordinates), d))
    return Polynomial(ring, map(base.from_coordinates, pieces))


def monomials(ring: OreRing[E], count: int) -> list[Polynomial[E]]:
    """A basis over the ground field of the polynomials of degree below `count`."""
    zero, basis = ring.base.zero, ring.core.require_coordinates("linear algebra").basis()
    return [Polynomial(ring, [zero] * k + [e]) for k in range(count) for e in basis]
