"""Every shortcut over finite fields, in every representation, against the generic code."""

import random
import subprocess
import sys

import pytest
from support import GF4, GF256, ROOT, finite_field

from skewinterp import (
    PolynomialRing,
    gcd,
    inner_derivation,
    interpolate,
    lcm,
    minimal_polynomial,
    power_mod,
    rank,
    tuning,
    xgcd,
)
from skewinterp.rings.finite.rows import Digits, Rows, VectorTable
from skewinterp.rings.shortcuts import Condition, Shortcuts

RULES = {
    "GF(4)": (GF4, 0),
    "GF(2^8)": (GF256, 0),
    "GF(2^8), 3": (GF256, 3),
    "AES, 2": (finite_field(2, 1, 1, 0, 1, 1, 0, 0, 0, 1), 2),
    "GF(2^20), 15": (finite_field(2, 1, 0, 0, 1, *[0] * 16, 1), 15),
    "GF(2^64), 32": (finite_field(2, 1, 1, 0, 1, 1, *[0] * 59, 1), 32),
    "GF(27), 2": (finite_field(3, 1, 2, 0, 1), 2),
    "GF(27), 1, δ": (finite_field(3, 1, 2, 0, 1), 1, 5),
    "GF(2^8), 2, δ": (GF256, 2, 7),
    "GF(27)": (finite_field(3, 1, 2, 0, 1), 0),
    "the largest digits": (finite_field(11863279, 1, 0, 1), 1),
    "long digits": (finite_field(2**89 - 1, 1, 0, 1), 1),
    "the largest word": (finite_field(2**31 - 1, 0, 1), 0),
    "GF(2^61 - 1)": (finite_field(2**61 - 1, 0, 1), 0),
    "GF(2^89 - 1)": (finite_field(2**89 - 1, 0, 1), 0),
}


@pytest.fixture(params=RULES)
def rings(request):
    K, power, *inner = RULES[request.param]
    maps = K.frobenius(power), *map(inner_derivation, inner)
    fast, plain = (PolynomialRing(K, *maps) for _ in range(2))
    plain.core.shortcuts = Shortcuts()
    return fast, plain


def numbers(S, *counts):
    draw = random.Random(0)
    return [[draw.randrange(1, S.base.order) for _ in range(n)] for n in counts]


def test_arithmetic_and_euclid(rings, side):
    def results(S):
        f, g, h = map(S, numbers(S, 12, 10, 3))
        a, b = h * f * h, h * g * h
        pairs = (a, b), (b, a), (f, f), (h * f * h, h)
        divisions = [(f * g + h).divmod(d, side=side) for d in (f, h, S(1))]
        euclid = [job(*pair, side=side) for job in (gcd, xgcd) for pair in pairs]
        return a, b, divisions, euclid, lcm(f, g, side=side), lcm(a, h, side=side)

    fast, plain = map(results, rings)
    assert fast == plain


def test_each_way_to_multiply(rings):
    plain = PolynomialRing(rings[1].base, rings[1].twist)
    plain.core.shortcuts = Shortcuts()
    K, (f, g) = plain.base, map(plain, numbers(plain, 20, 7))
    power = K.frobenius_power(plain.twist)
    for a, b in (f, g), (g, f):
        rows, expected = Rows(K, power, "right"), list((a * b).coefficients)
        u, v = a.coefficients, b.coefficients
        assert rows.product(u, v) == expected
        assert not power or K.shortcuts(plain.twist)._flint_product(u, v) == expected
        if isinstance(rows.vectors, Digits):
            assert rows.vectors.product(u, v, power, rows.order) == expected


def test_the_largest_digits_do_not_overflow(side):
    """All digits are p - 1, in the largest field whose digits are floats."""
    K = RULES["the largest digits"][0]
    S = PolynomialRing(K, twist=K.frobenius())
    f, b = S([K.order - 1] * 300), K(12345678901)
    assert (f * f).operator_evaluate(b) == f.operator_evaluate(f.operator_evaluate(b))
    assert (f * f + 1).divmod(f, side=side) == (f, 1)


def test_central_multiples_and_modular_powers(rings, side):
    def result(S):
        f, g = map(S, numbers(S, 2, 4))
        return power_mod(f, 21, g, side=side)

    assert result(rings[0]) == result(rings[1])
    if (S := rings[0]).is_twisted:
        g = S.random_element(3, seed=0)
        change = S.core.change
        plain = change.plain.core.shortcuts.central_multiple(change.to_plain(g).coefficients)
        central = change.from_plain(change.plain(plain))
        assert central * g == g * central != 0
        assert not central.divmod(g, side=side)[1]


def test_values_and_interpolation(rings, side):
    def results(S):
        f, nodes = numbers(S, 25, 20)
        nodes += [0, nodes[3]]
        values = S(f).evaluate_many(nodes, side=side)
        s = interpolate(S, **{side: zip(nodes, values, strict=True)})
        short = S(f[:2]).evaluate_many(nodes, side=side)
        minimal = minimal_polynomial(S, nodes, side=side), rank(S, nodes, side=side)
        return values, short, s.polynomial, s.newton_form.steps, minimal

    fast, plain = map(results, rings)
    assert fast == plain


def test_a_newton_form_with_steps_on_both_sides():
    K = finite_field(251, 1, 0, 1)
    S = PolynomialRing(K, twist=K.frobenius())
    left, right = ([(a, 1 + a // 2) for a in range(n, n + 9)] for n in (1, 20))
    s = interpolate(S, left, right)
    assert s.newton_form.polynomial == s.polynomial == S(str(s.newton_form))


def test_a_table_is_peeled_in_any_order():
    S = PolynomialRing(GF256, twist=GF256.frobenius())
    given = {1: 7, 2: 9, 4: 0, 0: 3}
    table = VectorTable(GF256, 1, [Condition("left", *GF256.elements(c)) for c in given.items()])
    for position in 2, 0, 3, 1:
        table.peel(position, None)
    assert S(table.expand()) == interpolate(S, left=given).polynomial


@pytest.mark.parametrize("name", ["GF(27)", "GF(2^61 - 1)", "GF(2^89 - 1)"])
def test_the_subproduct_tree_at_any_number_of_nodes(name, monkeypatch):
    monkeypatch.setattr(tuning, "SUBPRODUCT_NODES", 3)
    monkeypatch.setattr(tuning, "SUBPRODUCT_NODES_WORD_PRIME", 3)
    monkeypatch.setattr(tuning, "SUBPRODUCT_HORNER_LEVELS", 1)
    S, T = (PolynomialRing(RULES[name][0]) for _ in range(2))
    T.core.shortcuts = Shortcuts()
    for count in 11, 16, 17, 23:
        nodes, f = range(count), S.random_element(6, seed=count)
        values = f.evaluate_many(nodes, side="left")
        assert values == T(f.coefficients).evaluate_many(nodes, side="left")
        data = list(zip(nodes, *numbers(S, count), strict=True))
        fast, plain = interpolate(S, data), interpolate(T, data)
        assert fast.polynomial == plain.polynomial == fast.newton_form.polynomial
        assert fast.newton_form.steps == plain.newton_form.steps


def test_twisted_values_at_hundreds_of_nodes(side):
    K = finite_field(251, 1, 0, 1)
    S = PolynomialRing(K, twist=K.frobenius())
    f, nodes = S.random_element(400, seed=1), range(500)
    values = f.evaluate_many(nodes, side=side)
    assert values[::99] == [f.divmod(S.gen() - K(a), side=side)[1] for a in nodes[::99]]


def test_polynomials_of_flint_may_be_left_to_the_garbage_collector():
    """The traceback of an interrupt leaves them in a cycle, where they crashed the interpreter."""
    code = """
import gc
from skewinterp.rings.finite.field import FiniteField, Modulus
from skewinterp.rings.finite.shortcuts import Polynomials
def abandon():
    K = FiniteField(Modulus(3, (1, 2, 0, 1)))
    ring, f = Polynomials(K), K.elements(range(27))
    cycle = [[ring.pack(f) * ring.pack(f) for _ in range(9)]]
    cycle.append(cycle)
    return cycle
for _ in range(30):
    abandon()
    gc.collect()
until_exit = abandon()
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
