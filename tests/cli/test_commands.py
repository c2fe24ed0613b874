import json
import re
import shlex
import subprocess
import sys

import pytest
from support import EXACT, EXAMPLES, FLOAT, meets, random_conditions

from skewinterp import Matrix, __version__, cli, interpolate, load, read_problem
from skewinterp.algorithms.interpolation.interpolate import METHODS
from skewinterp.io import dumps, loads
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.shortcuts import SIDES

PROBLEM = str(EXAMPLES / "two_sided.csv")


def table(conditions):
    return "side,node,value\n" + "".join(f"left,{a},{c}\n" for a, c in conditions)


def test_text_reads_back(run):
    code, out, err = run("interpolate", PROBLEM, "--lowest-degree", "--full")
    assert (code, err) == (0, "")
    assert out.startswith("4 conditions, 4 independent")
    equations = dict(line.split(" = ") for line in out.replace("\n ", "").splitlines()[3:])
    problem = read_problem(PROBLEM)
    assert list(equations) == ["f", "b1", "b2", "P", "Q", "lowest"]
    assert meets(EXACT(equations["f"]), problem.left, problem.right)
    assert EXACT(equations["lowest"]) == EXACT("z^2 + j*z")


@pytest.mark.parametrize("method", ["newton", "lagrange", "vandermonde"])
@pytest.mark.parametrize("name", ["rational", "gmp", "float", "mpfr"])
def test_json_loads_and_verifies(run, name, method):
    options = "--backend", name, "--method", method, "--format", "json"
    assert run("interpolate", PROBLEM, *options, "-o", "s.json") == (0, "", "")
    s = load("s.json")
    problem = read_problem(PROBLEM, s.ring)
    assert s == interpolate(s.ring, problem.left, problem.right, method=method)
    assert run("verify", "s.json", PROBLEM)[:1] == (0,)


def test_the_keys_of_json(run):
    document = json.loads(
        run("interpolate", "-", "--format", "json", stdin=table([("i", "1/2")]))[1]
    )
    assert (document["format"], document["ring"]["backend"], document["basis"]) == (1, "gmp", [])
    assert document["polynomial"] == [["1/2", "0", "0", "0"]]
    assert document["left_minimal"] == [["0", "-1", "0", "0"], ["1", "0", "0", "0"]]
    assert document["right_minimal"] == [["1", "0", "0", "0"]]


def test_latex(run):
    out = run("interpolate", "-", "--format", "latex", stdin=table([("i", "1/2")]))[1]
    assert "\\begin{align*}\nf &= \\frac{1}{2} \\\\\nP &= z - \\mathbf{i} \\\\\n" in out


def test_names_in_latex(run):
    out = run("zeros", "(z - 1)^2", "--side", "left", "--format", "latex")[1]
    assert r"\text{zero (multiplicity 2)} &= 1" in out
    out = run("evaluate", "z", "i/2", "--side", "left", "--format", "latex")[1]
    assert r"f\left(\frac{1}{2}\mathbf{i}\right) &= " in out
    assert "b_{2} &= " in run("interpolate", PROBLEM, "--format", "latex")[1]


def test_an_inconsistent_problem_names_its_lines(run):
    code, out, err = run(
        "interpolate", "-", stdin="Title\nside,node,value\nR,2,1\n\nl,i,0\nl,2,k\n"
    )
    assert (code, out) == (1, "")
    assert "right condition on line 3" in err
    assert "left condition on line 6" in err
    assert "would need to be k" in err


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda d: d["polynomial"][0].__setitem__(0, "7"), "misses the left condition on line 2"),
        (lambda d: d["basis"].__setitem__(0, d["basis"][1]), "linearly dependent"),
        (lambda d: d["basis"][0][0].__setitem__(0, "7"), "basis polynomial 1"),
        (lambda d: d.update(basis=[], dimension=0), "should have 2"),
        (lambda d: d.update(left_minimal=d["right_minimal"]), "left minimal polynomial"),
    ],
)
def test_verify_finds_each_fault(run, change, fault):
    document = json.loads(run("interpolate", PROBLEM, "--format", "json")[1])
    change(document)
    code, out, _ = run("verify", "-", PROBLEM, stdin=json.dumps(document))
    assert code == 1
    assert fault in out


def test_verify_reads_plain_text_in_the_ring_of_the_problem(run):
    assert (
        run("verify", "0.3333333333333333z", "-", stdin='{"ring": "float", "left": [[3, 1]]}')[0]
        == 0
    )
    assert run("verify", "0.3333333333333333z", "-", stdin='{"left": [[3, 1]]}')[0] == 1


def test_evaluate(run):
    assert run("evaluate", "j*z", "-i", "2", "--side", "left") == (0, "f(-i) = -k\nf(2) = 2j\n", "")
    out = run("evaluate", "-", "-i", "--side", "right", "--format", "json", stdin="j*z")[1]
    assert json.loads(out)["values"] == [["0", "0", "0", "1"]]
    run("interpolate", PROBLEM, "--format", "json", "-o", "s.json")
    assert len(run("evaluate", "z", "9^1000", "--side", "left")[1]) < 200
    assert run("evaluate", "s.json", "j", "--side", "right")[1] == "f(j) = -2\n"


def test_zeros(run):
    out = run("zeros", "(z - i)(z - j)(z^2 + 2)(z^2 + 7)", "--side", "right")[1]
    assert "zero (multiplicity 2) = j\nsphere = z^2 + 2\nremainder = z^4 + 14*z^2 + 49\n" in out
    out = run("zeros", "z^2 - 4", "--side", "left", "--backend", "float", "--format", "json")[1]
    assert json.loads(out)["isolated"] == [["-2", "0", "0", "0"], ["2", "0", "0", "0"]]


def test_huge_coefficients_stay_readable(run):
    problem = table(random_conditions(EXACT.base, 30))
    short, whole = (run("interpolate", "-", *flag, stdin=problem)[1] for flag in ([], ["--full"]))
    assert re.search(r"[0-9]\.[0-9]{7}…e-[0-9]+\*i", short)
    assert "--full" in short
    assert len(short) < 8000 < len(whole)
    assert "…" not in whole


def test_an_inaccurate_answer_comes_with_a_warning(run):
    problem = table((1 + n / 40, n % 2) for n in range(40))
    code, out, err = run(
        "interpolate", "-", "--backend", "float", "--format", "json", stdin=problem
    )
    assert (code, loads(out).ring) == (0, FLOAT)
    assert err.startswith("skewinterp: warning: the interpolating polynomial misses")


def test_precision_and_tolerance(run):
    options = "--backend", "mpfr", "--precision", "90", "--tolerance", "1e-9", "--format", "json"
    field = loads(run("interpolate", PROBLEM, *options)[1]).ring.base.field
    assert (field.precision, float(field.tolerance)) == (90, 1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["interpolate", "missing.csv"], "missing.csv: No such file"),
        (["interpolate", "."], "Is a directory"),
        (["interpolate", "-"], "standard input: line 1: the file is empty"),
        (["interpolate", PROBLEM, "--precision", "90"], "--precision goes with --backend mpfr"),
        (["interpolate", PROBLEM, "--backend", "float", "--tolerance", "2"], "tolerance must be"),
        (["interpolate", PROBLEM, "-o", "no/such.txt"], "the folder does not exist"),
        (["evaluate", "z", "x", "--side", "left"], "node 1: cannot read 'x'"),
        (["evaluate", "z^1000000000", "i", "--side", "left"], "exceeds the limit"),
        (["evaluate", "z", "2024-01", "--side", "left"], "looks like a date"),
        (["interpolate", PROBLEM, "-o", ""], "--output needs the name of a file"),
        (["fit", PROBLEM, "--plot", "a.svg", "-o", "./a.svg"], "would replace the picture"),
        (["fit", PROBLEM, "--plot", "a", "-o", "a.png"], "would replace the picture"),
        (["fit", PROBLEM, "--residual", "1%"], "--residual: cannot read '1%'"),
        (["fit", PROBLEM, "--degree", "-1"], "--degree: expected auto or an integer"),
        (["fit", PROBLEM, "--backend", "float", "--tolerance", "nan"], "--tolerance: "),
        (["evaluate", "z", "i"], "--side"),
        (["zeros", "0", "--side", "left"], "zero polynomial"),
        (["zeros", "z^2 - i", "--side", "left", "--bits", "100000000"], "precision"),
        (["verify", "missing.json", PROBLEM], "missing.json: No such file"),
        (["verify", str(EXAMPLES / "two_sided.json"), PROBLEM], "this is a problem"),
        (["verify", "-", "-"], "only one"),
        ([], "COMMAND"),
    ],
)
def test_bad_input(run, arguments, message):
    code, out, err = run(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_saved_matrix_is_no_polynomial(run):
    code, _, err = run("factor", "-", stdin=dumps(Matrix.identity(EXACT, 2)))
    assert (code, err.endswith("this is a matrix\n")) == (2, True)


def test_files_are_not_lost(run, tmp_path):
    (path := tmp_path / "p.csv").write_text(content := table([("i", 1)]))
    assert run("interpolate", "p.csv", "-o", "./p.csv")[0] == 2
    assert run("interpolate", "-", "-o", "p.csv", stdin=table([("i", 1), ("i", 2)]))[0] == 1
    assert path.read_text() == content


def test_the_examples_in_the_help_run(run, tmp_path):
    (tmp_path / "problem.csv").write_text((EXAMPLES / "two_sided.csv").read_text())
    for command in "interpolate", "fit", "evaluate", "zeros", "factor", "verify":
        lines = run(command, "--help")[1].splitlines()
        examples = [shlex.split(line)[1:] for line in lines if line.startswith("  skewinterp ")]
        assert {run(*example)[0] for example in examples} == {0}


def test_the_choices_are_those_of_the_library():
    assert (SIDES, METHODS, tuple(FIELDS)) == (
        cli.SIDES,
        cli.METHODS,
        cli.BACKENDS,
    )


def test_a_file_may_begin_with_a_dash(run, tmp_path):
    (tmp_path / "-p.csv").write_text(table([("i", 1)]))
    assert run("interpolate", "-p.csv", "-o", "-x.json") == (0, "", "")
    assert load(tmp_path / "-x.json").polynomial == EXACT(1)


def test_a_picture_that_needs_tex_is_refused_without_it(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", "")
    code, _, err = run("fit", PROBLEM, "--degree", "1", "--plot", "a.pgf")
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert err.splitlines()[-1].startswith("skewinterp: error: a.pgf: ")


def test_python_dash_m():
    out = subprocess.check_output([sys.executable, "-m", "skewinterp", "--version"], text=True)
    assert out == f"skewinterp {__version__}\n"


def test_a_crash_has_an_exit_code_of_its_own(run, monkeypatch):
    monkeypatch.setattr("skewinterp.interpolate", lambda *_, **__: [][0])
    code, out, err = run("interpolate", PROBLEM)
    assert (code, out) == (3, "")
    assert "unexpected error: IndexError" in err


def test_workers(run):
    problem = table(random_conditions(EXACT.base, 12))
    alone = run("interpolate", "-", stdin=problem)
    assert run("interpolate", "-", "--workers", "3", stdin=problem) == alone
    assert "positive integer" in run("interpolate", PROBLEM, "--workers", "0")[2]


def test_an_empty_name_is_not_blamed_on_the_output(run):
    code, _, error = run("evaluate", "z", "--side", "left", "--nodes", "")
    assert (code, error) == (2, "skewinterp: error: the name of an input is empty\n")
