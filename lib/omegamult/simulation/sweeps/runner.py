"""Running a sweep's cells on local cores or on a Dask cluster."""

import itertools
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from omegamult._checks import InputError, TaskError
from omegamult.simulation.sweeps.grid import Grid
from omegamult.simulation.sweeps.store import open_store


class Pool(NamedTuple):
    """An executor, and how many cells to keep in its hands."""

    executor: futures.Executor
    window: int


def run_sweep(
    grid: Grid, out: Path, pool: AbstractContextManager[Pool], progress: Callable[[int, int], None]
) -> None:
    """Run the cells that `out` lacks. `progress` is given the cells done and the cells in all."""
    with open_store(out, grid) as store:
        done = len(store)
        progress(done, len(grid))
        if done == len(grid):
            return
        waiting = ((number, cell) for number, cell in enumerate(grid) if number not in store)
        running: dict[futures.Future[list[str | float]], int] = {}
        with pool as (executor, window):
            while done < len(grid):
                for number, cell in itertools.islice(waiting, window - len(running)):
                    running[executor.submit(grid.study.run, *cell)] = number
                for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                    try:
                        row = future.result()
                    except (Exception, futures.CancelledError) as error:
                        raise TaskError(
                            f"Cell {running[future] + 1} failed: {error!r}. Finished cells are "
                            "saved; run the same command to go on."
                        ) from None
                    store.add(running.pop(future), row)
                    done += 1
                    progress(done, len(grid))


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    """Worker processes, or for one job a thread."""
    executor: futures.Executor = futures.ThreadPoolExecutor(1)
    if jobs > 1:
        # A forked worker skips seconds of imports, but is safe only on Linux and with one thread.
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        context = multiprocessing.get_context("fork" if can_fork else "spawn")
        executor = futures.ProcessPoolExecutor(jobs, context, _follow_parent)
    try:
        yield Pool(executor, 4 * jobs)
    finally:
        executor.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it ends, even if it is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster_pool(address: str, say: Callable[[str], None]) -> Iterator[Pool]:
    """A Dask cluster. Its scheduler hands the cells of a lost worker to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the checkout, run: pip install '.[dask]'"
        ) from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            say("The scheduler has no workers yet. Waiting for one.")
        yield Pool(client.get_executor(pure=False), max(64, 4 * threads))
