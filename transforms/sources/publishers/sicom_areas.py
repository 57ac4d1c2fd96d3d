"""SICOM's sales summed by department or for the country. They are totals, which allocation shares out."""

import re

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Refusal, message
from ingei.schemas.source import COUNTRY
from ingei.schemas.text import fold
from ingei.schemas.vocabulary import NO_DEPARTMENT
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.publishers import sicom_words
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.checks import account
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import codes, dates

_NOT_KNOWN = re.compile(r"|0+|n ?[adn]|null|sin .*|no (definido|aplica|registra|disponible)|desconocido")
_MUNICIPALITY, _DEPARTMENT, _COUNTRY = range(3)


def _area(text: str) -> str:
    """SICOM lists the islands after San Andrés in an order of its own."""
    if _NOT_KNOWN.fullmatch(fold(text)):
        return NO_DEPARTMENT
    code = COUNTRY if fold(text) == "colombia" else codes.department(text) or codes.department(text.partition(",")[0])
    if code is None:
        raise Refusal(message("own_unknown_department", text=text))
    return code


def places(table: Table) -> pl.DataFrame:
    """As `common.place`, for a table with no municipality. One with no department either is the country's."""
    columns = table.header.columns.get("department", ())
    areas = [table.translate(table.text(index), _area, "bad_territory") for index in columns]
    code = pl.coalesce(*areas, pl.lit(NO_DEPARTMENT if areas else COUNTRY))
    nothing = pl.lit(None, pl.String)
    return table.rows.select(source_row="row").with_columns(
        territory_code=code, territory_name=nothing, department=nothing
    )


def months_named(table: Table) -> int | None:
    """A table with no column of months may still be of one: its title, its sheet or its file's name says so."""
    name = signs.name_of(table.file)
    numbered = re.search(r"(?<!\d)20\d\d[-_ ]?(0[1-9]|1[0-2])(?![-_ ]?\d)", name)
    if month := common.month_of_table(table):
        return month
    if numbered:
        return 1 << (int(numbered[1]) - 1)
    for text in (*table.notes[: table.titles], name):
        named = [] if signs.among([text], r"generad[oa]|descargad[oa]|consulta\w*|corte") else dates.months_in(text)
        if named:  # `enero a junio` is all that lies between
            return sum(1 << (month - 1) for month in range(named[0], named[-1] + 1))
    return None


def note_repeats(table: Table, quantity: pl.Series) -> None:
    """Two dispatches of one day may be alike. Two sums are not."""
    if not signs.among(table.header.labels, r"fecha|día"):
        is_repeat = table.rows.select(~pl.struct(cells.ALL).is_first_distinct()).to_series()
        again = table.rows["row"].filter(is_repeat & (quantity != 0))
        if len(again):
            table.note("identical_rows", again[0], rows=len(again))


def _finest(sales: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A workbook may sum its sales again on other sheets, by department or for the country."""
    code = pl.col("territory_code")
    has_towns = (pl.col("territory_name").is_not_null() | (code.str.len_chars() == 5)).any()
    of_area = pl.when((code == COUNTRY).all()).then(_COUNTRY).otherwise(_DEPARTMENT)
    level = pl.when(has_towns | code.is_null().any()).then(_MUNICIPALITY).otherwise(of_area)
    sales = sales.with_columns(level=level.over("table_number"))
    is_sum = pl.col("level") > pl.col("level").min().over("year", "item")
    sums = sales.filter(is_sum).group_by("source_file", "table_number", maintain_order=True).agg(pl.min("source_row"))
    for file, _, row in sums.iter_rows():
        findings.add("sales_summed_again", file, row)
    return sales.filter(~is_sum)


def _is_of_stations(unnamed: pl.DataFrame) -> bool:
    """Stations sell only these, and a table of all wholesale sales also has aircraft fuel and fuel oil."""
    of_stations = [*sicom_words.PUMP_FUELS, "marine_diesel", "natural_gas"]
    says_wholesale = signs.among(map(signs.name_of, unnamed["source_file"].unique()), r"mayoristas?|wholesale\w*")
    return unnamed["item"].drop_nulls().is_in(of_stations).all() and not says_wholesale


def as_totals(sales: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Give the `role` of a total to the rows of a department or the country. They must say who bought the fuel."""
    sales = _finest(sales, findings)
    is_total = pl.col("level") != _MUNICIPALITY
    is_unnamed = is_total & ~pl.col("at_stations") & sicom_words.names_no_use(sales["buyer"])
    unnamed = sales.filter(is_unnamed)
    if unnamed.height:
        file, row = unnamed["source_file"][0], unnamed["source_row"][0]
        if not _is_of_stations(unnamed):
            raise InputError(message("sales_without_buyer"), file, row)
        findings.add("sales_taken_as_stations", file, row)
    return sales.with_columns(
        role=pl.when(is_total).then(pl.lit("total")), at_stations=is_unnamed | pl.col("at_stations")
    )


def note_unplaced(rows: pl.DataFrame, findings: Findings) -> None:
    for (file,), lost in rows.filter(territory_code=NO_DEPARTMENT).group_by("source_file", maintain_order=True):
        row, count = lost["source_row"].sort()[0], lost["count"].sum()
        findings.add("sales_without_department", str(file), row, rows=count, volume=account.taken(lost))
