"""The fields ℚ[a]/(m)."""

import re
from collections.abc import Mapping, Sequence

from skewinterp.errors import CoercionError, InputError
from skewinterp.notation import brief, quoted
from skewinterp.notation.expressions import is_sympy
from skewinterp.rings.commutative.algebraic import AlgebraicNumber, Automorphism, Extension
from skewinterp.rings.commutative.factoring import factor_numbers
from skewinterp.rings.commutative.fraction_free import FractionFreeShortcuts
from skewinterp.rings.commutative.functions import RationalFunctions
from skewinterp.rings.commutative.number_rules import TwistedNumbers
from skewinterp.rings.fields import GMPRationals
from skewinterp.rings.fields.univariate import Poly, as_text, fractions, rational_poly
from skewinterp.rings.protocols import Twist
from skewinterp.rings.shortcuts import Shortcuts

_NAME_OR_NUMBER = re.compile(r"([^\W\d_]\w*)|[0-9.]+(?:[eE][-+]?[0-9]+)?")


def _read_modulus(modulus: object) -> tuple[Poly, str]:
    """The monic polynomial that text or an expression of SymPy denotes, and its variable."""
    if isinstance(modulus, str):
        names = set(_NAME_OR_NUMBER.findall(modulus)) - {""}
    elif is_sympy(modulus):
        names = set(map(str, getattr(modulus, "free_symbols", ())))
    else:
        raise CoercionError(f'expected a polynomial such as "a^2 - 5", not {quoted(modulus)}')
    if len(names) != 1:
        found = ", ".join(sorted(names)) or "none"
        raise InputError(f"a modulus has one letter, the generator; {quoted(modulus)} has {found}")
    name = names.pop()
    top, bottom = RationalFunctions(GMPRationals(), name)(modulus).coefficient_lists()
    if len(top) < 2 or len(bottom) > 1:
        raise InputError(f"the modulus {quoted(modulus)} is no polynomial of positive degree")
    return rational_poly(top) / top[-1], name


class NumberField(Extension):
    """ℚ with a root of the irreducible polynomial `modulus`, whose letter names that root.

    >>> N = NumberField("a^2 - 5")
    >>> golden = (1 + N.gen()) / 2
    >>> 1 / golden, N.automorphism("-a")(golden)
    (1/2*a - 1/2, -1/2*a + 1/2)

    Attributes:
        modulus: The monic modulus, as text.
        name: The name of the generator.
        field: ℚ, as `GMPRationals()`.
        dimension: The degree over ℚ.
    """

    def __init__(self, modulus: object) -> None:
        self._modulus, self.name = _read_modulus(modulus)
        self.modulus = as_text(self._modulus, self.name)
        self.field, self.dimension = GMPRationals(), self._modulus.degree()
        factor = min((f for f, _ in self._modulus.factor()[1]), key=lambda f: f.degree())
        if factor.degree() < self.dimension:
            raise InputError(
                f"the modulus {brief(self.modulus)} is reducible, so it defines no field: it has "
                f"the factor {brief(as_text(factor, self.name))}"
            )
        self._freeze(self.modulus)

    def __repr__(self) -> str:
        return f"NumberField({self.modulus!r})"

    def symbols(self) -> Mapping[str, AlgebraicNumber]:
        return {self.name: self.gen()}

    def automorphism(self, image: object) -> Automorphism:
        """The twist that sends the generator to `image`, which must be a root of the modulus."""
        σ = Automorphism(self, self(image))
        rest = self._modulus.truncate(self.dimension)
        if σ.image**self.dimension + σ(AlgebraicNumber(self, rest)):
            raise InputError(
                f"{self.name} ↦ {brief(σ.image)} is no automorphism of {self}: the image is no "
                "root of the modulus"
            )
        return σ

    def automorphisms(self) -> list[Automorphism]:
        """All automorphisms, the identity first."""
        factors = self.factor(list(map(self, fractions(self._modulus))))
        roots = [-f[0] for f, _ in factors if len(f) == 2]
        roots.sort(key=lambda x: (x != self.gen(), self.coordinates(x)))
        return [Automorphism(self, x) for x in roots]

    def factor(
        self, coefficients: Sequence[AlgebraicNumber]
    ) -> list[tuple[list[AlgebraicNumber], int]]:
        """The monic irreducible factors of an ordinary polynomial, with their exponents."""
        rule = TwistedNumbers(Automorphism(self, self.gen()))
        return factor_numbers(rule, self._polynomial_to_factor(coefficients))

    def why_split(self, a: AlgebraicNumber, b: AlgebraicNumber) -> str | None:
        from skewinterp.rings.fields.hilbert import is_division

        if is_division(self._modulus, a._value, b._value):
            return None
        return "its Hilbert symbol is 1 at every place, so a·x² + b·y² = 1 has a solution"

    def pure_root(
        self, a: AlgebraicNumber, b: AlgebraicNumber, d: AlgebraicNumber
    ) -> Sequence[AlgebraicNumber] | None:
        from skewinterp.rings.fields.hilbert import negative_places

        if negative_places(self._modulus, a._value, b._value, -d._value):
            return None
        if all(x._value.degree() == 0 for x in (a, b, d)):
            point = self.field.pure_root(*(self.coordinates(x)[0] for x in (a, b, d)))
            if point is not None:
                return self.elements(point)
        return super().pure_root(a, b, d)

    def shortcuts(self, twist: Twist[AlgebraicNumber] | None) -> Shortcuts[AlgebraicNumber]:
        # Every twist is known by its image of the generator, however it was given.
        rule = TwistedNumbers(
            Automorphism(self, self.gen() if twist is None else twist(self.gen()))
        )
        return FractionFreeShortcuts(rule, multiply=9, gcd=100, xgcd=36, lcm=36)
