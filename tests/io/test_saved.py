import json
import math
import os
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqrt5 import Sqrt5
from support import EXACT, FLOAT, GF9, RINGS, ROOT

from skewinterp import (
    BigFloats,
    FiniteField,
    Fit,
    Floats,
    FractionField,
    InputError,
    Matrix,
    NewtonForm,
    PolynomialRing,
    Problem,
    QuaternionAlgebra,
    Rationals,
    SkewInterpError,
    fit,
    inner_automorphism,
    inner_derivation,
    interpolate,
    load,
    save,
)
from skewinterp.algorithms.interpolation.interpolate import newton_form
from skewinterp.io import dumps, loads, named_ring
from skewinterp.rings.finite.field import Modulus

STORED = ROOT / "tests" / "io" / "format_1"
H = EXACT.base
FROBENIUS = PolynomialRing(GF9, GF9.frobenius(), inner_derivation(GF9(3)))
INNER = PolynomialRing(
    H, inner_automorphism(H("1 + i")), lambda x: H("j") * x - H("1+i") * x / H("1+i") * H("j")
)
BIG = PolynomialRing(QuaternionAlgebra(BigFloats(precision=80, tolerance="1e-9"), -2, "-1/4"))
ALL = [
    *RINGS.values(),
    *(FROBENIUS, INNER, BIG),
    PolynomialRing(QuaternionAlgebra(Rationals(), -1, "3/4")),
    PolynomialRing(QuaternionAlgebra(Floats(tolerance=1e-7))),
]


@pytest.mark.parametrize("ring", ALL)
def test_round_trips(ring, tmp_path):
    a, b = ring.base.basis()[1], ring.base.basis()[-1] / ring.base(7)
    s = interpolate(ring, {a: b, 2: a}, {a: b})
    for value in s, s.problem, s.polynomial, ring.zero, interpolate(ring):
        save(value, tmp_path / "saved.json")
        assert load(tmp_path / "saved.json") == value


@pytest.mark.parametrize("name", ["rational", "gmp"])
def test_numbers_of_20000_digits(name):
    s = interpolate(RINGS[name], {"i": 10**20_000 + 1, Fraction(1, 7**24_000): "k"})
    assert loads(dumps(s)) == s


def test_floats_of_20000_digits():
    f = PolynomialRing(QuaternionAlgebra(BigFloats(precision=67_000)))("z/3 + k/7")
    assert loads(dumps(f)) == f


def test_what_could_not_be_loaded_is_not_saved():
    with pytest.raises(InputError, match="exponent of a number exceeds"):
        dumps(RINGS["mpfr"]("1e100000") ** 2)


def test_prescribed_shifts_survive():
    s = interpolate(EXACT, {"i": 0}, {"j": 0}, shifts={("i", "j"): "i + j"})
    back = loads(dumps(s))
    assert loads(dumps(s.problem)) == s.problem
    assert (s.polynomial in back, 0 in back, back.homogeneous) == (True, False, s.homogeneous)


def test_files_of_format_1():
    s = load(STORED / "solutions.json")
    assert (s.ring, s.size, s.polynomial) == (EXACT, 2, EXACT("(1/2 + k/2)*z + i/2 + j/2"))
    assert s.basis == (EXACT("(z - i)(i + j)"), EXACT("(z - i)(1 - k)"))
    assert (s.left_minimal, s.right_minimal) == (EXACT("z - i"), EXACT("z - j"))
    problem = Problem(FLOAT, {"i": 0.1}, {"j": 0.1}, shifts={("i", "j"): "i + j"})
    assert load(STORED / "problem.json") == problem
    for name, ring in ("finite", FROBENIUS), ("inner", INNER), ("mpfr", BIG):
        assert load(STORED / f"{name}.json") == ring([2, ring.base.basis()[1]])


def fractions():
    F = FractionField(named_ring("QQ(t)[D; d/dt]"))
    return PolynomialRing(F, inner_automorphism(F("D")), variable="y")("1/(D - t)*y + t")


def with_primitive_element():
    return PolynomialRing(FiniteField(Modulus(7, (0, 1)), 5))("z + 3")


def samples():
    return {"left": [(0, 1), (1, "i"), (2, "i")], "right": [("j", "1/3")]}


KINDS = {
    "differential": lambda: named_ring("QQ(t)[D; t*d/dt]")("D^2 - (4/t)*D + 6/(t^2 + 1)"),
    "recurrence": lambda: named_ring("GF(7)(n)[S; shift(2)]")("n*S - 1/(n + 3)"),
    "scaling": lambda: named_ring("QQ(t)[z; scaling(1/2); inner_derivation(t)]")("z*t"),
    "number_field": lambda: named_ring("QQ[a]/(a^2 - 5)[z; a -> -a]")("z*a + 1/2"),
    "complex": lambda: named_ring("CC(70)[z; conjugation]")("z*(1/3 + i)"),
    "field": lambda: named_ring("QQ[x]")("x^2 - 2/3"),
    "quaternions": lambda: named_ring("H(QQ[a]/(a^2 - 5), -1, a - 3)")("(1 + a)*i*z + k"),
    "fractions": fractions,
    "primitive_element": with_primitive_element,
    "newton_form": lambda: newton_form(EXACT, **samples()),
    "fit": lambda: fit(EXACT, **samples(), degree=1, weights=[1, "1/2", 0, 3]),
}


def facts(value):
    if isinstance(value, Fit):
        return value.problem, value.weights, value.degree, value.polynomial
    return value.polynomial if isinstance(value, NewtonForm) else value


@pytest.mark.parametrize("name", KINDS)
def test_files_of_every_kind(name):
    value = KINDS[name]()
    assert facts(load(STORED / f"{name}.json")) == facts(loads(dumps(value))) == facts(value)


@pytest.mark.parametrize("name", ["QQ(t)[D; d/dt]", "QQ(i)[z; conjugation]", "RR", "H(QQ(t))"])
def test_problems_solutions_and_forms_over_other_rings(name):
    ring = named_ring(name)
    x = [*ring.base.symbols().values(), ring.base(5)][0]
    right = {x: 1 / x, 2: x, x + 4: 0}
    s = interpolate(ring, right=right)
    for value in s, s.problem, newton_form(ring, right=right):
        assert loads(dumps(value)) == value


def test_a_long_form_keeps_its_scale():
    nodes = [50 * math.cos(math.pi * (k + 0.5) / 250) for k in range(250)]
    form = newton_form(FLOAT, left=[(x, (-1) ** k) for k, x in enumerate(nodes)])
    back = loads(dumps(form))
    assert form.scale != 1
    assert (back, back.evaluate(1, side="left")) == (form, form.evaluate(1, side="left"))


def test_the_primitive_element_is_kept():
    assert loads(dumps(with_primitive_element())).ring.base.primitive_element() == 5


def test_a_map_of_ones_own_must_be_given():
    T = named_ring("QQ(t)").base
    f = PolynomialRing(T, derivation=lambda x: x.derivative())("z*t")
    assert loads(dumps(f), f.ring) == f
    with pytest.raises(InputError, match="pass that ring"):
        loads(dumps(f))


def test_a_later_format_is_refused():
    with pytest.raises(InputError, match="format 2, and this version reads 1; upgrade"):
        loads('{"format": 2, "ring": {"backend": "unheard of"}}')


def test_loading_into_another_ring():
    assert loads(dumps(EXACT("z/4 + k")), FLOAT) == FLOAT("z/4 + k")
    with pytest.raises(InputError, match="differs"):
        loads(dumps(INNER.gen()), EXACT)


def test_a_backend_of_ones_own_must_be_given():
    f = PolynomialRing(QuaternionAlgebra(Sqrt5()))("(1 - sqrt5/2)*i*z")
    assert loads(dumps(f), f.ring) == f
    with pytest.raises(InputError, match="pass that ring"):
        loads(dumps(f))


def places(tree):
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


@settings(max_examples=300)
@given(st.sampled_from(sorted(STORED.iterdir())), st.data())
def test_damaged_files_give_our_own_errors(path, data):
    document = json.loads(path.read_text())
    parent, key = data.draw(st.sampled_from(list(places(document))))
    parent[key] = data.draw(st.sampled_from([None, True, 0, -1, 4, "", "x", "1/0", [], {}, [[]]]))
    try:
        value = loads(json.dumps(document))
    except SkewInterpError:
        return
    assert facts(loads(dumps(value))) == facts(value)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "f.json"
    save(EXACT("z"), path)

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="f.json"):
        save(EXACT("z^2"), path)
    assert (list(tmp_path.iterdir()), load(path)) == ([path], EXACT("z"))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("gmp", [["i/3", 1, 0], ["j", "k", 2]]),
        ("mpfr", [["i/3"], ["j"]]),
        ("GF(2^8)[x; frobenius]", [[3, 200]]),
        ("QQ(z)[D; d/dz]", [["1/z", "z^2"]]),
        ("QQ", []),
    ],
)
def test_matrices(name, rows):
    ring = named_ring(name)
    constant = Matrix(ring.base, rows, None if rows else 3)
    for A in constant, constant.convert(ring) * ring.gen():
        B = loads(dumps(A))
        assert (B, B.ring, B.shape) == (A, A.ring, A.shape)
