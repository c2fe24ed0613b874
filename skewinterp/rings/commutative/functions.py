"""The fields ℚ(t) and GF(p)(t)."""

from collections.abc import Callable, Mapping, Sequence

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError, UnsupportedError
from skewinterp.notation import brief
from skewinterp.rings.commutative.base import checked_name
from skewinterp.rings.commutative.constants import OverConstants, over_constants
from skewinterp.rings.commutative.factoring import factor_functions
from skewinterp.rings.commutative.fraction_free import FractionFreeShortcuts
from skewinterp.rings.commutative.function_maps import Differentiation, Substitution
from skewinterp.rings.commutative.function_rules import Differentials, Recurrences
from skewinterp.rings.commutative.quotients import FunctionField, RationalFunction
from skewinterp.rings.fields.rationals import RationalField
from skewinterp.rings.fields.scalars import read_scalar
from skewinterp.rings.fields.univariate import Poly, rational_poly
from skewinterp.rings.finite.field import FiniteField
from skewinterp.rings.finite.prime import PrimeField
from skewinterp.rings.protocols import Field, Scalar, Seed, Twist, generator, is_collection
from skewinterp.rings.shortcuts import Shortcuts

_EUCLID = {"gcd": 1, "xgcd": 1, "lcm": 1}


def _checked_constants(field: object) -> Field[Scalar]:
    if hasattr(field, "irreducible_poly"):
        field = FiniteField(field)
    if isinstance(field, FiniteField) and field.dimension == 1:
        field = field.field
    if isinstance(field, RationalField | PrimeField):
        return field
    if isinstance(field, type) or not hasattr(field, "characteristic"):
        raise CoercionError(f"expected GMPRationals(), Rationals() or a prime field, not {field!r}")
    raise UnsupportedError(f"rational functions need ℚ or a prime field as constants, not {field}")


class RationalFunctions(FunctionField):
    """The rational functions in the variable `name`, over ℚ or a prime field.

    `constants` is `GMPRationals()`, `Rationals()`, or a prime field such as `galois.GF(7)`.

    >>> from skewinterp import GMPRationals
    >>> T = RationalFunctions(GMPRationals(), "t")
    >>> T.derivation()(T("1/(t^2 + 1)")), T.shift()(1 / T.gen())
    (-2*t/(t^4 + 2*t^2 + 1), 1/(t + 1))

    Attributes:
        constants: The field of the coefficients.
        name: The name of the variable.
    """

    def __init__(self, constants: object, name: str = "t") -> None:
        import flint

        self.constants, self.name = _checked_constants(constants), checked_name(name)
        self.indeterminates = (self.name,)
        self.characteristic = p = self.constants.characteristic
        self._kind = flint.fmpz_poly
        if p:
            self._kind = (
                (lambda f: flint.nmod_poly(f, p)) if p < 2**63 else flint.fmpz_mod_poly_ctx(p)
            )
        self._freeze(self.constants, self.name)

    def __repr__(self) -> str:
        return f"RationalFunctions({self.constants}, {self.name!r})"

    def _polynomial(self, coefficients: list[int]) -> Poly:
        return self._kind(coefficients)

    def _is_number(self, value: object) -> bool:
        if hasattr(type(value), "irreducible_poly"):
            return True
        if self.characteristic and hasattr(value, "ring"):
            return isinstance(value.ring, FiniteField)
        return super()._is_number(value) or isinstance(value, type(self.constants(0)))

    def __call__(self, value: object = 0, /) -> RationalFunction:
        source = getattr(value, "ring", None)
        if hasattr(type(value), "irreducible_poly"):
            source = FiniteField(type(value))
        if isinstance(source, FiniteField) and source.order == self.characteristic:
            value = int(source(value))
        return super().__call__(value)

    def _number(self, value: Scalar, converting: bool) -> RationalFunction:
        c = self.constants.convert(value) if converting else self.constants(value)
        top, bottom = (c, 1) if self.characteristic else (c.numerator, c.denominator)
        return RationalFunction(self, (self._kind([int(top)]), self._kind([int(bottom)])))

    def from_coefficients(
        self, numerator: Sequence[object], denominator: Sequence[object] = (1,)
    ) -> RationalFunction:
        """The quotient of two polynomials, each given by its coefficients, lowest first."""
        if not (is_collection(numerator) and is_collection(denominator)):
            raise CoercionError("expected lists of coefficients, lowest first")
        top, bottom = (
            [read_scalar(self.constants, c) for c in f] for f in (numerator, denominator)
        )
        if self.characteristic:
            a, b = (self._kind(list(map(int, f))) for f in (top, bottom))
        else:
            f, g = rational_poly(top), rational_poly(bottom)
            a, b = f.numer() * g.denom(), g.numer() * f.denom()
        if b.is_zero():
            raise DivisionByZeroError("the denominator is zero")
        return self._quotient(a, b)

    def convert(self, value: object) -> RationalFunction:
        """Take in a number, or a function of the same variable over ℚ or over these constants."""
        if (
            isinstance(value, RationalFunction)
            and value._ring.name == self.name
            and value._ring.characteristic in (0, self.characteristic)
        ):
            return self.from_coefficients(*value.coefficient_lists())
        return super().convert(value)

    def symbols(self) -> Mapping[str, RationalFunction]:
        return {self.name: self.gen()}

    def random_element(self, seed: Seed = None) -> RationalFunction:
        """A polynomial of degree at most 2 with small coefficients, over 1 or over t + c."""
        draw = generator(seed)
        *top, c = (draw.randint(-9, 9) for _ in range(4))
        return self.from_coefficients(top, draw.choice([[1], [c, 1]]))

    def _constant(self, value: object, role: str) -> RationalFunction:
        c = self(value)
        if any(f.degree() > 0 for f in c._value):
            raise InputError(f"{role} must be a constant, not {brief(c)}")
        return c

    def derivation(self, factor: object = 1) -> Differentiation:
        """The derivation d/dt, times `factor`: `derivation("t")` is Euler's operator."""
        return Differentiation(self, self(factor))

    def shift(self, h: object = 1) -> Substitution:
        """The twist t ↦ t + h."""
        return Substitution(self, self.gen() + self._constant(h, "the step of a shift"))

    def scaling(self, q: object) -> Substitution:
        """The twist t ↦ q·t."""
        if not (factor := self._constant(q, "the factor of a scaling")):
            raise InputError(f"{self.name} ↦ 0 is no automorphism: q must not be zero in {self}")
        return Substitution(self, factor * self.gen())

    def why_split(self, a: RationalFunction, b: RationalFunction) -> str | None:
        from skewinterp.rings.fields.hilbert import is_division_of_functions

        f, g = (top * bottom for top, bottom in (a._value, b._value))
        if is_division_of_functions(f, g, self.characteristic):
            return None
        return "it ramifies at no irreducible polynomial, and splits over the constants"

    def factor(
        self, coefficients: Sequence[RationalFunction]
    ) -> list[tuple[list[RationalFunction], int]]:
        """The monic irreducible factors of an ordinary polynomial, with their exponents."""
        return factor_functions(
            Recurrences(self.shift(0)), self._polynomial_to_factor(coefficients)
        )

    def over_constants(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction] | None,
    ) -> OverConstants | None:
        # Any twist is known by its image of t.
        top, bottom = (image := self.gen() if twist is None else twist(self.gen()))._value
        if top.degree() != 1 or not bottom.is_one():
            return None
        return over_constants(Substitution(self, image), derives=derivation is not None)

    def shortcuts(self, twist: Twist[RationalFunction] | None) -> Shortcuts[RationalFunction]:
        σ = self.shift(0) if twist is None else twist
        if not isinstance(σ, Substitution):
            return Shortcuts()
        return FractionFreeShortcuts(Recurrences(σ), multiply=9, **_EUCLID)

    def derivation_shortcuts(
        self,
        twist: Twist[RationalFunction] | None,
        derivation: Callable[[RationalFunction], RationalFunction],
    ) -> Shortcuts[RationalFunction]:
        if twist is not None or not isinstance(derivation, Differentiation):
            return Shortcuts()
        # Even a constant pays as the right factor, for all its derivatives are needed.
        return FractionFreeShortcuts(Differentials(self, derivation.factor), multiply=0, **_EUCLID)
