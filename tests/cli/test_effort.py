"""What the command line refuses, and what it lets begin. No large job is run."""

import math

import pytest
from support import EXACT, random_conditions

from skewinterp.cli import examining, solving

FLOAT, MPFR = "--backend float", "--backend mpfr"


class BegunError(KeyboardInterrupt):
    """Raised in place of the work."""


@pytest.fixture
def accepts(run, monkeypatch):
    def begin(*_, **__):
        raise BegunError

    monkeypatch.setattr("skewinterp.cli.commands.watched", lambda job, _: job())
    for name in "interpolate", "newton_form", "fit":
        monkeypatch.setattr(solving, name, begin)
    for name in "factor", "approximate_zeros":
        monkeypatch.setattr(examining, name, begin)

    def accepts(command, rows=()):
        text = "side,node,value\n" + "".join(f"{side},{a},1\n" for side, a in rows)
        code, _, err = run(*command.split(), stdin=text)
        assert code == 130 or (code == 2 and "--force" in err), err
        return code == 130

    return accepts


def exact(n):
    return [("left", a) for a, _ in random_conditions(EXACT.base, n)]


def circle(n):
    return [("left", f"{math.cos(3 * k / n)} + {math.sin(3 * k / n)}i") for k in range(n)]


def pairs(n):
    return [(side, f"{k % 10} + {k // 10 + 1}i") for k in range(n) for side in ("left", "right")]


def integers(n):
    return [("left", k) for k in range(n)]


@pytest.mark.parametrize(
    ("command", "rows", "small", "large"),
    [
        ("interpolate -", exact, 450, 700),
        ("interpolate - --method lagrange", exact, 110, 300),
        ("interpolate - --method vandermonde", exact, 150, 300),
        ("interpolate - --newton-form", exact, 200, 450),
        ("interpolate - --lowest-degree", pairs, 30, 150),
        (f"interpolate - {FLOAT} --method lagrange", circle, 400, 600),
        (f"interpolate - {MPFR} --precision 65536", circle, 20, 150),
        (f"fit - {FLOAT} --degree 100000", circle, 500, 1500),
    ],
)
def test_the_limit_lies_between(accepts, command, rows, small, large):
    assert accepts(command, rows(small))
    assert not accepts(command, rows(large))


def test_all_digits_take_time_to_print(accepts):
    rows = exact(520)
    assert accepts("interpolate -", rows)
    assert not accepts("interpolate - --format json", rows)


def test_jobs_that_may_be_quick_begin(accepts):
    assert accepts("interpolate - --ring GF(65537)", integers(1000))
    assert accepts(f"interpolate - {FLOAT} --lowest-degree", circle(2000))
    assert accepts(f"fit - {FLOAT} --degree 1400 --residual 1e-3", circle(1500))
    assert accepts("factor z^3000+z+1 --ring GF(2^8) --twist frobenius")
    assert accepts("zeros z^2-i --side left --bits 10000")


def test_jobs_that_are_plainly_too_large_do_not(accepts):
    assert not accepts("factor z^9000+z+1 --ring GF(2^64) --twist frobenius")
    assert not accepts("zeros z^2-i --side left --bits 100000000")
    assert not accepts(f"zeros z^2000-i --side left {FLOAT}")
    assert not accepts("evaluate z^50000 --side left --nodes -", exact(200))
