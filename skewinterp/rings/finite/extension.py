"""The arithmetic of GF(p^m) = GF(p)[t]/(modulus): its prime field, elements and automorphisms.

An element Σ d_k·tᵏ has the *number* Σ d_k·pᵏ, as in the galois package, and its coordinates d_k are
called its digits. The automorphisms are the powers x ↦ x^(p^k) of Frobenius. `field.FiniteField`
adds to this the reading of values, the twists, and the shortcuts for polynomials.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

from skewinterp.errors import CoercionError, DivisionByZeroError, InputError
from skewinterp.lazy import flint
from skewinterp.notation import brief, quoted, written
from skewinterp.rings.base import Frozen, FrozenRing, RingElement, polynomial_text
from skewinterp.rings.foreign import Foreign, flint_type, is_galois, plain_number
from skewinterp.rings.protocols import DivisionRing, Field, Scalar, Seed, generator

if TYPE_CHECKING:
    from flint import fq_default


@cache
def _residues(p: int) -> Callable[[object], Scalar]:
    """The function that takes an integer modulo p. Unlike FLINT's own, its results pickle."""
    kind, modulus = (flint.nmod, p) if p < 2**63 else (flint.fmpz_mod, flint.fmpz_mod_ctx(p))

    class Residue(kind):  # type: ignore[misc, valid-type]
        __slots__ = ()

        def __reduce__(self) -> tuple[object, ...]:
            return _restored, (int(self), p)

    return lambda n: Residue(n, modulus)


def _restored(n: int, p: int) -> Scalar:
    return _residues(p)(n)


class PrimeField(Frozen, Field[Scalar]):
    """The integers modulo a prime p, with python-flint's residues as scalars.

    Attributes:
        residue: The function that takes an `int` modulo p.
        flint_polynomials: The function that makes FLINT's fastest polynomial of coefficients.
    """

    def __init__(self, p: int) -> None:
        self.characteristic = self.order = p
        self.residue = _residues(p)
        self.flint_polynomials = (
            partial(flint.nmod_poly, mod=p) if p < 2**63 else flint.fmpz_mod_poly_ctx(p)
        )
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
        _, found = flint.fmpz_mod_poly_ctx(self.order)(list(map(int, coefficients))).factor()
        plain = sorted((f.degree(), list(map(int, f.coeffs())), int(n)) for f, n in found)
        return [(list(map(self.residue, f)), n) for _, f, n in plain]

    def _matrix(self, rows: Sequence[Sequence[Scalar]]) -> Foreign:
        p, entries = self.characteristic, [list(row) for row in rows]
        if p < 2**63:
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


def _divide(x: fq_default, y: fq_default) -> fq_default:
    if y.is_zero():
        raise DivisionByZeroError("division by zero in a finite field")
    return x / y


def _operator(
    operation: Callable[[fq_default, fq_default], fq_default],
) -> Callable[[FiniteFieldElement, object], FiniteFieldElement]:
    """The method that applies `operation` to the operands' values in FLINT."""

    def method(self: FiniteFieldElement, other: object) -> Any:
        ring = self._ring
        if type(other) is not FiniteFieldElement or other._ring is not ring:  # noqa: SIM102
            if (other := self._operand(other)) is None:
                return NotImplemented
        x, y = self._value, other._value
        if x is None or y is None:
            x, y = self.flint(), other.flint()
        return FiniteFieldElement(ring, operation(x, y))

    return method


class FiniteFieldElement(RingElement):
    """An element of a `FiniteField`, made by calling the field.

    `int(x)` is its number in galois's integer representation. That is also how it prints, unless
    the field has a name for its generator.
    """

    # Single elements compute in FLINT, and vectors on numbers. Each form is made on first use.
    __slots__ = ("_number", "_ring", "_value")
    _level = 0

    def __init__(self, ring: Extension, value: fq_default, number: int | None = None) -> None:
        self._ring = ring
        self._value = value
        self._number = number

    @property
    def ring(self) -> Extension:
        """The field that this element belongs to."""
        return self._ring

    def flint(self) -> fq_default:
        """The same element as python-flint's `fq_default`."""
        if self._value is None:
            ring = self._ring
            self._value = ring.flint_context(self._number if ring.dimension == 1 else self.digits())
        return self._value

    def digits(self) -> list[int]:
        """The m coordinates as integers below p, lowest first."""
        if self._number is None:
            return list(map(int, self._value.to_list()))
        digits, n, p = [], self._number, self._ring.characteristic
        for _ in range(self._ring.dimension):
            n, digit = divmod(n, p)
            digits.append(digit)
        return digits

    def __int__(self) -> int:
        if self._number is None:
            number, p = 0, self._ring.characteristic
            for digit in reversed(self.digits()):
                number = number * p + digit
            self._number = number
        return self._number

    def _operand(self, other: object) -> FiniteFieldElement | None:
        if isinstance(other, str) or self._defers_to(other):
            return None
        return self._ring.operand(other)

    __add__ = _operator(operator.add)
    __sub__ = _operator(operator.sub)
    __mul__ = _operator(operator.mul)
    __truediv__ = _operator(_divide)

    def __neg__(self) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, -self.flint())

    def _power(self, n: int) -> FiniteFieldElement:
        return FiniteFieldElement(self._ring, self.flint() ** n) if n else self._ring.one

    def inverse(self) -> FiniteFieldElement:
        """x⁻¹."""
        return self._ring.one / self

    def conjugate(self) -> FiniteFieldElement:
        """x^√q in a field whose order q is a square, and x in any other."""
        return self._ring.conjugate(self)

    def __bool__(self) -> bool:
        return not self._value.is_zero() if self._number is None else self._number != 0

    def __eq__(self, other: object) -> bool:
        ring = self._ring
        if isinstance(other, FiniteFieldElement):
            if ring is not other._ring and ring != other._ring:
                return False
            if self._number is None or other._number is None:
                return bool(self.flint() == other.flint())
            return self._number == other._number
        if isinstance(other, numbers.Integral):
            return int(self) == (other if ring.name is None else int(other) % ring.characteristic)
        if is_galois(other) and not other.ndim:  # type: ignore[attr-defined]
            try:
                return self == ring(other)
            except CoercionError:
                return False
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._number or int(self))

    def __reduce__(self) -> tuple[object, ...]:
        ring = self._ring
        return ring if ring.name is None else ring.from_integer, (int(self),)

    def __repr__(self) -> str:
        name = self._ring.name
        return written(int(self)) if name is None else polynomial_text(self.digits(), name)


Elements = Sequence[FiniteFieldElement]


@cache
def _flint_contexts(p: int, modulus: tuple[int, ...]) -> tuple[Foreign, Foreign]:
    """The field in FLINT, and the ring of polynomials over it. Equal fields share them.

    python-flint crashes if the garbage collector clears this ring before one of its polynomials,
    as it may after an interrupt or at exit. An extra reference keeps the ring from the collector.
    """
    import ctypes

    # FLINT's logarithm tables need a primitive modulus, and galois allows any.
    kind = "FQ_NMOD" if p < 2**63 else "FQ"
    field = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(p)(list(modulus)), fq_type=kind)
    polynomials = flint.fq_default_poly_ctx(field)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(polynomials))
    return field, polynomials


class Extension(FrozenRing[FiniteFieldElement], DivisionRing[FiniteFieldElement]):
    """GF(p)[t] modulo an irreducible polynomial, which is given by its coefficients.

    Attributes:
        modulus: The coefficients of the monic modulus, lowest first.
        name: The name of t in text, or `None` if elements are written as their numbers.
        flint_context: The same field as python-flint's `fq_default_ctx`.
        flint_polynomials: The polynomials over it, as an `fq_default_poly_ctx`.
        has_logarithms: Whether vectors over the field multiply through tables of logarithms.
    """

    def __init__(self, p: int, modulus: Sequence[int], name: str | None = None) -> None:
        self.characteristic, self.dimension, self.name = p, len(modulus) - 1, name
        self.order: int = p**self.dimension
        self.modulus = tuple(modulus)
        self.field: PrimeField = PrimeField(p)
        self.flint_context, self.flint_polynomials = _flint_contexts(p, self.modulus)
        self.has_logarithms = p == 2 and 1 < self.dimension <= 16
        self._basis = tuple(self.numbered(p**k for k in range(self.dimension)))
        self._automorphisms: dict[int, Callable[[fq_default], fq_default]] = {}

    def numbered(self, numbers: Iterable[int]) -> list[FiniteFieldElement]:
        """The elements with these numbers, which are not checked."""
        # Calls of the constructor would add a tenth to the time of a long product.
        elements, new = [], object.__new__
        for n in numbers:
            elements.append(x := new(FiniteFieldElement))
            x._ring, x._value, x._number = self, None, n
        return elements

    def numbers_of(self, elements: Iterable[FiniteFieldElement]) -> list[int]:
        """`int` of each element. Skipping the call where the number is known halves the time."""
        return [x._number or int(x) for x in elements]

    def wrapped(self, values: Iterable[fq_default]) -> list[FiniteFieldElement]:
        """The elements with these values in `flint_context`, which are not checked."""
        return [FiniteFieldElement(self, x) for x in values]

    def from_integer(self, n: int) -> FiniteFieldElement:
        """The element whose coordinates are the digits of n in base p. It inverts `int(x)`.

        A negative n above -p stands for that multiple of 1. Any other n raises `InputError`.
        """
        n, p = operator.index(n), self.characteristic
        if not -p < n < self.order:
            raise InputError(f"{brief(n)} is no element: they run from 0 to {self.order - 1}")
        return FiniteFieldElement(self, None, n % p if n < 0 else n)

    def coordinates(self, x: FiniteFieldElement) -> tuple[Scalar, ...]:
        return tuple(map(self.field.residue, self(x).digits()))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> FiniteFieldElement:
        digits = [int(self.field(c)) for c in coordinates]
        return FiniteFieldElement(self, self.flint_context(digits))

    def scalar(self, value: object) -> FiniteFieldElement:
        return FiniteFieldElement(self, None, int(self.field(value)))

    def basis(self) -> tuple[FiniteFieldElement, ...]:
        return self._basis

    def is_central(self, x: FiniteFieldElement) -> bool:
        return True

    def gen(self) -> FiniteFieldElement:
        """The root of the modulus, whose powers are the `basis`; 1 in a prime field."""
        return self._basis[min(1, self.dimension - 1)]

    def random_element(self, seed: Seed = None) -> FiniteFieldElement:
        """An element, each with the same chance."""
        return self.from_integer(generator(seed).randrange(self.order))

    @cached_property
    def least_primitive(self) -> FiniteFieldElement:
        """The generator of the multiplicative group that has the least number."""
        units = self.order - 1
        cofactors = [units // int(prime) for prime, _ in flint.fmpz(units).factor()]
        candidates = map(self.from_integer, range(int(self.gen()), self.order))
        return next(x for x in candidates if all(x**n != self.one for n in cofactors))

    def flint_frobenius(self, power: int) -> Callable[[fq_default], fq_default]:
        """x ↦ x^(p^power) on FLINT's elements: as a power, or as a linear map if that is faster."""
        power %= self.dimension
        if power not in self._automorphisms:
            function: Callable[[fq_default], fq_default] = operator.methodcaller("frobenius", power)
            if power * self.characteristic.bit_length() > 16 * self.dimension:
                image = function(self.gen().flint())
                images = [image**k for k in range(self.dimension)]
                function = lambda x: sum(map(operator.mul, images, x.to_list()))  # noqa: E731
            self._automorphisms[power] = function
        return self._automorphisms[power]

    def twisted(self, x: FiniteFieldElement, power: int) -> FiniteFieldElement:
        """x^(p^power), for any integer `power`."""
        return FiniteFieldElement(self, self.flint_frobenius(power)(x.flint()))

    def conjugate(self, x: FiniteFieldElement) -> FiniteFieldElement:
        return self.twisted(self(x), 0 if self.dimension % 2 else self.dimension // 2)
