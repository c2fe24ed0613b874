"""Operations on whole vectors that a backend may do faster than the generic code."""

from skewinterp.rings.shortcuts.base import Grid, PolynomialRows, Shortcuts
from skewinterp.rings.shortcuts.residues import Residues
from skewinterp.rings.shortcuts.tables import (
    SIDES,
    Condition,
    InexactTable,
    Orders,
    Pair,
    Schedule,
    Side,
    Step,
    Table,
)

__all__ = [
    "SIDES",
    "Condition",
    "Grid",
    "InexactTable",
    "Orders",
    "Pair",
    "PolynomialRows",
    "Residues",
    "Schedule",
    "Shortcuts",
    "Side",
    "Step",
    "Table",
]
