"""The commands about the runs of an output folder: `runs`, `diff`, `verify` and `restore`."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ingei.flows.cli import terminal
from ingei.flows.cli.options import OUT, Csv, Everything, Named, Out
from ingei.flows.language import memo_name, number, text
from ingei.flows.runners.local import THREADS
from ingei.flows.store.runs import LATEST, RUNS, Run, latest_name, latest_of, open_run, run_before, run_names
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message

if TYPE_CHECKING:
    import polars as pl

    from ingei.transforms.analysis.comparing.difference import Changes

LARGEST_SHOWN = 25
_HEADERS = {
    "territory_code": "th_territory",
    "year": "th_year",
    "category": "th_category",
    "substance": "th_substance",
    "reason": "th_memo",
    "before_t": "th_before",
    "after_t": "th_after",
    "change_t": "th_change",
    "activity_t": "th_activity",
    "factors_t": "th_factors",
    "gwp_t": "th_gwp",
    "coverage_t": "th_coverage",
}


def _described(run: Run) -> list[str]:
    from polars.exceptions import PolarsError

    try:
        settings = run.manifest["settings"]
        first, last = settings["years"][0], settings["years"][-1]
        total = run.scan("totals").filter(level="inventory", category="total", substance="CO2e", year=last)
        co2e = next(iter(total.select("co2e_t").collect().to_series()), None)
    except (InputError, PolarsError, OSError):
        return [text("runs_damaged"), "", "", "", "-"]
    years = str(last) if first == last else f"{first}-{last}"
    return [settings["name"], years, settings["gwp"], run.manifest["product_version"], number(co2e)]


def runs(out: Out = OUT) -> None:
    found = [Run(out / RUNS / name) for name in run_names(out)] or [open_run(out)]
    latest = latest_name(out)
    rows = [[run.path.name, *_described(run), LATEST if run.path.name == latest else ""] for run in found]
    header = ["th_run", "th_inventory", "th_years", "th_gwp", "th_version", "th_last_year"]
    terminal.table(None, [*map(text, header), ""], rows)


def _diff_cell(column: str, value: Any) -> str:
    if column == "reason":
        return memo_name(value)
    return number(value) if column.endswith("_t") else str(value)


def _show_table(title: str, rows: "pl.DataFrame") -> None:
    columns = [name for name in _HEADERS if name in rows]
    body = [[_diff_cell(name, row[name]) for name in columns] for row in rows.to_dicts()]
    if body:
        terminal.table(title, [text(_HEADERS[name]) for name in columns], body)


def _show_changes(changes: "Changes", everything: bool, titles: tuple[str, str, str]) -> None:
    """`titles` are the codes for the tables of gases, of pollutants and by territory."""
    import polars as pl

    from ingei.transforms.analysis.comparing import difference

    gases, pollutants, by_territory = map(text, titles)
    is_ghg = pl.col("substance") == "CO2e"
    is_memo = "reason" in changes.yearly
    yearly = changes.yearly.filter(is_ghg).drop("substance")
    _show_table(gases, difference.changed(yearly) if is_memo else yearly)
    _show_table(pollutants, difference.changed(difference.summed(changes.yearly.filter(~is_ghg), ["substance"])))
    size = pl.sum_horizontal(pl.col(difference.PARTS).abs())
    ranked = changes.rows.select(is_ghg=is_ghg, size=size).with_row_index()
    first = ranked.top_k(LARGEST_SHOWN, by=["is_ghg", "size", "index"], reverse=[False, False, True])
    largest = changes.rows[first.sort("is_ghg", "size", "index", descending=[True, True, False])["index"]]
    _show_table(by_territory, changes.rows if everything else largest)
    if not everything and changes.rows.height > LARGEST_SHOWN:
        terminal.say(message("diff_largest", shown=LARGEST_SHOWN, count=changes.rows.height))


def _named(run: Run) -> str:
    return f"{run.path.name} ({run.manifest['settings']['name']})"


def diff(
    before: Annotated[str | None, typer.Argument(metavar="value_before", help="help_before")] = None,
    after: Annotated[str, typer.Argument(metavar="value_after", help="help_after")] = LATEST,
    out: Out = OUT,
    csv: Csv = False,
    everything: Everything = False,
    memo: Annotated[bool, typer.Option("--memo", help="help_diff_memo")] = False,
    inventory: Named = None,
) -> None:
    from ingei.flows.store.query import as_csv
    from ingei.transforms.analysis.comparing import difference

    new = latest_of(out, inventory) if after == LATEST else open_run(out, after)
    old = open_run(out, before) if before else run_before(out, new)

    def changes(of_memo: bool) -> "Changes":
        with ThreadPoolExecutor(THREADS) as pool:
            return difference.compare(old, new, of_memo, pool.map)

    if csv:
        terminal.csv(as_csv(changes(memo).rows))
        return
    terminal.say(text("diff_from_to", before=_named(old), after=_named(new)) + "\n", "bold")
    counted, beside = changes(of_memo=False), changes(of_memo=True)
    if counted.rows.is_empty():
        terminal.say(message("diff_nothing" if beside.rows.is_empty() else "diff_only_memo"))
    elif not memo:
        _show_changes(counted, everything, ("diff_gases", "diff_pollutants", "diff_by_territory"))
    if beside.rows.height:
        _show_changes(beside, everything, ("diff_memo_gases", "diff_memo_pollutants", "diff_memo_by_territory"))


def verify(
    name: Annotated[str, typer.Argument(metavar="value_run", help="help_run_name")] = LATEST,
    out: Out = OUT,
    inputs: Annotated[str | None, typer.Option("--inputs", metavar="value_inventory", help="help_inputs")] = None,
) -> None:
    from ingei.flows.store import integrity

    stored = integrity.verify(out, name, inputs)
    run, files = stored.path.name, len(stored.manifest["outputs"])
    if inputs:
        terminal.say(message("intact_with_inputs", run=run, files=files, inputs=len(stored.manifest["inputs"])))
    else:
        terminal.say(message("intact", run=run, files=files))


def restore(name: Annotated[str, typer.Argument(metavar="value_run", help="help_run_name")], out: Out = OUT) -> None:
    from ingei.flows.store import integrity

    restored = integrity.restore(out, name)
    terminal.say(message("restored", path=str(out / LATEST), run=restored.path.name))
