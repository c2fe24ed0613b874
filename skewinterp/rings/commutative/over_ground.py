"""What ℂ and a ground field on its own share: they round as that field does."""

from skewinterp.notation import parse
from skewinterp.notation.expressions import Expression
from skewinterp.rings.commutative.base import CommutativeField, X
from skewinterp.rings.fields.floats import RealField
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.fields.scalars import scalar_to_sympy
from skewinterp.rings.protocols import Rounding, Scalar
from skewinterp.rings.quaternions import QuaternionAlgebra


class OverGround(CommutativeField[X], Rounding[X]):
    """A commutative field of dimension 1 or 2 over `field`."""

    def size(self, x: X) -> float:
        return Rounding.size(self, x)

    def quaternions(self) -> QuaternionAlgebra | None:
        return QuaternionAlgebra(self.field) if isinstance(self.field, RealField) else None

    def _to_sympy(self, c: Scalar) -> Expression:
        """A scalar for SymPy: a float with all its bits, and any other by way of its text."""
        import sympy

        field = self.field
        if isinstance(field, RealField | RationalField):
            return scalar_to_sympy(field, c)
        symbols = {name: sympy.Symbol(name) for name in field.symbols()}
        return parse(field.format(c), sympy.Rational, symbols)
