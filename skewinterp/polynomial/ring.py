"""The ring D[z; σ, δ]."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any, Generic

from skewinterp.errors import CoercionError, InputError, UnsupportedError
from skewinterp.notation import brief, quoted
from skewinterp.polynomial.element import Polynomial
from skewinterp.polynomial.reading import read_polynomial
from skewinterp.polynomial.twists import checked_derivation, checked_twist
from skewinterp.polynomial.view import View
from skewinterp.rings.frozen import Frozen
from skewinterp.rings.protocols import DivisionRing, E, is_collection, mixed_rings
from skewinterp.rings.shortcuts import SIDES, Shortcuts, Side


class PolynomialRing(Frozen, Generic[E]):
    """Polynomials in z over the division ring `base`, with z·a = twist(a)·z + derivation(a).

    Call it with text, a sequence of coefficients (lowest first), or a constant. `twist` and
    `derivation` are functions on `base` that are linear over its ground field; without them,
    z is central.

    >>> from skewinterp import backend
    >>> R = PolynomialRing(backend("gmp"))
    >>> R("(z - i)(z - j)")
    z^2 + (-i - j)*z + k
    """

    def __init__(
        self,
        base: DivisionRing[E],
        twist: Callable[[E], E] | None = None,
        derivation: Callable[[E], E] | None = None,
    ) -> None:
        if isinstance(base, type) or not hasattr(base, "from_coordinates"):
            raise CoercionError(f'expected a division ring such as backend("gmp"), not {base!r}')
        self.base = base
        self.twist = checked_twist(base, twist)
        self.derivation = checked_derivation(base, self.twist, derivation)
        self.is_twisted = self.twist is not None or self.derivation is not None
        self.zero, self.one = Polynomial(self, ()), Polynomial(self, (base.one,))
        self._views = {side: View(base, side, self.twist, self.derivation) for side in SIDES}
        self._shortcuts: Shortcuts[E] = (
            base.shortcuts(self.twist) if self.derivation is None else Shortcuts()
        )
        # Whether the paper's theory of classes, pairs and planes applies as it stands.
        self._quaternionic = base.quadratic and not self.is_twisted
        self._freeze(base, self.twist, self.derivation)

    def __repr__(self) -> str:
        maps = {"twist": self.twist, "derivation": self.derivation}
        extras = "".join(f", {name}={value}" for name, value in maps.items() if value is not None)
        return f"PolynomialRing({self.base}{extras})"

    def gen(self) -> Polynomial[E]:
        """The variable z."""
        return Polynomial(self, (self.base.zero, self.base.one))

    def __call__(self, value: Any = (), /) -> Polynomial[E]:
        if isinstance(value, Polynomial):
            if value.ring != self:
                raise mixed_rings(value, value.ring, self)
            return value
        if isinstance(value, str):
            return read_polynomial(self, value)
        return Polynomial(self, self.base.elements(_coefficients(value)))

    def convert(self, value: Any) -> Polynomial[E]:
        """Take in a polynomial over another backend, coefficient by coefficient."""
        if isinstance(value, str):
            return self(value)
        if isinstance(value, Polynomial):
            self._require_same_rule(value.ring)
            value = value.coefficients
        return Polynomial(self, map(self.base.convert, _coefficients(value)))

    def _require_same_rule(self, other: "PolynomialRing[Any]") -> None:
        """Check that z·a is the same in both rings, judged in the less exact one."""
        judge, source = (other, self) if self.base.exact else (self, other)
        if not (self.is_twisted or other.is_twisted):
            return
        base = judge.base
        for e in source.base.basis():
            theirs = [base.convert(c) for c in (source.gen() * e).coefficients]
            ours = (judge.gen() * base.convert(e)).coefficients
            scale = max(map(base.size, ours))
            if not all(base.negligible(x - y, scale) for x, y in zip(theirs, ours, strict=True)):
                raise CoercionError(f"cannot convert from {other} to {self}: z·a differs")

    def _view(self, side: Side) -> View[E]:
        if side not in SIDES:
            raise InputError(f'side must be "left" or "right", not {side!r}')
        return self._views[side]

    def _linear(self, node: E) -> Polynomial[E]:
        """z - node."""
        return Polynomial(self, (-node, self.base.one))

    def _from_coordinates(self, coordinates: Sequence[Any]) -> Polynomial[E]:
        """The polynomial whose coefficients have these coordinates, one after the other."""
        d = self.base.dimension
        pieces = (coordinates[k : k + d] for k in range(0, len(coordinates), d))
        return Polynomial(self, map(self.base.from_coordinates, pieces))

    def _monomials(self, count: int) -> list[Polynomial[E]]:
        """A basis over the ground field of the polynomials of degree below `count`."""
        zero, basis = self.base.zero, self.base.basis()
        return [Polynomial(self, [zero] * k + [e]) for k in range(count) for e in basis]

    def _require_central(self, what: str) -> None:
        if self.is_twisted:
            raise UnsupportedError(f"{what} needs a central z, and z is not central in {self}")

    def _require_operators(self) -> None:
        if self.derivation is not None:
            raise UnsupportedError("z acts as the twist only in a ring without a derivation")

    def _require_quaternions(self, what: str) -> None:
        self._require_central(what)
        if not self.base.quadratic:
            raise UnsupportedError(f"{what} needs a quaternion algebra, and {self.base} is none")


def _coefficients(value: Any) -> Iterable[Any]:
    if isinstance(value, Mapping | Set | bytes):
        raise CoercionError(f"expected coefficients in order, lowest first, not {brief(value)}")
    values: Iterable[Any] = value if is_collection(value) else (value,)
    return values


def require_ring(ring: Any) -> None:
    """Check the first argument of an algorithm."""
    if not isinstance(ring, PolynomialRing):
        raise CoercionError(f"expected a PolynomialRing, not {quoted(ring)}")


def common_ring(*values: Any) -> tuple[Polynomial[Any], ...]:
    """The values as polynomials of one ring. At least one must be a polynomial already."""
    for value in values:
        if isinstance(value, Polynomial):
            return tuple(map(value.ring, values))
    raise CoercionError(f"expected a Polynomial, not {', '.join(map(quoted, values))}")
