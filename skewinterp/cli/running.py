"""A long computation: where it runs, and its progress bar."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from skewinterp.algorithms.problem import Progress
from skewinterp.errors import InputError, UnsupportedError


@contextmanager
def executor(options: Namespace) -> Iterator[Executor | None]:
    """The workers that the options name; `None` leaves the choice to the library."""
    if options.scheduler:
        with _dask(options.scheduler) as pool:
            yield pool
    elif options.workers:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(options.workers) as pool:
            yield pool
    else:
        yield None


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise UnsupportedError("--scheduler needs Dask: install the extra [dask]") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            raise InputError(f"the Dask scheduler at {address} has no workers")
        yield client.get_executor(pure=False)


@contextmanager
def progress_bar(delay: float = 0.5) -> Iterator[Progress | None]:
    """A callback that draws on a terminal, once `delay` seconds have passed."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    shape = "solving {bar:30} {percentage:3.0f}%"
    with tqdm(delay=delay, leave=False, bar_format=shape, mininterval=min(delay, 0.1)) as bar:

        def draw(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield draw
