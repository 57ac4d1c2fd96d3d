"""The commands that ask the latest run: `query`, `explain`, `scenarios` and `report`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ingei.flows import language
from ingei.flows.cli import terminal
from ingei.flows.cli.options import OUT, Csv, Everything, Named, Out
from ingei.flows.language import number, text
from ingei.flows.store.runs import Run, latest_of
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message, suggestion
from ingei.schemas.text import fold

if TYPE_CHECKING:
    import polars as pl

    from ingei.transforms.analysis.explaining.explain import Chain

ROWS_SHOWN, CHAINS_SHOWN = 200, 30


def _cell(value: object) -> str:
    if isinstance(value, float):
        return number(value, 3)
    return "" if value is None else str(value)


def _opened(out: Path, inventory: str | None) -> Run:
    from ingei.flows.store import upgrade

    return upgrade.to_current(latest_of(out, inventory))


def query(
    sql: Annotated[str, typer.Argument(metavar="value_sql", help="help_sql")],
    out: Out = OUT,
    csv: Csv = False,
    inventory: Named = None,
) -> None:
    from ingei.flows.store import query as queries

    result = queries.query(latest_of(out, inventory), sql)
    if csv:
        terminal.csv(queries.as_csv(result))
        return
    terminal.table(None, result.columns, ([_cell(value) for value in row] for row in result.head(ROWS_SHOWN).rows()))
    if result.height > ROWS_SHOWN:
        terminal.say(message("query_first_rows", shown=ROWS_SHOWN, count=result.height))


def _show_sums(rows: "pl.DataFrame", chains: list["Chain"]) -> None:
    """What the chains come to, beside what the run stored."""
    import polars as pl

    from ingei.transforms.analysis.levels import known_sum

    worked = rows.select("substance", "mass_t", "co2e_t").with_columns(
        chain_mass=pl.Series([chain.mass_t for chain in chains]),
        chain_co2e=pl.Series([chain.co2e_t for chain in chains], dtype=pl.Float64),
    )
    masses = [known_sum("chain_mass"), known_sum("mass_t")]
    equivalents = [known_sum("chain_co2e"), known_sum("co2e_t")]
    sums = worked.group_by("substance", maintain_order=True).agg(*masses, *equivalents).rows()
    sums.append((text("th_total"), None, None, *worked.select(equivalents).row(0)))
    body = [[name, *(number(value, 3) for value in values)] for name, *values in sums]
    header = ["th_substance", "th_worked_mass", "th_stored_mass", "th_worked_co2e", "th_stored_co2e"]
    terminal.table(None, [text(key) for key in header], body)


def _show_explanation(stored: Run, rows: "pl.DataFrame", everything: bool) -> None:
    from ingei.transforms.analysis.explaining import explain

    chains = list(explain.chains(stored, rows, everything))
    shown = chains if everything else chains[:CHAINS_SHOWN]
    for chain in shown:
        terminal.block(language.said(chain.heading), chain.lines)
    if len(shown) < len(chains):
        terminal.say(message("explain_smaller_chains", count=len(chains) - len(shown)))
        terminal.say()
    _show_sums(rows, chains)
    for chain in chains:
        if not math.isclose(chain.mass_t, chain.emission["mass_t"], rel_tol=1e-9, abs_tol=1e-12):
            raise InputError(message("run_does_not_add_up"), str(stored.path))


def explain(
    territory: Annotated[str, typer.Argument(metavar="value_territory", help="help_explain_territory")],
    year: Annotated[int, typer.Argument(metavar="value_year", help="help_explain_year")],
    category: Annotated[str, typer.Argument(metavar="value_category", help="help_explain_category")],
    out: Out = OUT,
    substance: Annotated[str | None, typer.Option("--substance", metavar="value_name", help="help_substance")] = None,
    item: Annotated[str | None, typer.Option("--item", metavar="value_name", help="help_item")] = None,
    site: Annotated[str | None, typer.Option("--site", metavar="value_name", help="help_site")] = None,
    memo: Annotated[bool, typer.Option("--memo", help="help_memo")] = False,
    everything: Everything = False,
    inventory: Named = None,
) -> None:
    from ingei.transforms.analysis.explaining.explain import select

    stored = _opened(out, inventory)
    given = {"substance": substance, "item": item, "site": site}
    filters = {name: value for name, value in given.items() if value}
    _show_explanation(stored, select(stored, territory, year, category, memo, filters), everything)


def scenarios(
    out: Out = OUT,
    substance: Annotated[str, typer.Option("--substance", metavar="value_name", help="help_path_substance")] = "CO2e",
    csv: Csv = False,
    inventory: Named = None,
) -> None:
    from ingei.flows.store.query import as_csv
    from ingei.flows.summary import scenarios as projection
    from ingei.flows.summary.brief import Brief

    stored = _opened(out, inventory)
    if "scenario_totals" not in stored.tables:
        raise InputError(message("no_projection"), str(stored.path))
    paths = stored.table("scenario_totals")
    if csv:
        terminal.csv(as_csv(paths))
        return
    known = {fold(name): name for name in paths["substance"].unique(maintain_order=True)}
    if fold(substance) not in known:
        raise InputError(message("no_such_path", name=substance, near=suggestion(substance, known.values())))
    if caveat := Brief(stored).caveat():
        terminal.say(caveat + "\n", "yellow")
    for grid in projection.grids(stored, known[fold(substance)]):
        terminal.table(*grid)
    terminal.say("\n".join(projection.notes(stored)))


def report(
    out: Out = OUT,
    territory: Annotated[
        str | None, typer.Option("--territory", metavar="value_territory", help="help_report_territory")
    ] = None,
    year: Annotated[int | None, typer.Option("--year", metavar="value_year", help="help_report_year")] = None,
    to: Annotated[Path | None, typer.Option("--to", metavar="value_folder", help="help_to")] = None,
    inventory: Named = None,
) -> None:
    from ingei.flows.store.report_folder import write_documents

    for path in write_documents(latest_of(out, inventory), to or out, language.asked() or "es", territory, year):
        terminal.say(message("wrote_file", path=str(path)))
