"""The pipeline as Prefect flows, for one run and for every year. Import this only after `api.prepare_for_prefect()`."""

import logging
import re
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from prefect import flow, get_run_logger, serve
from prefect.artifacts import create_markdown_artifact
from prefect.deployments import run_deployment
from prefect.runtime import deployment, flow_run
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from ingei.flows import language
from ingei.flows.language import text
from ingei.flows.pipeline import Request, execute
from ingei.flows.runners import cluster, server
from ingei.flows.runners.tasks import as_tasks
from ingei.flows.store.runs import Run
from ingei.flows.summary import grids
from ingei.schemas import inventory as inventories
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message

SCHEDULES = ".schedules"  # under the output folder: the storage of each schedule's own server


class Timing(NamedTuple):
    cron: str
    timezone: str
    lag: int  # years from the inventory year to the year of the run
    retry_days: float  # for how long a run that failed on its input is tried again
    retry_hours: float  # and how often


def _compute(request: Request) -> Run:
    """The body of a flow: the pipeline as tasks, and its summary as an artifact."""
    run = execute(request, as_tasks)
    create_markdown_artifact(grids.markdown(run), key="ingei-summary", description=text("summary_description"))
    return run


@flow(name="ingei", persist_result=False)
def inventory_flow(inventory: str, out: str, draws: int = 0, seed: int = 0, year: int | None = None) -> str:
    """Compute an inventory and publish it as the latest run. Returns the run's folder."""
    return str(_compute(Request(inventory, out, draws, seed, year)).path)


def run_as_flow(request: Request, dask: str | None) -> Run:
    with server.for_one_run():
        if dask is None:
            return Run(Path(inventory_flow(**asdict(request))))
        with cluster.task_runner(dask) as spread:
            return Run(Path(inventory_flow.with_options(task_runner=spread)(**asdict(request))))


def inventory_year(scheduled: datetime, timezone: str, lag: int) -> int:
    """From when the run was due, so that one which starts late still makes the right year."""
    return scheduled.astimezone(ZoneInfo(timezone)).year - lag


def _try_again(year: int, every: timedelta, until: datetime) -> None:
    """As another run on the server's list, so that it outlives a restart."""
    due = datetime.now(UTC) + every
    if due > until or deployment.id is None:
        get_run_logger().warning(text("schedule_gives_up", year=year))
        return
    parameters = flow_run.parameters | {"year": year, "retry_until": until.isoformat()}
    run_deployment(deployment.id, parameters=parameters, scheduled_time=due, timeout=0, as_subflow=False)
    get_run_logger().warning(text("schedule_tries_again", year=year, due=f"{due:%Y-%m-%d %H:%M} UTC"))


@flow(name="ingei-yearly", persist_result=False)
def yearly_flow(
    inventory: str,
    out: str,
    timezone: str,
    lag: int = 1,
    year: int | None = None,
    draws: int = 0,
    seed: int = 0,
    retry_days: float = 0,
    retry_hours: float = 24,
    retry_until: datetime | None = None,
    lang: str | None = None,
) -> str:
    """Compute the series up to `year`, and write its report. By default, that is `lag` years before the run is due."""
    from ingei.flows.store.report_folder import write_documents

    language.ask(lang)
    year = year or inventory_year(flow_run.scheduled_start_time, timezone, lag)
    try:
        run = _compute(Request(inventory, out, draws, seed, year))
    except InputError:  # a late file may be absent, lack its year or be half copied
        _try_again(year, timedelta(hours=retry_hours), retry_until or datetime.now(UTC) + timedelta(days=retry_days))
        raise
    write_documents(run, Path(out), lang or "es")
    return str(run.path)


def deploy(request: Request, timing: Timing, name: str | None) -> None:
    """Register the deployment and run what falls due, until the process is stopped."""
    path, out = inventories.locate(request.inventory), Path(request.out).resolve()
    name = re.sub(r"[^\w. -]", "-", name or inventories.load(path).name)
    try:
        ZoneInfo(timing.timezone)
        schedule = Cron(timing.cron, timezone=timing.timezone)
    except (ValueError, KeyError, OSError):
        raise InputError(message("bad_schedule", cron=timing.cron, timezone=timing.timezone)) from None
    parameters = {
        "inventory": str(path),
        "out": str(out),
        "year": request.year,
        "draws": request.draws,
        "seed": request.seed,
        "timezone": timing.timezone,
        "lag": timing.lag,
        "retry_days": timing.retry_days,
        "retry_hours": timing.retry_hours,
        "lang": language.asked(),
    }
    with server.for_a_schedule(out / SCHEDULES / f"of-{name}".rstrip(". ")):
        yearly = yearly_flow.to_deployment(
            name=name, schedules=[schedule], parameters=parameters, entrypoint_type=EntrypointType.MODULE_PATH
        )
        logging.getLogger(__name__).warning(message("schedule_serving", name=name, cron=timing.cron))
        # The schedule stays active when this process stops, so that a run which falls due meanwhile is made late.
        serve(yearly, pause_on_shutdown=False, limit=1, print_starting_message=False)  # type: ignore[arg-type]
