"""The commands that compute an inventory: `run`, `reconcile` and `schedule`."""

from pathlib import Path
from typing import Annotated

import typer

from ingei.flows import api, language
from ingei.flows.cli import terminal
from ingei.flows.cli.options import OUT, Draws, Inventory, LastYear, Out, Seed
from ingei.flows.cli.progress import with_progress
from ingei.flows.language import number, text
from ingei.flows.runners.local import in_threads
from ingei.flows.store.runs import LATEST, Run
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message

_OUTCOMES = {
    "reproduced": "line_reproduced",
    "replayed": "line_replayed",
    "unexplained": "line_unexplained",
    "not published": "line_not_published",
}


def _compute(
    inventory: str,
    out: Path,
    draws: int = 0,
    seed: int = 0,
    year: int | None = None,
    prefect: bool | None = None,
    dask: str | None = None,
) -> Run:
    from ingei.flows.pipeline import Request

    with with_progress(in_threads) as runner:
        return api.submit(Request(inventory, str(out), draws, seed, year), prefect, dask, runner)


def _show_run(stored: Run, out: Path, inventory: str, everything: bool) -> None:
    from ingei.flows.summary import grids, next_steps
    from ingei.flows.summary.brief import Brief
    from ingei.transforms.analysis.coverage import improvements

    if everything:
        for grid in grids.grids(stored):
            terminal.table(*grid)
    brief = Brief(stored)
    terminal.block(brief.headline(), brief.about_total())
    largest = brief.largest_sources()
    if largest.rows:
        terminal.table(*largest)
    terminal.say("\n".join(brief.other_figures()))

    findings = grids.findings_of(stored)
    could_allocate = bool(brief.caveat()) and not brief.settings["fill"]["allocate"]
    steps = next_steps.ranked(findings, improvements.of_run(stored), could_allocate)
    if steps:
        terminal.say(message("next_steps"), "bold")
        terminal.say("\n".join(f"  {place}. {step}" for place, step in enumerate(steps, start=1)))
    if warnings := next_steps.open_warnings(findings):
        kinds = len({warning.code for warning in warnings})
        terminal.say(message("run_warnings", count=len(warnings), kinds=kinds, inventory=inventory), "yellow")
    terminal.say(message("run_stored", path=str(out / LATEST), run=stored.path.name))


def run(
    inventory: Inventory,
    out: Out = OUT,
    draws: Draws = 0,
    seed: Seed = 0,
    prefect: Annotated[bool | None, typer.Option("--prefect/--no-prefect", help="help_prefect")] = None,
    year: LastYear = None,
    dask: Annotated[str | None, typer.Option("--dask", metavar="value_cluster", help="help_dask")] = None,
    everything: Annotated[bool, typer.Option("--all", help="help_run_all")] = False,
) -> None:
    _show_run(_compute(inventory, out, draws, seed, year, prefect, dask), out, inventory, everything)


def _show_reconciliation(stored: Run) -> None:
    lines = stored.table("reconciliation")
    is_plain = lines["cause"] == "Reproduced."
    if language.current() == "es":
        lines = lines.with_columns(line=lines["line_es"].fill_null(lines["line"]), cause="cause_es")
    causes = lines["cause"].filter(~is_plain).unique(maintain_order=True).to_list()
    figures = ("published", "recomputed", "replayed")
    header = ["th_line", "th_published", "th_recomputed", "th_replayed", "th_outcome", "th_cause"]
    for (unit,), part in lines.partition_by("unit", as_dict=True).items():
        rows = []
        for line in part.to_dicts():
            mark = f"[{causes.index(line['cause']) + 1}]" if line["cause"] in causes else ""
            values = [number(line[name], 2) for name in figures]
            rows.append([line["line"], *values, text(_OUTCOMES[line["outcome"]]), mark])
        if unit != "t":  # tonnes of different pollutants have no sum
            sums = [number(float(part[name].sum()), 2) for name in figures]
            rows.append([text("th_total"), *sums, "", ""])
        terminal.table(message("reconcile_title", unit=unit), [text(key) for key in header], rows)
    for index, cause in enumerate(causes, start=1):
        terminal.say(f"[{index}] {cause}")
    counts = lines.group_by("outcome").len().sort("outcome").iter_rows()
    terminal.say()
    terminal.say(message("reconcile_counts", counts=", ".join(f"{n} {text(_OUTCOMES[key])}" for key, n in counts)))
    terminal.say(message("reconcile_stored", path=str(stored.path / "reconciliation.parquet")))


def reconcile(inventory: Inventory, out: Out = OUT) -> None:
    from ingei.schemas import inventory as inventories

    if inventories.load(inventories.locate(inventory)).reconciliation is None:
        raise InputError(message("nothing_to_reconcile"), inventory)
    _show_reconciliation(_compute(inventory, out))


def schedule(
    inventory: Inventory,
    out: Out = OUT,
    cron: Annotated[str, typer.Option("--cron", metavar="value_cron", help="help_cron")] = "0 6 1 7 *",
    timezone: Annotated[str, typer.Option("--timezone", metavar="value_name", help="help_timezone")] = "America/Bogota",
    lag: Annotated[int, typer.Option("--lag", min=0, metavar="value_number", help="help_lag")] = 1,
    year: LastYear = None,
    draws: Draws = 0,
    seed: Seed = 0,
    name: Annotated[str | None, typer.Option("--name", metavar="value_name", help="help_deployment")] = None,
    retry_days: Annotated[
        float, typer.Option("--retry-days", min=0, metavar="value_number", help="help_retry_days")
    ] = 60,
    retry_hours: Annotated[
        float, typer.Option("--retry-hours", min=0, metavar="value_number", help="help_retry_hours")
    ] = 24,
) -> None:
    api.prepare_for_prefect()
    from ingei.flows.deployments import Timing, deploy
    from ingei.flows.pipeline import Request

    deploy(Request(inventory, str(out), draws, seed, year), Timing(cron, timezone, lag, retry_days, retry_hours), name)
