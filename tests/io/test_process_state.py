"""No result depends on the locale or on gmpy2's context, and neither is changed."""

import locale
import pickle
import subprocess

import gmpy2
import mpmath
import pytest
import sympy
from support import ROOT

from skewinterp import BigFloats, fit, gcd, interpolate, load
from skewinterp.io import dumps, loads, named_ring, to_sympy


def results(name):
    R = named_ring(name)
    tiny, huge = R.base.convert(sympy.Float("1e-60")), R.base.convert(mpmath.mpf("1e60"))
    f = R("(z - 1/3)(z - i/7)")
    values = [
        *(tiny, huge / 3, to_sympy(huge / 3), pickle.loads(pickle.dumps(f * tiny))),
        interpolate(R, {"1/3": huge, "i": 1}).polynomial,
        gcd(f, R("z - i/7"), side="right"),
        fit(R, {0: 1, 1: "i", 3: 2}, degree=1).polynomial,
    ]
    assert loads(dumps(f * huge)) == f * huge
    return repr(values), dumps(f * tiny)


@pytest.mark.parametrize("name", ["gmp", "float", "mpfr", "CC(100)"])
def test_gmpy2s_context(name):
    usual, narrow = results(name), gmpy2.ieee(32)
    narrow.round, narrow.trap_inexact, narrow.trap_underflow = gmpy2.RoundUp, True, True
    with narrow:
        before = repr(gmpy2.get_context())
        assert (results(name), repr(gmpy2.get_context())) == (usual, before)


@pytest.fixture
def decimal_comma(tmp_path, monkeypatch):
    """The name of a locale with a decimal comma, which is compiled if the system has none."""
    old, name = locale.setlocale(locale.LC_NUMERIC), "de_DE"
    try:
        try:
            locale.setlocale(locale.LC_NUMERIC, name := "de_DE.UTF-8")
        except locale.Error:
            command = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", str(tmp_path / "comma")]
            subprocess.run(command, capture_output=True, check=False)
            monkeypatch.setenv("LOCPATH", str(tmp_path))
            locale.setlocale(locale.LC_NUMERIC, name := "comma")
    except (OSError, locale.Error):
        pytest.skip("the system has no locale with a decimal comma")
    locale.setlocale(locale.LC_NUMERIC, old)
    yield name
    locale.setlocale(locale.LC_NUMERIC, old)


def test_the_locale(decimal_comma):
    usual = results("mpfr"), results("float")
    locale.setlocale(locale.LC_NUMERIC, decimal_comma)
    assert (results("mpfr"), results("float")) == usual
    assert locale.localeconv()["decimal_point"] == ","


def test_a_file_that_the_release_saved_with_decimal_commas():
    f = load(ROOT / "tests" / "io" / "format_1" / "decimal_commas.json")
    assert f == named_ring("H(RR(80), -1.5, -1)")("z/3 - 2.5e-30i")


@pytest.mark.parametrize(
    "text", ["0", "-12", "100", "0.5", "-0.0001", "1e-05", "1.25e+40", "123456.75", "1e+4301"]
)
def test_mpfr_prints_as_python_prints_floats(text):
    field = BigFloats(100)
    assert field.format(field(text)) == text
