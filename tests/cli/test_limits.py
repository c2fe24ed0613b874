"""What the command line refuses, and what it lets begin. No large job is run."""

import json
import math
import random

import pytest
from support import EXACT, random_conditions

from skewinterp import limits

FLOAT = "--backend float"


def table(rows):
    return "side,node,value\n" + "".join(f"{side},{a},1\n" for side, a in rows)


@pytest.fixture
def accepts(run, monkeypatch):
    def begin(*_, **__):
        raise KeyboardInterrupt

    for name in "interpolate", "newton_form", "fit", "factor", "zeros", "Polynomial.evaluate_many":
        monkeypatch.setattr(f"skewinterp.{name}", begin)

    def accepts(command, rows=()):
        code, _, err = run(*command.split(), stdin=table(rows))
        assert code == 130 or (code == 2 and "limit of" in err and "--force" in err), err
        return code == 130

    return accepts


def exact(n):
    return [("left", a) for a, _ in random_conditions(EXACT.base, n)]


def circle(n):
    return [("left", f"{math.cos(3 * k / n)} + {math.sin(3 * k / n)}i") for k in range(n)]


def pairs(n):
    return [(side, f"{k % 10} + {k // 10 + 1}i") for k in range(n) for side in ("left", "right")]


def long_nodes(n):
    return [("left", f"{k + 2}^10000 + i") for k in range(n)]


@pytest.mark.parametrize(
    ("command", "rows", "small", "large"),
    [
        ("interpolate -", exact, 1000, 1400),
        ("interpolate -", pairs, 95, 150),
        ("interpolate -", long_nodes, 20, 70),
        ("fit - --degree 100000", long_nodes, 20, 70),
        (f"interpolate - {FLOAT} --method vandermonde", circle, 1500, 4200),
        (f"fit - {FLOAT} --degree 100000", circle, 1500, 8300),
    ],
)
def test_the_limit_lies_between(accepts, command, rows, small, large):
    assert accepts(command, rows(small))
    assert not accepts(command, rows(large))


@pytest.mark.parametrize(
    ("ring", "small", "large"),
    [
        ("QQ(t)", "z^1000 t^1000", "z^1000 t^100000"),
        ("QQ(t)[z;d/dt]", "z^100 1/(t^9+t+1)", "z^10000 1/(t^9+t+1)"),
        ("QQ(t)[z;shift]", "z^1000 t", "z^1000 t^1000"),
        ("QQ[a]/(a^2-10^10000-1)", "z^1000 a", "z^100000 a"),
        ("gmp", "z^100000 1e100", "z^100000 1e10000"),
    ],
)
def test_values(accepts, ring, small, large):
    command = f"evaluate --ring {ring} --side right "
    assert accepts(command + small)
    assert not accepts(command + large)
    assert accepts(f"{command}{large} --force")


@pytest.mark.parametrize(
    ("ring", "message"),
    [
        ("QQ[a]/(a^100000 - 2)", "limit of 4,096"),
        ({"backend": "finite", "characteristic": 2, "modulus": [1] * 19938}, "limit of 4,096 bits"),
        ("GF(9223372036854775837^2)", "no standard modulus"),
    ],
)
def test_fields(run, ring, message):
    code, _, err = run("interpolate", "-", stdin=json.dumps({"ring": ring, "left": [[1, 1]]}))
    assert (code, message in err) == (2, True)


def test_long_work_of_a_small_size_begins(accepts):
    integers = [("left", k) for k in range(2000)]
    assert accepts("interpolate -", integers)
    assert accepts(f"interpolate - {FLOAT} --method lagrange", circle(2000))
    assert accepts("factor z^9000+z+1 --ring GF(2^64) --twist frobenius")
    assert accepts("zeros z^9999+i --side left")


def test_force_lifts_the_limit(run, monkeypatch):
    monkeypatch.setattr(limits, "JOB_BYTES", 0)
    code, _, err = run("interpolate", "-", stdin=table(exact(3)))
    assert (code, "--backend float, or --force" in err) == (2, True)
    assert run("interpolate", "-", "--force", stdin=table(exact(3)))[0] == 0


def test_measured_data_gets_a_note_before_the_work(run, accepts):
    draw = random.Random(0)
    log = "side,node,value\n" + "".join(f"l,{n / 10},{draw.random():.4f}\n" for n in range(200))
    assert "--backend float suits" in run("fit", "-", stdin=log)[2]
    assert "--backend float" not in run("fit", "-", *FLOAT.split(), stdin=log)[2]
    assert "--backend float" not in run("fit", "-", stdin=table(exact(200)))[2]
