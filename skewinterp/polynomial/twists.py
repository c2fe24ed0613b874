"""The twist σ and the derivation δ of a rule z·a = σ(a)·z + δ(a).

This file has the inner maps, which exist over every ring; the checks of the maps that a
`PolynomialRing` is given; and the `Substitution` for z that removes inner maps. A user's function
is tried on samples for the laws

    σ(x·y) = σ(x)·σ(y)        δ(x·y) = σ(x)·δ(y) + δ(x)·y

and is then held as a `LinearMap` if it has a matrix, or else as a `GivenMap`. A map is replaced, by
its matrix or by `None`, only where its values on the generators prove the two equal. That takes a
ground field of this library, since a user's field may have generators without names.
"""

import math
import random
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, product, repeat
from operator import mul
from typing import Generic, Protocol, runtime_checkable

from skewinterp.errors import CoercionError, InputError, UnsupportedError
from skewinterp.linalg import solve_square
from skewinterp.notation import brief
from skewinterp.rings import protocols
from skewinterp.rings.foreign import Foreign
from skewinterp.rings.protocols import E, FiniteDimensional, Quadratic, SkewField, Twist, offered
from skewinterp.rings.shortcuts import Condition, Pair, Shortcuts, Side, Step, Table
from skewinterp.rings.view import Translation

Map = Callable[[E], E]


@dataclass(frozen=True)
class InnerAutomorphism(Generic[E]):
    """x ↦ unit·x·unit⁻¹."""

    unit: E

    def __call__(self, x: E, /) -> E:
        return self.unit * x / self.unit

    def inverse(self) -> "InnerAutomorphism[E]":
        return InnerAutomorphism(self.unit / (self.unit * self.unit))

    def __repr__(self) -> str:
        return f"inner_automorphism({self.unit})"


@dataclass(frozen=True)
class InnerDerivation(Generic[E]):
    """x ↦ element·x - σ(x)·element."""

    element: E
    twist: Twist[E] | None = None

    def __call__(self, x: E, /) -> E:
        return self.element * x - (x if self.twist is None else self.twist(x)) * self.element

    def __repr__(self) -> str:
        return f"inner_derivation({self.element})"


def inner_automorphism(unit: E) -> Twist[E]:
    """The twist x ↦ unit·x·unit⁻¹, for a non-zero element `unit` of the coefficients."""
    return InnerAutomorphism(unit)


def inner_derivation(element: E) -> Map[E]:
    """The derivation x ↦ element·x - σ(x)·element, where σ is the polynomial ring's twist."""
    return InnerDerivation(element)


@dataclass(frozen=True)
class LinearMap(Generic[E]):
    """A map that is linear over the ground field, known by its images of the basis.

    Unlike the function it copies, it can be compared and pickled.

    Attributes:
        confirms: Whether the copied function takes x to y. It is asked at every call, where
            samples could not prove that function linear.
    """

    base: FiniteDimensional[E]
    images: tuple[E, ...]
    confirms: Callable[[E, E], bool] | None = field(default=None, compare=False)

    def __call__(self, x: E, /) -> E:
        base, zero = self.base, self.base.field(0)
        terms = zip(base.coordinates(x), self.images, strict=True)
        y = sum((base.scalar(c) * image for c, image in terms if c != zero), base.zero)
        if self.confirms is not None and not self.confirms(x, y):
            raise InputError(
                f"the map {self} seemed linear over the ground field, and at {brief(x)} it is not. "
                f"Name all generators of {base.field} in its symbols()"
            )
        return y

    def inverse(self) -> "LinearMap[E]":
        """The map of the inverse matrix."""
        base, confirms = self.base, self.confirms
        rows = list(zip(*map(base.coordinates, self.images), strict=True))
        columns = (solve_square(base.field, rows, base.coordinates(e)) for e in base.basis())
        backwards = None if confirms is None else lambda y, x: confirms(x, y)
        return LinearMap(base, tuple(map(base.from_coordinates, columns)), backwards)

    def __reduce__(self) -> tuple[object, ...]:
        return LinearMap, (self.base, self.images)

    def __repr__(self) -> str:
        moves = zip(self.base.basis(), self.images, strict=True)
        return f"<{brief(', '.join(f'{e} ↦ {image}' for e, image in moves))}>"


@dataclass(frozen=True)
class GivenMap(Generic[E]):
    """A function that no matrix describes. It is called as it was given."""

    base: SkewField[E]
    function: Callable[[E], object]

    def __call__(self, x: E, /) -> E:
        return self.base(self.function(x))

    def inverse(self) -> Twist[E]:
        """The function's own `inverse()` if it has that method, or else one found from orbits."""
        if isinstance(self.function, Twist):
            return GivenMap(self.base, self.function.inverse())
        return _Inverse(self)

    def __hash__(self) -> int:
        return hash(self.base)  # The function may have no hash.

    def __repr__(self) -> str:
        return getattr(self.function, "__name__", None) or repr(self.function)


_LONGEST_ORBIT = 64
"""The largest order of a user's twist whose inverse is found from orbits. It is a choice."""


def _dense_length(x: object) -> int:
    """The length of the text of x plus its largest exponent: a rough measure of its memory."""
    text = str(x)
    return len(text) + max(map(int, re.findall(r"\^([0-9]{1,18})", text)), default=0)


@dataclass(frozen=True)
class _Inverse(Generic[E]):
    """σ⁻¹(x) as the last element of the orbit x, σ(x), σ²(x), …, if that closes."""

    twist: GivenMap[E]

    def __call__(self, x: E, /) -> E:
        before, longest = x, 16 * _dense_length(x) + 1000
        for _ in range(_LONGEST_ORBIT):
            if (after := self.twist(before)) == x:
                return before
            if _dense_length(after) > longest:  # The orbit grows, as that of t ↦ t² does.
                break
            before = after
        raise UnsupportedError(
            f"the left side needs the inverse of the twist {self.twist}: "
            "give the twist as an object with a method inverse()"
        )

    def inverse(self) -> Twist[E]:
        return self.twist


def _identity(x: E) -> E:
    return x


def _zero_map(x: E) -> E:
    return x - x


def is_built_in(value: object) -> bool:
    """Whether a ring or a map is this library's own, and so names all of its generators."""
    return type(value).__module__.startswith("skewinterp.")


def _named_scalars(base: FiniteDimensional[E]) -> list[E]:
    return [base.scalar(s) for s in base.field.symbols().values()]


@runtime_checkable
class Generated(Protocol[E]):
    """A ring of this library that may have generators without names."""

    def field_generators(self) -> list[E]:
        """Elements that generate the ring."""


def generators(base: SkewField[E]) -> list[E]:
    """1, and all known generators of `base`. For the library's own rings, these generate it."""
    if isinstance(base, Generated):
        return [base.one, *base.field_generators()]
    finite = offered(base, FiniteDimensional)
    known = [base.one] if finite is None else [*finite.basis(), *_named_scalars(finite)]
    return list(dict.fromkeys([*known, *base.symbols().values()]))


def _samples(base: SkewField[E], mixtures: int = 8) -> list[E]:
    """Elements on which to try a law: the generators, and a few mixtures of them."""
    draw, known = random.Random(0), generators(base)
    sums = [
        sum((base.scalar(draw.randint(-9, 9)) * x for x in known), base.zero)
        for _ in range(mixtures)
    ]
    return [*known, *sums, sums[0] * sums[1]]


def _require_law(
    base: SkewField[E], law: str, terms: Callable[[E, E], tuple[E, ...]], mixtures: int = 8
) -> None:
    """Check for all pairs of samples that the first of the `terms` is the sum of the others."""
    for x, y in product(_samples(base, mixtures), repeat=2):
        whole, *parts = terms(x, y)
        scale = max(base.size(x) + base.size(y), *map(base.size, parts))
        if not base.negligible(whole - sum(parts, base.zero), scale):
            raise InputError(f"the law {law} fails at x = {x}, y = {y}")


def _is_made_by(base: SkewField[E], function: object, name: str) -> bool:
    """Whether `base` made the map. A map of another ring is refused."""
    if not callable(function):
        raise CoercionError(f"the {name} must be a function on {base}, not {brief(function)}")
    ring = protocols.ring_of(function)
    if ring is not None and ring != base:
        raise CoercionError(f"the {name} {function} acts on {ring}, not on {base}")
    return ring is not None


def _is_trivial(base: SkewField[E], function: Map[E], trivial: Map[E]) -> bool:
    """Whether the generators prove that a twist or a derivation equals the map `trivial`."""
    finite = offered(base, FiniteDimensional)
    if isinstance(function, GivenMap) and finite is None:
        return False
    known = is_built_in(function if finite is None else finite.field)
    return known and all(function(x) == trivial(x) for x in generators(base))


def _as_matrix_if_linear(
    base: SkewField[E], function: Map[E], name: str, trivial: Map[E]
) -> LinearMap[E] | GivenMap[E]:
    """A user's function as its matrix, if it has one; or else as it is."""
    given = function if isinstance(function, GivenMap) else GivenMap(base, function)
    finite = offered(base, FiniteDimensional)
    if finite is None:
        return given
    copy = LinearMap(finite, tuple(map(given, finite.basis())))
    scale = base.largest(copy.images)

    def confirms(x: E, y: E) -> bool:
        return base.negligible(given(x) - y, scale + base.size(x))

    # Over a field of this library, the samples include all generators.
    proved = is_built_in(finite.field)
    for x in _samples(base):
        if not confirms(x, copy(x)):
            if proved and not finite.field.symbols():
                raise InputError(f"the {name} is not linear over the ground field: try it on {x}")
            return given
    if proved:
        return copy
    if copy.images == tuple(map(trivial, finite.basis())):
        return given  # It fixes the basis, and may still move scalars that have no name.
    return LinearMap(finite, copy.images, confirms)


def checked_twist(base: SkewField[E], twist: Map[E] | None) -> Twist[E] | None:
    """`twist` in the form in which a ring holds it, once checked; `None` for the identity."""
    if twist is None:
        return None
    if isinstance(twist, InnerAutomorphism):
        if (unit := base(twist.unit)) == base.zero:
            raise InputError("an inner automorphism needs a non-zero element")
        if abs(log_norm := base.size(unit)) > 32:  # Its products might leave the range.
            unit /= base.scalar(Fraction(2) ** math.floor(log_norm))
        return None if base.is_central(unit) else InnerAutomorphism(unit)
    if _is_made_by(base, twist, "twist") and isinstance(twist, Twist):
        return None if _is_trivial(base, twist, _identity) else twist
    σ = _as_matrix_if_linear(base, twist, "twist", _identity)
    if not base.negligible(σ(base.one) - base.one, 0):
        raise InputError(f"a twist must fix 1, and this one gives {σ(base.one)}")
    if isinstance(σ, GivenMap):
        _require_law(base, "σ(x + y) = σ(x) + σ(y)", lambda x, y: (σ(x + y), σ(x), σ(y)), 3)
    _require_law(base, "σ(xy) = σ(x)σ(y) of a twist", lambda x, y: (σ(x * y), σ(x) * σ(y)))
    return None if _is_trivial(base, σ, _identity) else σ


def checked_derivation(
    base: SkewField[E], twist: Twist[E] | None, derivation: Map[E] | None
) -> Map[E] | None:
    """`derivation` in the form in which a ring holds it, once checked; `None` for zero."""
    if derivation is None:
        return None
    if isinstance(derivation, InnerDerivation):
        c = base(derivation.element)
        inner = InnerDerivation(c, twist)
        vanishes = c == base.zero or (twist is None and base.is_central(c))
        if twist is not None and fixes_ground_field(base, twist, None):
            vanishes = all(inner(x) == base.zero for x in generators(base))
        return None if vanishes else inner
    own = _is_made_by(base, derivation, "derivation") and is_built_in(derivation)
    δ = derivation if own else _as_matrix_if_linear(base, derivation, "derivation", _zero_map)
    if isinstance(δ, GivenMap):
        _require_law(base, "δ(x + y) = δ(x) + δ(y)", lambda x, y: (δ(x + y), δ(x), δ(y)), 3)
    σ = twist or _identity
    law = "δ(xy) = σ(x)δ(y) + δ(x)y of a derivation"
    _require_law(base, law, lambda x, y: (δ(x * y), σ(x) * δ(y), δ(x) * y), 2 if own else 8)
    return None if _is_trivial(base, δ, _zero_map) else δ


def fixes_ground_field(
    base: SkewField[E], twist: Twist[E] | None, derivation: Map[E] | None
) -> bool:
    """Whether `base` has coordinates over a field of scalars that commute with z."""
    finite = offered(base, FiniteDimensional)
    if finite is None:
        return False

    def keeps_scalars(f: Map[E] | None, trivial: Map[E]) -> bool:
        if f is None or isinstance(f, InnerAutomorphism | InnerDerivation | LinearMap):
            return True
        # A trivial map is held as `None`. So one that is trivial on the basis moves some scalar.
        return (
            not isinstance(f, GivenMap)
            and any(f(e) != trivial(e) for e in finite.basis())
            and all(f(s) == trivial(s) for s in _named_scalars(finite))
        )

    return keeps_scalars(twist, _identity) and keeps_scalars(derivation, _zero_map)


def _central_variable(
    base: SkewField[E], twist: Twist[E] | None, derivation: Map[E] | None
) -> tuple[E, E] | None:
    """The (v, e) of a twisted quaternion ring, with v of about unit length; else `None`."""
    algebra = offered(base, Quadratic)
    # A map that moves the centre is not inner, whatever it does to the basis.
    if (
        algebra is None
        or not (twist or derivation)
        or not fixes_ground_field(base, twist, derivation)
    ):
        return None
    σ, δ = twist or _identity, derivation or _zero_map
    basis, zero, v = algebra.basis(), base.zero, base.one
    # The basis 1, i, j, k is a group up to scalars, and so averages over it give v and e.
    if isinstance(twist, InnerAutomorphism):
        v = algebra.conjugate(twist.unit)
    elif twist is not None:
        v = max((sum((b * x / σ(b) for b in basis), zero) for x in basis), key=base.size)
    if v == zero:
        return None
    v *= base.scalar(Fraction(2.0 ** -base.size(v)))
    e = sum((δ(b) / b for b in basis), zero) / base.scalar(len(basis))
    # A user's algebra may have another basis.
    for b in basis:
        for x, y in (v * σ(b), b * v), (δ(b), e * b - σ(b) * e):
            if x != y and not base.negligible(x - y, base.largest((x, y))):
                return None
    return v, e


def _translation(base: SkewField[E], σ: Twist[E] | None, δ: Map[E] | None) -> tuple[E, E] | None:
    """(1, e) with δ(a) = e·a - σ(a)·e, if the ring has a derivation and such an e is found.

    For a central t, the two sides of δ(t·a) = δ(a·t) give e = δ(t)/(t - σ(t)).
    """
    if isinstance(δ, InnerDerivation):
        return base.one, base(δ.element)
    if σ is not None and δ is not None:
        for t in generators(base):
            if (image := σ(t)) != t and base.is_central(t) and base.is_central(image):
                return base.one, δ(t) / (t - image)
    return None


class Substitution(Generic[E]):
    """The variable y = v·(z - e) that removes what it can of a twist and a derivation.

    If δ(a) = e·a - σ(a)·e, then w = z - e has the rule w·a = σ(a)·w, without a derivation. If also
    σ(a) = v⁻¹·a·v, then y = v·w commutes with every coefficient. So the ring is isomorphic to a
    *plain* one, D[w; σ] or D[y]. See Goodearl and Warfield, An Introduction to Noncommutative
    Noetherian Rings, chapters 1 and 2.

    Every derivation is inner once σ moves a central element, as it does in a commutative field. By
    the theorem of Skolem and Noether, both maps are inner in a quaternion algebra whose centre they
    fix.

    Attributes:
        simplifies: Whether it removes anything. If not, y is z.
        plain_twist: The twist of y.
    """

    def __init__(
        self, base: SkewField[E], twist: Twist[E] | None, derivation: Map[E] | None
    ) -> None:
        central = _central_variable(base, twist, derivation)
        found = central or _translation(base, twist, derivation)
        self.v, self.e = found or (base.one, base.zero)
        self.base, self._w = base, Translation(base, twist, self.e)
        self.simplifies = found is not None
        self.plain_twist = None if central else twist

    def condition(self, c: Condition[E]) -> Condition[E]:
        """The same condition in y: a right node a becomes v·(a - e), and a left one (a - e)·v."""
        node = c.node - self.e
        return c._replace(node=self.v * node if c.side == "right" else node * self.v)

    def there(self, f: Sequence[E]) -> Sequence[E]:
        """The coefficients of a polynomial in y, from those in z."""
        return self._scaled(self._w.to_plain(f), self.base.one / self.v)

    def back(self, g: Sequence[E]) -> Sequence[E]:
        """The coefficients of a polynomial in z, from those in y."""
        return self._w.from_plain(self._scaled(g, self.v))

    def _scaled(self, f: Sequence[E], unit: E) -> Sequence[E]:
        """The f_k·unitᵏ. Since σ fixes v, yᵏ is vᵏ·wᵏ."""
        one = self.base.one
        return f if unit == one else list(map(mul, f, accumulate(repeat(unit), mul, initial=one)))


class PlainShortcuts(Shortcuts[E]):
    """The shortcuts of the plain ring, for an exact ring that has none of its own.

    The change of variable takes O(n²) operations and lengthens the coefficients. So it pays only
    for Euclid's algorithm, except over a finite field, where v = 1 and nothing grows.
    """

    def __init__(self, change: Substitution[E]) -> None:
        self._change, self._plain = change, change.base.shortcuts(change.plain_twist)
        self._there, self._back = change.there, change.back
        useful = {"gcd", "xgcd", "lcm"}
        if (finite := offered(change.base, FiniteDimensional)) and finite.field.order:
            useful |= {"multiply", "divide", "evaluate", "independent", "table", "expand"}
        self.thresholds = {op: n for op, n in self._plain.thresholds.items() if op in useful}

    def gcd(self, f: Sequence[E], g: Sequence[E], side: Side) -> Sequence[E]:
        return self._back(self._plain.gcd(self._there(f), self._there(g), side))

    def xgcd(
        self, f: Sequence[E], g: Sequence[E], side: Side
    ) -> tuple[Sequence[E], Sequence[E], Sequence[E]]:
        d, u, v = map(self._back, self._plain.xgcd(self._there(f), self._there(g), side))
        return d, u, v

    def lcm(self, f: Sequence[E], g: Sequence[E], side: Side) -> Sequence[E]:
        return self._back(self._plain.lcm(self._there(f), self._there(g), side))

    def multiply(self, f: Sequence[E], g: Sequence[E]) -> Sequence[E]:
        return self._back(self._plain.multiply(self._there(f), self._there(g)))

    def divide(self, f: Sequence[E], g: Sequence[E], side: Side) -> tuple[Sequence[E], Sequence[E]]:
        q, r = map(self._back, self._plain.divide(self._there(f), self._there(g), side))
        return q, r

    def evaluate(self, f: Sequence[E], nodes: Foreign, side: Side) -> Foreign:
        base = self._change.base
        moved = [a - self._change.e for a in base.elements(nodes)]
        return protocols.in_kind(base, nodes, self._plain.evaluate(self._there(f), moved, side))

    def independent(self, nodes: Sequence[E], side: Side) -> Sequence[int]:
        return self._plain.independent([a - self._change.e for a in nodes], side)

    def table(self, conditions: Sequence[Condition[E]], pairs: Sequence[Pair[E]]) -> Table | None:
        table = self._plain.table(list(map(self._change.condition, conditions)), pairs)
        return table and _PlainTable(table, self._change)

    def expand(self, steps: Sequence[Step[E]], innermost: E) -> Sequence[E]:
        moved = [step._replace(node=step.node - self._change.e) for step in steps]
        return self._back(self._plain.expand(moved, innermost))


class _PlainTable(Generic[E]):
    """A `Table` of the plain ring, whose results are written in z."""

    def __init__(self, table: Table, change: Substitution[E]) -> None:
        self._table, self._change = table, change
        self.farthest, self.peel = table.farthest, table.peel

    def steps(self) -> Sequence[Step[E]]:
        return [step._replace(node=step.node + self._change.e) for step in self._table.steps()]

    def expand(self) -> Sequence[E]:
        return self._change.back(self._table.expand())
