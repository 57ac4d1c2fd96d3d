"""Running a pipeline's jobs side by side, in this process."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ingei.flows.runners.jobs import Jobs, in_order, in_process

THREADS = min((os.cpu_count() or 1) + 1, 4)  # one is mostly waiting for the interpreter; each holds a job in memory


def in_threads(kind: str, jobs: Jobs) -> Iterator[Any]:
    """Sources and departments spend their time in polars and numpy. Sectors are plain Python: no gain there."""
    if kind == "sector" or len(jobs) < 2:
        yield from in_process(kind, jobs)
        return
    ahead = len(jobs) if kind == "source" else THREADS - 1  # all readings are kept, so none need wait for a slow one
    with ThreadPoolExecutor(THREADS) as pool:
        yield from in_order(map(pool.submit, jobs.values()), ahead)
