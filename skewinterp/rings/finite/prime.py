"""GF(p), the ground field of every finite field."""

import numbers
from collections.abc import Sequence

from skewinterp.errors import CoercionError, DivisionByZeroError
from skewinterp.notation import brief, quoted
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import Field, Scalar


class PrimeField(Frozen, Field[Scalar]):
    """The integers modulo a prime, with FLINT's residues as scalars."""

    def __init__(self, p: int) -> None:
        from skewinterp.rings.finite.residues import residues

        self.characteristic = self.order = p
        self._residue = residues(p)
        self._kind = type(self._residue(0) + 0)
        self._freeze(p)

    def __repr__(self) -> str:
        return f"GF({self.order})"

    def __call__(self, value: object, /) -> Scalar:
        if isinstance(value, int):
            return self._residue(int(value))
        if isinstance(value, self._kind):
            return self._residue(self._residue(0) + value)
        if not isinstance(value, numbers.Rational):
            raise CoercionError(f"expected an integer, not {quoted(value)}")
        if int(value.denominator) % self.characteristic == 0:
            raise DivisionByZeroError(f"the denominator of {brief(value)} is zero in {self}")
        inverse = pow(int(value.denominator), -1, self.characteristic)
        return self._residue(int(value.numerator) * inverse)

    def factor(self, coefficients: Sequence[Scalar]) -> list[tuple[list[Scalar], int]]:
        import flint

        _, found = flint.fmpz_mod_poly_ctx(self.order)(list(map(int, coefficients))).factor()
        plain = sorted((f.degree(), list(map(int, f.coeffs())), int(n)) for f, n in found)
        return [(list(map(self._residue, f)), n) for _, f, n in plain]

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]] | None:
        import flint

        if not rows or not rows[0]:
            return None
        p, entries = self.characteristic, [list(row) for row in rows]
        if self._kind is flint.nmod:
            reduced, rank = flint.nmod_mat(entries, p).rref()
        else:
            reduced, rank = flint.fmpz_mod_mat(entries, flint.fmpz_mod_ctx(p)).rref()
        return [list(map(self._residue, row)) for row in reduced.tolist()[:rank]]
