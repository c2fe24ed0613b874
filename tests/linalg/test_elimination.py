import random

import pytest

from skewinterp import Complexes, Floats, GMPRationals, NumberField, RationalFunctions, linalg

T, N = RationalFunctions(GMPRationals(), "t"), NumberField("a^3 - 2")


@pytest.mark.parametrize(
    ("field", "x"),
    [(T, T.gen()), (N, N.gen()), (C := Complexes(GMPRationals()), C("i"))],
    ids=["Q(t)", "number field", "Q(i)"],
)
def test_systems_over_any_exact_field(field, x):
    draw = random.Random(0)

    def vector():
        return [field(draw.randint(-3, 3)) * x + field(draw.randint(-3, 3)) for _ in range(5)]

    def combination(weights):
        pairs = list(zip(weights, columns, strict=True))
        return [sum((w * c[n] for w, c in pairs), field(0)) for n in range(5)]

    columns = [vector() for _ in range(4)]
    columns.insert(2, [a * x - b for a, b in zip(*columns[:2], strict=True)])
    given = [linalg.Vector(column, [0.0] * 5) for column in columns]
    target = combination(vector())
    found, (kernel,) = linalg.solve(field, given, linalg.Vector(target, [0.0] * 5))
    assert combination(found) == target
    assert kernel == [x, field(-1), field(-1), field(0), field(0)]
    assert linalg.solve(field, given, linalg.Vector(vector(), [0.0] * 5))[0] is None


def test_complex_floats_pivot_by_size():
    C = Complexes(Floats())
    x, y = linalg.solve_square(C, [[C(1e-20), C("i")], [C(1), C(1)]], [C("i"), C(2)])
    assert abs(x - 1) + abs(y - 1) < 1e-15


@pytest.mark.parametrize("bits", [24, 27, 30])
def test_nearly_parallel_columns_do_not_raise_the_rank(bits):
    u, v = [0.3, 0.7, -0.9, 0.1], [0.6, -0.2, 0.5, 0.8]
    *columns, target = (
        linalg.Vector([s * x + t * y for x, y in zip(u, v, strict=True)], [0.0] * 4)
        for s, t in [(1, 0), (1, 2.0**-bits), (0, 1), (1, 1), (2, -1)]
    )
    found, kernel = linalg.solve(Floats(), columns, target)

    def combination(weights):
        pairs = list(zip(weights, columns, strict=True))
        return [sum(w * c.entries[n] for w, c in pairs) for n in range(4)]

    assert combination(found) == pytest.approx(target.entries, abs=1e-14)
    assert [combination(x) for x in kernel] == [pytest.approx([0] * 4, abs=1e-14)] * 2
    assert linalg.solve(Floats(), columns, linalg.Vector([1.0] * 4, [0.0] * 4))[0] is None
