"""Where the tasks of a long computation run, and how its progress is reported.

A task runs on the caller's executor if there is one, or else on a thread for each core. If neither
can take it, it runs in the calling thread. See docs/large-jobs.md.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Self, TypeVar

from skewinterp.algorithms.problem import Progress
from skewinterp.errors import CoercionError
from skewinterp.linalg.reconstruction import TaskMap
from skewinterp.notation import quoted

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

A = TypeVar("A")
B = TypeVar("B")


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """The caller's executor and progress callback. A pickle or a deep copy leaves both behind.

    Attributes:
        later: Whether the call that gave them has returned. The executor may then be shut down,
            which is no error.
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

    def for_later(self) -> Self:
        """The same workers, for the parts of a result that are computed after the call returns."""
        return replace(self, later=True) if self.executor else self

    @contextmanager
    def job(self, threads: bool) -> Iterator[Job]:
        """One computation, whose last report has done = total. It starts `threads` if allowed."""
        with ExitStack() as stack:
            job = Job(self, threads and cores() > 1, stack)
            yield job
        if self.progress:
            self.progress(job.done + 1, job.done + 1)


def _offer(executor: Callable[[], Executor], task: Callable[[], B]) -> Future[B] | None:
    """Submit a task, or return `None` if the executor is shut down or cannot start.

    Each kind of executor has its own error for that. If it still takes an empty task, the error
    had another cause, such as a signal handler, and is raised.
    """
    try:
        return executor().submit(task)
    except Exception as error:
        try:
            executor().submit(int)
        except type(error):
            return None
        raise


class Job:
    """Runs the tasks of one computation, and counts its units of work.

    Attributes:
        done: The units of work so far.
        expected: About how many there will be.
    """

    def __init__(self, workers: Workers, threads: bool, stack: ExitStack) -> None:
        self.done = self.expected = 0
        self._workers, self._executor = workers, workers.executor
        self._threads, self._stack = threads, stack
        self._pool: Executor | None = None

    def _thread_pool(self) -> Executor:
        # Once the main thread has returned, even this import fails.
        from concurrent.futures import ThreadPoolExecutor

        self._pool = self._pool or self._stack.enter_context(ThreadPoolExecutor(cores()))
        return self._pool

    def _submit(self, task: Callable[[], B], alone: bool) -> Future[B] | Callable[[], B]:
        """A future; or the task itself, for the calling thread to run."""
        if (executor := self._executor) is not None:
            if not self._workers.later:
                return executor.submit(task)
            if future := _offer(lambda: executor, task):
                return future
            self._executor = None
        if self._threads and not alone:
            if future := _offer(self._thread_pool, task):
                return future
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
            self._stack.callback(cancel)  # After an error or Ctrl-C, before the pool is closed.
        for n in range(1, len(items) + 1):
            result = first() if callable(first := waiting[0]) else first.result()
            waiting.popleft()
            if (done := start + units * n // len(items)) > self.done:
                self.done = done
                if progress:
                    progress(done, max(self.expected, start + units + 1))
            yield result

    def task_map(self, units: int) -> TaskMap:
        """`map` for so many `units`. A single task counts as none: it is a guess that may fail."""

        def run(function: Callable[[A], B], items: Sequence[A]) -> Iterator[B]:
            return self.map(units if len(items) > 1 else 0, function, items)

        return run
