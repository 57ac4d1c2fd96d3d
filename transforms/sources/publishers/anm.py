"""ANM's production declared for royalties. Of its minerals, coal is the one whose mining emits."""

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.text import some
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks.totals import labelled, without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

LAYOUT = Layout(
    {
        **common.PLACE,
        "municipality": (r"municipio productor", common.MUNICIPALITY),
        "year": (r"(año|anio)( de)? producción", r"(año|anio) liquidado", common.YEAR),
        "month": r"trimestre|período",
        "mineral": r"recurso natural|mineral",
        "site": r"(nombre (del )?)?proyecto",
        "payment": r"(tipo (de )?)?contraprestación",
        "unit": common.UNIT,
        "quantity": r"cantidad( de)? producción|vol(ú|u)men(es)? de explotación|producción|cantidad|volumen",
    },
    [common.NAMES_A_TERRITORY, ("mineral",), ("quantity",)],
    units={"quantity": "t"},
    ignored=r"(valor|regalías)\b.*",
)
_COAL = r"carbon(es)?(?! vegetal)|antracita|hulla|lignito"
_SMALL_MINES = r"^productores$"  # all the mines of a municipality that have no project of their own


def _without_compensations(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """A compensation is a second payment on the tonnes that a royalty row has already."""
    declared = pl.col("quantity").filter(~pl.col("is_compensation")).sum().over(*common.same_place(), "year")
    is_repeat = pl.col("is_compensation") & ((declared > 0) | (pl.col("quantity") == 0))
    repeated = rows.filter(is_repeat, pl.col("quantity") > 0)
    if repeated.height:
        figures = {"rows": repeated.height, "tonnes": repeated["quantity"].sum()}
        table.note("compensation_rows", repeated["source_row"][0], **figures)
    return rows.filter(~is_repeat)


def _check_corrections(table: Table, rows: pl.DataFrame) -> None:
    """A negative figure corrects an earlier one of its place and year, and cannot take away more than there was."""
    negative = rows.with_columns(net=pl.col("quantity").sum().over(*common.same_place(), "year")).filter(
        pl.col("quantity") < 0
    )
    if negative.height:
        table.note("coal_corrections", negative["source_row"][0], rows=negative.height)
    beyond = negative.filter(pl.col("net") < 0)
    common.refuse_negatives(
        table.keep(table.rows["row"].is_in(beyond["source_row"].implode())), beyond.select("quantity")
    )


def read(table: Table) -> pl.DataFrame:
    """The file does not say which mines are open pits, so their kind is left to the method."""
    is_total = labelled(table, [*common.place_columns(table), "mineral"])
    table.keep(~is_total).require("mineral")
    minerals = table.text("mineral")
    is_coal = common.says(minerals, _COAL)
    others = minerals.filter(~is_coal & ~is_total).drop_nulls().unique().sort()
    if not is_coal.any():
        raise InputError(message("no_coal", minerals=some(others)), table.file)
    if len(others):
        table.findings.add("other_minerals", table.file, rows=(~is_coal).sum(), minerals=some(others))
    else:  # a total of several minerals would be no check
        is_coal |= is_total
    coal = {"quantity": "quantity"}
    table, values = without_totals(
        table.keep(is_coal), [*common.place_columns(table), "mineral"], coal, details=("site", "month")
    )
    sites = table.text("site")
    rows = common.place_of_site(table).with_columns(
        common.years(table),
        common.months(table),
        site=sites.set(common.says(sites, _SMALL_MINES), None),
        note=table.text("mineral"),
        is_compensation=common.says(table.text("payment"), r"compensacion(es)?"),
    )
    rows = _without_compensations(table, common.long(table, rows, values, coal))
    _check_corrections(table, rows)
    return rows.with_columns(**common.constants(activity="coal_mining", item="unspecified", unit="t"))


def _is_of_royalties(sample: Sample) -> bool:
    """A list of what a plant buys has a mineral and a quantity too, and would be taken for all the country's mines."""
    words = r"recurso natural|contraprestación|regalías|liquidado|productor|explotación|anm|agencia nacional de minería"
    return signs.in_heading(sample, words)


# A mine may declare in some quarters only.
READER = Reader("anm-minerals", LAYOUT, read, _is_of_royalties, covers="register", is_seasonal=True)
