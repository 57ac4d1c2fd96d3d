"""The first sheet: the totals, where they come from, how well they are known, and what the other sheets hold."""

from collections.abc import Mapping, Sequence

import polars as pl

from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.sections.change import trend
from ingei.transforms.reports.sections.opening import cover
from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words
from ingei.transforms.reports.workbook.model import STRONG, Field, Listing, Sheet

_LINE = {"name": pl.String, "value": pl.Float64, "share": pl.Float64, "key": pl.String, STRONG: pl.Boolean}


def _listing(title: str, lines: Sequence[Mapping[str, object]], words: Words) -> Listing:
    rows = pl.DataFrame(lines, schema=_LINE)
    fields = [Field("name", title, "text", 62), Field("value", CO2E_UNIT, "amount", 20, key_column="key")]
    shares = [Field("share", words("book_share_of_gross"), "percent", 20)] if rows["share"].count() else []
    return Listing([*fields, *shares], rows)


def _totals(view: View, words: Words) -> Listing:
    row, interval = view.headline, view.interval()
    partial = words("report_partial_mark") if headline.is_partial(row) else ""
    per_person = view.now("indicators").filter(substance="CO2e")["t_per_person"].first()
    figures = {
        words("report_gross") + partial: row["gross_co2e_t"] if row["removals_co2e_t"] else None,
        words("report_removals"): row["removals_co2e_t"] or None,
        words("report_net") + partial: row["co2e_t"],
        words("book_interval_low"): interval.low if interval else None,
        words("book_interval_high"): interval.high if interval else None,
        words("report_net_per_person") + partial: per_person,
    }
    net = words("report_net") + partial
    lines = [
        {"name": name, "value": value, STRONG: name == net} for name, value in figures.items() if value is not None
    ]
    return _listing(words("book_totals"), lines, words)


def _shares(title: str, column: str, names: Mapping, keys: Mapping, view: View, words: Words) -> Listing:
    sums = dict(view.gases.group_by(column).agg(pl.sum("gross_t")).rows())
    lines = []
    for code, name in names.items():
        value = sums.get(code)
        share = value / view.gross * 100 if value is not None and view.gross else None
        if value is not None or code in keys:
            lines.append({"name": words(name), "value": value, "share": share, "key": keys.get(code)})
    return _listing(title, lines, words)


def _parts(view: View, words: Words) -> Listing:
    if view.is_organisation:
        return _shares(words("report_scope"), "scope", labels.SCOPES, dict.fromkeys(labels.SCOPES, "NE"), view, words)
    names = {group.name: group.name for group in groups.GROUPS}
    keys = {
        group.name: headline.absence(group.name, view.now("completeness"))
        for group in groups.GROUPS
        if group.is_expected
    }
    return _shares(words("report_sector"), "group", names, keys, view, words)


def _memo(view: View, words: Words) -> Listing:
    lines = [{"name": labels.memo_reason(reason, words), "value": value} for reason, value in view.memo.items()]
    return _listing(words("report_memo_table"), lines, words)


def _contents(sheets: Sequence[Sheet], words: Words) -> Listing:
    rows = pl.DataFrame({"title": [each.title for each in sheets], "name": [each.name for each in sheets]})
    fields = [Field("title", words("report_contents"), "text", 62), Field("name", words("book_sheet"), "text", 20)]
    return Listing(fields, rows)


def sheet(view: View, others: Sequence[Sheet], words: Words) -> Sheet:
    front = cover.of(view, words)
    listings = [
        _totals(view, words),
        _parts(view, words),
        _shares(words("report_basis"), "basis", labels.BASES, {}, view, words),
        _memo(view, words),
        _contents(others, words),
    ]
    facts = " · ".join(filter(None, [front.issuer, *(fact.value for fact in front.facts)]))
    notes = [front.kind, facts, front.caution, trend.headline(view, words)]
    filled = [listing for listing in listings if listing.rows.height]
    return Sheet(words("report_summary"), front.running_title, notes, filled)
