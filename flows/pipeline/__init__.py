"""The one definition of the pipeline is `stages.py`. A `Runner` decides whether its jobs are plain calls or tasks."""

from pathlib import Path

from ingei.flows.intake.reading import Intake
from ingei.flows.pipeline import stages
from ingei.flows.pipeline.context import Context, Request
from ingei.flows.runners.jobs import Runner
from ingei.flows.runners.local import in_threads
from ingei.flows.store.runs import Run

__all__ = ["Request", "execute"]


def execute(request: Request, runner: Runner = in_threads) -> Run:
    return stages.run(Context(request, runner, Intake(Path(request.out))))
