"""FLINT's integers modulo p, such that they can be pickled. Importing this loads FLINT."""

from collections.abc import Callable
from functools import cache

import flint


class Residue(flint.nmod):  # type: ignore[misc]
    """An integer modulo a prime that fits a word."""

    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        return Residue, (int(self), self.modulus())


class LongResidue(flint.fmpz_mod):  # type: ignore[misc]
    """An integer modulo a longer prime."""

    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (int(self), int(self * 0 - 1) + 1)


@cache
def residues(p: int) -> Callable[[object], Residue | LongResidue]:
    """The function that takes an integer, or one of FLINT's residues, modulo p."""
    kind, modulus = (Residue, p) if p < 2**63 else (LongResidue, flint.fmpz_mod_ctx(p))
    return lambda n: kind(n, modulus)


def _restored(n: int, p: int) -> Residue | LongResidue:
    return residues(p)(n)
