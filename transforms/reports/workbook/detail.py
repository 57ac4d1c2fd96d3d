"""The last sheets: every activity row, factor, finding and file, for whoever checks the figures."""

from collections.abc import Sequence

import polars as pl

from ingei.transforms.reports import labels
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from ingei.transforms.reports.workbook import common
from ingei.transforms.reports.workbook.model import Field, Listing, Sheet

_SEVERITIES = {"warning": "report_warning", "info": "book_note"}


def _sheet(name: str, title: str, note: str, fields: Sequence[Field], rows: pl.DataFrame | None) -> Sheet:
    """Without the columns that no row fills."""
    if rows is None:
        return Sheet(name, title, [note], [], is_detail=True)
    filled = [field for field in fields if rows[field.column].count() or rows.is_empty()]
    return Sheet(name, title, [note], [Listing(filled, rows)], is_detail=True)


def _item_names(rows: pl.DataFrame, words: Words) -> pl.DataFrame:
    """An item's name depends on its activity."""
    pairs = rows.select("activity", "item").unique()
    names = [words.term(item, activity) or None for activity, item in pairs.rows()]
    named = pairs.with_columns(item_name=pl.Series(names, dtype=pl.String))
    return rows.join(named, ["activity", "item"], "left", nulls_equal=True, maintain_order="left")


def _worded(rows: pl.DataFrame, terms: Sequence[str], words: Words) -> pl.DataFrame:
    return _item_names(rows, words).with_columns(
        *(common.translated(rows, column, words.term) for column in terms),
        common.translated(rows, "unit", words.unit),
    )


def _worded_activity(rows: pl.DataFrame, view: View, words: Words) -> pl.DataFrame:
    names = view.run.table("territories").select("territory_code", "territory_name")
    named = rows.join(names, "territory_code", "left", maintain_order="left")
    has_note = ~pl.col("estimated") | (words.language == "en")  # our own notes on estimates are in English only
    return _worded(common.by_year(named, view), ("activity", "technology"), words).with_columns(
        common.translated(rows, "basis", lambda basis: words(labels.BASES[basis])),
        common.translated(rows, "proxy", lambda name: labels.proxy(name, words)),
        note=pl.when(has_note).then("note"),
        second_estimate=pl.when("second_estimate").then(pl.lit(words("book_yes"))),
    )


def _worded_factors(rows: pl.DataFrame, words: Words) -> pl.DataFrame:
    is_ours = pl.col("set").is_in(labels.bundled_sets())
    has_note = ~is_ours | (words.language == "en")  # the notes of the bundled sets are in English only
    terms = ("parameter", "activity", "technology", "part", "climate", "status")
    return _worded(rows, terms, words).with_columns(
        common.translated(rows, "substance", words.symbol),
        citation=pl.when(is_ours).then(common.translated(rows, "citation", words.citation)).otherwise("citation"),
        note=pl.when(has_note).then("note"),
    )


def activity(view: View, words: Words) -> Sheet:
    rows, note = common.readable(view.within("activity"), "activity", view, words)
    if rows is not None:
        rows = _worded_activity(rows, view, words)
    place = words("report_facility") if view.is_organisation else words("report_municipality")
    fields = [
        common.year_field(words),
        *([] if view.is_organisation else [Field("territory_code", words("report_code"), "text", 9)]),
        Field("territory_name", place, "text", 24),
        Field("activity", words("report_activity"), "text", 28),
        Field("item_name", words("book_item"), "text", 32),
        Field("quantity", words("report_quantity"), "amount", 16),
        Field("unit", words("report_unit"), "text", 14),
        Field("category", words("report_category"), "text", 12),
        Field("technology", words("book_technology"), "text", 24),
        Field("site", words("book_site"), "text", 26),
        Field("basis", words("report_basis"), "text", 15),
        Field("data_year", words("book_data_year"), "plain", 10),
        Field("proxy", words("report_shared_by"), "text", 44),
        Field("second_estimate", words("book_second_estimate"), "text", 14),
        Field("source_file", words("report_file"), "text", 40),
        Field("source_row", words("book_row"), "plain", 8),
        Field("note", words("book_note"), "text", 50),
    ]
    return _sheet(words("report_activity"), words("report_activity_data"), note, fields, rows)


def factors(view: View, words: Words) -> Sheet:
    formulas = pl.concat(view.within(name).select("formula_id").unique() for name in ("emissions", "memo")).collect()
    potentials = view.run.table("factors").filter(parameter="gwp")
    used = pl.concat([view.factors_of(formulas).filter(pl.col("parameter") != "gwp"), potentials])
    rows, note = common.readable(used.lazy(), "factors", view, words)
    if rows is not None:
        rows = _worded_factors(rows, words)
    fields = [
        Field("parameter", words("report_factor"), "text", 32),
        Field("activity", words("report_activity"), "text", 26),
        Field("item_name", words("book_item"), "text", 26),
        Field("category", words("report_category"), "text", 12),
        Field("technology", words("book_technology"), "text", 22),
        Field("part", words("book_part"), "text", 22),
        Field("substance", words("book_substance"), "text", 12),
        Field("climate", words("book_climate"), "text", 16),
        Field("territory_code", words("report_code"), "text", 9),
        Field("site", words("book_site"), "text", 22),
        Field("year_from", words("book_from"), "plain", 9),
        Field("year_to", words("book_to"), "plain", 9),
        Field("value", words("report_value"), "plain", 13),
        Field("unit", words("report_unit"), "text", 18),
        Field("low", words("book_least"), "plain", 11),
        Field("high", words("book_most"), "plain", 11),
        Field("status", words("book_status"), "text", 14),
        Field("citation", words("report_citation"), "text", 70),
        Field("note", words("book_note"), "text", 60),
        Field("factor_id", words("book_identifier"), "text", 46),
    ]
    return _sheet(words("report_factors"), words("book_factors_title"), note, fields, rows)


def findings(view: View, words: Words) -> Sheet:
    """Warnings come before notes, so that they are what is kept where there are too many."""
    ordered = view.findings.sort(pl.col("severity") != "warning", maintain_order=True)
    _, note = common.readable(ordered.lazy(), "findings", view, words)
    rows = ordered.head(common.MOST_ROWS).with_columns(
        common.translated(ordered, "severity", lambda severity: words(_SEVERITIES[severity])),
        message=words.column("message"),
    )
    fields = [
        Field("severity", words("book_kind"), "text", 14),
        Field("message", words("book_message"), "text", 100),
        Field("source_file", words("report_file"), "text", 34),
        Field("source_row", words("book_row"), "plain", 8),
        Field("territory_code", words("book_territory"), "text", 14),
        Field("accepted", words("report_accepted_because"), "text", 40),
        Field("code", words("book_identifier"), "text", 26),
    ]
    return _sheet(words("report_warnings"), words("book_findings_title"), note, fields, rows)


def files(view: View, words: Words) -> Sheet:
    manifest = view.run.manifest
    rows = pl.DataFrame(manifest["inputs"], {"path": pl.String, "rows": pl.Int64, "sha256": pl.String})
    fields = [
        Field("path", words("report_file"), "text", 56),
        Field("rows", words("report_rows_read"), "plain"),
        Field("sha256", "SHA-256", "text", 70),
    ]
    note = words("report_made_with", version=manifest["product_version"], run=manifest["run"])
    return _sheet(words("book_files"), words("report_input_files"), note, fields, rows)
