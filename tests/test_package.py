"""What a new process sees: lazy imports, a read-only install, and the examples."""

import random
import runpy
import subprocess
import sys

import pytest
from support import EXAMPLES


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_small_problems_load_nothing_heavy():
    heavy = "numba", "numpy", "galois", "flint", "matplotlib", "sympy", "hypothesis"
    code = f"""
import sys
from skewinterp import *
for name in "rational", "gmp", "float", "mpfr":
    interpolate(PolynomialRing(backend(name)), dict(i=1, j=2), [(2, 0), ("3k", 1), ("1+i", "j")])
print([name for name in {heavy} if name in sys.modules])
"""
    assert python(code) == "[]"


def test_a_kernel_compiles_where_no_cache_can_be_written():
    from skewinterp.rings.jit import kernel

    # Numba finds no folder for a function without a file, just as in a read-only install.
    assert kernel(eval("lambda x: x + 1"))(1) == 2


@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("gabidulin", "corrected an error of rank 7"),
        ("sum_rank", "corrected an error of weight 5"),
        ("differential", "applied to 5t^3 - 2/(t + 1): 0"),
        ("sqrt5", "sqrt5"),
        ("cyclic_algebra", "3 free parameters"),
    ],
)
def test_examples(name, output, capsys):
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert output in capsys.readouterr().out


def test_the_gabidulin_decoder_refuses_too_large_an_error():
    import gabidulin as code

    error = code.random_error(code.RADIUS + 1, random.Random(0))
    with pytest.raises(ValueError, match="rank above 7"):
        code.decode(error)
