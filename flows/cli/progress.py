"""Showing how far a run or a download is."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ingei.flows.language import text
from ingei.flows.runners.jobs import STAGES, Jobs, Runner

_TITLES = {"source": "progress_sources", "sector": "progress_sectors", "department": "progress_departments"}


def _has_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def with_progress(runner: Runner) -> Iterator[Runner]:
    """The same runner, with a bar for each stage and kind of job if there is a terminal to show it on."""
    if not _has_terminal():
        yield runner
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:

        def shown(kind: str, jobs: Jobs) -> Iterator[Any]:
            title = STAGES[next(iter(jobs))] if kind == "stage" else _TITLES[kind]
            bar = progress.add_task(text(title).capitalize(), total=len(jobs))
            for result in runner(kind, jobs):
                progress.advance(bar)
                yield result

        yield shown


@contextmanager
def of_download(title: str) -> Iterator[Callable[[int, int | None], None]]:
    """What to call with the bytes saved and those expected. It moves a bar, if there is a terminal to show it on."""
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TimeElapsedColumn

    columns = ("  {task.description}", BarColumn(), DownloadColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not _has_terminal()) as progress:
        bar = progress.add_task(title, total=None)
        yield lambda saved, expected: progress.update(bar, completed=saved, total=expected)
