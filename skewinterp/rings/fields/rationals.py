"""The rational numbers, as Fractions and as GMP's `mpq`."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError
from skewinterp.notation import format_rational
from skewinterp.rings.fields.scalars import exact_value, is_rounded
from skewinterp.rings.protocols import Field, Scalar
from skewinterp.tuning import FLINT_MATRIX_ENTRIES


class RationalField(Field[Scalar]):
    """ℚ, whatever holds its numbers. They have a `numerator` and a `denominator`."""

    @abstractmethod
    def coprime_quotient(self, numerator: Scalar, denominator: Scalar) -> Scalar:
        """The quotient of two coprime integers."""

    @abstractmethod
    def quotients(self, numerators: Sequence[Scalar], denominator: Scalar) -> list[Scalar]:
        """The quotients of many integers by one positive integer."""

    def __call__(self, value: Scalar, /) -> Scalar:
        if is_rounded(value) and exact_value(value).denominator != 1:
            raise CoercionError(
                f'the float {value} is not exact. Write it as text, "{value}", for the decimal '
                "number, or use the ring's convert() for the float's binary value"
            )
        return self.convert(value)

    def format(self, x: Scalar) -> str:
        return format_rational(x)

    def why_split(self, a: Scalar, b: Scalar) -> str | None:
        if a < 0 and b < 0:  # The norm form is definite.
            return None
        from skewinterp.rings.fields.quadratic_forms import is_division

        if is_division(exact_value(a), exact_value(b)):
            return None
        return "its Hilbert symbol is 1 at every place, so a·x² + b·y² = 1 has a rational solution"

    def pure_root(self, a: Scalar, b: Scalar, d: Scalar) -> Sequence[Scalar] | None:
        from skewinterp.rings.fields.quadratic_forms import pure_root

        return pure_root(*map(exact_value, (a, b, d)))

    def factor(self, coefficients: Sequence[Scalar]) -> list[tuple[list[Scalar], int]]:
        _, factors = to_flint_polynomial(coefficients).factor()
        monic = ((f / f.leading_coefficient(), exponent) for f, exponent in factors)
        return [
            ([self.coprime_quotient(c.p, c.q) for c in f.coeffs()], exponent)
            for f, exponent in monic
        ]

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]] | None:
        if sum(map(len, rows)) < FLINT_MATRIX_ENTRIES:
            return None
        reduced, rank = _to_flint(rows).rref()
        return self._from_flint(reduced)[:rank]

    def _from_flint(self, matrix: Scalar) -> list[list[Scalar]]:
        zero = self(0)
        return [
            [self.coprime_quotient(x.p, x.q) if x else zero for x in row] for row in matrix.tolist()
        ]

    def matrix_product(
        self, left: Sequence[Sequence[Scalar]], right: Sequence[Sequence[Scalar]]
    ) -> list[list[Scalar]] | None:
        if sum(map(len, left)) < FLINT_MATRIX_ENTRIES:
            return None
        return self._from_flint(_to_flint(left) * _to_flint(right))

    def solve(
        self, rows: Sequence[Sequence[Scalar]], target: Sequence[Scalar]
    ) -> list[Scalar] | None:
        if sum(map(len, rows)) < FLINT_MATRIX_ENTRIES:
            return None
        solution = _to_flint(rows).solve(_to_flint([[x] for x in target]))
        return [self.coprime_quotient(x.p, x.q) for x in solution.entries()]


def over_common_denominator(scalars: Sequence[Scalar]) -> tuple[list[Scalar], Scalar]:
    """The numerators of rationals over their least common denominator, and that."""
    import gmpy2

    denominator = gmpy2.mpz(1)
    for d in {x.denominator for x in scalars}:
        if denominator % d:
            denominator = gmpy2.lcm(denominator, d)
    if denominator == 1:
        return [x.numerator for x in scalars], 1
    return [x.numerator * (denominator // x.denominator) for x in scalars], denominator


def to_flint_polynomial(coefficients: Sequence[Scalar]) -> Scalar:
    """Rational coefficients, lowest first, as an `fmpq_poly`."""
    from flint import fmpq_poly

    return fmpq_poly(_to_flint([coefficients]).entries())


def _to_flint(rows: Sequence[Sequence[Scalar]]) -> Scalar:
    from flint import fmpq, fmpq_mat

    return fmpq_mat([[fmpq(int(x.numerator), int(x.denominator)) for x in row] for row in rows])


@dataclass(frozen=True)
class Rationals(RationalField):
    """ℚ, with `fractions.Fraction` as scalars."""

    def convert(self, value: Scalar) -> Fraction:
        return Fraction(value) if type(value) in (int, Fraction) else exact_value(value)

    def coprime_quotient(self, numerator: Scalar, denominator: Scalar) -> Fraction:
        return fraction(numerator, denominator)

    def quotients(self, numerators: Sequence[Scalar], denominator: Scalar) -> list[Scalar]:
        return [Fraction(int(n), int(denominator)) for n in numerators]


@dataclass(frozen=True)
class GMPRationals(RationalField):
    """ℚ, with `gmpy2.mpq` as scalars. The same answers as `Rationals`, several times faster."""

    def convert(self, value: Scalar) -> Scalar:
        import gmpy2

        return gmpy2.mpq(value if type(value) in (int, Fraction, gmpy2.mpq) else exact_value(value))

    def coprime_quotient(self, numerator: Scalar, denominator: Scalar) -> Scalar:
        import gmpy2

        return gmpy2.mpq(fraction(numerator, denominator))  # mpq(n, d) would take the gcd again.

    def quotients(self, numerators: Sequence[Scalar], denominator: Scalar) -> list[Scalar]:
        from gmpy2 import mpq

        return [mpq(n, denominator) for n in numerators]
