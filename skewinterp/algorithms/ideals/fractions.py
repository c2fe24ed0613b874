"""Ore fractions: the division ring that a ring of skew polynomials generates.

Any two polynomials have a common multiple u·q = v·r (Ore, Theory of non-commutative polynomials,
1933). So q·r⁻¹ = u⁻¹·v, and fractions with their denominators on the left add and multiply by

    q⁻¹·p + r⁻¹·s = (u·q)⁻¹·(u·p + v·s)         p⁻¹·q · r⁻¹·s = (u·p)⁻¹·(v·s)

The mirror images of these formulas hold for fractions p·q⁻¹, if the twist has an inverse. Fractions
are then held and printed in that form, and otherwise as q⁻¹·p.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, dropwhile, repeat
from typing import Generic, Protocol, runtime_checkable

from skewinterp.algorithms.ideals.euclid import cofactors, divisor, monic
from skewinterp.errors import DivisionByZeroError, UnsupportedError
from skewinterp.notation import to_latex
from skewinterp.polynomial.ring import Fractions, Polynomial, PolynomialRing, require_ring
from skewinterp.polynomial.twists import generators
from skewinterp.rings.base import Frozen, MatrixBase, RingElement
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.protocols import E, Seed, SkewField, generator, mixed_rings
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import other_side

Ratio = tuple[Polynomial[E], Polynomial[E]]
"""A numerator and a denominator."""


class OreFraction(RingElement, Generic[E]):
    """An element of a `FractionField`, made by calling the field.

    It is kept in lowest terms, with a monic denominator.
    """

    __slots__ = ("_p", "_q", "_ring")
    _level = 4

    def __init__(self, ring: FractionField[E], p: Polynomial[E], q: Polynomial[E]) -> None:
        self._ring, self._p, self._q = ring, p, q

    @property
    def ring(self) -> FractionField[E]:
        """The field that this fraction belongs to."""
        return self._ring

    def as_ratio(self, *, side: Side) -> Ratio[E]:
        """(p, q) in lowest terms, with a monic denominator on `side`: q⁻¹·p, or p·q⁻¹.

        Raises:
            UnsupportedError: For a denominator on the right, if the twist has no inverse.
        """
        held = self._ring._side
        if self._p.ring.core.view(side).side == held or not self._q.degree:
            return self._p, self._q
        if not self._p.ring.core.view("left").available:
            raise UnsupportedError(
                'without an inverse of the twist, a fraction is q⁻¹·p only: use side="left"'
            )
        q, p = monic(cofactors(self._p, self._q, held), held)
        return p, q

    def _operand(self, other: object) -> OreFraction[E] | None:
        if isinstance(other, str | MatrixBase) or is_collection(other):
            return None
        if isinstance(other, Polynomial) and other.ring.base == self._ring:
            return None
        return self._ring.operand(other)

    def __add__(self, other: object) -> OreFraction[E]:
        if (y := self._operand(other)) is None:
            return NotImplemented
        (p, q), (s, r), view = (self._p, self._q), (y._p, y._q), self._ring._view
        if not r.degree:
            return OreFraction(self._ring, p + view.mul(q, s), q)
        if not q.degree:
            return y + self
        u, v = cofactors(q, r, view.side)
        return self._ring._reduced(view.mul(u, p) + view.mul(v, s), view.mul(u, q))

    def __neg__(self) -> OreFraction[E]:
        return OreFraction(self._ring, -self._p, self._q)

    def __mul__(self, other: object) -> OreFraction[E]:
        if (y := self._operand(other)) is None:
            return NotImplemented
        if not self or not y:
            return self._ring.zero
        view = self._ring._view
        x, y = (self, y) if view.side == "right" else (y, self)
        if not y._q.degree:
            return self._ring._reduced(view.mul(x._p, y._p), x._q)
        u, v = cofactors(x._p, y._q, view.side)
        return self._ring._reduced(view.mul(v, y._p), view.mul(u, x._q))

    def inverse(self) -> OreFraction[E]:
        """x⁻¹."""
        if not self:
            raise DivisionByZeroError("division by the zero fraction")
        return self._ring._normalised(self._q, self._p)

    _inverse = inverse

    def __bool__(self) -> bool:
        return bool(self._p)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, OreFraction) and other._ring == self._ring:
            return bool(self._p == other._p and self._q == other._q)
        return not self._q.degree and self._p == other

    def __hash__(self) -> int:
        return hash((self._p, self._q) if self._q.degree else self._p)

    def __reduce__(self) -> tuple[object, ...]:
        return OreFraction, (self._ring, self._p, self._q)

    def __repr__(self) -> str:
        if not self._q.degree:
            return str(self._p)
        if self._ring._side == "left" and self._p != 1:
            return f"1/{_enclosed(self._q)}*{_enclosed(self._p, signed=False)}"
        return f"{_enclosed(self._p)}/{_enclosed(self._q)}"

    def _repr_latex_(self) -> str:
        if not self._q.degree:
            return self._p._repr_latex_()
        on_right, inverse = self._ring._side == "right", to_latex(f"({self._q})") + "^{-1}"
        numerator = [] if self._p == 1 else [to_latex(_enclosed(self._p, signed=on_right))]
        return "$" + r"\,".join([*numerator, inverse] if on_right else [inverse, *numerator]) + "$"


def _enclosed(f: Polynomial[E], signed: bool = True) -> str:
    """The text of f as a factor. A `signed` one may begin with a minus."""
    text = str(f)
    return text if re.fullmatch("-?" * signed + r"[\w^]+", text) else f"({text})"


@runtime_checkable
class OneWayTwist(Protocol[E]):
    """What a twist without an inverse offers, so that fractions can be put in lowest terms."""

    def preimage(self, x: E) -> E | None:
        """The y with σ(y) = x, or `None` if there is none."""

    def surely_coprime(self, f: Sequence[E], g: Sequence[E], side: Side) -> bool:
        """Whether a quick test proves that f and g have no common divisor on `side`."""


def _cancelled_on_the_left(p: Polynomial[E], q: Polynomial[E]) -> Ratio[E]:
    """Non-zero p and q without their common left divisor, for a twist that has no inverse.

    The ring has no derivation. Euclid's algorithm would need σ⁻¹ to cancel leading terms. Constant
    terms cancel without it, in p - q·c, and that leaves a right factor z to be dropped. So a common
    divisor with a non-zero constant term is found from below, and is divided out as a power series.
    Only a common left factor z then needs preimages under σ.
    """
    ring, zero = p.ring, p.ring.base.zero

    def step(f: Polynomial[E], g: Polynomial[E]) -> Polynomial[E]:
        """The h with f = g·f(0) + h·z, where g(0) = 1."""
        return Polynomial(ring, (f - g * Polynomial(ring, [f[0]])).coefficients[1:])

    def stripped(f: Polynomial[E]) -> Polynomial[E]:
        """f without its right factors z, and with the constant term 1."""
        rest = Polynomial(ring, dropwhile(lambda c: c == zero, f.coefficients))
        return rest and rest / Polynomial(ring, [rest[0]])

    def quotient(f: Polynomial[E], g: Polynomial[E]) -> Polynomial[E]:
        """The h with f = g·h, where g(0) = 1."""
        rests = accumulate(repeat(g, f.degree - g.degree), step, initial=f)
        return Polynomial(ring, [rest[0] for rest in rests])

    twist = ring.twist if isinstance(ring.twist, OneWayTwist) else None
    if twist and twist.surely_coprime(p.coefficients, q.coefficients, "left"):
        return p, q
    f, g = stripped(p), stripped(q)
    while f and g.degree:
        f, g = (f, g) if f.degree >= g.degree else (g, f)
        f = stripped(step(f, g))
    q, p = monic((quotient(q, g), quotient(p, g)), "right")
    preimage = twist.preimage if twist else ring.core.view("left").twist
    while p[0] == zero == q[0]:
        lower = [
            x for c in p.coefficients[1:] + q.coefficients[1:] if (x := preimage(c)) is not None
        ]
        if len(lower) < p.degree + q.degree:
            break
        p, q = Polynomial(ring, lower[: p.degree]), Polynomial(ring, lower[p.degree :])
    return p, q


class FractionField(Frozen, Fractions[E], SkewField[OreFraction[E]]):
    """The division ring of the quotients of polynomials in an exact `PolynomialRing`.

    Call it with text, a polynomial or a constant; or with two of them, for p·q⁻¹. If the twist has
    no inverse, not every fraction has that form, and fractions are printed as `1/q*p`.

    >>> from skewinterp import PolynomialRing, backend
    >>> F = FractionField(PolynomialRing(backend("gmp")))
    >>> F("1/(z - i) * j"), F("1/(z - i) + 1/(z - j)")
    (j/(z + i), (2*z + i + j)/(z^2 + 1))

    Attributes:
        polynomials: The ring of the numerators and denominators.
        indeterminates: The names of the variable and of the coefficients' own indeterminates.

    Raises:
        UnsupportedError: If the coefficients are inexact.
    """

    def __init__(self, polynomials: PolynomialRing[E]) -> None:
        require_ring(polynomials)
        if not polynomials.base.exact:
            raise UnsupportedError(
                f"fractions need exact coefficients, and {polynomials.base} rounds: it cannot "
                'tell whether two fractions are equal. Use an exact ring, such as backend("gmp")'
            )
        self.polynomials = polynomials
        # The denominators stand on `_side`, and the formulas hold as they are written in `_view`.
        self._side: Side = "right" if polynomials.core.view("left").available else "left"
        self._view = polynomials.core.view(other_side(self._side))
        self.indeterminates = (*polynomials.base.indeterminates, polynomials.variable)
        self._freeze(polynomials)

    def __repr__(self) -> str:
        return f"FractionField({self.polynomials})"

    def __call__(self, value: object = 0, denominator: object = None, /) -> OreFraction[E]:
        if denominator is not None:
            return self(value) / self(denominator)
        if isinstance(value, OreFraction) and value.ring != self.polynomials.base:
            if value.ring != self:
                raise mixed_rings(value, value.ring, self)
            return value
        if isinstance(value, str):
            return self.read(value)
        return self._whole(self.polynomials(value))

    def _whole(self, p: Polynomial[E]) -> OreFraction[E]:
        return OreFraction(self, p, self.polynomials.one)

    def _constant(self, x: E) -> OreFraction[E]:
        return self._whole(Polynomial(self.polynomials, [x]))

    def _normalised(self, p: Polynomial[E], q: Polynomial[E]) -> OreFraction[E]:
        """The fraction of a numerator and a denominator that are in lowest terms."""
        q, p = monic((q, p), self._view.side)
        return OreFraction(self, p, q)

    def _reduced(self, p: Polynomial[E], q: Polynomial[E]) -> OreFraction[E]:
        """The fraction of any numerator and non-zero denominator."""
        if not p:
            return self._whole(p)
        if p.degree and q.degree and self._side == "left":
            change = self.polynomials.core.change
            p, q = map(change.from_plain, _cancelled_on_the_left(*map(change.to_plain, (p, q))))
        elif p.degree and q.degree and (d := divisor(p, q, "right")).degree:
            p, q = (f.divmod(d, side="right")[0] for f in (p, q))
        return self._normalised(p, q)

    def gen(self) -> OreFraction[E]:
        """The variable of the polynomials."""
        return self._whole(self.polynomials.gen())

    def scalar(self, value: object) -> OreFraction[E]:
        return self._constant(self.polynomials.base.scalar(value))

    def operand(self, value: object) -> OreFraction[E]:
        if isinstance(value, OreFraction | Polynomial):
            return self(value)
        return self._constant(self.polynomials.base.operand(value))

    def symbols(self) -> Mapping[str, OreFraction[E]]:
        constants = {name: self._constant(x) for name, x in self.polynomials.base.symbols().items()}
        return constants | {self.polynomials.variable: self.gen()}

    def field_generators(self) -> list[OreFraction[E]]:
        """Elements that generate this division ring, also those without a name."""
        return [*map(self._constant, generators(self.polynomials.base)), self.gen()]

    def read(self, text: str) -> OreFraction[E]:
        return self.polynomials.core.read(text, self._constant, self.gen())

    def convert(self, value: object) -> OreFraction[E]:
        """Take in a fraction or a polynomial over another backend."""
        if isinstance(value, str):
            return self(value)
        if isinstance(value, OreFraction) and value.ring != self.polynomials.base:
            p, q = (self(self.polynomials.convert(f)) for f in (value._p, value._q))
            return p / q if value.ring._side == "right" else q.inverse() * p
        return self(self.polynomials.convert(value))

    def random_element(self, seed: Seed = None) -> OreFraction[E]:
        """The quotient of two random polynomials of degree at most 1."""
        ring, draw = self.polynomials, generator(seed)
        a, b, c = (ring.base.random_element(draw) for _ in range(3))
        return self._reduced(Polynomial(ring, [a, b]), Polynomial(ring, [c, ring.base.one]))

    def is_central(self, x: OreFraction[E]) -> bool:
        return all(x * y == y * x for y in self.field_generators())
