"""Run a job whose time no size foretells, so that a deadline or Ctrl-C can always stop it.

A long call into FLINT is deaf to Python's signal handlers. So the job runs in a child process.
"""

import os
import pickle
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from typing import NoReturn, TypeVar, cast

from skewinterp.errors import LimitError, SkewInterpError

T = TypeVar("T")


def watched(job: Callable[[], T], seconds: int | None) -> T:
    """The result of `job`, which must pickle. Where forking is not safe, it runs unwatched."""
    if not hasattr(os, "fork") or threading.active_count() > 1:
        return job()
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        os.close(reading)
        _serve(job, seconds, writing)
    os.close(writing)
    try:
        with open(reading, "rb") as pipe:
            answer = pipe.read()
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code == -signal.SIGALRM:
        raise LimitError(f"the job was stopped after {seconds} seconds. Use --force to go on")
    if code == -signal.SIGINT:
        raise KeyboardInterrupt
    if code:
        raise RuntimeError(f"the process that ran the job ended with status {code}")
    result, error, warned = pickle.loads(answer)
    for warning in warned:
        warnings.warn(warning, stacklevel=1)
    if error is not None:
        raise error
    return cast(T, result)


def _serve(job: Callable[[], object], seconds: int | None, writing: int) -> NoReturn:
    code, result, error = 1, None, None
    try:
        if sys.platform == "linux":
            import ctypes

            ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG: end with the parent
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds or 0)
        with warnings.catch_warnings(record=True) as caught:
            try:
                result = job()
            except (SkewInterpError, OSError) as refusal:
                error = refusal
        signal.alarm(0)
        with open(writing, "wb") as pipe:
            pickle.dump((result, error, [entry.message for entry in caught]), pipe)
        code = 0
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(code)
