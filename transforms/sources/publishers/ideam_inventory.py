"""IDEAM's national greenhouse-gas inventory by category, in kt: the country's totals.

Its rows mix parents with their children. Only the lowest count, and the others are checked against them.
"""

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.source import COUNTRY
from ingei.schemas.text import some
from ingei.transforms.sources.own import emissions
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.publishers import ideam_codes, ideam_gases
from ingei.transforms.sources.publishers.ideam_codes import NATION, Edition, above
from ingei.transforms.sources.publishers.ideam_gases import MIXED, REMOVALS
from ingei.transforms.sources.reader import Reader
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

ROUNDING_KT = 0.05
LAYOUT = Layout(
    {"year": common.YEAR, "name": ideam_codes.HEADER, **ideam_gases.FIELDS},
    [("year",), ("name",), *((gas, f"{gas}_mass") for gas in ("co2", "ch4", "n2o")), ("gross",)],
    ignored=r"(hfc|hfo|pfc).*|.*(absorci|remoci).*",  # they are in the gross and net columns
    units=dict.fromkeys(ideam_gases.FIELDS, "kt"),
)
_OF_GAS = ["gas", "unit", "source_column", "gwp_set"]


def _with_parents(rows: pl.DataFrame) -> pl.DataFrame:
    """A row's parent is the nearest code above it that its own year has."""
    pairs = [(code, parent) for code in rows["code"].unique() for parent in above(code)]
    ancestors = pl.DataFrame(pairs, {"code": pl.String, "parent": pl.String}, orient="row")
    present = rows.select("year", parent="code")
    candidates = rows.select("year", "code").join(ancestors, "code", maintain_order="left_right")
    nearest = candidates.join(present, ["year", "parent"], "semi", maintain_order="left")
    return rows.join(nearest.unique(["year", "code"], keep="first"), ["year", "code"], "left", maintain_order="left")


def _categories(table: Table) -> pl.DataFrame:
    """The year, name and code of each row that counts."""
    names = table.text("name")
    rows = pl.DataFrame({"name": names, "code": ideam_codes.codes_of(names), "source_row": table.rows["row"]})
    rows = rows.with_columns(common.years(table))
    repeated = ~rows.select(pl.struct("year", "code").is_first_distinct()).to_series() & rows["code"].is_not_null()
    table.reject(repeated, names, "bad_category", lambda text: message("ideam_code_repeated", text=text))

    # One sector's name is garbled in the real file. Where the year has its total, that shows whether anything is lost.
    is_checked = (pl.col("code") == NATION).any().over("year")
    for row in rows.with_columns(is_checked=is_checked).filter(pl.col("code").is_null()).to_dicts():
        key = "ideam_no_code_but_total" if row["is_checked"] else "ideam_no_code"
        table.findings.add(key, table.file, row["source_row"], text=row["name"] or "")
    rows = ideam_codes.without_memo_items(rows, table.file, table.findings).drop_nulls("year")
    return rows.unique(["year", "code"], keep="first", maintain_order=True)


def _check_numbering(table: Table, rows: pl.DataFrame) -> None:
    sector = rows.filter(ideam_codes.other_numbering(rows["code"], rows["name"]))
    if sector.height:
        raise InputError(message("ideam_other_numbering"), table.file, sector["source_row"][0])
    if not (rows["code"] != NATION).any():
        raise InputError(message("ideam_no_categories"), table.file)


def _check_national_rows(table: Table, rows: pl.DataFrame) -> None:
    """The portal's export has them last, so a file that was cut or filtered lacks them."""
    unchecked = sorted(set(rows["year"]) - set(rows.filter(code=NATION)["year"]))
    if unchecked and ideam_gases.has_masses(table):
        table.note("ideam_no_national_total", years=some(unchecked))


def _own_parts(table: Table, figures: pl.DataFrame) -> pl.DataFrame:
    """What each row has beyond its children: all of a leaf, and in a sound file nothing of a parent."""
    children = figures.group_by("year", "gas", code="parent").agg(children=pl.sum("kt"))
    figures = figures.join(children, ["year", "gas", "code"], "left", maintain_order="left")

    is_parent, weight = pl.col("children").is_not_null(), pl.col("weight")
    gap = pl.col("kt") - pl.col("children").fill_null(0)
    differs = is_parent & (gap.abs() * weight > ROUNDING_KT + 1e-5 * pl.col("kt").abs() * weight)
    is_reported = pl.col("differs").any().over("year", "gas")  # a slip in a mass shows in its parent too
    wrong = figures.filter(differs, ~is_reported).unique("source_row", keep="first").sort("source_row")
    if wrong.height:
        first = wrong.row(0, named=True)
        said = {"name": first["name"], "column": first["source_column"], "rows": some(wrong["source_row"])}
        sums = {"total": first["kt"], "added": first["children"]}
        table.findings.add("ideam_parent_differs", table.file, first["source_row"], **said, **sums)
    has_more = differs & (pl.col("kt").abs() > pl.col("children").abs()) & (pl.col("code") != NATION)
    has_more &= ~pl.col("differs")
    is_difference = pl.col("gas").is_in([MIXED, REMOVALS]) & (pl.col("unit") != "kt")  # of two rounded columns
    is_noise = is_difference & (gap.abs() < ROUNDING_KT / 50)
    own = figures.with_columns(quantity=gap).filter(~is_parent | has_more, ~is_noise, pl.col("quantity") != 0)
    return own.filter(pl.col("code") != NATION)


def _by_category(parts: pl.DataFrame, rows: pl.DataFrame, edition: Edition) -> pl.DataFrame:
    """The parts added up under the codes that our table lists, for every year of the file."""
    summed = parts.group_by("year", "listed", "gas", maintain_order=True).agg(
        pl.sum("quantity"), pl.min("source_row"), names=pl.col("name").unique(maintain_order=True).str.join("; ")
    )
    # An inventory is whole: what it has in other years, and lacks in one, was zero then and is no gap to be filled.
    years = rows.group_by("year", maintain_order=True).agg(last_row=pl.max("source_row"))
    expected = years.join(parts.select("listed", *_OF_GAS).unique(maintain_order=True), how="cross")
    summed = expected.join(summed, ["year", "listed", "gas"], "left", maintain_order="left")

    # A sum is traced to the row that publishes it, unless some of that row's children went to other categories.
    split = {parent for code in edition.listed for parent in above(code)}
    published = rows.filter(~pl.col("code").is_in(split)).select("year", "name", listed="code", own_row="source_row")
    return summed.join(published, ["year", "listed"], "left", maintain_order="left").with_columns(
        pl.col("quantity").fill_null(0),
        note=pl.coalesce("name", "names"),
        source_row=pl.coalesce("own_row", "source_row", "last_row"),
    )


def read(table: Table) -> pl.DataFrame:
    gases, rows = ideam_gases.read(table), _categories(table)
    _check_numbering(table, rows)
    _check_national_rows(table, rows)
    parts = _own_parts(table, gases.join(_with_parents(rows), "source_row", maintain_order="left"))

    edition = ideam_codes.edition_of(parts["code"], looks_recent=ideam_gases.has_masses(table))
    parts = parts.with_columns(listed=edition.listed_as(parts["code"]))
    ideam_codes.report_unknown(parts, edition, table.file, table.findings)
    totals = _by_category(parts, rows, edition).select(
        *("year", "quantity", "unit", "gwp_set", "note", "source_row", "source_column"),
        territory_code=pl.lit(COUNTRY),
        **ideam_gases.AS_TOTAL,
        of_removals=(pl.col("gas") == REMOVALS) & (table.has(REMOVALS) or table.has(f"{REMOVALS}_mass")),
        **edition.columns(max(rows["year"])),
    )
    return emissions.as_mass(totals.sort("source_row", maintain_order=True), table.file, table.findings)


READER = Reader("ideam-inventory", LAYOUT, read, settings=("gwp",), may_lag=True)
