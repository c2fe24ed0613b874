"""A ground field from outside the package: ℚ(√5), the field of the icosians."""

from dataclasses import dataclass
from fractions import Fraction

from skewinterp import Field, PolynomialRing, QuaternionAlgebra, Rationals, interpolate


@dataclass(frozen=True)
class Surd:
    """x + y·√5."""

    x: Fraction
    y: Fraction = Fraction(0)

    def __add__(self, other: "Surd") -> "Surd":
        return Surd(self.x + other.x, self.y + other.y)

    def __neg__(self) -> "Surd":
        return Surd(-self.x, -self.y)

    def __sub__(self, other: "Surd") -> "Surd":
        return self + -other

    def __mul__(self, other: "Surd") -> "Surd":
        return Surd(self.x * other.x + 5 * self.y * other.y, self.x * other.y + self.y * other.x)

    def __truediv__(self, other: "Surd") -> "Surd":
        norm = other.x**2 - 5 * other.y**2
        return self * Surd(other.x / norm, -other.y / norm)


@dataclass(frozen=True)
class Sqrt5(Field[Surd]):
    """ℚ(√5). It lies in ℝ, so Hamilton's quaternions over it are a division algebra."""

    def __call__(self, value: object, /) -> Surd:
        return value if isinstance(value, Surd) else Surd(Rationals()(value))

    def symbols(self) -> dict[str, Surd]:
        return {"sqrt5": Surd(Fraction(0), Fraction(1))}

    def format(self, s: Surd) -> str:
        return f"{s.x} {'-' if s.y < 0 else '+'} {abs(s.y)}*sqrt5" if s.y else str(s.x)


if __name__ == "__main__":
    ring = PolynomialRing(QuaternionAlgebra(Sqrt5()))
    icosian = "(2i + (sqrt5 + 1)*j + (sqrt5 - 1)*k)/4"
    print(interpolate(ring, left={icosian: 1}, right={1: "sqrt5"}).polynomial)
