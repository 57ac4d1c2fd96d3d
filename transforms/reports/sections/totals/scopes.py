"""An organisation's results by what it pays for, by scope 3 category, and by facility."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.document import Bars, Block, Column, Row, Section, Table, figures
from ingei.transforms.reports.drawing import colours
from ingei.transforms.reports.sections.totals import shares
from ingei.transforms.reports.sections.totals.categories import MAIN_GASES
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, in_sentence


def _kind(scope: int, activity: str, category: str, technology: str | None, words: Words) -> str:
    """The category of scope 3; in the others, where a fuel is burnt."""
    if scope == 3:
        entry = vocabulary.scope3_category(activity, category, technology)
        if entry is None:
            return words("report_no_scope_3_category")
        name = entry.name_es if words.language == "es" else entry.name_en
        return words("report_scope_3_category", number=entry.number, name=name)
    if activity != "fuel_combustion":
        return ""
    return words("report_mobile") if vocabulary.within(category, "1.A.3") else words("report_stationary")


def named(gases: pl.DataFrame, words: Words) -> pl.DataFrame:
    """With each row's `kind`, and a `name` that a reader knows from the bills."""
    kinds, names = [], []
    for row in gases.select("scope", "activity", "item", "category", "technology").to_dicts():
        kind = _kind(row["scope"], row["activity"], row["category"], row["technology"], words)
        if kind and row["scope"] != 3:
            names.append(f"{kind}: {in_sentence(words.term(row['item'], row['activity']))}")
        else:
            names.append(labels.activity(row["activity"], row["item"], words))
        kinds.append(kind)
    return gases.with_columns(kind=pl.Series(kinds, dtype=pl.String), name=pl.Series(names, dtype=pl.String))


def _by_category(gases: pl.DataFrame, words: Words) -> Bars:
    sums = groups.largest(gases.filter(scope=3), "kind")
    parts = [shares.Part(name, value, colours.SCOPES[3]) for name, value in sums.items()]
    return Bars(words("report_by_scope_3_category"), shares.bars(parts, len(parts), words))


def results(caption: str, selects: pl.Expr, view: View, words: Words) -> list[Block]:
    gases = named(view.gases.filter(selects), words)
    substance, value = pl.col("substance"), pl.col("co2e_t")
    kinds = {words.symbol(gas): substance == gas for gas in MAIN_GASES}
    kinds[words("report_other_gases")] = ~substance.is_in(MAIN_GASES)
    kinds = {title: kind for title, kind in kinds.items() if gases.filter(kind).height}
    sums = [pl.when(kind.any()).then(value.filter(kind).sum()).alias(title) for title, kind in kinds.items()]
    sums.append(value.sum())

    lines = gases.group_by("name").agg(sums).sort("co2e_t", "name", descending=True)
    rows = [Row([name, *map(words.number, values)]) for name, *values in lines.rows()]
    rows.append(Row([words("report_total"), *map(words.number, gases.select(sums).row(0))], strong=True))
    columns = [Column(words("report_source"), 4), *figures(*kinds, minor=True), *figures(words("report_all_gases"))]
    return [_by_category(gases, words), Table(caption, columns, rows)]


def by_facility(view: View, words: Words) -> Section | None:
    gases = view.within("emissions").filter(year=view.year).drop_nulls("co2e_t")
    value = pl.col("co2e_t")
    of_scopes = {f"scope_{scope}": pl.col("scope") == scope for scope in labels.SCOPES}
    sums = {name: pl.when(is_in.any()).then(value.filter(is_in).sum()) for name, is_in in of_scopes.items()}
    lines = gases.group_by("territory_name").agg(**sums, all=value.sum())
    rows = [
        Row([name, *map(words.number, values)])
        for name, *values in lines.sort("all", "territory_name", descending=[True, False]).collect().rows()
    ]
    titles = [words("report_scope_n", scope=scope) for scope in labels.SCOPES]
    columns = [Column(words("report_facility"), 3), *figures(*titles, words("report_total"))]
    table = Table(words("report_facility_table"), columns, rows)
    return Section("places", words("report_by_facility"), [table], "chapter") if len(rows) > 1 else None
