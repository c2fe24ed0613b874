"""The command line: run one command, write its report, and turn errors into exit codes.

The codes are 0 for done, 1 for inconsistent or not verified, 2 for bad input, and 3 for a crash.
Modules are imported as late as possible, so that each job loads only what it runs.

Python runs a signal handler only between two calls into C, and one call into FLINT or GMP can take
hours. So during a job the signals have their default action, and the system ends the process at
once. Only while a file is written do they raise an exception, which lets the writer clean up.
"""

import io
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

from skewinterp.cli.arguments import parse_arguments
from skewinterp.errors import AccuracyWarning, InconsistentError, InputError, SkewInterpError

__all__ = ["main"]

_FLAGS = {
    "newton": "--method newton, which is more stable",
    "lowest_degree": "--lowest-degree, which is accurate here",
    "newton_form": "--newton-form, which is accurate here",
    "fit": "skewinterp fit --degree {degree}, which is good between the nodes as well",
}

_Handler = Callable[[int, FrameType | None], object] | signal.Handlers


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
    options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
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
