"""The command line: run one command, write its report, and turn errors into exit codes.

The codes are 0 for done, 1 for inconsistent or not verified, 2 for bad input, and 3 for a crash.
Modules are imported as late as possible, so that each job loads only what it runs.
"""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

from skewinterp.cli import process
from skewinterp.cli.arguments import parse_arguments
from skewinterp.errors import AccuracyWarning, InconsistentError, InputError, SkewInterpError

__all__ = ["main"]

_FLAGS = {
    "newton": "--method newton, which is more stable",
    "lowest_degree": "--lowest-degree, which is accurate here",
    "newton_form": "--newton-form, which is accurate here",
    "fit": "skewinterp fit --degree {degree}, since the data looks noisy",
}


def _with_flags(warning: Warning | str, command: str) -> str:
    """The text of a warning, whose advice names flags in place of Python's functions."""
    if not isinstance(warning, AccuracyWarning):
        return str(warning)
    ways = [
        _FLAGS[remedy].format(degree=warning.degree)
        for remedy in warning.remedies
        if remedy == "fit" or command == "interpolate"
    ]
    if warning.precision:
        ways.append(f"--backend mpfr --precision {warning.precision}")
    return f"{warning.finding}. Use {'; or '.join(ways or ['--backend mpfr, or --backend gmp'])}"


def _is_same_file(first: str, second: str) -> bool:
    if os.path.isfile(first) and os.path.isfile(second):
        return os.path.samefile(first, second)
    return not os.path.exists(first) and os.path.realpath(first) == os.path.realpath(second)


def _check_outputs(options: Namespace) -> None:
    """Fail before the work if a result has nowhere to go, or would replace a file in use."""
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
    from skewinterp.cli.reports import render
    from skewinterp.io.text_files import write_file

    _check_outputs(options)
    to_file = options.output not in (None, "-")
    ending = os.path.splitext(options.output or "")[1].lower()
    form = options.format or {".json": "json", ".tex": "latex"}.get(ending, "text")
    with process.progress_line(
        is_typing="-" in options.inputs and os.isatty(0)
    ) as options.progress:
        report = COMMANDS[options.command](options)
        text = render(report, form, whole=options.full or to_file)
    with process.cleaning_up_on_signals():
        if report.picture:
            write_file(options.plot, report.picture)
        if to_file:
            write_file(options.output, text)
    if not to_file:
        sys.stdout.write(text)
        sys.stdout.flush()
    return report.code


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code. Ctrl-C and SIGTERM end the process."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
    try:
        with process.ending_on_interrupt(), warnings.catch_warnings():
            warnings.simplefilter("always", AccuracyWarning)
            warnings.showwarning = lambda warning, *_, **__: process.say(
                "warning", _with_flags(warning, options.command)
            )
            return _run(options)
    except InconsistentError as error:
        process.say("inconsistent", error)
        return 1
    except SkewInterpError as error:
        process.say("error", error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 141
    except OSError as error:
        process.say("error", f"{error.filename or 'standard output'}: {error.strerror or error}")
    except KeyboardInterrupt:
        process.say("stopped", "interrupted")
        return 130
    except Exception as error:
        sys.excepthook(*sys.exc_info())
        process.say("unexpected error", f"{error!r}. This is no verdict on the input")
        return 3
    return 2
