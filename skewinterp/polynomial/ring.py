"""The ring D[z; σ, δ], and its polynomials Σ f_k·zᵏ with their arithmetic and their values.

The ring is that of Ore (Theory of non-commutative polynomials, Ann. of Math., 1933), and a value is
a remainder by z - a, as in Lam and Leroy (J. Algebra, 1988). Each operation takes the ring's
shortcut if that pays for its size, and else the schoolbook method of the ring's `View`.

A call of the ring accepts text, a sequence of coefficients, a constant, or a polynomial of NumPy,
SymPy, galois or python-flint. Text is multiplied out sparsely, so that z^1000 costs one term.
"""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

from skewinterp.arithmetic import power
from skewinterp.errors import (
    CoercionError,
    DivisionByZeroError,
    InputError,
    NotationError,
    UnsupportedError,
)
from skewinterp.notation import brief, parse, quoted
from skewinterp.notation.sizes import Rule, Size
from skewinterp.polynomial import twists
from skewinterp.rings import foreign, protocols
from skewinterp.rings.base import Frozen, MatrixBase, RingElement, polynomial_text
from skewinterp.rings.coefficients import coefficient_ring
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import E, Element, Field, Scalar, Seed, SkewField, require
from skewinterp.rings.shortcuts import SIDES, Shortcuts, Side
from skewinterp.rings.view import View
from skewinterp.tuning import SPARSE_PRODUCTS

F = TypeVar("F", bound=Element)


@runtime_checkable
class _Quotient(Protocol):
    denominator: object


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
        self.twist = twists.checked_twist(base, twist)
        self.derivation = twists.checked_derivation(base, self.twist, derivation)
        self.is_twisted = self.twist is not None or self.derivation is not None
        self.zero, self.one = Polynomial(self, ()), Polynomial(self, (base.one,))
        self.core = Core(self)
        self._freeze(base, self.twist, self.derivation, variable)

    def __repr__(self) -> str:
        maps = {"twist": self.twist, "derivation": self.derivation}
        extras = "".join(f", {name}={f}" for name, f in maps.items() if f is not None)
        extras += "" if self.variable == "z" else f', variable="{self.variable}"'
        return f"PolynomialRing({self.base}{extras})"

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
        base, draw = self.base, protocols.generator(seed)
        lower = [base.random_element(draw) for _ in range(degree)]
        leading = base.one if monic else base.zero
        while leading == base.zero:
            leading = base.random_element(draw)
        return Polynomial(self, (*lower, leading))

    def __call__(self, value: object = (), /) -> Polynomial[E]:
        if isinstance(value, Polynomial) and not _is_fractions_of(self.base, value.ring):
            if value.ring != self:
                raise protocols.mixed_rings(value, value.ring, self)
            return value
        if isinstance(value, str):
            z = _Terms(self, {1: self.base.one})
            return self.core.read(value, lambda c: _Terms(self, {0: c}), z, self._effort).dense()
        return Polynomial(self, self.base.elements(self._coefficients_in(value)))

    def convert(self, value: object) -> Polynomial[E]:
        """Take in a polynomial over another backend, coefficient by coefficient."""
        if isinstance(value, str):
            return self(value)
        if isinstance(value, Polynomial):
            if self.is_twisted or value.ring.is_twisted:
                self._require_same_rule(value)
            value = value.coefficients
        return Polynomial(self, foreign.take_in(self.base.convert, self._coefficients_in(value)))

    def _effort(self, left: Size, right: Size) -> float:
        """For the limits on text: the products that `_Terms.__mul__` does in Python."""
        m, n = left.degree + 1, right.degree + 1
        if m == 1 or right == Size(degree=right.degree):
            return 0
        fast = self.core.shortcuts.pays("multiply", m * n)
        if self.is_twisted:
            # A shortcut is still quadratic, and gains little where the coefficients grow.
            gain = 100 if fast and not self.base.indeterminates else 1
            return m * (n if self.derivation is None else n + m / 2) / gain
        if fast:
            return 0
        sparse = left.terms * right.terms
        return sparse if sparse <= SPARSE_PRODUCTS or 1 in (left.terms, right.terms) else m * n

    def _coefficients_in(self, value: Foreign) -> Iterable[object]:
        """The coefficients that `value` holds, lowest first. A constant holds one."""
        if (given := self.base.coefficients_of(value)) is not None:
            return given
        if foreign.is_sympy_operator(value):
            return self._of_holonomic(value)
        return foreign.coefficients_of(value, self.variable, central=not self.is_twisted)

    def _of_holonomic(self, operator: Foreign) -> Iterable[object]:
        """The coefficients of a differential or a recurrence operator of `sympy.holonomic`."""
        domain, z = operator.parent.base, self.gen()
        coefficients = [domain.to_sympy(c) for c in operator.listofpoly]
        x, is_shift = domain.gens[0], type(operator).__name__ == "RecurrenceOperator"
        for symbol in {x}.union(*(c.free_symbols for c in coefficients)):
            a, step = Polynomial(self, [self.base(symbol)]), int(symbol == x)
            if z * a != (expected := (a + step) * z if is_shift else a * z + step):
                raise CoercionError(
                    f"SymPy's operator has the rule {z}*{a} = {expected}, and {self} has not"
                )
        return coefficients

    def _require_same_rule(self, f: Polynomial[E]) -> None:
        """Check that z·a is the same in both rings, within the tolerance of an inexact one."""
        other = f.ring
        target, source = (other, self) if self.base.exact else (self, other)
        base = target.base
        # A ring need not name all of its generators, so the coefficients at hand are tried too.
        at_hand = f.coefficients[:8] if source is other and other.base.exact else ()
        for e in (*twists.generators(source.base), *at_hand):
            theirs = [base.convert(c) for c in (source.gen() * e).coefficients]
            ours = (target.gen() * base.convert(e)).coefficients
            scale = base.largest(ours)
            if not all(base.negligible(x - y, scale) for x, y in zip(theirs, ours, strict=True)):
                raise CoercionError(f"cannot convert from {other} to {self}: z·a differs")


def _checked_variable(base: SkewField[E], name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d]\w*|∂", name):
        raise InputError(f"the variable needs a name such as 'x' or 'D', not {quoted(name)}")
    # A user's ring may have a symbol z of its own, which the default variable hides.
    if name in base.symbols() and (name != "z" or twists.is_built_in(base)):
        raise InputError(f"the name {name!r} is taken in {base}: choose another with variable=…")
    if name == "e" and not base.exact:
        raise InputError("the name 'e' is taken by numbers such as 2e-1: choose another variable")
    return name


class Core(Generic[E]):
    """What algorithms need to know of the rule z·a = σ(a)·z + δ(a). It is `ring.core`.

    Attributes:
        shortcuts: The base's fast operations for this rule.
        finite_dimensional: Whether the base has coordinates over scalars that commute with z, so
            that every problem is one of linear algebra.
        quaternionic: Whether the base is a quaternion algebra and z is central, so that
            Bolotnikov's theory of classes and pairs applies.
    """

    def __init__(self, ring: PolynomialRing[E]) -> None:
        base, twist, derivation = ring.base, ring.twist, ring.derivation
        self._ring = ring
        self._views = {side: View(base, side, twist, derivation) for side in SIDES}
        linear = twists.fixes_ground_field(base, twist, derivation)
        self._over_constants = base if linear else base.over_constants(twist, derivation)
        self.finite_dimensional = self._over_constants is not None
        self.quaternionic = protocols.has(base, protocols.Quadratic) and not ring.is_twisted
        self.shortcuts: Shortcuts[E] = (
            base.shortcuts(twist)
            if derivation is None
            else base.derivation_shortcuts(twist, derivation)
        )
        if base.exact and type(self.shortcuts) is Shortcuts:
            substitution = twists.Substitution(base, twist, derivation)
            if substitution.simplifies:
                self.shortcuts = twists.PlainShortcuts(substitution)

    @cached_property
    def change(self) -> ChangeOfVariable[E]:
        """The change to the plainest ring that is known to be isomorphic to this one."""
        return ChangeOfVariable(self._ring)

    def view(self, side: Side) -> View[E]:
        """The ring as seen from `side`, which is checked."""
        if side not in SIDES:
            raise InputError(f'side must be "left" or "right", not {side!r}')
        return self._views[side]

    def read(
        self,
        text: str,
        constant: Callable[[E], F],
        z: F,
        effort: Callable[[Size, Size], float] | None = None,
    ) -> F:
        """The value of `text` in a ring that holds `z`, and a `constant` for each coefficient."""
        ring, base = self._ring, self._ring.base
        number, named = base.vocabulary(text, ring.variable)
        symbols = {name: constant(x) for name, x in named.items()} | {ring.variable: z}
        rule = Rule(ring.variable, ring.twist, ring.derivation, effort)
        exact_base = base if base.exact else None
        return parse(text, lambda n: constant(number(n)), symbols, exact_base, rule)

    def nodes_to_evaluate(self, nodes: Iterable[object]) -> Foreign:
        """The `nodes` of an `evaluate_many` as a list of elements. An array stays as it is."""
        if not foreign.is_collection(nodes):
            raise InputError("evaluate_many takes several nodes; use evaluate for one")
        return nodes if foreign.shape_of(nodes) else self._ring.base.elements(nodes)

    def require_central(self, what: str) -> None:
        """Refuse the job `what`, unless z commutes with the coefficients."""
        if self._ring.is_twisted:
            raise UnsupportedError(
                f"{what} needs a central z, and z is not central in {self._ring}"
            )

    def operator_node(self, at: object) -> E:
        """The a of the operator T_a(b) = σ(b)·a + δ(b). By default T_a is σ, or δ."""
        if at is not None:
            return self._ring.base(at)
        if self._ring.derivation is None:
            return self._ring.base.one
        if self._ring.twist is None:
            return self._ring.base.zero
        raise UnsupportedError(
            "with a twist and a derivation, z acts as b ↦ σ(b)·a + δ(b): choose a with at=…"
        )

    def require_coordinates(self, what: str) -> protocols.FiniteDimensional[E]:
        """The base with its coordinates over the constants; or else refuse the job `what`."""
        if self._over_constants is None:
            raise UnsupportedError(
                f"{what} needs finite dimension over a ground field of constants, "
                f"which {self._ring} does not offer"
            )
        return require(self._over_constants, protocols.FiniteDimensional, what)

    def require_quaternions(self, what: str) -> protocols.Quadratic[E]:
        """The base, if the ring is `quaternionic`; or else refuse the job `what`."""
        self.require_central(what)
        return require(self._ring.base, protocols.Quadratic, what)


class Polynomial(RingElement, Generic[E]):
    """An element Σ f_k·zᵏ of a `PolynomialRing`, made by calling the ring.

    `side` always says where the divisor stands.

    >>> from skewinterp import PolynomialRing, backend
    >>> f = PolynomialRing(backend("gmp"))("(z - i)(z - j)")
    >>> f.evaluate("i", side="left"), f.evaluate("i", side="right")
    (0, 2k)
    """

    __slots__ = ("_coefficients", "_ring")
    _level = 3

    def __init__(self, ring: PolynomialRing[E], coefficients: Iterable[E]) -> None:
        kept, zero = list(coefficients), ring.base.zero
        while kept and kept[-1] == zero:
            kept.pop()
        self._ring = ring
        self._coefficients = tuple(kept)

    @property
    def ring(self) -> PolynomialRing[E]:
        """The ring that this polynomial belongs to."""
        return self._ring

    @property
    def coefficients(self) -> tuple[E, ...]:
        """The coefficients, lowest first, standing left of z. The zero polynomial has none."""
        return self._coefficients

    @property
    def degree(self) -> int:
        """The degree; -1 for the zero polynomial."""
        return len(self._coefficients) - 1

    @property
    def leading_coefficient(self) -> E:
        """The coefficient of the highest power of z; zero for the zero polynomial."""
        return self[max(self.degree, 0)]

    def __getitem__(self, k: int) -> E:
        """The coefficient of zᵏ; zero beyond the degree."""
        if not isinstance(k, numbers.Integral):
            raise CoercionError(f"expected an exponent, not {k!r}; slice `coefficients` instead")
        if k < 0:
            raise InputError(f"a polynomial has no term with the exponent {k}")
        return self._coefficients[k] if k < len(self._coefficients) else self._ring.base.zero

    __iter__ = None  # Python would otherwise iterate through `__getitem__` without end.

    def _defers_to(self, other: object) -> bool:
        """Whether `other` is a matrix, or a fraction of this ring and so no coefficient."""
        is_fraction = _is_fractions_of(protocols.ring_of(other), self._ring)
        return is_fraction or isinstance(other, MatrixBase)

    def _operand(self, other: object) -> Polynomial[E] | None:
        ring = self._ring
        if isinstance(other, Polynomial):
            return other if other._ring is ring else ring(other)
        if isinstance(other, str) or self._defers_to(other) or foreign.is_collection(other):
            return None
        return Polynomial(ring, (ring.base.operand(other),))

    def __add__(self, other: object) -> Polynomial[E]:
        if (g := self._operand(other)) is None:
            return NotImplemented
        short, long = sorted((self._coefficients, g._coefficients), key=len)
        sums = [a + b for a, b in zip(short, long, strict=False)]
        return Polynomial(self._ring, (*sums, *long[len(short) :]))

    def __neg__(self) -> Polynomial[E]:
        return Polynomial(self._ring, [-c for c in self._coefficients])

    def __mul__(self, other: object) -> Polynomial[E]:
        if (right := self._operand(other)) is None:
            return NotImplemented
        ring, f, g = self._ring, self._coefficients, right._coefficients
        if not f or not g:
            return ring.zero
        # With a derivation, zᵏ·g has k more terms than g.
        width = right.degree + (0 if ring.derivation is None else self.degree)
        if ring.twist is not None:  # Even a constant has to be twisted k times.
            width = max(width, 1)
        if ring.core.shortcuts.pays("multiply", self.degree * width):
            return Polynomial(ring, ring.core.shortcuts.multiply(f, g))
        return Polynomial(ring, ring.core.view("right").multiply(f, g))

    def _inverse(self) -> Polynomial[E]:
        if self.degree > 0:
            raise InputError(
                f"a polynomial of degree {self.degree} has no negative powers. "
                f"{_division_advice(self._ring)}"
            )
        return self._ring.one / self

    def __truediv__(self, other: object) -> Polynomial[E]:
        """f·c⁻¹ for a constant c."""
        if (g := self._operand(other)) is None:
            return NotImplemented
        if g.degree > 0:
            raise UnsupportedError(f"/ divides by constants only. {_division_advice(self._ring)}")
        return self.divmod(g, side="right")[0]

    def divmod(self, divisor: object, *, side: Side) -> tuple[Polynomial[E], Polynomial[E]]:
        """(q, r) with deg r < deg g: f = g·q + r on the left side, f = q·g + r on the right.

        Raises:
            DivisionByZeroError: If the divisor g is zero.
        """
        ring, g = self._ring, self._ring(divisor)
        view = ring.core.view(side)
        if not g:
            raise DivisionByZeroError("division by the zero polynomial")
        if self.degree < g.degree:
            return ring.zero, self
        if g == ring.one:  # This needs no inverse of the twist, even on the left side.
            return self, ring.zero
        work = (self.degree - g.degree + 1) * g.degree
        if ring.derivation is not None:
            work += (self.degree - g.degree) ** 2
        if ring.is_twisted and side == "left":
            work += self.degree**2  # to move the coefficients past z
        operands = self._coefficients, g._coefficients
        if ring.core.shortcuts.pays("divide", work):
            q, r = ring.core.shortcuts.divide(*operands, side)
        elif side == "right":
            q, r = view.divide(*operands)
        else:
            q, r = map(ring.core.view("right").reorder, view.divide(*map(view.reorder, operands)))
        return Polynomial(ring, q), Polynomial(ring, r)

    def monic(self, *, side: Side) -> Polynomial[E]:
        """The monic divisor on `side` with the same multiples: f·c on the left, c·f on the right.

        The zero polynomial stays zero.
        """
        view = self._ring.core.view(side)
        if not self:
            return self
        scaled = view.mul(view.one / view.leading(self._coefficients), self)
        return Polynomial(self._ring, (*scaled._coefficients[: self.degree], view.one))

    def clear_denominators(self) -> Polynomial[E]:
        """The multiple c·f whose coefficients are coprime polynomials; over ℚ, coprime integers.

        This is how the literature prints operators.

        >>> from skewinterp import named_ring
        >>> named_ring("QQ(t)[D; d/dt]")("D^2 - (4/t)*D + 6/t^2").clear_denominators()
        t^2*D^2 - 4*t*D + 6

        Raises:
            UnsupportedError: If the coefficients are neither rational functions nor rationals.
        """
        base, f = self._ring.base, self.monic(side="right")
        common = base.one
        for c in f._coefficients:
            if not isinstance(fraction := common * c, _Quotient):
                raise UnsupportedError(f"the elements of {base} have no denominators to clear")
            common *= base(fraction.denominator)
        return Polynomial(self._ring, [common * c for c in f._coefficients])

    def evaluate(self, node: object, *, side: Side) -> E:
        """The remainder by z - a. With central z: Σ aᵏ·f_k on the left, Σ f_k·aᵏ on the right."""
        value: E = self.evaluate_many([node], side=side)[0]
        return value

    def evaluate_many(self, nodes: Iterable[object], *, side: Side) -> Any:
        """The values at all `nodes`, as a list.

        An array gives an array: (n, 4) or numpy-quaternion over floats, galois over finite fields.
        """
        ring, base = self._ring, self._ring.base
        view, given = ring.core.view(side), ring.core.nodes_to_evaluate(nodes)
        if self and ring.core.shortcuts.pays("evaluate", self.degree * len(given)):
            return ring.core.shortcuts.evaluate(self._coefficients, given, side)
        f = self._coefficients if side == "right" else view.reorder(self._coefficients)
        return protocols.in_kind(base, given, [view.evaluate(f, x) for x in base.elements(given)])

    def operator_evaluate(self, point: object, *, at: object = None) -> E:
        """Σ f_k·T_aᵏ(point), where z acts as T_a(b) = σ(b)·a + δ(b), and a is `at`.

        By default z acts as the twist (a = 1), or as the derivation if there is no twist (a = 0).
        """
        core, b = self._ring.core, self._ring.base(point)
        view, a = core.view("right"), core.operator_node(at)
        # The result is the right value at the node σ(b)·a·b⁻¹ + δ(b)·b⁻¹, times b.
        if b != view.zero and view.base.exact and core.shortcuts.pays("evaluate", self.degree):
            return self.evaluate(view.act(a, b) / b, side="right") * b
        return view.evaluate(self._coefficients, a, b)

    def backward_shift(self, node: object, *, side: Side) -> Polynomial[E]:
        """The quotient by z - a: L_a f on the left side, R_a f on the right."""
        return self.divmod(linear(self._ring, self._ring.base(node)), side=side)[0]

    def conjugate(self) -> Polynomial[E]:
        """f♯, with every coefficient conjugated. It needs a central z, as does `derivative`."""
        self._ring.core.require_central("the conjugate of a polynomial")
        base = require(self._ring.base, protocols.Conjugation, "the conjugate of a polynomial")
        return Polynomial(self._ring, map(base.conjugate, self._coefficients))

    def derivative(self) -> Polynomial[E]:
        """Σ k·f_k·zᵏ⁻¹."""
        self._ring.core.require_central("the derivative")
        scalar = self._ring.base.scalar
        return Polynomial(self._ring, [scalar(k) * c for k, c in enumerate(self._coefficients)][1:])

    def _is_central(self) -> bool:
        ring = self._ring
        return not ring.is_twisted and all(map(ring.base.is_central, self._coefficients))

    def __call__(self, node: object) -> Any:
        """The value at a node, or the composition Σ f_k·gᵏ with a polynomial g.

        A value needs a central node or central coefficients, so that both sides agree. A
        composition lies in the ring of g, and needs coefficients that commute with g.

        >>> from skewinterp import named_ring
        >>> R = named_ring("gmp")
        >>> R("z^2 + 1")("i"), R("z^2 + 1")(R("z + i"))
        (0, z^2 + 2i*z)

        Raises:
            UnsupportedError: If the result would depend on a side.
        """
        ring = self._ring
        if isinstance(node, Polynomial) and not _is_fractions_of(ring.base, node.ring):
            return self._composed(node)
        a = ring.base(node)
        if self.degree < 1 or linear(ring, a)._is_central() or self._is_central():
            return self.evaluate(a, side="right")
        advice = "; use evaluate(a, side=…)"
        if ring.is_twisted:
            advice += ", or operator_evaluate(a) to apply the polynomial to a as an operator"
        raise UnsupportedError(f"the left and right values may differ{advice}")

    def _composed(self, g: Polynomial[F]) -> Polynomial[F]:
        ring, base = g.ring, g.ring.base
        move = base.convert if base.exact and self._ring.base.exact else base
        if isinstance(self[0], numbers.Rational):  # To a finite field, 3 might be another element.
            move = base.scalar
        terms = [Polynomial(ring, [move(c)]) for c in self._coefficients] or [ring.zero]
        for c in dict.fromkeys(terms[1:]):
            if c * g != g * c:
                raise UnsupportedError(
                    f"a composition needs coefficients that commute with {brief(g, 60)}, and "
                    f"{brief(c, 60)} does not"
                )
        # Estrin's scheme multiplies factors of like degree, which suits fast products.
        while len(terms) > 1:
            halves = zip_longest(terms[::2], terms[1::2], fillvalue=ring.zero)
            terms = [low + high * g for low, high in halves]
            g = g * g if len(terms) > 1 else g
        return terms[0]

    def __divmod__(self, other: object) -> tuple[Polynomial[E], Polynomial[E]]:
        if (g := self._operand(other)) is None:
            raise CoercionError(f"cannot divide a polynomial by a {type(other).__name__}")
        if g and not g._is_central():
            raise UnsupportedError("left and right division may differ; use divmod(g, side=…)")
        return self.divmod(g, side="right")

    def __floordiv__(self, other: object) -> Polynomial[E]:
        return self.__divmod__(other)[0]

    def __mod__(self, other: object) -> Polynomial[E]:
        return self.__divmod__(other)[1]

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return self._coefficients == other._coefficients and self._ring == other._ring
        if self._defers_to(other):
            return NotImplemented
        return self.degree < 1 and self[0] == other

    def __hash__(self) -> int:
        return hash(self[0] if self.degree < 1 else self._coefficients)

    def __reduce__(self) -> tuple[object, ...]:
        return Polynomial, (self._ring, self._coefficients)

    def __repr__(self) -> str:
        return polynomial_text(self._coefficients, self._ring.variable)


class Fractions(Generic[E]):
    """The part of a `FractionField` that polynomials know: the ring of its `polynomials`."""

    polynomials: PolynomialRing[E]


def _is_fractions_of(field: object, ring: object) -> bool:
    return isinstance(field, Fractions) and field.polynomials == ring


def _division_advice(ring: PolynomialRing[E]) -> str:
    """What to do in place of a division by a polynomial."""
    fractions = ", or FractionField(ring) for fractions" if ring.base.exact else ""
    return f"Use divmod(g, side=…) for a quotient and a remainder{fractions}"


class _Terms(Generic[E]):
    """A sparse polynomial, as a map from exponents to coefficients. Texts are computed in it."""

    def __init__(self, ring: PolynomialRing[E], terms: dict[int, E]) -> None:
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
        if z_commutes and min(len(mine), len(theirs)) <= 1:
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
                f"{_division_advice(self.ring)}"
            )
        c = divisor[0]
        if self.ring.is_twisted and any(self.terms):
            return self * _Terms(self.ring, {0: base.one / c})
        return _Terms(self.ring, {k: a / c for k, a in (self.terms or {0: base.zero}).items()})

    def __pow__(self, n: int) -> _Terms[E]:
        one = self.ring.base.one
        if n >= 0 and self.terms == {1: one}:
            return _Terms(self.ring, {n: one})
        unit = _Terms(self.ring, {0: one})
        return power(unit / self if n < 0 else self, abs(n), unit)


class ChangeOfVariable(twists.Substitution[E]):
    """The isomorphism between a `ring` in z and the `plain` ring in y = v·(z - e).

    That has a central variable, or no derivation. If nothing can be removed, it is the ring itself.
    """

    def __init__(self, ring: PolynomialRing[E]) -> None:
        super().__init__(ring.base, ring.twist, ring.derivation)
        self.ring = self.plain = ring
        if self.simplifies:
            self.plain = PolynomialRing(ring.base, self.plain_twist, variable=ring.variable)

    def to_plain(self, f: Polynomial[E]) -> Polynomial[E]:
        """f, written in y."""
        return f if self.plain is self.ring else Polynomial(self.plain, self.there(f.coefficients))

    def from_plain(self, g: Polynomial[E]) -> Polynomial[E]:
        """g, written in z."""
        return g if self.plain is self.ring else Polynomial(self.ring, self.back(g.coefficients))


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


def linear(ring: PolynomialRing[E], node: E) -> Polynomial[E]:
    """z - node."""
    return Polynomial(ring, (-node, ring.base.one))


def times_linear(f: Polynomial[E], node: E, side: Side) -> Polynomial[E]:
    """(z - node)·f on the left side, f·(z - node) on the right."""
    ring, mul = f.ring, f.ring.core.view(side).mul
    if ring.is_twisted or not f:
        product: Polynomial[E] = mul(f, linear(ring, node))
        return product
    middle = [lower - mul(c, node) for lower, c in pairwise(f.coefficients)]
    return Polynomial(ring, (-mul(f[0], node), *middle, f[f.degree]))


def from_coordinates(ring: PolynomialRing[E], coordinates: Sequence[Scalar]) -> Polynomial[E]:
    """The polynomial whose coefficients have these coordinates, one after the other."""
    base = ring.core.require_coordinates("linear algebra")
    d = base.dimension
    pieces = (coordinates[k : k + d] for k in range(0, len(coordinates), d))
    return Polynomial(ring, map(base.from_coordinates, pieces))


def monomials(ring: PolynomialRing[E], count: int) -> list[Polynomial[E]]:
    """A basis over the ground field of the polynomials of degree below `count`."""
    zero, basis = ring.base.zero, ring.core.require_coordinates("linear algebra").basis()
    return [Polynomial(ring, [zero] * k + [e]) for k in range(count) for e in basis]
