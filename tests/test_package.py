"""What a new process sees: lazy imports, a read-only install, and the examples."""

import ast
import importlib
import random
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES

import skewinterp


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
        ("gabidulin", "interleaving 3: corrected an error of rank 11"),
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

    for count, radius in (1, 8), (3, 12):
        errors = code.random_errors(count, radius + 1, random.Random(0))
        with pytest.raises(ValueError, match=f"rank above {radius}"):
            code.decode(errors)
        assert code.decode(code.random_errors(count, radius, random.Random(0))) == [0] * count


def test_the_package_loads_its_names_on_demand():
    code = """
import sys, skewinterp
print(sorted(name for name in sys.modules if name.startswith("skewinterp.")))
print(skewinterp.io.dumps.__name__, "fit" in dir(skewinterp), hasattr(skewinterp, "fits"))
"""
    assert python(code).splitlines() == ["['skewinterp._moved']", "dumps True False"]


def test_type_checkers_and_programs_see_the_same_names():
    source = ast.parse(Path(skewinterp.__file__).read_text())
    block = next(node for node in source.body if isinstance(node, ast.If))
    declared = {name.name: line.module for line in block.body for name in line.names}
    assert sorted(declared) == sorted(skewinterp.__all__)
    for name, module in declared.items():
        assert getattr(skewinterp, name) is getattr(importlib.import_module(module), name)
