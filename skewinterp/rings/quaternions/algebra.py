"""The quaternion algebra (a, b) over any ground field: i² = a, j² = b, k = ij = -ji.

This is the ring; its elements are in `element.py`, and its fast operations in the shortcuts.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import cast

from skewinterp.errors import CoercionError, InputError
from skewinterp.linalg.clusters import nearby_points
from skewinterp.notation import brief, plain_terms
from skewinterp.rings import protocols
from skewinterp.rings.base import CommutativeField, FrozenRing, Tower
from skewinterp.rings.fields import BigFloats, Floats, GMPRationals
from skewinterp.rings.fields.scalars import RationalField, RealField, exact_value, read_scalar
from skewinterp.rings.foreign import Foreign, take_in
from skewinterp.rings.protocols import Field, FiniteDimensional, Scalar, Twist, has, ring_of
from skewinterp.rings.quaternions import element, packing
from skewinterp.rings.quaternions.element import Algebra, Quaternion, parts_of
from skewinterp.rings.quaternions.rational_shortcuts import RationalShortcuts
from skewinterp.rings.roots import nearest_element
from skewinterp.rings.shortcuts import Shortcuts


def _same_squares(own: Algebra, other: Algebra) -> bool:
    """Whether the a and b of `other` become those of `own` in its field."""
    try:
        return (own.a, own.b) == (own.field.convert(other.a), own.field.convert(other.b))
    except TypeError:
        return False


class QuaternionAlgebra(FrozenRing[Quaternion], Algebra):
    """The quaternions with i² = a and j² = b over `field`. It must be a division algebra.

    Call it with text, a number, up to four components, a sequence of four, or a quaternion of
    numpy-quaternion or SymPy. Python's `1+2j` is 1 + 2i.

    Raises:
        InputError: If the algebra has zero divisors, or the characteristic is 2.

    >>> from skewinterp import Rationals
    >>> H = QuaternionAlgebra(Rationals())
    >>> i, j, k = H.gens()
    >>> H(1, 2, 0, "1/2") == H("1 + 2i + k/2") == 1 + 2 * i + i * j / 2
    True
    """

    dimension = 4
    quadratic = True

    def __init__(self, field: Field[Scalar], a: object = -1, b: object = -1) -> None:
        if not (has(field, Field) or has(field, protocols.FiniteCoefficients)):
            raise CoercionError(f"expected a ground field such as Rationals(), not {field!r}")
        if field.order is not None:
            raise InputError(
                "a quaternion algebra over a finite field is split: by Wedderburn's theorem, "
                "finite division rings are commutative"
            )
        if field.characteristic == 2:
            raise InputError("ij = -ji defines no quaternion algebra in characteristic 2")
        symbols = field.symbols() if isinstance(field, CommutativeField) else {}
        for name in symbols.keys() & set("ijk"):
            if list(symbols.values()).count(symbols[name]) == 1:  # The i of ℚ(i) is also called I.
                raise InputError(
                    f"the name {name!r} is taken by a quaternion: rename it in {field}"
                )
        self.field, self.indeterminates = field, field.indeterminates
        self.a, self.b = a, b = read_scalar(field, a), read_scalar(field, b)
        reason = "a and b must not be zero" if field(0) in (a, b) else field.why_split(a, b)
        if reason:
            name = f"({brief(field.format(a))}, {brief(field.format(b))}) over {field}"
            raise InputError(f"{name} is split, not a division algebra: {reason}")
        self.squares = None if a == b == field(-1) else (a, b)
        self._element: type[Quaternion] = Quaternion if self.exact else element.RoundedQuaternion
        if not isinstance(field.context(), nullcontext):
            self._element = element.ScopedQuaternion
        if not self.exact:
            with field.context():
                i, j = field.sqrt(-a), field.sqrt(-b)
                self.lengths = field(1), i, j, i * j
        self._basis = super().basis()
        self._freeze(field, a, b)

    def __repr__(self) -> str:
        texts = map(self.field.format, (self.a, self.b))
        a, b = (text if text.removeprefix("-").isdigit() else repr(text) for text in texts)
        return f"QuaternionAlgebra({self.field}{f', {a}, {b}' if self.squares else ''})"

    def __call__(self, value: object = 0, /, *rest: object) -> Quaternion:
        if rest:
            if len(rest) > 3:
                raise InputError(f"a quaternion has four components, not {len(rest) + 1}")
            w, x, y, z = [read_scalar(self.field, c) for c in (value, *rest, 0, 0)[:4]]
            return self._element(self, (w, x, y, z))
        if isinstance(value, Quaternion) and (value.ring is self or value.ring == self):
            return value
        if isinstance(value, str):
            # The e in 2e-1 may be a symbol of the field.
            terms = None if "e" in value and self.field.symbols() else plain_terms(value, "ijk")
            return self(*terms) if terms else self.read(value)
        if (source := ring_of(value)) is not None:
            if source != self.field:
                raise protocols.mixed_rings(value, source, self)
            return self.scalar(value)
        return self(*packing.components(self, value))

    def elements(self, values: Iterable[object]) -> list[Quaternion]:
        may_be_array = type(self.field) is Floats and type(values) not in (list, tuple)
        if may_be_array and (rows := packing.finite_rows(self, values)) is not None:
            return cast(list[Quaternion], packing.from_rows(self, rows, like=None))
        return take_in(self, values)

    def convert(self, value: object) -> Quaternion:
        """Take in a quaternion over another field. A float gives its exact binary value."""
        if isinstance(value, str) or ring_of(value) == self.field:
            return self(value)
        if not isinstance(value, Quaternion):
            parts = packing.components(self, value)
        elif _same_squares(self, value.ring) or _same_squares(value.ring, self):
            parts = parts_of(value)
        else:
            raise CoercionError(f"cannot convert from {value.ring} to {self}: a or b differs")
        return self(*(c if isinstance(c, str) else self.field.convert(c) for c in parts))

    def coordinates(self, x: Quaternion) -> tuple[Scalar, ...]:
        """The four scalars that multiply 1, i, j and k."""
        return parts_of(self(x))

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> Quaternion:
        w, x, y, z = map(self.field, coordinates)
        return self._element(self, (w, x, y, z))

    def basis(self) -> tuple[Quaternion, ...]:
        return self._basis

    def symbols(self) -> Mapping[str, Quaternion]:
        return {**super().symbols(), **dict(zip("ijk", self.gens(), strict=True))}

    def conjugate(self, x: Quaternion) -> Quaternion:
        return self(x).conjugate()

    def is_central(self, x: Quaternion) -> bool:
        return x.is_central()

    def size(self, x: Quaternion) -> float:
        if self.squares is None and type(self.field) is Floats:  # The usual case, without calls.
            return math.log2(length) if (length := math.hypot(*parts_of(x))) else -math.inf
        return super().size(x) if self.exact else self.field.size(abs(x))

    def unrounded(self) -> "QuaternionAlgebra | None":
        if not isinstance(self.field, RealField):
            return None
        field = GMPRationals()
        return QuaternionAlgebra(field, field.convert(self.a), field.convert(self.b))

    def classes(self, nodes: Sequence[Quaternion]) -> Iterable[Sequence[int]]:
        if not self.exact:
            hypot, (_, i, j, k) = self.field.hypot, self.lengths
            with self.field.context():
                points = [(w, hypot(x * i, y * j, z * k)) for w, x, y, z in map(parts_of, nodes)]
                return nearby_points(points, self.field.tolerance)
        groups: dict[tuple[Scalar, Scalar], list[int]] = {}
        for position, x in enumerate(nodes):
            groups.setdefault((x.real, x.norm()), []).append(position)
        return groups.values()

    def pure_root(self, d: Quaternion) -> Quaternion | None:
        point = self.field.pure_root(self.a, self.b, d.real)
        return None if point is None else self(0, *point)

    def is_split_by(self, p: Sequence[Quaternion]) -> bool:
        from skewinterp.rings.quaternions.splitting import Splitting

        return Splitting(self, p).exists()

    def zero_divisor(self, p: Sequence[Quaternion]) -> Sequence[Quaternion]:
        from skewinterp.rings.quaternions.splitting import Splitting

        return Splitting(self, p).zero_divisor()

    def zero_classes(self, f: Sequence[Quaternion]) -> list[Quaternion]:
        from skewinterp.rings.roots.classes import ZeroFinder

        found = ZeroFinder(self, f, "left", protocols.stated_precision(self.field) or 53).classes()
        points = {c: [c.real, c.radius / exact_value(self.lengths[1])] for c in found}
        return [nearest_element(self, points[c]) for c in found for _ in range(c.factors)]

    def like(self, model: Foreign, elements: list[Quaternion]) -> Foreign:
        if isinstance(self.field, Floats) and packing.is_array(model):
            return packing.as_column(packing.coordinate_rows(self, elements), like=model)
        return elements

    def over_constants(
        self,
        twist: Twist[Quaternion] | None,
        derivation: Callable[[Quaternion], Quaternion] | None,
    ) -> Tower[Quaternion] | None:
        """Over a number field, even a map that moves the centre is linear over ℚ."""
        centre = cast(FiniteDimensional[Scalar], self.field)
        if has(centre, FiniteDimensional) and isinstance(centre.field, RationalField):
            return Tower(self, centre)
        return None

    def shortcuts(self, twist: Twist[Quaternion] | None) -> Shortcuts[Quaternion]:
        if twist is None and isinstance(self.field, Floats | BigFloats):
            from skewinterp.rings.quaternions import float_shortcuts

            if isinstance(self.field, Floats):
                return float_shortcuts.FloatShortcuts(self)
            return float_shortcuts.RoundedShortcuts(self)
        if twist is None and isinstance(self.field, RationalField):
            return RationalShortcuts(self, self.field)
        return Shortcuts()
