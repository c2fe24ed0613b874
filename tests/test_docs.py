"""Run the examples of the README and the manual: `python`, `pycon`, `console` and `json` blocks."""

import doctest
import re
import shlex
import shutil
import sys
from types import ModuleType

import pytest
from support import EXAMPLES, ROOT

from skewinterp import Problem
from skewinterp.cli import main
from skewinterp.io import loads

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(python|pycon|console|json)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text(encoding="utf-8") for page in PAGES}


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if BLOCK.search(text)])
def test_examples(name, tmp_path, monkeypatch, capsys):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "page", page := ModuleType("page"))
    for kind, text in BLOCK.findall(TEXTS[name]):
        if kind == "python":
            exec(text, vars(page))
        elif kind == "json":
            assert isinstance(loads(text), Problem)
        elif kind == "pycon":
            test, report = doctest.DocTestParser().get_doctest(text, vars(page), name, name, 0), []
            runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
            runner.run(test, out=report.append, clear_globs=False)
            assert not report, "".join(report)
            vars(page).update(test.globs)
        else:
            for command, wanted in re.findall(r"\$ skewinterp (.*)\n([^$]*)", text):
                assert main(shlex.split(command)) == 0
                out = capsys.readouterr().out
                assert doctest.OutputChecker().check_output(wanted, out, FLAGS), out


def test_the_map_of_the_paper_names_real_tests():
    files = [*ROOT.glob("tests/**/*.py"), *ROOT.glob("skewinterp/testing/*.py")]
    defined = {n for f in files for n in re.findall(r"def (\w+)", f.read_text(encoding="utf-8"))}
    named = set(re.findall(r"`(\w+)` \|\n", TEXTS["paper.md"]))
    assert len(named) > 15
    assert named <= defined
