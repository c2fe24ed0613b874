"""Polynomials and their arithmetic."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Generic

from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import join_terms, to_latex
from skewinterp.rings.protocols import E, is_collection
from skewinterp.rings.shortcuts import Side

if TYPE_CHECKING:
    from skewinterp.polynomial.ring import PolynomialRing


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

    def __init__(self, ring: PolynomialRing[E], coefficients: Iterable[E]) -> None:
        kept, zero = list(coefficients), ring.base.zero
        while kept and kept[-1] == zero:
            kept.pop()
        self._ring = ring
        self._coefficients = tuple(kept)

    @property
    def ring(self) -> PolynomialRing[E]:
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

    def _operand(self, other: Any) -> Polynomial[E] | None:
        ring = self._ring
        if isinstance(other, Polynomial):
            return ring(other)
        if isinstance(other, str) or is_collection(other):
            return None
        return Polynomial(ring, (ring.base.operand(other),))

    def __add__(self, other: Any) -> Polynomial[E]:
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

    def __sub__(self, other: Any) -> Polynomial[E]:
        g = self._operand(other)
        return NotImplemented if g is None else self + -g

    def __rsub__(self, other: Any) -> Polynomial[E]:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Polynomial[E]:
        if (right := self._operand(other)) is None:
            return NotImplemented
        ring, f, g = self._ring, self._coefficients, right._coefficients
        if not f or not g:
            return ring.zero
        if ring._shortcuts.pays("multiply", (len(f) - 1) * (len(g) - 1)):
            return Polynomial(ring, ring._shortcuts.multiply(f, g))
        return Polynomial(ring, ring._view("right").multiply(f, g))

    def __rmul__(self, other: Any) -> Polynomial[E]:
        left = self._operand(other)
        return NotImplemented if left is None else left * self

    def __truediv__(self, other: Any) -> Polynomial[E]:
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

    def _times_linear(self, node: E, side: Side) -> Polynomial[E]:
        """(z - node)·f on the left side, f·(z - node) on the right."""
        ring, f = self._ring, self._coefficients
        mul = ring._view(side).mul
        if ring.is_twisted or not f:
            return mul(self, ring._linear(node))  # type: ignore[no-any-return]
        middle = [lower - mul(c, node) for lower, c in pairwise(f)]
        return Polynomial(ring, (-mul(f[0], node), *middle, f[-1]))

    def _seen_from(self, side: Side) -> Sequence[E]:
        """The coefficients in the order of the ring's view from `side`."""
        view = self._ring._view(side)
        return self._coefficients if side == "right" else view.reorder(self._coefficients)

    def divmod(self, divisor: Any, *, side: Side) -> tuple[Polynomial[E], Polynomial[E]]:
        """(q, r) with deg r < deg g: f = g·q + r on the left side, f = q·g + r on the right."""
        ring, g = self._ring, self._ring(divisor)
        view = ring._view(side)
        if not g:
            raise DivisionByZeroError("division by the zero polynomial")
        if self.degree < g.degree:
            return ring.zero, self
        work = (self.degree - g.degree + 1) * g.degree
        if ring.is_twisted and side == "left":
            work += self.degree**2  # to move the coefficients past z
        if ring._shortcuts.pays("divide", work):
            q, r = ring._shortcuts.divide(self._coefficients, g._coefficients, side)
        else:
            q, r = view.divide(self._seen_from(side), g._seen_from(side))
            if side == "left":
                q, r = map(ring._view("right").reorder, (q, r))
        return Polynomial(ring, q), Polynomial(ring, r)

    def monic(self, *, side: Side) -> Polynomial[E]:
        """The monic divisor on `side` with the same multiples: f·c on the left, c·f on the right.

        The zero polynomial stays zero.
        """
        view = self._ring._view(side)
        if not self:
            return self
        scaled = view.mul(view.one / self._leading(side), self)
        return Polynomial(self._ring, (*scaled._coefficients[: self.degree], view.one))

    def _leading(self, side: Side) -> E:
        """The last of `_seen_from(side)`."""
        leading = self._coefficients[-1]
        for _ in range(self.degree if side == "left" else 0):
            leading = self._ring._view(side).twist(leading)
        return leading

    def evaluate(self, node: Any, *, side: Side) -> E:
        """The remainder by z - a. With central z: Σ aᵏ·f_k on the left, Σ f_k·aᵏ on the right."""
        value: E = self.evaluate_many([node], side=side)[0]
        return value

    def evaluate_many(self, nodes: Iterable[Any], *, side: Side) -> Any:
        """The values at all `nodes`, as a list.

        An array gives an array: (n, 4) or numpy-quaternion over floats, galois over finite fields.
        """
        ring, base = self._ring, self._ring.base
        view = ring._view(side)
        if not is_collection(nodes):
            raise InputError("evaluate_many takes several nodes; use evaluate for one")
        given: Any = nodes if hasattr(nodes, "ndim") else base.elements(nodes)
        if self and ring._shortcuts.pays("evaluate", self.degree * len(given)):
            return ring._shortcuts.evaluate(self._coefficients, given, side)
        f = self._seen_from(side)
        return base.like(given, [view.evaluate(f, x) for x in base.elements(given)])

    def operator_evaluate(self, point: Any) -> E:
        """Σ f_k·σᵏ(point): the polynomial as an operator, with z acting as the twist."""
        ring = self._ring
        ring._require_operators()
        return ring._view("right").evaluate(self._coefficients, ring.base.one, ring.base(point))

    def backward_shift(self, node: Any, *, side: Side) -> Polynomial[E]:
        """The quotient by z - a: L_a f on the left side, R_a f on the right."""
        return self.divmod(self._ring._linear(self._ring.base(node)), side=side)[0]

    def conjugate(self) -> Polynomial[E]:
        """f♯, with every coefficient conjugated."""
        self._ring._require_central("the conjugate of a polynomial")
        return Polynomial(self._ring, map(self._ring.base.conjugate, self._coefficients))

    def derivative(self) -> Polynomial[E]:
        """Σ k·f_k·zᵏ⁻¹."""
        self._ring._require_central("the derivative")
        scalar = self._ring.base.scalar
        return Polynomial(self._ring, [scalar(k) * c for k, c in enumerate(self._coefficients)][1:])

    def _is_central(self) -> bool:
        ring = self._ring
        return not ring.is_twisted and all(map(ring.base.is_central, self._coefficients))

    def __call__(self, node: Any) -> E:
        """The value, where both sides agree: at a central node, or with central coefficients."""
        a = self._ring.base(node)
        if not (self.degree < 1 or self._ring._linear(a)._is_central() or self._is_central()):
            raise UnsupportedError("the left and right values may differ; use evaluate(a, side=…)")
        return self.evaluate(a, side="right")

    def __divmod__(self, other: Any) -> tuple[Polynomial[E], Polynomial[E]]:
        if (g := self._operand(other)) is None:
            raise CoercionError(f"cannot divide a polynomial by a {type(other).__name__}")
        if g and not g._is_central():
            raise UnsupportedError("left and right division may differ; use divmod(g, side=…)")
        return self.divmod(g, side="right")

    def __floordiv__(self, other: Any) -> Polynomial[E]:
        return self.__divmod__(other)[0]

    def __mod__(self, other: Any) -> Polynomial[E]:
        return self.__divmod__(other)[1]

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def _constant(self) -> E:
        return self._coefficients[0] if self else self._ring.base.zero

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return self._coefficients == other._coefficients and self._ring == other._ring
        return self.degree < 1 and self._constant() == other

    def __hash__(self) -> int:
        return hash(self._constant() if self.degree < 1 else self._coefficients)

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (self._ring, self._coefficients)

    def _term(self, k: int) -> tuple[str, str]:
        """The texts of a coefficient and of its power of z."""
        return str(self._coefficients[k]), ("", "z")[k] if k < 2 else f"z^{k}"

    def __repr__(self) -> str:
        return join_terms(map(self._term, range(self.degree, -1, -1)))

    def _repr_latex_(self) -> str:
        return f"${to_latex(self)}$"
