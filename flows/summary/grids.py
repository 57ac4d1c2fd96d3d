"""A run's last years in full tables: what `ingei run --all` prints, and Prefect keeps."""

import re
from typing import NamedTuple

import polars as pl

from ingei.flows import language
from ingei.flows.language import memo_name, number, text
from ingei.flows.store.runs import Run
from ingei.schemas import vocabulary
from ingei.schemas.findings import Finding
from ingei.schemas.text import some

YEARS_SHOWN = 5


class Grid(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def findings_of(run: Run, *codes: str) -> list[Finding]:
    """Those with these codes, or all."""
    rows = run.table("findings")
    if codes:
        rows = rows.filter(pl.col("code").is_in(codes))
    return [Finding(**row) for row in rows.to_dicts()]


def warning_counts(run: Run) -> list[tuple[str, int]]:
    warnings = run.table("findings").filter(pl.col("accepted").is_null(), severity="warning")
    return warnings.group_by("code").len().sort("code").rows()


def _years(run: Run) -> list[int]:
    return run.manifest["settings"]["years"][-YEARS_SHOWN:]


def _by_year(run: Run, title: str, first: str, sums: pl.DataFrame, labels: dict[str, str]) -> Grid:
    """From rows of key, year and value: a line for each key that has any, in the order of `labels`."""
    values = {(key, year): value for key, year, value in sums.iter_rows()}
    present = {key for key, _ in values}
    years = _years(run)
    rows = []
    for key, label in labels.items():
        if key in present:
            rows.append([label, *(number(values.get((key, year))) for year in years)])
    return Grid(title, [first, *map(str, years)], rows)


def _intervals(run: Run) -> list[list[str]]:
    intervals = run.scan("uncertainty").filter(level="inventory", category="total", substance="CO2e").collect()
    rows = []
    for (approach,), own in intervals.partition_by("approach", as_dict=True).items():
        ends = {row["year"]: text("low_to_high", low=row["low_t"], high=row["high_t"]) for row in own.to_dicts()}
        rows.append(["  " + text("summary_interval", approach=approach), *(ends.get(y, "-") for y in _years(run))])
    return rows


def _gases(run: Run) -> Grid:
    settings = run.manifest["settings"]
    sums = run.scan("totals").filter(level="inventory", substance="CO2e").select("category", "year", "co2e_t")
    labels = {}
    for code, category in vocabulary.categories().items():
        depth = code.count(".")
        if depth < 2:
            labels[code] = f"{'  ' * depth}{code} {getattr(category, f'name_{language.current()}')}"
    summaries = run.table("summary").filter(pl.col("year").is_in(_years(run)), level="inventory")
    partial = summaries.filter("is_partial")["year"]
    labels["total"] = text("th_partial_total", years=some(partial)) if len(partial) else text("th_total")
    title = text("summary_gases", name=settings["title"] or settings["name"], gwp=settings["gwp"])
    grid = _by_year(run, title, text("th_sector"), sums.collect(), labels)
    return grid._replace(rows=grid.rows + _intervals(run))


def _scopes(run: Run) -> Grid | None:
    if run.manifest["settings"]["kind"] != "organisation":
        return None
    gases = run.scan("emissions").drop_nulls("co2e_t")
    sums = gases.group_by(pl.col("scope").cast(pl.String), "year").agg(pl.sum("co2e_t")).collect()
    labels = {str(scope): text("summary_scope", scope=scope) for scope in (1, 2, 3)}
    return _by_year(run, text("summary_scopes"), text("th_scope"), sums, labels)


def _base_year(run: Run) -> Grid | None:
    if "base_year" not in run.tables:
        return None
    series = run.table("base_year").select("year", "before_co2e_t", "after_co2e_t", "change_pct")
    verdict = findings_of(run, "restate", "keep_base_year")[0]
    rows = [[str(year), *map(number, figures)] for year, *figures in series.iter_rows()]
    header = ["th_year", "th_before_co2e", "th_after_co2e", "th_change_pct"]
    return Grid(language.said(verdict.said), [text(key) for key in header], rows)


def _pollutants(run: Run) -> Grid:
    totals = run.scan("totals").filter(pl.col("co2e_t").is_null(), level="inventory", category="total")
    sums = totals.select("substance", "year", "mass_t").collect()
    labels = {name: name for name in vocabulary.substances()}
    return _by_year(run, text("summary_pollutants"), text("th_substance"), sums, labels)


def _memo(run: Run) -> Grid:
    sums = run.scan("memo").drop_nulls("co2e_t").group_by("reason", "year").agg(pl.sum("co2e_t")).collect()
    labels = {reason: memo_name(reason) for reason in sums["reason"].sort()}
    return _by_year(run, text("summary_memo"), text("th_memo"), sums, labels)


def _recalculation(run: Run) -> Grid | None:
    previous = run.manifest.get("previous_run")
    if not previous:
        return None
    changed = run.table("recalculation")
    totals = changed.filter(category="total")
    gases = totals.filter(substance="CO2e")
    shown = gases if gases.height else totals
    figures = ("before_t", "after_t", "change_t", "change_pct")
    rows = [[f"{row['year']} {row['substance']}", *(number(row[name]) for name in figures)] for row in shown.to_dicts()]
    if not rows:
        rows = [[text("summary_no_total_changed" if changed.height else "summary_nothing_changed"), *"----"]]
    header = ["th_year", "th_before_t", "th_after_t", "th_change_t", "th_change_pct"]
    return Grid(text("summary_recalculation", run=previous), [text(key) for key in header], rows)


def grids(run: Run) -> list[Grid]:
    made = [make(run) for make in (_gases, _scopes, _base_year, _pollutants, _memo, _recalculation)]
    return [grid for grid in made if grid and grid.rows]


def _escaped(words: str) -> str:
    """Users' text stays text in Markdown."""
    return re.sub(r"([^\w\s,.-])", r"\\\1", " ".join(words.split()))


def markdown(run: Run) -> str:
    lines = []
    for title, header, rows in grids(run):
        ruler = "|---|" + "--:|" * (len(header) - 1)
        first, *body = (f"| {' | '.join(map(_escaped, row))} |" for row in (header, *rows))
        lines += [f"### {_escaped(title)}", "", first, ruler, *body, ""]
    lines += ["- " + text("summary_warnings", count=count, kind=code) for code, count in warning_counts(run)]
    return "\n".join([*lines, "", text("reconcile_stored", path=_escaped(str(run.path)))])
