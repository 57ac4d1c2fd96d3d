"""Municipalities by sector, and an organisation's facilities and sources by scope."""

import polars as pl

from ingei.transforms.analysis import levels
from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.sections.totals.scopes import named
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words
from ingei.transforms.reports.workbook import common
from ingei.transforms.reports.workbook.model import STRONG, Field, Listing, Sheet

_PLACE = ["year", "territory_code"]


def _with_totals(parts: pl.DataFrame, key: str, view: View, words: Words) -> pl.DataFrame:
    """From net emissions by place and `key`: a column for each key, the place's summary, and the view's own total."""
    names = parts[key].unique().to_list()
    wide = parts.pivot(key, index=_PLACE, values="co2e_t")
    indicators = view.run.scan("indicators").filter(substance="CO2e")
    keys = ["level", *_PLACE]
    ratios = indicators.select(*keys, "population", "t_per_person").collect()
    summaries = view.summaries.join(ratios, keys, "left", nulls_equal=True)
    own = summaries.filter(level=levels.TERRITORY).join(wide, _PLACE).sort("territory_code")
    if own["territory_code"].n_unique() > 1:
        whole = summaries.filter(pl.col("territory_code").eq_missing(view.code), level=view.level)
        whole = whole.join(wide.group_by("year").agg(map(levels.known_sum, names)), "year")
        whole = whole.with_columns(pl.lit(True).alias(STRONG), territory_name=common.total_name(view, words))
        own = pl.concat([whole, own], how="diagonal")
    is_partial = pl.col("is_partial")
    return common.by_year(own.with_columns(partial=pl.when(is_partial).then(pl.lit(words("book_yes")))), view)


def by_sector(view: View, words: Words) -> Sheet | None:
    if view.is_organisation:
        return None
    gases = view.within("emissions").drop_nulls("co2e_t")
    note = ""
    if view.places.height * len(view.settings["years"]) > common.MOST_ROWS / 4:
        gases, note = gases.filter(year=view.year), words("book_other_years", year=view.year)
    leaves = groups.gathered(gases.group_by(*_PLACE, "category").agg(pl.sum("co2e_t")).collect())
    if leaves.is_empty():
        return None
    rows = _with_totals(leaves.group_by(*_PLACE, "group").agg(pl.sum("co2e_t")), "group", view, words)
    shown = [group for group in groups.GROUPS if group.is_expected or group.name in rows]
    rows = rows.with_columns(pl.lit(None, pl.Float64).alias(group.name) for group in shown if group.name not in rows)
    fields = [
        common.year_field(words),
        Field("territory_code", words("report_code"), "text", 9),
        Field("territory_name", words("report_municipality"), "text", 28),
        *(Field(group.name, words(group.name), "amount", 15) for group in shown),
        Field("co2e_t", words("report_net"), "amount"),
        Field("gross_co2e_t", words("report_gross"), "amount"),
        Field("removals_co2e_t", words("report_removals"), "amount"),
        Field("population", words("book_population"), "amount"),
        Field("t_per_person", words("report_net_per_person"), "amount", 12),
        *(Field(f"{basis}_pct", words(name), "percent", 12) for basis, name in labels.BASES.items()),
        Field("partial", words("report_partial_total"), "text", 10),
    ]
    notes = [words("book_places_note"), note]
    return Sheet(words("book_territories"), words("book_places_title"), notes, [Listing(fields, rows)], 3)


def scopes(view: View, words: Words) -> Sheet | None:
    gases = view.within("emissions").drop_nulls("co2e_t")
    parts = gases.group_by(*_PLACE, pl.col("scope").cast(pl.String)).agg(pl.sum("co2e_t")).collect()
    if parts.is_empty():
        return None
    rows = _with_totals(parts, "scope", view, words)
    rows = rows.with_columns(
        pl.lit(None, pl.Float64).alias(str(scope)) for scope in labels.SCOPES if str(scope) not in rows
    )
    fields = [
        common.year_field(words),
        Field("territory_name", words("report_facility"), "text", 36),
        *(Field(str(scope), words("report_scope_n", scope=scope), "amount", 16) for scope in labels.SCOPES),
        Field("co2e_t", words("report_total"), "amount", 16),
    ]
    return Sheet(
        words("book_scopes"), words("book_scopes_title"), [words("book_scopes_note")], [Listing(fields, rows)], 2
    )


def sources(view: View, words: Words) -> Sheet | None:
    keys = ("year", "territory_name", "scope", "activity", "item", "category", "technology")
    gases = view.within("emissions").drop_nulls("co2e_t").group_by(keys).agg(pl.sum("co2e_t")).collect()
    if gases.is_empty():
        return None
    lines = ("scope", "kind", "name", "territory_name", "year")
    rows = named(gases, words).group_by(lines).agg(pl.sum("co2e_t")).sort(lines)
    rows = rows.with_columns(kind=pl.when(pl.col("scope") == 3).then("kind"))
    fields = [
        common.year_field(words),
        Field("scope", words("report_scope"), "plain", 11),
        Field("name", words("report_source"), "text", 52),
        Field("territory_name", words("report_facility"), "text", 28),
        Field("co2e_t", CO2E_UNIT, "amount"),
        Field("kind", words("book_scope_3_category"), "text", 60),
    ]
    return Sheet(words("book_sources"), words("book_sources_title"), [], [Listing(fields, common.by_year(rows, view))])
