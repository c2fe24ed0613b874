"""Vectors over GF(p^m) as NumPy arrays, in two representations with the same operations.

σ is the twist. A scalar is one entry of a vector.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from skewinterp.rings.finite.element import FiniteFieldElement

if TYPE_CHECKING:
    from skewinterp.rings.finite.field import FiniteField

Map = Callable[[FiniteFieldElement], FiniteFieldElement]


class Digits:
    """An element is a row of digits, and x ↦ c·σᵏ(x) is a matrix over GF(p).

    Floats hold a sum of 2^17 scaled vectors exactly, for m ≤ 128: singles if p = 2, and doubles
    if p < 2^12.
    """

    def __init__(self, field: FiniteField, twist: Map) -> None:
        self._field, m, basis = field, field.dimension, field.basis()
        self._type = np.float32 if field.characteristic == 2 else np.float64
        self._powers = self.pack([*basis, *(basis[-1] * e for e in basis[1:])])
        self._shifts = (np.arange(2 * m - 1) - np.arange(m)[:, np.newaxis]).clip(-1, m) % (m + 1)
        self._twists, step = [self.pack(basis)], self.pack(list(map(twist, basis)))
        while ((power := self.reduced(self._twists[-1] @ step)) != self._twists[0]).any():
            self._twists.append(power)
        self.order = len(self._twists)

    def pack(self, f: Sequence[FiniteFieldElement]) -> Any:
        return np.array([x._digits() for x in f], self._type)

    def unpack(self, v: Any) -> list[FiniteFieldElement]:
        return [self._field._from_digits(row) for row in v.astype(int).tolist()]

    def reduced(self, v: Any) -> Any:
        """The digits modulo p. `scaled` and `subtract` leave this to be done once at the end."""
        p = self._field.characteristic
        return v - p * np.floor(v / p)

    def inverse(self, c: Any) -> Any:
        return self.pack([self.unpack(c[np.newaxis])[0].inverse()])[0]

    def twisted(self, v: Any, k: int) -> Any:
        """σᵏ(v)."""
        return self.reduced(v @ self._twists[k % self.order])

    def scaled(self, c: Any, v: Any, k: int) -> Any:
        """c·σᵏ(v)."""
        matrix = np.append(c, self._type(0)).take(self._shifts) @ self._powers
        return v @ self.reduced(self._twists[k % self.order] @ matrix if k else matrix)

    def subtract(self, v: Any, w: Any) -> None:
        v -= w

    def is_zero(self, c: Any) -> bool:
        return not c.any()


class Logarithms:
    """For GF(2^m), m ≤ 16: an element is its integer, and products go through tables."""

    def __init__(self, field: FiniteField, twist: Map) -> None:
        self._field, units = field, field.order - 1
        for generator in map(field, range(1, field.order)):
            powers = np.ones(1, np.intp)
            while len(powers) < units:
                factor = generator ** len(powers)
                powers = np.append(powers, self._table(factor.__mul__)[powers])[:units]
            if np.count_nonzero(powers == 1) == 1:
                break
        # The logarithm of zero points so far that any sum with it lands among zeros.
        self._exp = np.concatenate([powers, powers, np.zeros(2 * units + 1, np.intp)])
        log = np.full(field.order, 2 * units)
        log[powers] = np.arange(units)
        self._logs, step = [log], self._table(twist)
        while ((twisted := self._logs[-1][step]) != log).any():
            self._logs.append(twisted)
        self.order = len(self._logs)

    def _table(self, linear: Map) -> Any:
        table = np.zeros(1, np.intp)
        for e in self._field.basis():
            table = np.append(table, table ^ int(linear(e)))
        return table

    def pack(self, f: Sequence[FiniteFieldElement]) -> Any:
        return np.array(list(map(int, f)), np.intp)

    def unpack(self, v: Any) -> list[FiniteFieldElement]:
        digits = v[:, np.newaxis] >> np.arange(self._field.dimension) & 1
        return list(map(self._field._from_digits, digits.tolist(), v.tolist()))

    def reduced(self, v: Any) -> Any:
        return v

    def inverse(self, c: Any) -> Any:
        return self._exp[self._field.order - 1 - self._logs[0][c]]

    def twisted(self, v: Any, k: int) -> Any:
        return self._exp[self._logs[k % self.order][v]]

    def scaled(self, c: Any, v: Any, k: int) -> Any:
        return self._exp[self._logs[0][c] :].take(self._logs[k % self.order].take(v))

    def subtract(self, v: Any, w: Any) -> None:
        v ^= w

    def is_zero(self, c: Any) -> bool:
        return not c
