"""The twists and derivations of a field K(t) of rational functions, and their constants.

A substitution t ↦ r(t) maps K(t) onto its subfield K(r). If r = A/B in lowest terms, then t has the
minimal polynomial A(T) - r·B(T) over K(r) (van der Waerden, Algebra, section 10.2). So the
substitution has an inverse only if A and B have degree at most 1. That polynomial also gives each
function's coordinates over a subfield K(u), such as the image or the constants of a twist.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, islice, zip_longest
from typing import Any

from skewinterp.errors import InputError, UnsupportedError
from skewinterp.notation import brief
from skewinterp.rings.base import Restriction
from skewinterp.rings.commutative.domains import Poly, Quotient, Univariate, check_twisted_degree
from skewinterp.rings.commutative.function_field import FunctionField, RationalFunction
from skewinterp.rings.commutative.resultants import Point, random_point
from skewinterp.rings.protocols import Field, Scalar
from skewinterp.rings.shortcuts import Side
from skewinterp.rings.view import View

Coefficients = Sequence[RationalFunction]

MAX_DIMENSION = 128
"""The largest dimension over the constants at which two-sided problems are tried. A choice."""


@dataclass(frozen=True)
class FunctionTwist(ABC):
    """An endomorphism σ of a field of rational functions."""

    ring: FunctionField

    @abstractmethod
    def of_polynomial(self, f: Poly) -> Quotient:
        """The image of a polynomial of the field's domain, not in normal form."""

    @abstractmethod
    def powers(self) -> Iterator[FunctionTwist]:
        """1, σ, σ², …, without end."""

    @abstractmethod
    def preimage(self, x: RationalFunction) -> RationalFunction | None:
        """The y with σ(y) = x, or `None` if there is none."""

    @abstractmethod
    def moved(self, point: Point) -> Point:
        """The point at which each x has the value that σ(x) has at `point`."""

    def surely_coprime(self, f: Coefficients, g: Coefficients, side: Side) -> bool:
        """Whether Sylvester's matrix at a random point proves f and g coprime in K(t)[z; σ].

        On the left, σᴺ⁻ⁱ is applied to the coefficient of zⁱ in f·u + g·v = 0. That equation then
        becomes linear in the σᴺ⁻ʲ(u_j) and σᴺ⁻ʲ(v_j), and its matrix needs no inverse of σ.
        """
        points = [random_point(self.ring.domain)]
        needed = max(len(f), len(g)) - 1 if side == "right" else len(f) + len(g) - 2
        try:
            while len(points) < needed:
                points.append(self.moved(points[-1]))
            rows = [
                [0] * k + [points[k if side == "right" else -1 - i](c) for i, c in enumerate(h, k)]
                for h, other in [(f, g), (g, f)]
                for k in range(len(other) - 1)
            ]
        except ZeroDivisionError:
            return False
        return points[0].is_regular(rows)

    def inverse(self) -> FunctionTwist:
        """σ⁻¹. Raises `UnsupportedError` if σ is not onto."""
        raise UnsupportedError(
            f"the left side needs the inverse of the twist, and {self} has none on {self.ring}. "
            'Products work, and so does all that has side="right"'
        )

    def of_quotient(self, x: Quotient) -> Quotient:
        """The image of a quotient, not in normal form."""
        if x[1].is_one():
            return self.of_polynomial(x[0])
        (a, m), (b, n) = self.of_polynomial(x[0]), self.of_polynomial(x[1])
        return (a, b) if m == n else (a * n, b * m)

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        return self.ring.quotient(*self.of_quotient(self.ring(x).pair))


@dataclass(frozen=True)
class Substitution(FunctionTwist):
    """The twist f(t) ↦ f(image), for an `image` that is not constant."""

    image: RationalFunction

    def of_polynomial(self, f: Poly) -> Quotient:
        return self.ring.domain.substituted(f, self.image.pair)

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        ring, domain = self.ring, self.ring.domain
        a, b = self.of_quotient(ring(x).pair)
        # A polynomial in place of t keeps coprime polynomials coprime, by Bézout's identity.
        if isinstance(domain, Univariate) and not self.image.pair[1].degree():
            return RationalFunction(ring, domain.without_content(a, b))
        return ring.quotient(a, b)

    def powers(self) -> Iterator[Substitution]:
        image = self.ring.gen()
        while True:
            yield Substitution(self.ring, image)
            image = self(image)

    def preimage(self, x: RationalFunction) -> RationalFunction | None:
        first, *others = coordinates_over(self.image, x)
        return None if any(others) else first

    def moved(self, point: Point) -> Point:
        return Point(point.domain, [point(self.image), *point.images[1:]])

    def matrix(self) -> list[RationalFunction] | None:
        """[b, a, d, c] if the image is (a·t + b)/(c·t + d), and otherwise `None`."""
        lists = self.image.coefficient_lists()
        if max(map(len, lists)) > 2:
            return None
        return [self.ring(c) for f in lists for c in (*f, 0)[:2]]

    def inverse(self) -> FunctionTwist:
        if (matrix := self.matrix()) is None:
            return super().inverse()
        (b, a, d, c), t = matrix, self.ring.gen()
        return Substitution(self.ring, (d * t - b) / (a - c * t))

    def recipe(self) -> tuple[str, RationalFunction]:
        """The field's most special method that makes this twist, and its argument."""
        t = self.ring.gen()
        for method, argument in ("shift", self.image - t), ("scaling", self.image / t):
            if argument.is_constant():
                return method, argument
        return "substitution", self.image

    def __repr__(self) -> str:
        method, argument = self.recipe()
        text = str(argument)
        return f"{method}({text if text.lstrip('-').isdigit() else repr(text)})"


@dataclass(frozen=True)
class FunctionFrobenius(FunctionTwist):
    """The twist x ↦ x^(p^power), which moves the constants too."""

    power: int

    def of_polynomial(self, f: Poly) -> Quotient:
        domain = self.ring.domain
        check_twisted_degree(domain.characteristic ** min(self.power, 64) * domain.degree(f))
        for _ in range(self.power):
            f = domain.frobenius(f)
        return f, domain.one

    def powers(self) -> Iterator[FunctionFrobenius]:
        return (FunctionFrobenius(self.ring, power) for power in count(0, self.power))

    def preimage(self, x: RationalFunction) -> RationalFunction | None:
        root = x
        for _ in range(self.power):
            root = _root(self.ring, root)
        return root if self(root) == x else None

    def moved(self, point: Point) -> Point:
        return Point(point.domain, [x.frobenius(self.power) for x in point.images])

    def __repr__(self) -> str:
        return f"frobenius({self.power})"


def _root(field: Scalar, x: Scalar) -> Scalar:
    """The p-th root of x if it has one, in a finite field or a tower of functions over one."""
    p = field.characteristic
    if not isinstance(field, FunctionField):
        return x ** (field.order // p)
    top, bottom = (
        field.polynomial(_root(field.constants, c) for c in f[::p]) for f in x.coefficient_lists()
    )
    return top / bottom if bottom else x


@dataclass(frozen=True)
class Differentiation:
    """The derivation f ↦ factor·df/dt."""

    ring: FunctionField
    factor: RationalFunction

    def __call__(self, x: RationalFunction, /) -> RationalFunction:
        return self.factor * self.ring(x).derivative()

    def __repr__(self) -> str:
        return "derivation()" if self.factor == 1 else f"derivation({str(self.factor)!r})"


def coordinates_over(u: RationalFunction, x: RationalFunction) -> list[RationalFunction]:
    """The functions s_k with x = Σ s_k(u)·tᵏ, for k below the degree of K(t) over K(u).

    They are the coefficients of x(T) modulo A(T) - u·B(T), where u = A/B. In that computation the
    field's own variable stands for u.
    """
    ring = u.ring
    view, t = View(ring, "right", None, None), ring.gen()
    modulus = [a - t * b for a, b in zip_longest(*u.coefficient_lists(), fillvalue=0)]

    def remainder(f: Sequence[RationalFunction]) -> list[RationalFunction]:
        return view.divide([*f, *[ring.zero] * (len(modulus) - len(f))], modulus)[1]

    top, bottom = map(ring.elements, x.coefficient_lists())
    (unit,), inverse, _ = ring.shortcuts(None).xgcd(bottom, modulus, "right")
    return [c / unit for c in remainder(view.multiply(remainder(top), inverse))]


@dataclass(frozen=True, repr=False)
class Constants(Field[RationalFunction]):
    """The subfield K(u) of K(t), as a ground field."""

    ring: FunctionField
    u: RationalFunction

    def __post_init__(self) -> None:
        object.__setattr__(self, "characteristic", self.ring.characteristic)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if twists := state.pop("twists", ()):  # An earlier release kept the factors of u.
            state["u"] = math.prod((σ.image for σ in twists), start=state["ring"].one)
        vars(self).update(state)

    def __repr__(self) -> str:
        return f"the functions of {brief(self.u)} in {self.ring}"

    def __call__(self, value: object, /) -> RationalFunction:
        if isinstance(value, int):
            return self.ring.scalar(value)
        if any(coordinates_over(self.u, x := self.ring(value))[1:]):
            raise InputError(f"{brief(x)} is not among {self}")
        return x


class OverConstants(Restriction[RationalFunction]):
    """K(t) over its subfield K(u) of index n, with coordinates by the basis 1, t, …, tⁿ⁻¹."""

    field: Constants

    def __init__(self, ring: FunctionField, u: RationalFunction, n: int) -> None:
        super().__init__(ring, Constants(ring, u), [ring.gen() ** k for k in range(n)])

    @cached_property
    def _at_u(self) -> Substitution:
        return Substitution(self.field.ring, self.field.u)

    def coordinates(self, x: RationalFunction) -> tuple[RationalFunction, ...]:
        if self.dimension == 1:
            return (self(x),)
        return tuple(map(self._at_u, coordinates_over(self._at_u.image, self(x))))


def over_constants(twist: Substitution, derives: bool) -> OverConstants | None:
    """K(t) over the functions that commute with z, if its dimension over them is finite and small.

    `twist` may be the identity, and `derives` tells whether there is a derivation over K too.
    A twist of order n > 1 fixes the product and the sum of t, σ(t), …, σⁿ⁻¹(t), and each
    σ-derivation vanishes on them. The product has degree n if σ(t) is a polynomial, and else the
    sum has. Without a twist, the constants of a derivation are K(tᵖ) in characteristic p.
    """
    ring, t, p = twist.ring, twist.ring.gen(), twist.ring.characteristic
    if twist.image == t and derives:
        return OverConstants(ring, t**p, p) if 0 < p <= MAX_DIMENSION else None
    if (matrix := twist.matrix()) is None:
        return None
    # For a finite order, trace²/determinant is 2 + ζ + 1/ζ with a root of unity ζ: a number.
    b, a, d, c = matrix
    terms = chain(*map(ring.domain.terms, ((a + d) ** 2 / (a * d - b * c)).pair))
    if any(any(powers[: ring.domain.variables]) for powers in terms):
        return None
    # In characteristic 0, ζ has a degree φ(n) ≥ √(n/2), and at most twice that of the ground field.
    most = MAX_DIMENSION if p else min(MAX_DIMENSION, 8 * ring.domain.ground_degree**2)
    orbit = [t]
    for power in islice(twist.powers(), 1, most + 1):
        if power.image == t:
            u = sum(orbit, ring.zero) if c else math.prod(orbit, start=ring.one)
            return OverConstants(ring, u, len(orbit))
        orbit.append(power.image)
    return None
