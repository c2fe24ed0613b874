"""GF(p), the ground field of every finite field."""

import numbers
from collections.abc import Sequence

from skewinterp.errors import CoercionError, DivisionByZeroError
from skewinterp.notation import brief, quoted
from skewinterp.rings.base import Frozen
from skewinterp.rings.foreign import Foreign, flint_type, plain_number
from skewinterp.rings.protocols import Field, Scalar


class PrimeField(Frozen, Field[Scalar]):
    """The integers modulo a prime p, with python-flint's residues as scalars.

    Attributes:
        residue: The function that takes an `int` modulo p.
    """

    def __init__(self, p: int) -> None:
        from skewinterp.rings.finite.residues import residues

        self.characteristic = self.order = p
        self.residue = residues(p)
        self._freeze(p)

    def __repr__(self) -> str:
        return f"GF({self.order})"

    @staticmethod
    def is_residue(value: object) -> bool:
        """Whether `value` is a residue of python-flint, modulo any number."""
        return flint_type(value) in ("nmod", "fmpz_mod")

    def __call__(self, value: Foreign, /) -> Scalar:
        if isinstance(value, int):
            return self.residue(int(value))
        if self.is_residue(value):
            if (modulus := int(value * 0 - 1) + 1) != self.characteristic:
                raise CoercionError(f"a residue modulo {brief(modulus)} does not belong to {self}")
            return self.residue(int(value))
        if not isinstance(value := plain_number(value), numbers.Rational):
            raise CoercionError(f"expected an integer, not {quoted(value)}")
        if int(value.denominator) % self.characteristic == 0:
            raise DivisionByZeroError(f"the denominator of {brief(value)} is zero in {self}")
        inverse = pow(int(value.denominator), -1, self.characteristic)
        return self.residue(int(value.numerator) * inverse)

    def factor(self, coefficients: Sequence[Scalar]) -> list[tuple[list[Scalar], int]]:
        import flint

        _, found = flint.fmpz_mod_poly_ctx(self.order)(list(map(int, coefficients))).factor()
        plain = sorted((f.degree(), list(map(int, f.coeffs())), int(n)) for f, n in found)
        return [(list(map(self.residue, f)), n) for _, f, n in plain]

    def _matrix(self, rows: Sequence[Sequence[Scalar]]) -> Foreign:
        import flint

        p, entries = self.characteristic, [list(row) for row in rows]
        if isinstance(self.residue(0), flint.nmod):
            return flint.nmod_mat(entries, p)
        return flint.fmpz_mod_mat(entries, flint.fmpz_mod_ctx(p))

    def matrix_product(
        self, left: Sequence[Sequence[Scalar]], right: Sequence[Sequence[Scalar]]
    ) -> list[list[Scalar]]:
        product = self._matrix(left) * self._matrix(right)
        return [list(map(self.residue, row)) for row in product.tolist()]

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]] | None:
        if not rows or not rows[0]:
            return None
        reduced, rank = self._matrix(rows).rref()
        return [list(map(self.residue, row)) for row in reduced.tolist()[:rank]]
