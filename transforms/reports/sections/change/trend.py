"""Change over the years. Only what both years cover is compared, and a year with no data is a gap."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.transforms.analysis.trends import like_for_like
from ingei.transforms.reports import labels
from ingei.transforms.reports.document import (
    Block,
    Bullets,
    Column,
    Key,
    Paragraph,
    Picture,
    Row,
    Section,
    Table,
    figures,
)
from ingei.transforms.reports.drawing import charts, colours
from ingei.transforms.reports.sections.totals import headline as place
from ingei.transforms.reports.sections.where.peers import WHOLE_PCT
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, prose

LEFT_OUT_SHOWN = 10
ALIKE_POINTS = 1  # gross and net changes that are closer than this are given as one


def _changes(view: View) -> dict[int, dict[str, Any]]:
    """By year, the total's change."""
    rows = view.at_level("trend").filter(category="total", substance="CO2e").sort("approach")
    return {row["year"]: row for row in rows.to_dicts()}


def _range(change: Mapping[str, Any], words: Words) -> str:
    return words.between(words.change(change["low_pct"]), words.change(change["high_pct"]))


def _amount(change: Mapping[str, Any], words: Words) -> str:
    """Large removals make a net change look huge, so the gross one then leads."""
    net, gross = change["change_pct"], change["gross_change_pct"]
    if gross is None or abs(gross - net) <= ALIKE_POINTS:
        return words("report_change_of", change=words.change(net), range=_range(change, words))
    return words("report_change_of_both", gross=words.change(gross), net=words.change(net), range=_range(change, words))


def sentence(change: Mapping[str, Any], words: Words) -> str:
    shares = [change["compared_pct"], change["base_compared_pct"]]
    if all(share is not None and share >= WHOLE_PCT for share in shares):
        return words("report_changed", year=change["base_year"], change=_amount(change, words))
    now, then = (words.percent(share, 0) for share in shares)
    return words(
        "report_changed_like_for_like", year=change["base_year"], change=_amount(change, words), now=now, then=then
    )


def headline(view: View, words: Words) -> str:
    change = _changes(view).get(view.year)
    return sentence(change, words) if change else ""


def _series(view: View, words: Words) -> tuple[pl.DataFrame, dict[str, Key]]:
    """Rows of `year`, `key` and `value`, and how each key is shown."""
    if view.is_organisation:
        rows = view.within("emissions").drop_nulls("co2e_t").group_by("year", key=pl.col("scope").cast(pl.String))
        keys = {str(scope): Key(colours.SCOPES[scope], words("report_scope_n", scope=scope)) for scope in labels.SCOPES}
        return rows.agg(value=pl.sum("co2e_t")).sort("year", "key").collect(), keys
    sectors = view.at_level("totals").filter(pl.col("category").str.len_chars() == 1, substance="CO2e")
    removed = pl.col("removals_co2e_t").fill_null(0)
    gross = sectors.select("year", key="category", value=pl.col("co2e_t") - removed)
    removals = sectors.select("year", key=pl.lit("removals"), value=removed).filter(pl.col("value") < 0)
    keys = {code: Key(colours.of_category(code), words.category(code)) for code in sorted(set(sectors["category"]))}
    keys["removals"] = Key(colours.NEUTRAL, words("report_removals"))
    return pl.concat([gross, removals]), keys


def _chart(view: View, words: Words) -> Picture:
    rows, keys = _series(view, words)
    first, last = view.settings["years"][0], view.settings["years"][-1]
    years = range(first, last + 1)
    starred = view.years.filter("has_gaps")["year"].to_list()
    shades = {name: key.colour for name, key in keys.items()}
    svg = charts.stacked(rows.with_columns(pale=False), shades, years, "t CO₂e", words, starred=starred)
    notes = [
        words("report_starred_years") if starred else "",
        words("report_empty_years") if rows["year"].n_unique() < len(years) else "",
    ]
    legend = [key for name, key in keys.items() if name in rows["key"]]
    return Picture(words("report_by_year"), svg, legend, prose(notes), width=0.8)


def _by_year(view: View, words: Words) -> Table:
    changes, has_removals = _changes(view), bool(view.years["removals_co2e_t"].sum())
    rows = []
    for row in view.years.to_dicts():
        change = changes.get(row["year"])
        cells = [
            str(row["year"]) + (words("report_partial_mark") if place.is_partial(row) else ""),
            words.number(row["gross_co2e_t"]),
            words.number(row["removals_co2e_t"]) if has_removals else "",
            words.change(change["gross_change_pct"]) if change and has_removals else "",
            words.change(change["change_pct"]) if change else "",
            _range(change, words) if change else "",
            words.percent(change["compared_pct"], 0) if change else "",
        ]
        rows.append(Row(cells, strong=row["year"] == view.year))
    columns = [
        Column(words("report_year")),
        *figures(words("report_emissions"), words("report_removals"), words("report_gross_change")),
        *figures(words("report_net_change") if has_removals else words("report_comparable_change")),
        *figures(words("report_interval"), width=1.6, minor=True),
        *figures(words("report_share_compared")),
    ]
    note = words("report_change_note") if changes else ""
    return Table(words("report_year_table"), columns, rows, note).without_blank_columns()


def _left_out(view: View, words: Words) -> list[Block]:
    if view.run.manifest.get("trend_withheld"):
        return [Paragraph(words("report_trend_of_old_run"), "caution")]
    causes = like_for_like.described(view.within("left_out").filter(year=view.year).collect())
    items = [Paragraph(words.said(cause)) for cause in causes[:LEFT_OUT_SHOWN]]
    if len(causes) > LEFT_OUT_SHOWN:
        items.append(Paragraph(words("report_more_like_these", count=len(causes) - LEFT_OUT_SHOWN)))
    return [Paragraph(words("report_left_out")), Bullets(items)] if items else []


def _base_year(view: View, words: Words) -> list[Block]:
    if view.code or "base_year" not in view.run.tables:
        return []
    series = view.run.table("base_year").select("year", "before_co2e_t", "after_co2e_t", "change_pct")
    rows = [
        Row([str(year), words.number(before), words.number(after), words.change(change)])
        for year, before, after, change in series.rows()
    ]
    verdicts = view.findings.filter(pl.col("code").is_in(["restate", "keep_base_year"]))[words.column("message")]
    columns = [
        Column(words("report_year")),
        *figures(words("report_before"), words("report_after"), words("report_change")),
    ]
    return [Paragraph(" ".join(verdicts)), Table(words("report_base_year_table"), columns, rows)]


def section(view: View, words: Words) -> Section | None:
    if len(view.settings["years"]) < 2 or view.years["co2e_t"].count() == 0:
        return None
    blocks: list[Block] = [
        Paragraph(headline(view, words) or words("report_no_change", year=view.year)),
        _chart(view, words),
        _by_year(view, words),
        *_left_out(view, words),
        *_base_year(view, words),
    ]
    return Section("trend", words("report_trend"), blocks, "chapter")
