"""Where the tasks of a long computation run, and how far it has come."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from skewinterp.algorithms.problem import Progress
from skewinterp.errors import CoercionError
from skewinterp.notation import quoted

A = TypeVar("A")
B = TypeVar("B")


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """The caller's executor and callback. A pickle or a deep copy leaves both behind.

    Attributes:
        later: Whether the call that gave them has returned, so that the executor may be shut down.
    """

    executor: Executor | None = None
    progress: Progress | None = None
    later: bool = False

    def __post_init__(self) -> None:
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise CoercionError(
                f"expected an executor such as ThreadPoolExecutor(2), not {quoted(self.executor)}"
            )

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), ()

    @contextmanager
    def job(self, threads: bool) -> Iterator["Job"]:
        """One computation. `threads` says whether they would pay, failing an executor."""
        with ExitStack() as stack:
            job = Job(self, threads and cores() > 1, stack)
            yield job
        if self.progress:
            self.progress(job.done + 1, job.done + 1)


class Job:
    """Runs tasks on the first that takes them: the executor, threads of its own, or this thread.

    Attributes:
        done: The units of work so far.
        expected: About how many there will be.
    """

    def __init__(self, workers: Workers, threads: bool, stack: ExitStack) -> None:
        self.done = self.expected = 0
        self._workers, self._executor = workers, workers.executor
        self._threads, self._stack = threads, stack
        self._pool: Executor | None = None

    def _submit(self, task: Callable[[], B], alone: bool) -> "Future[B] | Callable[[], B]":
        if self._executor is not None:
            try:
                return self._executor.submit(task)
            except Exception:  # Each kind of executor has its own error for being shut down.
                if not self._workers.later:
                    raise
                self._executor = None
        if self._threads and not alone:
            # Once the main thread has returned, even importing a thread pool is refused.
            with suppress(RuntimeError):
                from concurrent.futures import ThreadPoolExecutor

                self._pool = self._pool or self._stack.enter_context(ThreadPoolExecutor(cores()))
                return self._pool.submit(task)
            self._threads = False
        return task

    def map(self, units: int, function: Callable[[A], B], items: Sequence[A]) -> Iterator[B]:
        """The results in order. Together the tasks count as so many `units` of work."""
        waiting: deque[Future[B] | Callable[[], B]] = deque()

        def cancel() -> None:
            for task in waiting:
                if not callable(task):
                    task.cancel()

        start, progress = self.done, self._workers.progress
        try:
            for item in items:
                waiting.append(self._submit(partial(function, item), len(items) == 1))
        finally:
            self._stack.callback(cancel)  # for an error or Ctrl-C, before the pool is closed
        for n in range(1, len(items) + 1):
            result = first() if callable(first := waiting[0]) else first.result()
            waiting.popleft()
            if (done := start + units * n // len(items)) > self.done:
                self.done = done
                if progress:
                    progress(done, max(self.expected, start + units + 1))
            yield result

    def sharing(self, units: int, function: Callable[[A], B], items: Sequence[A]) -> Iterator[B]:
        """`map`, where a single task counts as nothing: it is a guess that may well fail."""
        return self.map(units if len(items) > 1 else 0, function, items)
