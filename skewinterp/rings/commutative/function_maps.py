"""The twists and derivations of a field of rational functions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from skewinterp.rings.commutative.quotients import FunctionField, Quotient, RationalFunction
from skewinterp.rings.fields.univariate import Poly


@dataclass(frozen=True)
class Substitution:
    """The twist f(t) ↦ f(q·t + h), for constants q ≠ 0 and h. `image` is q·t + h."""

    ring: FunctionField
    image: RationalFunction

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        a, b = self.of_quotient(self.ring(x)._value)
        if not self.ring.characteristic:  # Only integers can cancel.
            content = a.content().gcd(b.content())
            a, b = (a, b) if content == 1 else (a // content, b // content)
        return RationalFunction(self.ring, self.ring._normal(a, b))

    def of_quotient(self, x: Quotient) -> Quotient:
        """The image of an element's value, not in its normal form."""
        (a, m), (b, n) = self.of_polynomial(x[0]), self.of_polynomial(x[1])
        return (a, b) if m == n else (a * n, b * m)

    def of_polynomial(self, f: Poly) -> Quotient:
        """The image of a polynomial, as a polynomial and a constant denominator."""
        line, scale = self.image._value
        if scale.is_one():
            return _at(f, line), scale
        from flint import fmpq_poly

        moved = fmpq_poly(f)(fmpq_poly(line) / scale[0])
        return moved.numer(), self.ring._polynomial([moved.denom()])

    @property
    def _slope(self) -> RationalFunction:
        return self.image.derivative()

    def powers(self) -> Iterator[Substitution]:
        """1, σ, σ², …, without end."""
        image = self.ring.gen()
        while True:
            yield Substitution(self.ring, image)
            image = self(image)

    def inverse(self) -> Substitution:
        return Substitution(self.ring, (self.ring.gen() - self.image(0)) / self._slope)

    def __repr__(self) -> str:
        name, constant = ("shift", self.image(0)) if self._slope == 1 else ("scaling", self._slope)
        return f"{name}({str(constant)!r})" if "/" in str(constant) else f"{name}({constant})"


def _at(f: Poly, line: Poly) -> Poly:
    return f if f.degree() < 1 else f.compose(line) if hasattr(f, "compose") else f(line)


@dataclass(frozen=True)
class Differentiation:
    """The derivation f ↦ factor·df/dt."""

    ring: FunctionField
    factor: RationalFunction

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        return self.factor * self.ring(x).derivative()

    def __repr__(self) -> str:
        return "derivation()" if self.factor == 1 else f"derivation({str(self.factor)!r})"
