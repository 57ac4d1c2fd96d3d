"""IDEAM's inventory by municipality, category and gas, in kt CO2e: each municipality's official estimate.

The file has millions of rows, of which only the inventory's years and places are kept. Every row counts, with its
sign: all of them add up to the national inventory.
"""

import re

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.messages import message
from ingei.schemas.source import Source
from ingei.schemas.text import fold, some
from ingei.transforms.frames import mapped
from ingei.transforms.sources.own import emissions
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.parts.scoped import Sifter
from ingei.transforms.sources.publishers import ideam_codes, ideam_gases
from ingei.transforms.sources.publishers.ideam_codes import NATION, above
from ingei.transforms.sources.publishers.ideam_gases import MIXED, REMOVALS
from ingei.transforms.sources.reader import ONLY_A_GLANCE, Reader, Scope
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import numbers

LAYOUT = Layout(
    {
        **common.PLACE,
        "year": common.YEAR,
        "sector": r"sector( ipcc)?",
        "name": ideam_codes.HEADER,
        "gas": r"contaminante|gas|gei",
        "co2e": r"(valor|emisi(ón|ones))( (en )?(kt|gg))?( de)? co ?2 ?(e|eq|equivalente)",
    },
    [("year",), ("territory_code",), ("name", "sector"), ("gas",), ("co2e",)],
    streamed=True,
    ignored=r".+",  # its other columns are known only from descriptions; none of them is needed
    units={"co2e": "kt"},
)
# The country has some 90 of our categories. A file with fewer than this in a year is an extract: our judgement.
WHOLE_FROM_CATEGORIES = 30
_PLACE = ["territory_code", "year"]
_LINE = ["listed", "gas"]
_SAME_SHARE = 1e-3


def _gas(text: str) -> str | None:
    """A fluorinated gas that we have no name for stays as CO2e."""
    name = re.sub(r" eq$", "", fold(text))
    known = (gas for gas, spelling in ideam_gases.SPELLINGS.items() if re.fullmatch(spelling, name))
    return next(known, MIXED if re.match("hfc|hfo|pfc", name) else None)


def _labels(table: Table) -> pl.DataFrame:
    """Each row's place, year, code and gas. A category with no code has only its sector's."""
    sectors, names, gases = table.text("sector"), table.text("name"), table.text("gas")
    rows = common.place(table).with_columns(
        common.years(table),
        name=names.fill_null(sectors),
        own_code=ideam_codes.codes_of(names),
        sector=ideam_codes.codes_of(sectors),
        gas=gases.replace_strict({text: _gas(text) for text in gases.drop_nulls().unique()}, default=None),
    )
    is_renumbered = ideam_codes.other_numbering(rows["sector"], sectors)
    is_renumbered |= ideam_codes.other_numbering(rows["own_code"], names)
    table.reject(is_renumbered, rows["name"], "bad_category", lambda _: message("ideam_other_numbering"), alike=True)
    is_elsewhere = (rows["own_code"] != NATION) & (rows["own_code"].str.head(1) != rows["sector"].str.head(1))
    table.reject(is_elsewhere.fill_null(False), names, "bad_category", lambda x: message("ideam_other_sector", text=x))
    return rows.with_columns(pl.col("gas").cast(pl.String), code=pl.coalesce("own_code", "sector")).drop("sector")


def _amounts(table: Table, rows: pl.DataFrame) -> pl.Series:
    """Of the rows that are kept, each of which must say what its tonnes are of."""
    table.require("territory_code")
    table.require("co2e")
    kt, codes, figures = table.numbers({"kt": "co2e"})["kt"], rows["territory_code"], table.text("co2e")

    def refuse(is_bad: pl.Series, values: pl.Series, code: str, key: str) -> None:
        table.reject(is_bad.fill_null(False) & kt.ne_missing(0), values, code, lambda text: message(key, text=text))

    refuse(codes.str.len_chars() == 2, codes, "bad_territory", "ideam_no_municipality")
    refuse(rows["code"].is_null(), rows["name"], "bad_category", "ideam_no_code")
    refuse(rows["gas"].is_null(), table.text("gas"), "unknown_word", "ideam_unknown_gas")
    says_no_data = numbers.readings(table.cells("co2e")).text.is_null() & figures.is_not_null()
    refuse(says_no_data, figures, "missing_value", "ideam_no_figure")
    return kt


def _without_subtotals(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """IDEAM's file has none. A table in the style of the national one has a row for each parent too."""
    present = set(rows["code"])
    parents = {code: next((each for each in above(code) if each in present), None) for code in present}
    if NATION not in present and not any(parents.values()):
        return rows
    keys = [*_PLACE, "gas", "code"]
    children = rows.group_by(*_PLACE, "gas", code=mapped("code", parents)).agg(children=pl.sum("kt"))
    rows = rows.join(children, keys, "left", maintain_order="left")
    own = pl.col("kt").sum().over(keys)
    is_sum = ((own - pl.col("children")).abs() <= own.abs() * _SAME_SHARE).fill_null(False)
    rows = rows.with_columns(is_subtotal=is_sum | (pl.col("code") == NATION))
    subtotals = rows.filter("is_subtotal", pl.col("kt") != 0)
    if subtotals.height:
        findings.add("ideam_subtotals", subtotals["source_file"][0], subtotals["source_row"][0], rows=subtotals.height)
    return rows.filter(~pl.col("is_subtotal"))


def _report(rows: pl.DataFrame, findings: Findings) -> None:
    """What is odd among the rows that count."""
    given = rows.filter(pl.col("kt") != 0)
    odd = {
        "ideam_only_sectors": pl.col("own_code").is_null(),
        "ideam_other_signs": (pl.col("kt") < 0) != (pl.col("gas") == REMOVALS),
        "identical_rows": ~pl.col("content").is_first_distinct(),
    }
    for key, is_odd in odd.items():
        found = given.filter(is_odd)
        for first in found.head(1).to_dicts():
            findings.add(key, first["source_file"], first["source_row"], rows=found.height, text=first["name"])


def _with_zeros(summed: pl.DataFrame, lines: pl.DataFrame) -> pl.DataFrame:
    """What the file has for another municipality, and not for this one, is zero here. In a whole inventory, so is
    what it has in another year."""
    lines = lines.with_columns(is_whole_inventory=pl.col("category").n_unique().over("year") >= WHOLE_FROM_CATEGORIES)
    of_years = lines.select("year", "is_whole_inventory").unique()
    whole = lines.filter("is_whole_inventory").select(_LINE).unique()
    in_any_year = of_years.filter("is_whole_inventory").join(whole, how="cross")
    lines = pl.concat([lines.select(in_any_year.columns), in_any_year]).unique().sort("year", *_LINE)
    places = summed.group_by(_PLACE, maintain_order=True).agg(
        pl.first("territory_name", "source_file", "source_column"), first_row=pl.min("source_row")
    )
    expected = places.join(lines, "year", maintain_order="left_right")
    figures = summed.select(*_PLACE, *_LINE, "quantity", "source_row", "note")
    rows = expected.join(figures, [*_PLACE, *_LINE], "left", maintain_order="left")
    return rows.with_columns(pl.col("quantity").fill_null(0), pl.col("source_row").fill_null(pl.col("first_row")))


class _Scan:
    def __init__(self, scope: Scope | None, source: Source) -> None:
        self.source = source
        self.sieve = Sifter(scope, source, labels=("sector", "name", "gas")) if scope else None

    def _is_kept(self, rows: pl.DataFrame) -> pl.Series:
        if self.sieve is None or self.sieve.scope == ONLY_A_GLANCE:
            return pl.repeat(True, rows.height, eager=True)
        ours = [code for code in rows["territory_code"].unique().drop_nulls() if self.sieve.is_ours(code)]
        in_place = rows["territory_code"].is_in(ours).fill_null(True)
        return in_place & rows["year"].is_in(list(self.sieve.needed_years())).fill_null(False)

    def read(self, table: Table) -> pl.DataFrame:
        """Rows of other places and years have no `kt`: they only show what the file holds."""
        rows = _labels(table)
        table.marks.setdefault(table.index("co2e"), set()).update(numbers.readings(table.cells("co2e")).marks)
        is_kept = self._is_kept(rows)
        kept, own = table.keep(is_kept), rows.filter(is_kept)
        if own.height:
            own = own.with_columns(_amounts(kept, own), content=kept.rows.select(cells.ALL).hash_rows())
        rows = pl.concat([own, rows.filter(~is_kept)], how="diagonal")
        absent = {name: pl.lit(None, x) for name, x in (("kt", pl.Float64), ("content", pl.UInt64)) if name not in rows}
        return rows.with_columns(**absent).with_columns(source_column=pl.lit(table.label("co2e")))

    def _report_absent(self, rows: pl.DataFrame, years: list[int], file: str, findings: Findings) -> None:
        if self.sieve is None or self.sieve.scope == ONLY_A_GLANCE:
            return
        if not self.sieve.needed_years():
            findings.add("unused_totals", file, years=some(years[-8:]))
            return
        present = set(rows["territory_code"])
        absent = [code for code in self.sieve.scope.territories if not any(x.startswith(code) for x in present)]
        if absent:
            findings.add("ideam_lacks_places", file, names=some(absent))

    def finish(self, rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
        file, years = rows["source_file"][0], rows["year"].unique().sort().to_list()
        rows = ideam_codes.without_memo_items(rows, file, findings).drop_nulls("gas")
        own = _without_subtotals(rows.filter(self._is_kept(rows)).drop_nulls("kt"), findings)
        self._report_absent(own, years, file, findings)
        _report(own, findings)

        edition = ideam_codes.editions()[-1]
        own = own.with_columns(listed=edition.listed_as(own["code"]))
        ideam_codes.report_unknown(own.filter(pl.col("kt") != 0), edition, file, findings)
        summed = own.group_by(*_PLACE, *_LINE, maintain_order=True).agg(
            pl.first("territory_name", "source_file", "source_column", "source_row"),
            quantity=pl.sum("kt"),
            note=pl.col("name").unique(maintain_order=True).str.join("; "),
        )
        held = rows.select("year", "code", "gas").unique().filter(pl.col("year").is_in(own["year"].unique().implode()))
        parents = {NATION, *(each for code in held["code"].unique() for each in above(code))}
        lowest = held.filter(~pl.col("code").is_in(parents))
        lines = lowest.with_columns(listed=edition.listed_as(lowest["code"])).select("year", *_LINE)
        lines = (
            pl.concat([lines, summed.select(lines.columns)]).unique().with_columns(category=edition.ours("category"))
        )
        totals = _with_zeros(summed, lines).with_columns(
            **ideam_gases.AS_TOTAL,
            of_removals=pl.col("gas") == REMOVALS,
            unit=pl.lit("kt CO2e"),
            gwp_set=pl.lit(self.source.gwp or ideam_gases.GWP_SET),
            **edition.columns(years[-1]),
        )
        return emissions.as_mass(totals, file, findings)


def read(table: Table) -> pl.DataFrame:
    """A batch of a file that is wanted whole."""
    return _Scan(None, table.source).read(table)


READER = Reader(
    "ideam-subnational",
    LAYOUT,
    read,
    scan=_Scan,
    combine=lambda rows: rows,  # its batches are one table, added up at the end
    settings=("gwp",),
    is_estimate=True,
    may_lag=True,
)
