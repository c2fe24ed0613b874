"""Time skewinterp beside its peers, compare the answers, and print Markdown tables.

Usage: python benchmarks/run.py [PART ...]

A part is a file in parts/ with a function `run`. One that sets `LONG = True` runs only if named.
"""

import importlib
import sys

from peers import HERE, SAGE

PARTS = sorted(path.stem for path in (HERE / "parts").glob("[!_]*.py"))

if __name__ == "__main__":
    named = ["floats" if name == "float" else name for name in sys.argv[1:]]
    if not set(named) <= set(PARTS):
        sys.exit(f"{__doc__}\nThe parts: {', '.join(PARTS)}")
    if not SAGE.exists():
        print("Sage is absent: `make sage` installs it, or set SAGE_PYTHON.")
    for name in named or PARTS:
        part = importlib.import_module(f"parts.{name}")
        if named or not getattr(part, "LONG", False):
            part.run()
