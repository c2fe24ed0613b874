"""Time skewinterp beside its peers, compare the answers, and print Markdown tables.

A part is a file in parts/ with a function `run`. One that sets `LONG = True` runs only if named.
"""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile

from peers import HERE, SAGE

PARTS = sorted(path.stem for path in (HERE / "parts").glob("[!_]*.py"))


def run_at(commit: str, name: str) -> None:
    """Run today's part on the package of another commit, as far as that has its features."""
    print(f"\nThe part {name} at {commit}:", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "skewinterp"], cwd=HERE.parent)
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        subprocess.run([sys.executable, __file__, name], env=os.environ | {"PYTHONPATH": folder})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--commit", help="after each part, run it again at this commit")
    arguments = parser.parse_args()
    named = ["floats" if name == "float" else name for name in arguments.parts]
    if unknown := set(named) - set(PARTS):
        parser.error(f"no part {unknown.pop()}; there are {', '.join(PARTS)}")
    if not SAGE.exists():
        print("Sage is absent: `make sage` installs it, or set SAGE_PYTHON.")
    for name in named or PARTS:
        part = importlib.import_module(f"parts.{name}")
        if named or not getattr(part, "LONG", False):
            part.run()
            if arguments.commit:
                run_at(arguments.commit, name)
