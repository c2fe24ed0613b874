"""The commands, their options and their help."""

import argparse
import re
from collections.abc import Sequence
from typing import Any

from skewinterp import __version__
from skewinterp.algorithms.interpolation.interpolate import METHODS
from skewinterp.rings.backends import FIELDS
from skewinterp.rings.shortcuts import SIDES

_EXAMPLES = {
    "interpolate": [
        "interpolate problem.csv",
        "interpolate problem.csv --backend float --lowest-degree",
        "interpolate problem.csv --output solution.json",
    ],
    "evaluate": [
        'evaluate "z^2 + i*z" j "1 - k" --side left',
        "evaluate solution.json 2i --side right",
    ],
    "zeros": ['zeros "(z - i)(z - j)" --side left', 'zeros "z^2 - i" --side left --backend float'],
    "verify": ["verify solution.json problem.csv"],
}
_PROBLEM = """
a problem file (CSV, TSV or JSON):
  side,node,value
  left,i,1 + j
  right,1/2 + k,0
"""
_EXIT = "\nexit codes: 0 done, 1 inconsistent or not verified, 2 bad input"


def _help(description: str, examples: Sequence[str], more: str = "") -> dict[str, Any]:
    lines = "".join(f"  skewinterp {example}\n" for example in examples)
    return {
        "description": description,
        "epilog": f"examples:\n{lines}{more}{_EXIT}",
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,
    }


def _parser() -> argparse.ArgumentParser:
    firsts = [examples[0] for examples in _EXAMPLES.values()]
    about = "Two-sided polynomial interpolation over the quaternions."
    parser = argparse.ArgumentParser("skewinterp", **_help(about, firsts, _PROBLEM))
    parser.add_argument("--version", action="version", version=f"skewinterp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, more: str = "") -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, **_help(summary, _EXAMPLES[name], more))

    interpolate = command("interpolate", "find all polynomials that meet a problem", _PROBLEM)
    evaluate = command("evaluate", "evaluate a polynomial at nodes")
    zeros = command("zeros", "find the zeros and linear factors of a polynomial")
    verify = command("verify", "check a saved solution against a problem")

    verify.add_argument("solution", help="a saved polynomial or solution set; - for standard input")
    for own in interpolate, verify:
        own.add_argument("problem", help="a problem file; - for standard input")
    interpolate.add_argument("--method", choices=METHODS, default="newton", help="default: newton")
    interpolate.add_argument(
        "--lowest-degree", action="store_true", help="add a solution of the lowest degree"
    )
    for own in evaluate, zeros:
        own.add_argument(
            "polynomial", help="text in z, or a file that holds one; - for standard input"
        )
        own.add_argument(
            "--side", choices=SIDES, required=True, help="where the divisor z - a stands"
        )
    evaluate.add_argument("nodes", nargs="+", metavar="node", help='a quaternion such as "1 + 2i"')

    for own in interpolate, evaluate, zeros, verify:
        add = own.add_argument
        add("--backend", choices=list(FIELDS), help="the numbers; default: the file's own, or gmp")
        add("--precision", type=int, metavar="BITS", help="for the backend mpfr; default: 256")
        add("--tolerance", metavar="T", help="the relative tolerance of float and mpfr")
        add(
            "--format",
            choices=("text", "json", "latex"),
            help="default: text, or by the ending of FILE",
        )
        add("-o", "--output", metavar="FILE", help="write to a file, replacing it atomically")
        add("--full", action="store_true", help="do not shorten long text")
        add("--force", action="store_true", help="go on with a problem that is too large")
    return parser


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """Parse a command line, on which a number such as -i is no option."""
    # argparse takes any word with a space in it for a value.
    shielded = [f"{word} " if re.match(r"-[0-9.(ijkz]", word) else word for word in arguments]
    return _parser().parse_args(shielded)
