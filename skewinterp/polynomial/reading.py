"""Read a polynomial from text, in time proportional to its number of terms."""

from __future__ import annotations

from functools import partial
from typing import Generic

from skewinterp.arithmetic import power
from skewinterp.errors import NotationError
from skewinterp.notation import parse
from skewinterp.notation.sizes import Size
from skewinterp.polynomial.element import OreRing, Polynomial
from skewinterp.rings.protocols import E

_SPARSE = 10_000
"""The most products for which it can pay to pass by the ring's own multiplication."""


class _Terms(Generic[E]):
    """A sparse polynomial, from exponents to coefficients: z^1000 is one term."""

    def __init__(self, ring: OreRing[E], terms: dict[int, E]) -> None:
        self.ring, self.terms = ring, terms

    def dense(self) -> Polynomial[E]:
        zero, length = self.ring.base.zero, max(self.terms, default=-1) + 1
        return Polynomial(self.ring, [self.terms.get(k, zero) for k in range(length)])

    def __add__(self, other: _Terms[E]) -> _Terms[E]:
        terms = self.terms.copy()
        for k, c in other.terms.items():
            terms[k] = terms[k] + c if k in terms else c
        return _Terms(self.ring, terms)

    def __neg__(self) -> _Terms[E]:
        return _Terms(self.ring, {k: -c for k, c in self.terms.items()})

    def __sub__(self, other: _Terms[E]) -> _Terms[E]:
        return self + -other

    def __mul__(self, other: _Terms[E]) -> _Terms[E]:
        ring, mine, theirs = self.ring, self.terms.items(), other.terms.items()
        z_commutes = (
            not ring.is_twisted or not any(self.terms) or all(c == ring.base.one for _, c in theirs)
        )
        dense_work = max(self.terms, default=0) * max(other.terms, default=0)
        if z_commutes and min(len(mine), len(theirs)) == 1:
            return _Terms(ring, {m + n: a * b for m, a in mine for n, b in theirs})
        if z_commutes and len(mine) * len(theirs) <= min(dense_work // 4, _SPARSE):
            rows = (_Terms(ring, {m: a}) * other for m, a in mine)
            return sum(rows, _Terms(ring, {}))
        return _Terms(ring, dict(enumerate((self.dense() * other.dense()).coefficients)))

    def __truediv__(self, other: _Terms[E]) -> _Terms[E]:
        divisor, base = other.dense(), self.ring.base
        if divisor.degree > 0:
            raise NotationError(
                f"cannot divide by a polynomial in {self.ring.variable}; use divmod(side=…)"
            )
        c = divisor.coefficients[0] if divisor else base.zero
        if self.ring.is_twisted and any(self.terms):
            return self * _Terms(self.ring, {0: base.one / c})
        return _Terms(self.ring, {k: a / c for k, a in (self.terms or {0: base.zero}).items()})

    def __pow__(self, n: int) -> _Terms[E]:
        one = _Terms(self.ring, {0: self.ring.base.one})
        return power(one / self if n < 0 else self, abs(n), one)


def _effort(ring: OreRing[E], left: Size, right: Size) -> float:
    """The slow products of coefficients in `_Terms.__mul__`."""
    m, n = left.degree + 1, right.degree + 1
    if m == 1 or right == Size(degree=right.degree):
        return 0
    fast = ring.core.shortcuts.pays("multiply", m * n)
    if ring.is_twisted:
        # A shortcut is still quadratic, and gains little where the coefficients grow.
        gain = 100 if fast and not getattr(ring.base, "indeterminates", ()) else 1
        return m * (n if ring.derivation is None else n + m / 2) / gain
    if fast:
        return 0
    sparse = left.terms * right.terms
    return sparse if sparse <= _SPARSE or 1 in (left.terms, right.terms) else m * n


def read_polynomial(ring: OreRing[E], text: str) -> Polynomial[E]:
    """The polynomial that `text` denotes."""
    base = ring.base
    symbols = {name: _Terms(ring, {0: x}) for name, x in base.symbols().items()}
    symbols[ring.variable] = _Terms(ring, {1: base.one})
    return parse(
        text,
        lambda n: _Terms(ring, {0: base(n)}),
        symbols,
        ring.variable,
        indeterminates=getattr(base, "indeterminates", ()),
        effort=partial(_effort, ring),
        exact=base.exact,
    ).dense()
