"""GF(p), the ground field of every finite field."""

import numbers
from collections.abc import Sequence
from typing import Any

from skewinterp.errors import CoercionError, DivisionByZeroError
from skewinterp.notation import brief, quoted
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import Field


class PrimeField(Frozen, Field[Any]):
    """The integers modulo a prime, with FLINT's residues as scalars."""

    def __init__(self, p: int) -> None:
        import flint

        self.characteristic = self.order = p
        self._residue = (lambda n: flint.nmod(n, p)) if p < 2**63 else flint.fmpz_mod_ctx(p)
        self._kind = type(self._residue(0))
        self._freeze(p)

    def __repr__(self) -> str:
        return f"GF({self.order})"

    def __call__(self, value: Any, /) -> Any:
        if isinstance(value, self._kind):
            return self._residue(0) + value
        if not isinstance(value, numbers.Rational):
            raise CoercionError(f"expected an integer, not {quoted(value)}")
        if int(value.denominator) % self.characteristic == 0:
            raise DivisionByZeroError(f"the denominator of {brief(value)} is zero in {self}")
        return self._residue(int(value.numerator)) / self._residue(int(value.denominator))

    def echelon(self, rows: Sequence[Sequence[Any]]) -> list[list[Any]] | None:
        import flint

        if not rows or self._kind is not flint.nmod:
            return None
        reduced, rank = flint.nmod_mat([list(row) for row in rows], self.order).rref()
        return list(reduced.tolist()[:rank])
