"""Where emissions are heading, what each measure saves, and whether that meets the targets."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.schemas.scenarios import REFERENCE
from ingei.transforms.reports.document import Block, Bullets, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.sections.change import measures
from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, with_subscripts

MOST_YEARS_LISTED = 7


def name(scenario: str, words: Words) -> str:
    return words("report_reference_scenario") if scenario == REFERENCE else scenario


def paths(view: View) -> pl.DataFrame:
    """Net CO2e by `scenario` and `year`, as `value`; the reference first."""
    gases = view.within("scenarios").drop_nulls("co2e_t")
    sums = gases.group_by("scenario", "year", maintain_order=True).agg(value=pl.sum("co2e_t")).collect()
    return sums.sort(pl.col("scenario") != REFERENCE, "year", maintain_order=True)


def target_name(target: Mapping[str, Any], words: Words) -> str:
    against = target["base_year"] or words("report_the_reference")
    text = words(
        "report_target_is", cut=f"{words.exact(target['reduction_pct'])}\u00a0%", against=against, year=target["year"]
    )
    details = [
        words.category(target["category"]) if target["category"] != "total" else "",
        words("report_with_scope_2") if target["with_scope_2"] else "",
    ]
    named = f"{target['name']}: {text}" if target["name"] else text
    return "; ".join(filter(None, [named, *details]))


def _path_table(values: pl.DataFrame, view: View, words: Words) -> Table:
    years = values["year"].unique().sort().to_list()
    if len(years) > MOST_YEARS_LISTED:
        wanted = {years[0], years[-1], *view.run.table("targets")["year"]}
        years = [year for year in years if year in wanted or year % 5 == 0]
    by_scenario = {
        scenario: dict(rows.select("year", "value").rows())
        for (scenario,), rows in values.group_by("scenario", maintain_order=True)
    }
    rows = [Row([str(year), *(words.number(path.get(year)) for path in by_scenario.values())]) for year in years]
    columns = [Column(words("report_year")), *figures(*(name(scenario, words) for scenario in by_scenario))]
    return Table(words("report_paths"), columns, rows)


def _reference(values: pl.DataFrame, view: View, words: Words) -> Section:
    path = values.filter(scenario=REFERENCE)
    first, last = path.row(0, named=True), path.row(-1, named=True)
    sentence = words(
        "report_reference_path",
        start=words.number(first["value"]),
        first=first["year"],
        end=words.number(last["value"]),
        last=last["year"],
    )
    assumptions = view.run.table("assumptions")[words.column("message")]
    blocks: list[Block] = [
        Paragraph(sentence),
        Bullets([Paragraph(with_subscripts(text)) for text in assumptions]),
        _path_table(values, view, words),
    ]
    return Section("reference", words("report_without_measures"), blocks)


def _targets(view: View, words: Words) -> Section | None:
    rows = []
    for target in [] if view.code else view.run.table("targets").to_dicts():
        cells = [
            target_name(target, words),
            name(target["scenario"], words),
            words.number(target["target_co2e_t"]),
            words.number(target["co2e_t"]),
            words.percent(target["achieved_pct"]),
            words("report_target_met") if target["is_met"] else words.number(target["gap_co2e_t"]),
        ]
        rows.append(Row(cells))
    columns = [
        Column(words("report_target"), 3),
        Column(words("report_scenario"), 1.3),
        *figures(words("report_ceiling"), words("report_emissions"), width=1.1, minor=True),
        *figures(words("report_achieved"), words("report_gap"), width=1.1),
    ]
    table = Table(words("report_target_table"), columns, rows, words("report_gap_note"))
    return Section("targets", words("report_targets"), [table]) if rows else None


def section(view: View, words: Words) -> Section | None:
    values = paths(view) if "scenarios" in view.run.tables else None
    if values is None or values.filter(scenario=REFERENCE).is_empty():
        return None
    first_year = view.years.filter(year=values["year"].min()).to_dicts()
    plans = [scenario for scenario in values["scenario"].unique(maintain_order=True) if scenario != REFERENCE]
    parts = [
        _reference(values, view, words),
        *(measures.part(number, plan, values, view, words) for number, plan in enumerate(plans, start=1)),
        _targets(view, words),
    ]
    blocks: list[Block] = [
        Paragraph(words("report_scenarios_note")),
        *(Paragraph(headline.caveat(row, words), "caution") for row in first_year),
        *(part for part in parts if part),
    ]
    return Section("scenarios", words("report_scenarios"), blocks, "chapter")
