"""Named rings, factors and approximate zeros on the command line."""

import json
import math

import pytest

from skewinterp import load, named_ring


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("GF(2^8)[x; frobenius]", "left,2,7\nright,0,1\nright,5,5"),
        ("QQ(t)[D; d/dt]", "right,1/t,t\nright,t,1"),
        ("QQ[a]/(a^2 - 5)[x; a -> -a]", "left,a,1\nright,2,a"),
        ("H(QQ[a]/(a^2 - 5))", "left,a*i,1\nright,j,a"),
        ("CC[z; conjugation]", "left,i,1\nright,2,i"),
        ("QQ", "left,1,1/2\nleft,2,3"),
    ],
)
def test_problems_in_a_named_ring(run, tmp_path, name, rows):
    (tmp_path / "p.csv").write_text(f"side,node,value\n{rows}\n")
    assert run("interpolate", "p.csv", "--ring", name, "-o", "s.json") == (0, "", "")
    assert load("s.json").ring == named_ring(name)
    assert run("verify", "s.json", "p.csv")[0] == 0
    side, node, value = rows.split("\n")[0].split(",")
    found = run("evaluate", "s.json", node, "--side", side)[1].split(" = ")[1]
    base = named_ring(name).base
    assert base.negligible(base(found) - base(value), 0)


def test_the_parts_of_a_ring_have_options_too(run):
    parts = "--ring", "QQ(t)", "--derivation", "d/dt", "--variable", "D"
    assert run("evaluate", "-D^2", "-t", "--side", "right", *parts)[1] == "f(-t) = -t^2 + 1\n"
    assert "p1 = x - i" in run("factor", "x - i", "--variable", "x")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--ring", "GF(6)"], "--ring"),
        (["--ring", "GF(7)", "--backend", "float"], "cannot be changed"),
        (["--variable", "i"], "is taken"),
        (["--ring", "QQ(t)[z; d/dt]"], "factoring"),
    ],
)
def test_bad_rings(run, arguments, message):
    code, out, err = run("factor", "z + 1", *arguments)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [("gmp", "2j*(z^4 - 1)", 4), ("GF(2^4)[z; frobenius]", "3*(z^4 + 1)*z", 5)],
)
def test_factors_multiply_back(run, name, text, count):
    ring, out = named_ring(name), run("factor", text, "--ring", name)[1]
    pieces = [ring(line.split(" = ")[1]) for line in out.splitlines()[2:]]
    assert (math.prod(pieces, start=ring.one), len(pieces)) == (ring(text), count + 1)
    document = json.loads(run("factor", text, "--ring", name, "--format", "json")[1])
    assert len(document["factors"]) == count


def test_zeros_outside_the_ring_are_approximated(run):
    out = run("zeros", "(z^2 - 2)(z - i)", "--side", "right")[1]
    assert "\nzero = i\n" in out
    assert "\napproximate zero = 1.414213562373095048" in out
    assert "approximate" not in run("zeros", "z^2 - 4", "--side", "right")[1]


def test_zeros_over_a_finite_field(run):
    out = run("zeros", "z^2 + 1", "--side", "right", "--ring", "GF(4)[z; frobenius]")[1]
    assert "class = z^2 + 1" in out
