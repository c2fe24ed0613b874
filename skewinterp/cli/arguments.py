"""The commands, their options and their help. This imports nothing of the mathematics."""

import argparse
import os
import re
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from skewinterp import __version__

SIDES = "left", "right"
METHODS = "newton", "lagrange", "vandermonde"
BACKENDS = "rational", "gmp", "float", "mpfr"

_EXAMPLES = {
    "interpolate": [
        "interpolate problem.csv",
        "interpolate problem.csv --backend float --lowest-degree",
        "interpolate problem.csv --output solution.json",
        "interpolate problem.csv --backend float --newton-form --output form.json",
    ],
    "fit": [
        "fit problem.csv --degree 1",
        "fit problem.csv --backend float --degree auto --output fit.json",
    ],
    "evaluate": [
        'evaluate "z^2 + i*z" j "1 - k" --side left',
        "evaluate solution.json 2i --side right",
        "evaluate form.json --nodes problem.csv --side left",
    ],
    "zeros": ['zeros "(z - i)(z - j)" --side left', 'zeros "z^2 - i" --side left --backend float'],
    "factor": ['factor "z^4 - 1"', 'factor "x^3 + 2x + 1" --ring "GF(2^8)[x; frobenius]"'],
    "verify": ["verify solution.json problem.csv"],
}
_PROBLEM = """
a problem file (CSV, TSV or JSON):
  side,node,value
  left,i,1 + j
  right,1/2 + k,0
"""
_EXIT = "\nexit codes: 0 done, 1 inconsistent or not verified, 2 bad input, 3 unexpected error"


def _help(description: str, examples: Sequence[str], more: str) -> dict[str, Any]:
    lines = "".join(f"  skewinterp {example}\n" for example in examples)
    return {
        "description": description,
        "epilog": f"examples:\n{lines}{more}{_EXIT}",
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,
    }


def _positive(text: str) -> int:
    if not text.strip().isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"expected a positive integer, not {text.strip()!r}")
    return int(text)


def _degree(text: str) -> int | str:
    if text != "auto" and not text.strip().isdecimal():
        raise argparse.ArgumentTypeError(
            f"expected auto or an integer from 0, not {text.strip()!r}"
        )
    return text if text == "auto" else int(text)


def _add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("problem", help="a problem file; - for standard input")
    add = parser.add_argument_group("columns, where a table has headings of its own").add_argument
    add("--node", metavar="NAMES", help='one column, or one for each component: "qw,qx,qy,qz"')
    add("--value", metavar="NAMES", help="likewise")
    add("--side", help="left or right for all rows, or the column that holds the side")


def _add_polynomial(parser: ArgumentParser, *, sided: bool = True) -> None:
    add = parser.add_argument
    add("polynomial", help="text in z, or a file that holds one; - for standard input")
    if sided:
        add("--side", choices=SIDES, required=True, help="where the divisor z - a stands")


def _add_common(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the ring; by default the file's own, or gmp").add_argument
    add("--backend", choices=BACKENDS, help="the numbers under the quaternions")
    add("--precision", type=int, metavar="BITS", help="for the backend mpfr; default: 256")
    add("--tolerance", metavar="T", help="the relative tolerance of float and mpfr")
    add("--ring", metavar="NAME", help='such as "GF(2^8)[x; frobenius]" or "QQ(t)[D; d/dt]"')
    add("--twist", metavar="MAP", help='such as frobenius, conjugation, shift or "a -> -a"')
    add("--derivation", metavar="MAP", help='such as d/dt or "inner_derivation(j)"')
    add("--variable", metavar="NAME", help="default: z")
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=("text", "json", "latex"), help="default: text, or by FILE's ending")
    add("-o", "--output", metavar="FILE", help="write to a file")
    add("--full", action="store_true", help="do not shorten long text")
    parser.add_argument("--force", action="store_true", help="lift the limit on the size of a job")


def _parser() -> ArgumentParser:
    firsts = [examples[0] for examples in _EXAMPLES.values()]
    about = "Two-sided interpolation over the quaternions, and polynomials over division rings."
    parser = ArgumentParser("skewinterp", **_help(about, firsts, _PROBLEM))
    parser.add_argument("--version", action="version", version=f"skewinterp {__version__}")
    parser.set_defaults(plot=None, weight=None, newton_form=False)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, more: str = "") -> ArgumentParser:
        return commands.add_parser(name, help=summary, **_help(summary, _EXAMPLES[name], more))

    sub = command("interpolate", "find all polynomials that meet a problem", _PROBLEM)
    _add_problem(sub)
    sub.add_argument("--method", choices=METHODS, default="newton", help="default: newton")
    add = sub.add_mutually_exclusive_group().add_argument
    add("--lowest-degree", action="store_true", help="add a solution of the lowest degree")
    add("--newton-form", action="store_true", help="give one solution, as nested linear factors")
    add = sub.add_mutually_exclusive_group().add_argument
    add("--workers", type=_positive, metavar="N", help="for exact jobs; default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run exact jobs on this Dask scheduler's workers")

    sub = command("fit", "fit a polynomial to samples, by least squares", _PROBLEM)
    _add_problem(sub)
    add = sub.add_argument
    about = "or auto, by cross-validation; default: the least that reaches the residual"
    add("--degree", type=_degree, metavar="D", help=about)
    add("--residual", metavar="R", help="a relative residual that is small enough")
    add("--weight", metavar="NAME", help="the column of weights; default: weight, if there is one")
    add("--plot", metavar="FILE", help="draw the samples beside the fit, as PNG, SVG or PDF")

    sub = command("evaluate", "evaluate a polynomial, a Newton form or a fit at nodes")
    _add_polynomial(sub)
    add = sub.add_argument
    # With nargs="*", argparse would settle on no nodes as soon as it has seen the polynomial.
    add("nodes", nargs="+", metavar="node", help='an element such as "1 + 2i"').required = False
    add("--nodes", dest="node_file", metavar="FILE", help="a file of nodes; - for standard input")
    add("--node", metavar="NAMES", help="the columns of the nodes in that file")

    sub = command("zeros", "find the zeros and linear factors of a polynomial")
    _add_polynomial(sub)
    about = "the precision of an exact polynomial's approximate zeros; default: 64"
    sub.add_argument("--bits", type=_positive, default=64, metavar="N", help=about)

    _add_polynomial(command("factor", "find the irreducible factors"), sided=False)

    sub = command("verify", "check a saved solution against a problem")
    sub.add_argument("solution", help="a saved result; - for standard input")
    _add_problem(sub)

    for sub in commands.choices.values():
        _add_common(sub)
    return parser


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """Parse a command line, on which a word such as -i or -x.json is a value and no option.

    Beside the options, the result has `inputs`: the words that may name a file to be read.
    """
    # argparse takes any word with a space in it for a value. So one is added, and then removed.
    words = {f"{word} ": word for word in arguments if re.match(r"-(?![ho])[\w.(]", word)}
    parser = _parser()
    options = parser.parse_args([f"{w} " if f"{w} " in words else w for w in arguments])
    given = vars(options)
    given |= {key: words.get(value, value) for key, value in given.items() if type(value) is str}
    if options.newton_form and options.method != "newton":
        parser.error("--newton-form goes with --method newton")
    keys = "problem", "solution", "polynomial", "node_file"
    options.inputs = [given[key] for key in keys if given.get(key) is not None]
    if options.plot and not os.path.splitext(options.plot)[1]:
        options.plot += ".png"
    return options
