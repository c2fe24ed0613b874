"""Run a command, and write its report."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable

from skewinterp.cli import effort, examining, solving
from skewinterp.cli.reports import Job, Report, render
from skewinterp.cli.watching import watched
from skewinterp.errors import InputError
from skewinterp.io.text_files import write_file

_COMMANDS: dict[str, Callable[[Namespace], Report | Job]] = {
    "interpolate": solving.run_interpolate,
    "fit": solving.run_fit,
    "verify": solving.run_verify,
    "evaluate": examining.run_evaluate,
    "zeros": examining.run_zeros,
    "factor": examining.run_factor,
}
_INPUTS = "problem", "solution", "polynomial", "node_file"


def _check_output(output: str, options: Namespace) -> None:
    """Fail before the work if its result has nowhere to go, or would replace its input."""
    if not os.path.isdir(os.path.dirname(output) or "."):
        raise InputError(f"{output}: the folder does not exist")
    names = (getattr(options, key, None) or "" for key in _INPUTS)
    if os.path.isfile(output) and any(
        os.path.isfile(name) and os.path.samefile(name, output) for name in names
    ):
        raise InputError(f"{output}: the output would replace the input")


def run(options: Namespace) -> int:
    """Run the chosen command, write its report, and return the exit code."""
    to_file = options.output not in (None, "-")
    if to_file:
        _check_output(options.output, options)
    if picture := getattr(options, "plot", None):
        _check_output(picture, options)
    ending = os.path.splitext(options.output or "")[1].lower()
    form = options.format or {".json": "json", ".tex": "latex"}.get(ending, "text")

    def finish(report: Report) -> tuple[str, int]:
        return render(report, form, whole=options.full or to_file), report.code

    if isinstance(outcome := _COMMANDS[options.command](options), Report):
        text, code = finish(outcome)
    else:
        text, code = watched(lambda: finish(outcome()), None if options.force else effort.DEADLINE)
    if to_file:
        write_file(options.output, text)
    else:
        sys.stdout.write(text)
        sys.stdout.flush()
    return code
