"""A ring's own elements, with coordinates over a smaller field."""

from collections.abc import Mapping, Sequence

from skewinterp.rings.protocols import E, Field, FiniteDimensional, Scalar, SkewField


class Restriction(FiniteDimensional[E]):
    """`ring` over a `field` in its centre. A subclass writes `coordinates` for the `basis`."""

    def __init__(self, ring: SkewField[E], field: Field[Scalar], basis: Sequence[E]) -> None:
        self._ring, self._basis = ring, tuple(basis)
        self.field, self.dimension = field, len(basis)

    def __repr__(self) -> str:
        return f"{self._ring} over {self.field}"

    def __call__(self, value: object, /) -> E:
        return self._ring(value)

    def symbols(self) -> Mapping[str, E]:
        return self._ring.symbols()

    def scalar(self, value: object) -> E:
        return self._ring(self.field(value))

    def basis(self) -> tuple[E, ...]:
        return self._basis

    def from_coordinates(self, coordinates: Sequence[Scalar]) -> E:
        terms = zip(coordinates, self._basis, strict=True)
        return sum((self._ring(c) * e for c, e in terms), self._ring.zero)


class Tower(Restriction[E]):
    """An algebra whose ground field has coordinates in turn, over the field at the bottom."""

    def __init__(self, algebra: FiniteDimensional[E], centre: FiniteDimensional[Scalar]) -> None:
        basis = [algebra.scalar(c) * e for e in algebra.basis() for c in centre.basis()]
        super().__init__(algebra, centre.field, basis)
        self._algebra, self._centre = algebra, centre

    def coordinates(self, x: E) -> tuple[Scalar, ...]:
        return tuple(c for s in self._algebra.coordinates(x) for c in self._centre.coordinates(s))
