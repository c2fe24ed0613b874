"""The ring D[z; σ, δ], and the ways in which a call of it takes values in.

A call accepts text, a sequence of coefficients, a constant, or a polynomial of NumPy, SymPy, galois
or python-flint. Text is multiplied out in a sparse form, so that z^1000 costs one term.
"""

from __future__ import annotations

import numbers
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from functools import partial
from itertools import zip_longest
from typing import Any, Generic, cast

from skewinterp.arithmetic import power
from skewinterp.errors import CoercionError, InputError, NotationError
from skewinterp.notation import brief, parse, quoted
from skewinterp.notation.reading import Expression, is_sympy
from skewinterp.notation.sizes import Size
from skewinterp.polynomial.core import Core
from skewinterp.polynomial.element import OreRing, Polynomial, division_advice, is_fractions_of
from skewinterp.polynomial.twists import checked_derivation, checked_twist, generators, is_built_in
from skewinterp.polynomial.variable import ChangeOfVariable as ChangeOfVariable  # TRANSITION
from skewinterp.polynomial.variable import PlainShortcuts, central_variable, inner_element
from skewinterp.rings.base import Frozen, HasVocabulary
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.foreign import Foreign, flint_type, is_collection, is_quaternion, take_in
from skewinterp.rings.protocols import E, Field, Seed, SkewField, generator, mixed_rings
from skewinterp.rings.shortcuts import Shortcuts
from skewinterp.tuning import SPARSE_PRODUCTS


def coefficients_in(ring: OreRing[E], value: Foreign) -> Iterable[object]:
    """The coefficients that `value` holds, lowest first. A constant holds one."""
    if (read := getattr(ring.base, "coefficients_of", None)) and (given := read(value)) is not None:
        return list(given)
    if type(value).__module__.startswith("sympy.holonomic.") and hasattr(value, "listofpoly"):
        return _of_holonomic(ring, value)
    if is_sympy(value):
        return _of_sympy(ring, value.as_expr())
    if (given := _of_numpy(value)) is not None:
        return given
    if isinstance(value, Mapping | Set | bytes) or flint_type(value).endswith("_mat"):
        raise CoercionError(f"expected coefficients in order, lowest first, not {brief(value)}")
    return cast(Iterable[object], value) if is_collection(value) else (value,)


def _of_numpy(value: Foreign) -> Iterable[object] | None:
    """The coefficients of a polynomial of NumPy, which may have another order or basis."""
    if (np := sys.modules.get("numpy")) is None or not hasattr(type(value), "deriv"):
        return None
    if isinstance(value, np.poly1d):
        return cast(Iterable[object], value.coeffs[::-1])
    if not hasattr(value, "window"):
        return None
    powers = np.polynomial.Polynomial
    plain = isinstance(value, powers) and np.array_equal(value.domain, value.window)
    return cast(Iterable[object], (value if plain else value.convert(kind=powers)).coef)


def _of_holonomic(ring: OreRing[E], operator: Foreign) -> Iterable[object]:
    """The coefficients of a differential or a recurrence operator of `sympy.holonomic`."""
    domain, z = operator.parent.base, ring.gen()
    coefficients = [domain.to_sympy(c) for c in operator.listofpoly]
    x, is_shift = domain.gens[0], type(operator).__name__ == "RecurrenceOperator"
    for symbol in {x}.union(*(c.free_symbols for c in coefficients)):
        a, step = Polynomial(ring, [ring.base(symbol)]), int(symbol == x)
        if z * a != (expected := (a + step) * z if is_shift else a * z + step):
            raise CoercionError(
                f"SymPy's operator has the rule {z}*{a} = {expected}, and {ring} has not"
            )
    return coefficients


def _of_sympy(ring: OreRing[E], expression: Expression) -> Iterable[object]:
    symbols = [x for x in expression.free_symbols if str(x) == ring.variable]
    if not symbols:
        return expression if is_collection(expression) else (expression,)
    if ring.is_twisted:
        raise CoercionError(
            f"SymPy lets {ring.variable} commute with the coefficients, and this ring does not. "
            "Give text, or the list of coefficients"
        )
    if is_quaternion(expression):
        rows = zip_longest(*(_of_sympy(ring, part) for part in expression.args), fillvalue=0)
        return [type(expression)(*row) for row in rows]
    # The domain of all expressions leaves each number as exact as it is.
    usable = len(symbols) == 1 and expression.is_commutative
    if not usable or (poly := expression.as_poly(symbols[0], domain="EX")) is None:
        raise CoercionError(f"SymPy's {brief(expression, 60)} is no polynomial in {ring.variable}")
    return list(reversed(poly.all_coeffs()))


class _Terms(Generic[E]):
    """A sparse polynomial, as a map from exponents to coefficients."""

    def __init__(self, ring: OreRing[E], terms: dict[int, E]) -> None:
        self.ring, self.terms = ring, terms

    def dense(self) -> Polynomial[E]:
        zero, length = self.ring.base.zero, max(self.terms, default=-1) + 1
        return Polynomial(self.ring, [self.terms.get(k, zero) for k in range(length)])

    def __add__(self, other: _Terms[E]) -> _Terms[E]:
        terms = self.terms.copy()
        for k, c in other.terms.items():
            terms[k] = terms[k] + c if k in terms else c
        return _Terms(self.ring, terms)

    def __neg__(self) -> _Terms[E]:
        return _Terms(self.ring, {k: -c for k, c in self.terms.items()})

    def __sub__(self, other: _Terms[E]) -> _Terms[E]:
        return self + -other

    def __mul__(self, other: _Terms[E]) -> _Terms[E]:
        ring, mine, theirs = self.ring, self.terms.items(), other.terms.items()
        z_commutes = (
            not ring.is_twisted or not any(self.terms) or all(c == ring.base.one for _, c in theirs)
        )
        if z_commutes and min(len(mine), len(theirs)) == 1:
            return _Terms(ring, {m + n: a * b for m, a in mine for n, b in theirs})
        dense_work = max(self.terms, default=0) * max(other.terms, default=0)
        if z_commutes and len(mine) * len(theirs) <= min(dense_work // 4, SPARSE_PRODUCTS):
            rows = (_Terms(ring, {m: a}) * other for m, a in mine)
            return sum(rows, _Terms(ring, {}))
        return _Terms(ring, dict(enumerate((self.dense() * other.dense()).coefficients)))

    def __truediv__(self, other: _Terms[E]) -> _Terms[E]:
        divisor, base = other.dense(), self.ring.base
        if divisor.degree > 0:
            raise NotationError(
                f"cannot divide by a polynomial in {self.ring.variable}. "
                f"{division_advice(self.ring)}"
            )
        c = divisor.coefficients[0] if divisor else base.zero
        if self.ring.is_twisted and any(self.terms):
            return self * _Terms(self.ring, {0: base.one / c})
        return _Terms(self.ring, {k: a / c for k, a in (self.terms or {0: base.zero}).items()})

    def __pow__(self, n: int) -> _Terms[E]:
        one = self.ring.base.one
        if n >= 0 and self.terms == {1: one}:
            return _Terms(self.ring, {n: one})
        unit = _Terms(self.ring, {0: one})
        return power(unit / self if n < 0 else self, abs(n), unit)


def _effort(ring: OreRing[E], left: Size, right: Size) -> float:
    """The number of interpreted products of coefficients in `_Terms.__mul__`."""
    m, n = left.degree + 1, right.degree + 1
    if m == 1 or right == Size(degree=right.degree):
        return 0
    fast = ring.core.shortcuts.pays("multiply", m * n)
    if ring.is_twisted:
        # A shortcut is still quadratic, and gains little where the coefficients grow.
        gain = 100 if fast and not getattr(ring.base, "indeterminates", ()) else 1
        return m * (n if ring.derivation is None else n + m / 2) / gain
    if fast:
        return 0
    sparse = left.terms * right.terms
    return sparse if sparse <= SPARSE_PRODUCTS or 1 in (left.terms, right.terms) else m * n


def read_polynomial(ring: OreRing[E], text: str) -> Polynomial[E]:
    """The polynomial that `text` denotes."""
    base = ring.base
    number: Callable[[object], E] = base
    constants = base.symbols()
    if isinstance(base, HasVocabulary):
        number, constants = base.vocabulary(text, ring.variable)
    symbols = {name: _Terms(ring, {0: x}) for name, x in constants.items()}
    symbols[ring.variable] = _Terms(ring, {1: base.one})
    return parse(
        text,
        lambda n: _Terms(ring, {0: number(n)}),
        symbols,
        ring.variable,
        indeterminates=getattr(base, "indeterminates", ()),
        ring=ring,
        effort=partial(_effort, ring),
        exact=base.exact,
    ).dense()


class PolynomialRing(Frozen, Generic[E]):
    """Polynomials in z over a division ring or a field, with z·a = twist(a)·z + derivation(a).

    Call it with text, a sequence of coefficients (lowest first), a constant, or a polynomial of
    another library. `twist` and `derivation` are functions on `base`; without them, z is central.
    One that breaks its law raises `InputError`. `variable` is the name that z has in text.

    >>> from skewinterp import backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> R("(z - i)(z - j)")
    z^2 + (-i - j)*z + k
    """

    def __init__(
        self,
        base: SkewField[E] | Field[E],
        twist: Callable[[E], E] | None = None,
        derivation: Callable[[E], E] | None = None,
        variable: str = "z",
    ) -> None:
        self.base = base = coefficient_ring(base)
        self.variable = _checked_variable(base, variable)
        self.twist = checked_twist(base, twist)
        self.derivation = checked_derivation(base, self.twist, derivation)
        self.is_twisted = self.twist is not None or self.derivation is not None
        self.zero, self.one = Polynomial(self, ()), Polynomial(self, (base.one,))
        self.core = Core(base, self.twist, self.derivation, variable)
        if base.exact and type(self.core.shortcuts) is Shortcuts:
            change = change_of_variable(self)
            if change.plain is not self:
                self.core.shortcuts = PlainShortcuts(change)
        self._freeze(base, self.twist, self.derivation, variable)

    def __repr__(self) -> str:
        return str(self.core)

    def gen(self) -> Polynomial[E]:
        """The variable z."""
        return Polynomial(self, (self.base.zero, self.base.one))

    def random_element(
        self, degree: int, seed: Seed = None, *, monic: bool = False
    ) -> Polynomial[E]:
        """A polynomial of exactly this degree, from the base's `random_element`.

        An integer `seed` makes it repeatable; one `random.Random` serves a series of draws.
        """
        if not isinstance(degree, numbers.Integral) or degree < 0:
            raise InputError(f"the degree must be an integer from 0 on, not {quoted(degree)}")
        base, draw = self.base, generator(seed)
        lower = [base.random_element(draw) for _ in range(degree)]
        leading = base.one if monic else base.zero
        while leading == base.zero:
            leading = base.random_element(draw)
        return Polynomial(self, (*lower, leading))

    def __call__(self, value: object = (), /) -> Polynomial[E]:
        if isinstance(value, Polynomial) and not is_fractions_of(self.base, value.ring):
            if value.ring != self:
                raise mixed_rings(value, value.ring, self)
            return value
        if isinstance(value, str):
            return read_polynomial(self, value)
        return Polynomial(self, self.base.elements(coefficients_in(self, value)))

    def convert(self, value: object) -> Polynomial[E]:
        """Take in a polynomial over another backend, coefficient by coefficient."""
        if isinstance(value, str):
            return self(value)
        if isinstance(value, Polynomial):
            self._require_same_rule(value)
            value = value.coefficients
        return Polynomial(self, take_in(self.base.convert, coefficients_in(self, value)))

    def _require_same_rule(self, f: Polynomial[E]) -> None:
        """Check that z·a is the same in both rings, within the tolerance of an inexact one."""
        other = f.ring
        target, source = (other, self) if self.base.exact else (self, other)
        if not (self.is_twisted or other.is_twisted):
            return
        base = target.base
        # A ring need not name all of its generators, so the coefficients at hand are tried too.
        at_hand = f.coefficients[:8] if source is other and other.base.exact else ()
        for e in (*generators(source.base), *at_hand):
            theirs = [base.convert(c) for c in (source.gen() * e).coefficients]
            ours = (target.gen() * base.convert(e)).coefficients
            scale = base.largest(ours)
            if not all(base.negligible(x - y, scale) for x, y in zip(theirs, ours, strict=True)):
                raise CoercionError(f"cannot convert from {other} to {self}: z·a differs")


def _checked_variable(base: SkewField[E], name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d]\w*|∂", name):
        raise InputError(f"the variable needs a name such as 'x' or 'D', not {quoted(name)}")
    # A user's ring may have a symbol z of its own, which the default variable hides.
    if name in base.symbols() and (name != "z" or is_built_in(base)):
        raise InputError(f"the name {name!r} is taken in {base}: choose another with variable=…")
    if name == "e" and not base.exact:
        raise InputError("the name 'e' is taken by numbers such as 2e-1: choose another variable")
    return name


def change_of_variable(ring: OreRing[E]) -> ChangeOfVariable[E]:
    """The isomorphism to the plainest ring that is known: with a central z, or no derivation."""
    base, name = ring.base, ring.variable
    if (found := central_variable(ring)) is not None:
        return ChangeOfVariable(ring, PolynomialRing(base, variable=name), *found)
    if (e := inner_element(ring)) is not None:
        return ChangeOfVariable(ring, PolynomialRing(base, ring.twist, variable=name), base.one, e)
    return ChangeOfVariable(ring, ring, base.one, base.zero)


def require_ring(ring: object) -> None:
    """Check the first argument of an algorithm."""
    if not isinstance(ring, PolynomialRing):
        raise CoercionError(f"expected a PolynomialRing, not {quoted(ring)}")


def common_ring(*values: object) -> tuple[Polynomial[Any], ...]:
    """The values as polynomials of one ring. At least one must be a polynomial already."""
    for value in values:
        if isinstance(value, Polynomial):
            return tuple(map(value.ring, values))
    raise CoercionError(f"expected a Polynomial, not {', '.join(map(quoted, values))}")
