"""Polynomials Σ f_k·zᵏ in a ring D[z; σ, δ], with their arithmetic and their values.

The ring is that of Ore (Theory of non-commutative polynomials, Ann. of Math., 1933), and a value is
a remainder by z - a, as in Lam and Leroy (J. Algebra, 1988). Each operation takes the ring's
shortcut if that pays for its size, and else the schoolbook method of the ring's `View`.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, zip_longest
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief, join_terms
from skewinterp.notation.writing import written
from skewinterp.polynomial.core import Core
from skewinterp.rings.base import RingElement, is_matrix
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import (
    Arrays,
    Conjugation,
    E,
    Element,
    Scalar,
    SkewField,
    Twist,
    has,
    require,
)
from skewinterp.rings.shortcuts import Side

F = TypeVar("F", bound=Element)


@runtime_checkable
class _HasDenominator(Protocol):
    @property
    def denominator(self) -> object: ...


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


def division_advice(ring: OreRing[E]) -> str:
    """What to do in place of a division by a polynomial."""
    fractions = ", or FractionField(ring) for fractions" if ring.base.exact else ""
    return f"Use divmod(g, side=…) for a quotient and a remainder{fractions}"


class Polynomial(RingElement, Generic[E]):
    """An element Σ f_k·zᵏ of a `PolynomialRing`, made by calling the ring.

    `side` always says where the divisor stands.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("gmp"))("(z - i)(z - j)")
    >>> f.evaluate("i", side="left"), f.evaluate("i", side="right")
    (0, 2k)
    """

    __slots__ = ("_coefficients", "_ring")
    _level = 3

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

    __iter__ = None  # Python would otherwise iterate through `__getitem__` without end.

    def _defers_to(self, other: object) -> bool:
        """Whether `other` is a matrix, or a fraction of this ring and so no coefficient."""
        return is_matrix(other) or is_fractions_of(getattr(other, "ring", None), self._ring)

    def _operand(self, other: object) -> Polynomial[E] | None:
        ring = self._ring
        if isinstance(other, Polynomial):
            return other if other._ring is ring else ring(other)
        if isinstance(other, str) or self._defers_to(other) or is_collection(other):
            return None
        return Polynomial(ring, (ring.base.operand(other),))

    def __add__(self, other: object) -> Polynomial[E]:
        if (g := self._operand(other)) is None:
            return NotImplemented
        short, long = sorted((self._coefficients, g._coefficients), key=len)
        sums = [a + b for a, b in zip(short, long, strict=False)]
        return Polynomial(self._ring, (*sums, *long[len(short) :]))

    def __neg__(self) -> Polynomial[E]:
        return Polynomial(self._ring, [-c for c in self._coefficients])

    def __mul__(self, other: object) -> Polynomial[E]:
        if (right := self._operand(other)) is None:
            return NotImplemented
        ring, f, g = self._ring, self._coefficients, right._coefficients
        if not f or not g:
            return ring.zero
        # With a derivation, zᵏ·g has k more terms than g.
        width = right.degree + (0 if ring.derivation is None else self.degree)
        if ring.twist is not None:  # Even a constant has to be twisted k times.
            width = max(width, 1)
        if ring.core.shortcuts.pays("multiply", self.degree * width):
            return Polynomial(ring, ring.core.shortcuts.multiply(f, g))
        return Polynomial(ring, ring.core.view("right").multiply(f, g))

    def _inverse(self) -> Polynomial[E]:
        if self.degree > 0:
            raise InputError(
                f"a polynomial of degree {self.degree} has no negative powers. "
                f"{division_advice(self._ring)}"
            )
        return self._ring.one / self

    def __truediv__(self, other: object) -> Polynomial[E]:
        """f·c⁻¹ for a constant c."""
        if (g := self._operand(other)) is None:
            return NotImplemented
        if g.degree > 0:
            raise UnsupportedError(f"/ divides by constants only. {division_advice(self._ring)}")
        return self.divmod(g, side="right")[0]

    def _in_view(self, side: Side) -> Sequence[E]:
        """The coefficients in the order of the ring's view from `side`."""
        view = self._ring.core.view(side)
        return self._coefficients if side == "right" else view.reorder(self._coefficients)

    def divmod(self, divisor: object, *, side: Side) -> tuple[Polynomial[E], Polynomial[E]]:
        """(q, r) with deg r < deg g: f = g·q + r on the left side, f = q·g + r on the right.

        Raises:
            DivisionByZeroError: If the divisor g is zero.
        """
        ring, g = self._ring, self._ring(divisor)
        view = ring.core.view(side)
        if not g:
            raise DivisionByZeroError("division by the zero polynomial")
        if self.degree < g.degree:
            return ring.zero, self
        if g == ring.one:  # This needs no inverse of the twist, even on the left side.
            return self, ring.zero
        work = (self.degree - g.degree + 1) * g.degree
        if ring.derivation is not None:
            work += (self.degree - g.degree) ** 2
        if ring.is_twisted and side == "left":
            work += self.degree**2  # to move the coefficients past z
        if ring.core.shortcuts.pays("divide", work):
            q, r = ring.core.shortcuts.divide(self._coefficients, g._coefficients, side)
        else:
            q, r = view.divide(self._in_view(side), g._in_view(side))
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

    def clear_denominators(self) -> Polynomial[E]:
        """The multiple c·f whose coefficients are coprime polynomials; over ℚ, coprime integers.

        This is how the literature prints operators.

        >>> from skewinterp import named_ring
        >>> named_ring("QQ(t)[D; d/dt]")("D^2 - (4/t)*D + 6/t^2").clear_denominators()
        t^2*D^2 - 4*t*D + 6

        Raises:
            UnsupportedError: If the coefficients are neither rational functions nor rationals.
        """
        base, f = self._ring.base, self.monic(side="right")
        common = base.one
        for c in f._coefficients:
            if not isinstance(fraction := common * c, _HasDenominator):
                raise UnsupportedError(f"the elements of {base} have no denominators to clear")
            common *= base(fraction.denominator)
        return Polynomial(self._ring, [common * c for c in f._coefficients])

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
        f = self._in_view(side)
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
        # The result is the right value at the node σ(b)·a·b⁻¹ + δ(b)·b⁻¹, times b.
        if b != view.zero and view.base.exact and core.shortcuts.pays("evaluate", self.degree):
            return self.evaluate(view.act(a, b) / b, side="right") * b
        return view.evaluate(self._coefficients, a, b)

    def backward_shift(self, node: object, *, side: Side) -> Polynomial[E]:
        """The quotient by z - a: L_a f on the left side, R_a f on the right."""
        return self.divmod(linear(self._ring, self._ring.base(node)), side=side)[0]

    def conjugate(self) -> Polynomial[E]:
        """f♯, with every coefficient conjugated. It needs a central z, as does `derivative`."""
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

    def __call__(self, node: object) -> Any:
        """The value at a node, or the composition Σ f_k·gᵏ with a polynomial g.

        A value needs a central node or central coefficients, so that both sides agree. A
        composition lies in the ring of g, and needs coefficients that commute with g.

        >>> from skewinterp import named_ring
        >>> R = named_ring("gmp")
        >>> R("z^2 + 1")("i"), R("z^2 + 1")(R("z + i"))
        (0, z^2 + 2i*z)

        Raises:
            UnsupportedError: If the result would depend on a side.
        """
        ring = self._ring
        if isinstance(node, Polynomial) and not is_fractions_of(ring.base, node.ring):
            return self._composed(node)
        a = ring.base(node)
        if self.degree < 1 or linear(ring, a)._is_central() or self._is_central():
            return self.evaluate(a, side="right")
        advice = "; use evaluate(a, side=…)"
        if ring.is_twisted:
            advice += ", or operator_evaluate(a) to apply the polynomial to a as an operator"
        raise UnsupportedError(f"the left and right values may differ{advice}")

    def _composed(self, g: Polynomial[F]) -> Polynomial[F]:
        ring, base = g.ring, g.ring.base
        take_in = base.convert if base.exact and self._ring.base.exact else base
        if isinstance(self[0], numbers.Rational):  # To a finite field, 3 might be another element.
            take_in = base.scalar
        terms = [Polynomial(ring, [take_in(c)]) for c in self._coefficients] or [ring.zero]
        for c in dict.fromkeys(terms[1:]):
            if c * g != g * c:
                raise UnsupportedError(
                    f"a composition needs coefficients that commute with {brief(g, 60)}, and "
                    f"{brief(c, 60)} does not"
                )
        # Estrin's scheme multiplies factors of like degree, which suits fast products.
        while len(terms) > 1:
            halves = zip_longest(terms[::2], terms[1::2], fillvalue=ring.zero)
            terms = [low + high * g for low, high in halves]
            g = g * g if len(terms) > 1 else g
        return terms[0]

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
        if self._defers_to(other):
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
