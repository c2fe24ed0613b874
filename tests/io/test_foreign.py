"""Values of other libraries, made by the real packages."""

from collections import namedtuple
from dataclasses import make_dataclass
from fractions import Fraction

import galois
import mpmath
import numpy as np
import pandas as pd
import polars as pl
import pyquaternion
import pytest
import quaternion
import quaternionic
import sympy
from support import EXACT, FLOAT, GF9, RINGS

from skewinterp import CoercionError, Floats, InputError, Problem, QuaternionAlgebra, rank
from skewinterp.rings.quaternions.packing import coordinate_rows

LAST = {"x": 2, "y": 3, "z": 4, "w": 1}
SINGLES = {
    "dict": LAST,
    "named tuple": namedtuple("Quaternion", LAST)(**LAST),
    "dataclass": make_dataclass("Orientation", LAST)(**LAST),
    "row of pandas": pd.Series(LAST),
    "row without labels": pd.Series([1, 2, 3, 4], index=[3, 0, 1, 2]),
    "row of polars": pl.DataFrame(LAST).row(0, named=True),
    "series of polars": pl.Series([1, 2, 3, 4]),
    "record": pd.DataFrame([LAST]).to_records(index=False)[0],
    "prefixed": {"Q_i": 2, "Q_re": 1, "Q_k": 4, "Q_j": 3},
    "pyquaternion": pyquaternion.Quaternion(1, 2, 3, 4),
    "numpy-quaternion": quaternion.quaternion(1, 2, 3, 4),
    "quaternionic": quaternionic.array([1, 2, 3, 4]),
    "sympy": sympy.Quaternion(1, 2, 3, 4),
    "mpmath": [mpmath.mpf(n) for n in (1, 2, 3, 4)],
}


@pytest.mark.parametrize("value", SINGLES.values(), ids=list(SINGLES))
def test_one_quaternion(H, value):
    assert H(value) == H.convert(value) == H(1, 2, 3, 4)


@pytest.mark.parametrize("name", ["pyquaternion", "numpy-quaternion", "quaternionic", "sympy"])
def test_arithmetic_with_other_quaternions(R, H, name):
    x, y = H("j"), H(1, 2, 3, 4)
    assert (x * SINGLES[name], x - SINGLES[name]) == (x * y, x - y)
    with pytest.raises(CoercionError, match="i² = j² = -1"):
        QuaternionAlgebra(H.field, -1, -2)(SINGLES[name])


def labelled(rows):
    return {f"q{c}": rows[:, "wxyz".index(c)] for c in "xyzw"}


TABLES = {
    "pandas": lambda rows: pd.DataFrame(labelled(rows)),
    "pandas without labels": pd.DataFrame,
    "pandas, reordered": lambda rows: pd.DataFrame(np.roll(rows, -1, axis=1))[[3, 0, 1, 2]],
    "pandas, nullable": lambda rows: pd.DataFrame(labelled(rows)).astype("Float64"),
    "pandas of objects": lambda rows: pd.Series(list(map(tuple, rows))),
    "polars": lambda rows: pl.DataFrame(labelled(rows)),
    "polars without labels": lambda rows: pl.DataFrame(rows, orient="row"),
    "polars of structs": lambda rows: pl.DataFrame(labelled(rows)).to_struct(),
    "structured": lambda rows: pd.DataFrame(labelled(rows)).to_records(index=False),
    "masked nowhere": np.ma.masked_array,
    "matrix": lambda rows: rows.view(np.matrix),
    "single precision": lambda rows: np.asfortranarray(rows, np.float32),
    "numpy-quaternion": quaternion.as_quat_array,
    "quaternionic": quaternionic.array,
}


@pytest.mark.parametrize("make", TABLES.values(), ids=list(TABLES))
@pytest.mark.parametrize("count", [1, 4, 60])
def test_many_quaternions(make, count):
    """At 60 nodes, the polynomial is evaluated by the kernel."""
    rows = np.random.default_rng(count).integers(-2, 3, size=(count, 4)) / 4
    H, table = FLOAT.base, make(rows)
    wanted = [H(*row) for row in rows.tolist()]
    assert H.elements(table) == wanted
    assert FLOAT(table) == FLOAT(wanted)
    assert EXACT.base.elements(make(4 * rows)) == [EXACT.base.convert(4 * x) for x in wanted]
    assert (coordinate_rows(H, table) == rows).all()
    f = FLOAT("z^400 + i*z + k")
    values = H.elements(f.evaluate_many(table, side="left"))
    assert values == f.evaluate_many(wanted, side="left")


def test_frames_reach_every_function():
    frame = pd.DataFrame({"x": [1, 0], "y": [0, 1], "z": [0, 0], "w": [5, 6]})
    nodes = [EXACT.base("5 + i"), EXACT.base("6 + j")]
    assert rank(EXACT, frame, side="left") == 2
    assert EXACT(frame.iloc[0]) == EXACT(quaternionic.array([5, 1, 0, 0])) == EXACT(nodes[0])
    with pytest.raises(CoercionError, match="transpose"):
        EXACT(pd.DataFrame(np.eye(4), index=[*"xyzw"]))
    wanted = Problem(EXACT, zip(nodes, [7, 8], strict=True))
    assert Problem(EXACT, frame.add_prefix("node_").assign(value=[7, 8])) == wanted
    assert Problem(EXACT, pl.DataFrame({"value": [7, 8], "node": ["5 + i", "6 + j"]})) == wanted


def test_other_rings_share_the_way_in():
    assert GF9.elements(pd.DataFrame({0: [7, 8]})) == GF9.elements(pl.Series([7, 8])) == [7, 8]
    for values in pd.DataFrame([[7, 8], [5, 6]]), np.ma.masked_equal([7, 8], 8):
        with pytest.raises(CoercionError):
            GF9.elements(values)


def test_residues_of_galois_are_no_real_numbers():
    for count in 2, 60:
        with pytest.raises(CoercionError, match="real number"):
            FLOAT("z^400").evaluate_many(galois.GF2.Ones((count, 4)), side="left")


def spoiled(count, value):
    rows = np.ones((count, 4))
    rows[-1, 2] = value
    return rows


@pytest.mark.parametrize("count", [2, 60])
@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda n: np.ma.masked_equal(spoiled(n, 7), 7), CoercionError, "entry {} .* masked"),
        (lambda n: spoiled(n, np.inf), InputError, "row {}.* not finite"),
        (lambda n: pl.DataFrame(spoiled(n, np.nan)).fill_nan(None), CoercionError, "row {}.*None"),
        (lambda n: pd.DataFrame(spoiled(n, 1), columns=[*"txyz"]), CoercionError, "t, x, y, z"),
        (lambda n: pd.DataFrame(np.ones((n, 5)), columns=[*"twxyz"]), CoercionError, "four"),
        (lambda n: pd.DataFrame(spoiled(n, 1), columns=[*"wxxz"]), CoercionError, "one label"),
        (lambda n: np.ones((n, 3)), InputError, "four components"),
        (lambda n: quaternionic.array(np.ones((n, 4, 4))), CoercionError, "one quaternion"),
        (lambda n: np.zeros(n, "datetime64[ns]"), CoercionError, "datetime64"),
        (lambda n: np.zeros(n, "timedelta64[ns]"), CoercionError, "timedelta64"),
    ],
)
def test_one_refusal_at_every_size(count, make, error, message):
    f = FLOAT("z^400")
    for job in (
        FLOAT.base.elements,
        lambda nodes: coordinate_rows(FLOAT.base, nodes),
        lambda nodes: f.evaluate_many(nodes, side="left"),
    ):
        with pytest.raises(error, match=message.format(count - 1)):
            job(make(count))


@pytest.mark.parametrize("make", [quaternion.as_quat_array, quaternionic.array])
def test_arrays_of_hamiltons_quaternions_stay_out_of_other_algebras(make):
    with pytest.raises(CoercionError, match="i² = j² = -1"):
        coordinate_rows(QuaternionAlgebra(Floats(), -1, -2), make(np.eye(4)))


@pytest.mark.parametrize("count", [2, 60])
def test_quaternionic_arrays_come_back_as_such(count):
    values = FLOAT("j*z^400").evaluate_many(quaternionic.array(np.eye(4)[[1] * count]), side="left")
    assert (type(values), values.ndarray.tolist()) == (quaternionic.array, [[0, 0, 1, 0]] * count)


def test_numbers_of_mpmath_and_sympy_keep_all_their_bits():
    H = RINGS["mpfr"].base
    with mpmath.workprec(256):
        third, complex_one = -mpmath.mpf(1) / 3, mpmath.mpc(0.5, 2**70 + 1)
    assert H(third) == H(sympy.Float(third, precision=256)) == H("-1/3")
    assert H(complex_one) == H(sympy.S.Half + (2**70 + 1) * sympy.I) == H("1/2", 2**70 + 1)
    assert EXACT.base.convert(mpmath.mpf(0.1)) == Fraction(0.1)
    assert H(sympy.sqrt(2)) == H.field.sqrt(H.field(2))


@pytest.mark.parametrize(
    ("value", "error"),
    [
        (type("Quaternion", (), {})(), CoercionError),
        (mpmath.pi, CoercionError),
        (sympy.Symbol("x"), CoercionError),
        (np.ma.masked, CoercionError),
        ({0: 1, 3: 4, 1: 2, 2: 3}, CoercionError),
        ({"q4": 1, "q1": 2, "q2": 3, "q3": 4}, CoercionError),
        (pd.NA, CoercionError),
        (pd.DataFrame(np.eye(4)), CoercionError),
        (namedtuple("Pose", "t roll pitch yaw")(1, 2, 3, 4), CoercionError),
        (mpmath.inf, InputError),
        (mpmath.nan, InputError),
        (mpmath.mpf("1e1000000000000"), InputError),
    ],
)
def test_what_is_not_understood_is_refused(H, value, error):
    with pytest.raises(error):
        H(value)
