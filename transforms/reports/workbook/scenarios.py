"""The scenarios: their paths year by year, their measures and their targets."""

import polars as pl

from ingei.transforms.reports.sections.change import scenarios
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from ingei.transforms.reports.workbook import common
from ingei.transforms.reports.workbook.model import Field, Listing, Sheet

FIRST_WIDTH, WIDTH = 52, 18


def _paths(view: View, words: Words) -> Listing:
    values = scenarios.paths(view)
    # A scenario's name is the user's, so its column goes by its place.
    columns = {name: f"path_{place}" for place, name in enumerate(values["scenario"].unique(maintain_order=True))}
    rows = values.with_columns(pl.col("scenario").replace(columns)).pivot("scenario", index="year", values="value")
    fields = [Field(column, scenarios.name(name, words), "amount", WIDTH) for name, column in columns.items()]
    return Listing([Field("year", words("report_year"), "plain", FIRST_WIDTH), *fields], rows, words("report_paths"))


def _measures(view: View, words: Words) -> Listing:
    rows = view.savings("measures").with_columns(name=pl.format("{}: {}", "measure", words.column("message")))
    fields = [
        Field("name", words("report_measure"), "text", FIRST_WIDTH),
        Field("scenario", words("report_scenario"), "text", WIDTH),
        Field("start_year", words("book_from"), "plain", WIDTH),
        Field("full_year", words("book_full_year"), "plain", WIDTH),
        Field("saving_t", words("report_saved_in_all"), "amount", WIDTH),
        Field("allocated_t", words("book_of_which_allocated"), "amount", WIDTH),
        Field("scope_2_t", words("report_saved_scope_2"), "amount", WIDTH),
        Field("cost_cop", words("book_cost"), "amount", WIDTH),
        Field("cop_per_t", words("report_cost"), "amount", WIDTH),
    ]
    return Listing(fields, rows, words("book_measures"))


def _savings(view: View, words: Words) -> Listing:
    rows = view.savings("savings").filter(substance="CO2e").sort("scenario", "step", "year")
    fields = [
        Field("measure", words("report_measure"), "text", FIRST_WIDTH),
        Field("scenario", words("report_scenario"), "text", WIDTH),
        Field("year", words("report_year"), "plain", WIDTH),
        Field("saving_t", words("book_saving"), "amount", WIDTH),
        Field("allocated_t", words("book_of_which_allocated"), "amount", WIDTH),
        Field("scope_2_t", words("book_saving_scope_2"), "amount", WIDTH),
    ]
    return Listing(fields, rows, words("book_savings"))


def _targets(view: View, words: Words) -> Listing:
    rows = view.run.table("targets")
    rows = rows.with_columns(
        common.translated(rows, "scenario", lambda name: scenarios.name(name, words)),
        name=pl.Series([scenarios.target_name(row, words) for row in rows.to_dicts()], dtype=pl.String),
    )
    fields = [
        Field("name", words("report_target"), "text", FIRST_WIDTH),
        Field("scenario", words("report_scenario"), "text", WIDTH),
        Field("target_co2e_t", words("report_ceiling"), "amount", WIDTH),
        Field("co2e_t", words("report_emissions"), "amount", WIDTH),
        Field("achieved_pct", words("report_achieved"), "percent", WIDTH),
        Field("gap_co2e_t", words("report_gap"), "amount", WIDTH),
    ]
    return Listing(fields, rows, words("report_target_table"))


def _assumptions(view: View, words: Words) -> Listing:
    field = Field(words.column("message"), words("book_assumption"), "text", FIRST_WIDTH)
    return Listing([field], view.run.table("assumptions"))


def sheet(view: View, words: Words) -> Sheet | None:
    if "scenarios" not in view.run.tables:
        return None
    of_whole = [] if view.code else [_targets(view, words), _measures(view, words), _savings(view, words)]
    listings = [_paths(view, words), *of_whole, _assumptions(view, words)]
    notes = [
        words("report_scenarios_note"),
        words("report_measures_of_whole") if view.code else words("report_measures_note"),
    ]
    filled = [listing for listing in listings if listing.rows.height]
    return Sheet(words("book_scenarios"), words("report_scenarios"), [*notes, common.caveat(view, words)], filled)
