"""The command line. Exit codes: 0 done, 1 inconsistent or not verified, 2 bad input, 3 a crash."""

import io
import os
import sys
import traceback
import warnings
from collections.abc import Sequence

from skewinterp.cli import commands
from skewinterp.cli.advice import in_flags
from skewinterp.cli.arguments import parse_arguments
from skewinterp.errors import AccuracyWarning, InconsistentError, SkewInterpError

__all__ = ["main"]


def _say(kind: str, message: object) -> None:
    print(f"skewinterp: {kind}: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", AccuracyWarning)
            warnings.showwarning = lambda w, *_, **__: _say("warning", in_flags(w, options))
            return commands.run(options)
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
        traceback.print_exc()
        _say("unexpected error", f"{error!r}. This is no verdict on the input")
        return 3
    return 2
