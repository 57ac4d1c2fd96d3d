"""A Prefect deployment that computes an inventory every year. Import this only after `api.silence_telemetry()`."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from prefect import flow, serve
from prefect.runtime import flow_run
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL
from prefect.types.entrypoint import EntrypointType

from ingei.flows import orchestration
from ingei.flows.pipeline import Request
from ingei.schemas import inventory as inventories
from ingei.schemas.findings import InputError


def inventory_year(scheduled: datetime, timezone: str, lag: int) -> int:
    """From when the run was due, so that one which starts late still makes the right year."""
    return scheduled.astimezone(ZoneInfo(timezone)).year - lag


@flow(name="ingei-yearly", persist_result=False)
def yearly_flow(
    inventory: str, out: str, timezone: str, lag: int = 1, year: int | None = None, draws: int = 0, seed: int = 0
) -> str:
    """Compute the series up to `year`: by default, `lag` years before the year in which this run is due."""
    year = year or inventory_year(flow_run.scheduled_start_time, timezone, lag)
    return orchestration.compute(Request(inventory, out, draws, seed, year))


def deploy(request: Request, cron: str, timezone: str, lag: int, name: str | None) -> None:
    """Register the deployment and run what falls due, until the process is stopped."""
    path = inventories.locate(request.inventory)
    title = inventories.load(path).name
    try:
        ZoneInfo(timezone)
        schedule = Cron(cron, timezone=timezone)
    except (ValueError, KeyError, OSError) as error:
        raise InputError(f"--cron {cron!r} with --timezone {timezone!r} is not a schedule: {error}") from None
    if not PREFECT_API_URL.value():
        raise InputError(
            "a schedule needs a Prefect server. Start one with `prefect server start`, and set PREFECT_API_URL to "
            "its address, such as http://127.0.0.1:4200/api. See docs/operations.md."
        )
    orchestration.check_server()
    request = replace(request, inventory=str(path), out=str(Path(request.out).resolve()))
    parameters = {key: getattr(request, key) for key in ("inventory", "out", "year", "draws", "seed")}
    deployment = yearly_flow.to_deployment(
        name=re.sub(r"[^\w. -]", "-", name or title),
        schedules=[schedule],
        parameters=parameters | {"timezone": timezone, "lag": lag},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    # The schedule stays active when this process stops, so that a run which falls due meanwhile is made late.
    serve(deployment, pause_on_shutdown=False, limit=1)  # type: ignore[arg-type]
