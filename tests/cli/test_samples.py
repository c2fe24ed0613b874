"""Sampled data on the command line: fits, Newton forms, columns, and advice that works."""

import json
import math
import random
import re
import shlex

import numpy as np
import pytest
from support import FLOAT, close

from skewinterp import load

HEAD = "side,node,value\n"


def chebyshev(count):
    draw = random.Random(count)
    nodes = [5 + 5 * math.cos(math.pi * (n + 0.5) / count) for n in range(count)]
    return [(x, draw.gauss()) for x in nodes]


def table(rows):
    return HEAD + "".join(f"left,{a},{c}\n" for a, c in rows)


def test_a_weighted_fit_is_numpys(run, tmp_path):
    t, y, w = np.random.default_rng(0).uniform(1, 2, size=(3, 30))
    log = "t [s],y,trust\n" + "".join(f"{a},{b},{c}\n" for a, b, c in zip(t, y, w, strict=True))
    columns = "--node", "t [s]", "--value", "y", "--side", "left", "--weight", "trust"
    rest = "--backend", "float", "--degree", "2", "-o", "p.json", "--plot", "p.svg"
    assert run("fit", "-", *columns, *rest, stdin=log) == (0, "", "")
    wanted = np.polynomial.polynomial.polyfit(t, y, 2, w=np.sqrt(w))
    assert close(load("p.json").polynomial, FLOAT(wanted.tolist()))
    value = float(run("evaluate", "p.json", "1", "--side", "left")[1].split("=")[1])
    assert math.isclose(value, wanted.sum())
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_a_degree_by_cross_validation(run):
    draw = random.Random(0)
    rows = [(n / 20, (n / 20) ** 3 - n / 20 + draw.gauss(0, 0.01)) for n in range(-30, 30)]
    code, out, err = run("fit", "-", "--backend", "float", "--degree", "auto", stdin=table(rows))
    assert (code, err) == (0, "")
    assert 3 <= int(out.split()[1]) <= 5


def test_a_warning_that_more_bits_cannot_mend_does_not_advise_them(run):
    turns = [(n / 20, (-1) ** (n // 10)) for n in range(40)]
    rows = [(t, f"{s * math.cos(t)} + {s * math.sin(t)}*i") for t, s in turns]
    err = run("fit", "-", "--backend", "float", "--degree", "3", stdin=table(rows))[2]
    assert "sign" in err
    assert "mpfr" not in err


def test_an_exact_fit(run):
    out = run("fit", "-", "--degree", "1", stdin=table([(0, 0), (1, "i"), (2, "i")]))[1]
    assert out.endswith("f = 1/2*i*z + 1/6*i\n")


def test_a_fit_whose_coefficients_are_useless_is_given_without_them(run):
    rows = [(x, 1 / (1 + (x - 5) ** 2)) for x, _ in chebyshev(120)]
    code, out, err = run("fit", "-", "--backend", "float", "--degree", "60", stdin=table(rows))
    assert (code, err) == (0, "")
    assert "would lose this fit" in out


def test_a_newton_form_is_written_evaluated_and_verified(run, tmp_path):
    rows = chebyshev(60)
    (tmp_path / "p.csv").write_text(table(rows))
    (tmp_path / "other.csv").write_text(table([(rows[0][0], 9)]))
    assert "--newton-form" in run("interpolate", "p.csv", "--backend", "float")[2]
    options = "--backend", "float", "--newton-form"
    assert run("interpolate", "p.csv", *options, "-o", "f.json") == (0, "", "")
    out = run("evaluate", "f.json", "--nodes", "p.csv", "--side", "left", "--format", "json")[1]
    values = [float(x[0]) for x in json.loads(out)["values"]]
    assert np.allclose(values, [c for _, c in rows], rtol=0, atol=1e-11)
    assert run("verify", "f.json", "p.csv")[0] == 0
    assert run("verify", "f.json", "other.csv")[0] == 1
    assert len(run("interpolate", "p.csv", *options)[1]) < 1000


@pytest.mark.parametrize("command", ["interpolate --newton-form", "fit --degree 3"])
def test_verify_judges_each_value_on_its_own_scale(run, command):
    rows = [(1, 2), (2, 9), (3, 28), (100000, 10**15 + 1)]
    run(*command.split(), "-", "--backend", "mpfr", "-o", "f.json", stdin=table(rows))
    verify = "verify", "f.json", "-", "--tolerance", "1e-10"
    assert run(*verify, stdin=table(rows))[0] == 0
    code, out, _ = run(*verify, stdin=table([(1, 7), *rows[1:]]))
    assert (code, "on line 2" in out) == (1, True)


def test_the_advised_precision_is_enough(run):
    problem = table((1 + n / 40, n % 2) for n in range(40))
    warning = run("interpolate", "-", "--backend", "float", stdin=problem)[2]
    flags = re.search(r"--backend mpfr --precision [0-9]+", warning)[0]
    assert run("interpolate", "-", *shlex.split(flags), stdin=problem)[::2] == (0, "")


def test_pairs_of_samples_give_their_lowest_degree_quietly(run):
    f, nodes = FLOAT.random_element(5, seed=1), FLOAT.random_element(39, seed=2).coefficients
    rows = (f"{s},{a},{f.evaluate(a, side=s)}\n" for a in nodes for s in ("left", "right"))
    options = "--backend", "float", "--lowest-degree", "-o", "f.json"
    assert run("interpolate", "-", *options, stdin=HEAD + "".join(rows)) == (0, "", "")
    assert close(load("f.json"), f)
