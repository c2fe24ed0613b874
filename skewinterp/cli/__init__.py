"""The command line: parse the options, run one command, and turn errors into exit codes.

The codes are 0 for done, 1 for inconsistent or not verified, 2 for bad input, and 3 for a crash.
Modules are imported as late as possible, so that each job loads only what it runs. The options and
their help need nothing of the mathematics.

Python runs a signal handler only between two calls into C, and one call into FLINT or GMP can take
hours. So during a job the signals have their default action, and the system ends the process at
once. Only while a file is written do they raise an exception, which lets the writer clean up.
"""

import argparse
import io
import os
import re
import signal
import sys
import threading
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import Any

from skewinterp import __version__
from skewinterp.errors import AccuracyWarning, InconsistentError, InputError, SkewInterpError

__all__ = ["main"]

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
_FLAGS = {
    "newton": "--method newton, which is more stable",
    "lowest_degree": "--lowest-degree, which is accurate here",
    "newton_form": "--newton-form, which is accurate here",
    "fit": "skewinterp fit --degree {degree}, which is good between the nodes as well",
}

_Handler = Callable[[int, FrameType | None], object] | signal.Handlers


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


def _parse_arguments(arguments: Sequence[str]) -> Namespace:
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


def _say(kind: str, message: object) -> None:
    """Print a message on standard error, over the line of progress if there is one."""
    erase = "\r\033[K" if sys.stderr.isatty() else ""
    print(f"{erase}skewinterp: {kind}: {message}", file=sys.stderr, flush=True)


@contextmanager
def _handling(names: Sequence[str], usual: _Handler, handler: _Handler) -> Iterator[None]:
    """Replace these signals' `usual` handler. Any other, such as SIG_IGN, is the caller's own."""
    allowed = signal.Signals if threading.current_thread() is threading.main_thread() else ()
    numbers = [n for n in allowed if n.name in names and signal.getsignal(n) == usual]
    for number in numbers:
        signal.signal(number, handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, usual)


def _write(path: str, content: str | bytes) -> None:
    """Write a file. A signal that would end the process lets the writer clean up first."""
    from skewinterp.io.text_files import write_file

    def interrupt(number: int, _: FrameType | None) -> None:
        raise KeyboardInterrupt(number)

    try:
        with _handling(["SIGINT", "SIGTERM", "SIGHUP"], signal.SIG_DFL, interrupt):
            write_file(path, content)
    except KeyboardInterrupt as signalled:
        if signalled.args:
            signal.raise_signal(*signalled.args)
        raise


@contextmanager
def _progress_line(
    delay: float = 0.5, *, is_typing: bool = False
) -> Iterator[Callable[[int, int], None] | None]:
    """Show the elapsed time on a terminal, from `delay` seconds on, unless the user types there.

    This yields a callback for `progress`, or `None`. Once it is called, a bar is shown as well.
    """
    if is_typing or not sys.stderr.isatty():
        yield None
        return
    finished, state = threading.Event(), [0, 0]

    def draw() -> None:
        if finished.wait(delay):
            return
        from tqdm import tqdm

        with tqdm(leave=False, bar_format="working {elapsed}") as line:
            while not finished.wait(0.1):
                line.n, line.total = done, total = state[:]
                bar = "{bar:30} {percentage:3.0f}% " if done < total else ""
                line.bar_format = f"working {bar}{{elapsed}}"
                line.refresh()

    def report(done: int, total: int) -> None:
        state[:] = done, total

    (thread := threading.Thread(target=draw, daemon=True)).start()
    try:
        yield report
    finally:
        finished.set()
        thread.join()


def _with_flags(warning: Warning | str, options: Namespace) -> str:
    """The text of a warning, whose advice names flags in place of Python's functions."""
    if not isinstance(warning, AccuracyWarning) or str(warning) == warning.finding:
        return str(warning)
    ways = [
        _FLAGS[remedy].format(degree=warning.degree)
        for remedy in warning.remedies
        if remedy == "fit" or options.command == "interpolate"
    ]
    if warning.precision:
        ways.append(f"--backend mpfr --precision {warning.precision}")
    return f"{warning.finding}. Use {'; or '.join(ways or ['--backend mpfr, or --backend gmp'])}"


def _is_same_file(first: str, second: str) -> bool:
    if os.path.isfile(first) and os.path.isfile(second):
        return os.path.samefile(first, second)
    return not os.path.exists(first) and os.path.realpath(first) == os.path.realpath(second)


def _check_files(options: Namespace) -> None:
    """Fail before the work if an input is named twice, or an output has nowhere safe to go."""
    if options.inputs.count("-") > 1:
        raise InputError("only one of the two files can be standard input")
    if "" in options.inputs:
        raise InputError("the name of an input is empty")
    in_use = dict.fromkeys(filter(os.path.isfile, options.inputs), "the input")
    for flag, path in ("--plot", options.plot), ("--output", options.output):
        if path == "":
            raise InputError(f"{flag} needs the name of a file")
        if path in (None, "-"):
            continue
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"{path}: the folder does not exist")
        for name, role in in_use.items():
            if _is_same_file(path, name):
                raise InputError(f"{path}: the output would replace {role}")
        in_use[path] = "the picture"


def _run(options: Namespace) -> int:
    from skewinterp.cli.commands import COMMANDS

    _check_files(options)
    to_file = options.output not in (None, "-")
    ending = os.path.splitext(options.output or "")[1].lower()
    form = options.format or {".json": "json", ".tex": "latex"}.get(ending, "text")
    is_typing = "-" in options.inputs and os.isatty(0)
    with _progress_line(is_typing=is_typing) as options.progress:
        report = COMMANDS[options.command](options)
        text = report.render(form, whole=options.full or to_file)
    if report.picture:
        _write(options.plot, report.picture)
    if to_file:
        _write(options.output, text)
    else:
        sys.stdout.write(text)
        sys.stdout.flush()
    return report.code


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code. Ctrl-C and SIGTERM end the process."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parse_arguments(sys.argv[1:] if arguments is None else arguments)
    # The system applies no default action to process 1, as which a container may run this.
    interrupt = signal.default_int_handler if os.getpid() == 1 else signal.SIG_DFL
    try:
        with (
            _handling(["SIGINT"], signal.default_int_handler, interrupt),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("always", AccuracyWarning)
            warnings.showwarning = lambda w, *_, **__: _say("warning", _with_flags(w, options))
            return _run(options)
    except InconsistentError as error:
        _say("inconsistent", error)
        return 1
    except SkewInterpError as error:
        _say("error", error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 141
    except OSError as error:
        _say("error", f"{error.filename or 'standard output'}: {error.strerror or error}")
    except KeyboardInterrupt:
        _say("stopped", "interrupted")
        return 130
    except Exception as error:
        sys.excepthook(*sys.exc_info())
        _say("unexpected error", f"{error!r}. This is no verdict on the input")
        return 3
    return 2
