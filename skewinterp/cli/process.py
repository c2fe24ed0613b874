"""The process that runs a command: its signals, its messages and its line of progress.

Python runs a signal handler only between two calls into C, and one call into FLINT or GMP can take
hours. So during a job the signals have their default action, and the system ends the process at
once. Only while a file is written do they raise an exception, which lets the writer clean up.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

_Handler = Callable[[int, FrameType | None], object] | signal.Handlers


def say(kind: str, message: object) -> None:
    """Print a message on standard error, over the line of progress if there is one."""
    erase = "\r\033[K" if sys.stderr.isatty() else ""
    print(f"{erase}skewinterp: {kind}: {message}", file=sys.stderr, flush=True)


@contextmanager
def _handling(number: int, usual: _Handler, handler: _Handler) -> Iterator[None]:
    """Replace a signal's `usual` handler. Any other, such as SIG_IGN, is the caller's and stays."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(number) != usual
    ):
        yield
        return
    signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, usual)


@contextmanager
def ending_on_interrupt() -> Iterator[None]:
    """Let Ctrl-C end the process at once, as SIGTERM does."""
    # The first process of a container is immune to default actions.
    action = signal.default_int_handler if os.getpid() == 1 else signal.SIG_DFL
    with _handling(signal.SIGINT, signal.default_int_handler, action):
        yield


class _Signalled(BaseException):
    """A signal has arrived. The argument is its number."""


@contextmanager
def cleaning_up_on_signals() -> Iterator[None]:
    """Let a signal that would end the process run the `finally` and `except` clauses first."""

    def unwind(number: int, _: FrameType | None) -> None:
        raise _Signalled(number)

    try:
        with ExitStack() as stack:
            for number in signal.Signals:
                if number.name in ("SIGINT", "SIGTERM", "SIGHUP"):
                    stack.enter_context(_handling(number, signal.SIG_DFL, unwind))
            yield
    except _Signalled as signalled:
        signal.raise_signal(*signalled.args)
        raise KeyboardInterrupt from None


@contextmanager
def progress_line(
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
