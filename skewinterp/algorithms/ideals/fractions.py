"""Ore fractions p·q⁻¹: the division ring that a ring of skew polynomials generates.

Any two polynomials have a common multiple q·u = r·v (Ore's condition). So q⁻¹·r = u·v⁻¹, and

    p·q⁻¹ + s·r⁻¹ = (p·u + s·v)·(q·u)⁻¹         p·q⁻¹ · r·s⁻¹ = (p·u)·(s·v)⁻¹
"""

from __future__ import annotations

import numbers
import re
from collections.abc import Mapping
from typing import Generic

from skewinterp.algorithms.ideals.euclid import cofactors
from skewinterp.algorithms.ideals.gcd import gcd
from skewinterp.arithmetic import power
from skewinterp.errors import DivisionByZeroError, UnsupportedError
from skewinterp.notation import parse, to_latex
from skewinterp.polynomial import OreRing, Polynomial
from skewinterp.polynomial.ring import require_ring
from skewinterp.polynomial.twists import generators
from skewinterp.rings.foreign import is_collection
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import E, Seed, SkewField, generator, mixed_rings
from skewinterp.rings.shortcuts import Side


class OreFraction(Generic[E]):
    """An element p·q⁻¹ of a `FractionField`, made by calling the field.

    It is kept in lowest terms: q is monic, and shares no right divisor with p.
    """

    __slots__ = ("_p", "_q", "_ring")
    __array_ufunc__ = None

    def __init__(self, ring: FractionField[E], p: Polynomial[E], q: Polynomial[E]) -> None:
        self._ring, self._p, self._q = ring, p, q

    @property
    def ring(self) -> FractionField[E]:
        """The field that this fraction belongs to."""
        return self._ring

    def as_ratio(self, *, side: Side) -> tuple[Polynomial[E], Polynomial[E]]:
        """(p, q) in lowest terms, with a monic denominator on `side`: q⁻¹·p, or p·q⁻¹."""
        if self._p.ring.core.view(side).side == "right" or not self._q.degree:
            return self._p, self._q
        q, p = cofactors(self._p, self._q, "right")
        unit = self._p.ring.one / q.leading_coefficient
        return unit * p, unit * q

    def _operand(self, other: object) -> OreFraction[E] | None:
        if isinstance(other, str) or is_collection(other):
            return None
        if isinstance(other, Polynomial) and other.ring.base == self._ring:
            return None
        return self._ring.operand(other)

    def __add__(self, other: object) -> OreFraction[E]:
        if (y := self._operand(other)) is None:
            return NotImplemented
        (p, q), (s, r) = (self._p, self._q), (y._p, y._q)
        if not r.degree:
            return OreFraction(self._ring, p + s * q, q)
        if not q.degree:
            return y + self
        u, v = cofactors(q, r, "left")
        return self._ring._reduced(p * u + s * v, q * u)

    __radd__ = __add__

    def __neg__(self) -> OreFraction[E]:
        return OreFraction(self._ring, -self._p, self._q)

    def __pos__(self) -> OreFraction[E]:
        return self

    def __sub__(self, other: object) -> OreFraction[E]:
        y = self._operand(other)
        return NotImplemented if y is None else self + -y

    def __rsub__(self, other: object) -> OreFraction[E]:
        return (-self).__add__(other)

    def __mul__(self, other: object) -> OreFraction[E]:
        if (y := self._operand(other)) is None:
            return NotImplemented
        if not self or not y:
            return self._ring.zero
        if not self._q.degree:
            return self._ring._reduced(self._p * y._p, y._q)
        u, v = cofactors(self._q, y._p, "left")
        return self._ring._reduced(self._p * u, y._q * v)

    def __rmul__(self, other: object) -> OreFraction[E]:
        y = self._operand(other)
        return NotImplemented if y is None else y * self

    def inverse(self) -> OreFraction[E]:
        """x⁻¹."""
        if not self:
            raise DivisionByZeroError("division by the zero fraction")
        return self._ring._normalised(self._q, self._p)

    def __truediv__(self, other: object) -> OreFraction[E]:
        y = self._operand(other)
        return NotImplemented if y is None else self * y.inverse()

    def __rtruediv__(self, other: object) -> OreFraction[E]:
        y = self._operand(other)
        return NotImplemented if y is None else y / self

    def __pow__(self, n: int) -> OreFraction[E]:
        if not isinstance(n, numbers.Integral):
            return NotImplemented
        return power(self.inverse() if n < 0 else self, abs(int(n)), self._ring.one)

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
        return f"{_enclosed(self._p)}/{_enclosed(self._q)}"

    def _repr_latex_(self) -> str:
        if not self._q.degree:
            return self._p._repr_latex_()
        numerator = "" if self._p == self._p.ring.one else to_latex(_enclosed(self._p)) + r"\,"
        return f"${numerator}{to_latex(f'({self._q})')}^{{-1}}$"


def _enclosed(f: Polynomial[E]) -> str:
    text = str(f)
    return text if re.fullmatch(r"-?[\w^]+", text) else f"({text})"


class FractionField(Frozen, SkewField[OreFraction[E]]):
    """The division ring of the fractions p·q⁻¹, for p and q in an exact `PolynomialRing`.

    Call it with text, a polynomial or a constant; or with two of them, for p·q⁻¹.

    >>> from skewinterp import PolynomialRing, backend
    >>> F = FractionField(PolynomialRing(backend("gmp")))
    >>> F("1/(z - i) * j"), F("1/(z - i) + 1/(z - j)")
    (j/(z + i), (2*z + i + j)/(z^2 + 1))

    Attributes:
        polynomials: The ring of the numerators and denominators.
        indeterminates: The symbols whose degree is limited in text.
    """

    def __init__(self, polynomials: OreRing[E]) -> None:
        require_ring(polynomials)
        if not polynomials.base.exact:
            raise UnsupportedError(
                f"fractions need exact coefficients, and {polynomials.base} rounds: it cannot "
                'tell whether two fractions are equal. Use an exact ring, such as backend("gmp")'
            )
        self.polynomials = polynomials
        self.indeterminates = (
            *getattr(polynomials.base, "indeterminates", ()),
            polynomials.variable,
        )
        self._zero, self._one = map(self._whole, (polynomials.zero, polynomials.one))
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
        """p·q⁻¹, for p and q without a common right divisor."""
        view = self.polynomials.core.view("left")
        if (leading := view.leading(q.coefficients)) != view.one:
            unit = Polynomial(self.polynomials, [view.one / leading])
            p, q = p * unit, q * unit
        return OreFraction(self, p, q)

    def _reduced(self, p: Polynomial[E], q: Polynomial[E]) -> OreFraction[E]:
        """p·q⁻¹, for any q but zero."""
        if not p:
            return self._zero
        if p.degree and q.degree and (d := gcd(p, q, side="right")).degree:
            p, q = (f.divmod(d, side="right")[0] for f in (p, q))
        return self._normalised(p, q)

    @property
    def zero(self) -> OreFraction[E]:
        return self._zero

    @property
    def one(self) -> OreFraction[E]:
        return self._one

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

    def read(self, text: str) -> OreFraction[E]:
        return parse(
            text,
            self,
            self.symbols(),
            self.polynomials.variable,
            indeterminates=self.indeterminates,
            exact=True,
        )

    def convert(self, value: object) -> OreFraction[E]:
        """Take in a fraction or a polynomial over another backend."""
        if isinstance(value, str):
            return self(value)
        if isinstance(value, OreFraction) and value.ring != self.polynomials.base:
            return self(*map(self.polynomials.convert, value.as_ratio(side="right")))
        return self(self.polynomials.convert(value))

    def random_element(self, seed: Seed = None) -> OreFraction[E]:
        """The quotient of two random polynomials of degree at most 1."""
        ring, draw = self.polynomials, generator(seed)
        a, b, c = (ring.base.random_element(draw) for _ in range(3))
        return self._reduced(Polynomial(ring, [a, b]), Polynomial(ring, [c, ring.base.one]))

    def is_central(self, x: OreFraction[E]) -> bool:
        constants = map(self._constant, generators(self.polynomials.base))
        return all(x * y == y * x for y in (self.gen(), *constants))
