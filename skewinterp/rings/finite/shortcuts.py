"""Shortcuts for polynomials over GF(p^m): one operation on whole vectors for each c·zᵏ·g."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from skewinterp.rings.finite.element import FiniteFieldElement
from skewinterp.rings.protocols import Twist
from skewinterp.rings.shortcuts import Shortcuts, Side

if TYPE_CHECKING:
    from skewinterp.rings.finite.field import FiniteField
    from skewinterp.rings.finite.vectors import Digits, Logarithms

Elements = Sequence[FiniteFieldElement]


class VectorShortcuts(Shortcuts[FiniteFieldElement]):
    """Products, divisions and gcds. The left side is the right side with σ⁻¹ for σ."""

    thresholds = MappingProxyType({"multiply": 400, "divide": 400, "gcd": 100})

    def __init__(self, field: FiniteField, twist: Twist[FiniteFieldElement] | None) -> None:
        self._field, self._twist = field, twist or field.frobenius(0)

    def pays(self, operation: str, work: int) -> bool:
        """From 2^34 on, more vectors might be added up than `Digits` keeps exact."""
        return work < 2**34 and super().pays(operation, work)

    @cached_property
    def _vectors(self) -> Digits | Logarithms:
        from skewinterp.rings.finite.vectors import Digits, Logarithms

        small = self._field.characteristic == 2 and self._field.dimension <= 16
        return (Logarithms if small else Digits)(self._field, self._twist)

    def _reorder(self, f: Any, side: Side, sign: int) -> Any:
        """For the left side, move each coefficient past its zᵏ, by σ^(sign·k)."""
        vectors = self._vectors
        for k in range(1, min(vectors.order, len(f)) if side == "left" else 0):
            f[k :: vectors.order] = vectors.twisted(f[k :: vectors.order], sign * k)
        return f

    def _pack(self, f: Elements, side: Side) -> Any:
        return self._reorder(self._vectors.pack(f), side, -1)

    def _unpack(self, f: Any, side: Side) -> Elements:
        return self._vectors.unpack(self._reorder(f, side, 1))

    def multiply(self, f: Elements, g: Elements) -> Elements:
        vectors = self._vectors
        right, negated = vectors.pack(g), vectors.pack([-c for c in f])
        product = vectors.pack([self._field.zero]).repeat(len(f) + len(g) - 1, axis=0)
        for k, c in enumerate(negated):
            vectors.subtract(product[k : k + len(g)], vectors.scaled(c, right, k))
        return vectors.unpack(vectors.reduced(product))

    def _remainder(self, f: Any, g: Any, side: Side) -> Any:
        """It also leaves the quotient by the monic multiple of g in the upper part of f."""
        vectors, n, sign = self._vectors, len(g) - 1, -1 if side == "left" else 1
        monic = vectors.reduced(vectors.scaled(vectors.inverse(g[n]), g[:n], 0))
        for k in reversed(range(len(f) - n)):
            f[k + n] = c = vectors.reduced(f[k + n])
            vectors.subtract(f[k : k + n], vectors.scaled(c, monic, sign * k))
        return vectors.reduced(f[:n])

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        vectors, work, divisor = self._vectors, self._pack(f, side), self._pack(g, side)
        rest, quotient = self._remainder(work, divisor, side), work[len(g) - 1 :]
        inverse, order = vectors.inverse(divisor[-1]), vectors.order
        for k in range(min(order, len(quotient))):
            factor = vectors.twisted(inverse, -k if side == "left" else k)
            quotient[k::order] = vectors.reduced(vectors.scaled(factor, quotient[k::order], 0))
        return self._unpack(quotient, side), self._unpack(rest, side)

    def gcd(self, f: Elements, g: Elements, side: Side) -> Elements:
        above, below = self._pack(f, side), self._pack(g, side)
        while len(below):
            above, below = below, self._remainder(above, below, side)
            while len(below) and self._vectors.is_zero(below[-1]):
                below = below[:-1]
        return self._unpack(above, side)
