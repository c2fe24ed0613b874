"""Shortcuts for polynomials over GF(p^m), as matrices with the digits of a coefficient in a row.

x ↦ c·σᵏ(x) is linear over GF(p), so c·zᵏ·g is one product of matrices. Doubles hold the sums
exactly, for p < 2^12 and m ≤ 128, up to degree 2^22.
"""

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

Elements = Sequence[FiniteFieldElement]


class MatrixShortcuts(Shortcuts[FiniteFieldElement]):
    """Products, divisions and gcds. The left side is the right side with σ⁻¹ for σ."""

    thresholds = MappingProxyType({"multiply": 400, "divide": 400, "gcd": 100})

    def __init__(self, field: FiniteField, twist: Twist[FiniteFieldElement] | None) -> None:
        self._field, self._twist = field, twist

    def _pack(self, f: Elements) -> Any:
        import numpy as np

        return np.array([x._digits() for x in f], float)

    def _unpack(self, f: Any) -> list[FiniteFieldElement]:
        return [self._field._from_digits(row) for row in f.astype(int).tolist()]

    def _mod(self, array: Any) -> Any:
        import numpy as np

        p = self._field.characteristic
        return array - p * np.floor(array / p)

    @cached_property
    def _products(self) -> Any:
        """Row n is the matrix of multiplication by the basis element n."""
        basis = self._field.basis()
        powers = self._pack([*basis, *(basis[-1] * e for e in basis[1:])])
        return powers[[m + n for m in range(len(basis)) for n in range(len(basis))]].reshape(
            len(basis), -1
        )

    @cached_property
    def _twists(self) -> list[Any]:
        """The matrices of σᵏ, up to the order of σ."""
        basis = self._field.basis()
        powers = [self._pack(basis)]
        step = self._pack(list(map(self._twist, basis))) if self._twist else powers[0]
        while ((power := self._mod(powers[-1] @ step)) != powers[0]).any():
            powers.append(power)
        return powers

    def _term(self, c: Any, k: int) -> Any:
        """The matrix of x ↦ c·σᵏ(x)."""
        matrix = (c @ self._products).reshape(len(c), -1)
        return self._mod(self._twists[k % len(self._twists)] @ matrix)

    def _reorder(self, f: Any, sign: int) -> Any:
        """Apply σ^(sign·k) to coefficient k, which moves it past zᵏ."""
        order, result = len(self._twists), f.copy()
        for k in range(1, min(order, len(f))):
            result[k::order] = f[k::order] @ self._twists[sign * k % order]
        return self._mod(result)

    def multiply(self, f: Elements, g: Elements) -> Elements:
        import numpy as np

        left, right = self._pack(f), self._pack(g)
        product = np.zeros((len(f) + len(g) - 1, self._field.dimension))
        for k, c in enumerate(left):
            product[k : k + len(g)] += right @ self._term(c, k)
        return self._unpack(self._mod(product))

    def _divide(self, f: Any, g: Any, sign: int) -> tuple[Any, Any]:
        """Right division with the twist σ^sign, in place: f becomes remainder and quotient."""
        n = len(g) - 1
        inverse = self._pack([self._unpack(g[n:])[0].inverse()])[0]
        monic = self._mod(g[:n] @ self._term(inverse, 0))
        for k in reversed(range(len(f) - n)):
            f[k + n] = c = self._mod(f[k + n])
            f[k : k + n] -= monic @ self._term(c, sign * k)
        return self._mod(f[:n]), inverse

    def divide(self, f: Elements, g: Elements, side: Side) -> tuple[Elements, Elements]:
        sign, back = (-1, 1) if side == "left" else (1, 0)
        work, divisor = (self._reorder(self._pack(h), -back) for h in (f, g))
        rest, inverse = self._divide(work, divisor, sign)
        # That was the quotient by the monic divisor; this one is that times the inverse.
        quotient, order = work[len(g) - 1 :], len(self._twists)
        for k in range(min(order, len(quotient))):
            factor = self._mod(inverse @ self._twists[sign * k % order])
            quotient[k::order] = self._mod(quotient[k::order] @ self._term(factor, 0))
        return self._unpack(self._reorder(quotient, back)), self._unpack(self._reorder(rest, back))

    def gcd(self, f: Elements, g: Elements, side: Side) -> Elements:
        sign, back = (-1, 1) if side == "left" else (1, 0)
        above, below = (self._reorder(self._pack(h), -back) for h in (f, g))
        while len(below):
            above, below = below, self._divide(above, below, sign)[0]
            while len(below) and not below[-1].any():
                below = below[:-1]
        return self._unpack(self._reorder(above, back))
