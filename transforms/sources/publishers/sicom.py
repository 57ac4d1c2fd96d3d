"""SICOM's fuel sales. The file has millions of rows, so each batch is summed as it is read."""

import polars as pl

from ingei.schemas import units
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import message
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.publishers import sicom_areas, sicom_words
from ingei.transforms.sources.publishers.sicom_words import RESALE, UNSPECIFIED
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks.totals import labelled
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

_OF_SALE = r"( de| del)?( despacho| venta)?"
_OF_BUYER = r"( de| del)? (destino|comprador|eds)"
_SUM = r"(sum |suma (de )?|total )?"  # as the portal names a column that a query has summed
_VOLUME = r"volumen( total)?( despachado| vendido)?( total)?"
LAYOUT = Layout(
    {
        "territory_code": r"(código|cód) (municipio dane|dane municipio|municipio|dane) destino",
        "municipality": (rf"municipio{_OF_BUYER}", common.MUNICIPALITY),
        "department": (rf"departamento{_OF_BUYER}", str(common.PLACE["department"])),
        "seller_code": r"código (municipio dane|dane municipio|municipio|dane)",
        "year": (rf"(anio|año){_OF_SALE}", rf"fecha{_OF_SALE}", r"período|vigencia"),
        "month": (rf"mes{_OF_SALE}", rf"fecha{_OF_SALE}", r"período|trimestre|semestre"),
        "buyer": r"tipo (de )?comprador",
        "buyer_kind": r"subtipo (de )?comprador",
        "product": (r"producto|tipo de combustible", r"(tipo )?combustible"),
        "unit": common.UNIT,
        "gas_m3": (
            rf"{_SUM}(cantidad (de )?)?volumen suministrado",
            rf"{_SUM}{_VOLUME}( de)?( gnc?v| gas)?( en| miles de| en miles de)? (m ?3|metros cúbicos)",
            r"volumen (de )?gnc?v",
        ),
        "gallons": rf"{_SUM}({_VOLUME}|galones)",
    },
    [
        (*common.NAMES_A_PLACE, "seller_code", "department", "buyer", "buyer_kind"),
        ("product", "gas_m3"),
        ("gallons", "gas_m3"),
    ],
    streamed=True,
    units={"gallons": "gal", "gas_m3": "m3"},
    ignored=r"(número (de )?|n )?(ventas|vehículos atendidos|eds activas|registros|despachos)|count( .*)?"
    r"|.*\b(sicom|precio|valor)\b.*",
    summed=("gallons", "gas_m3"),
)
_OF_STATIONS = r"zonas? (de )?frontera|estaciones|stations|eds|fbht 2fzd"
_OF_VEHICLE_GAS = (
    r"gnc?v|gnc|gas (natural )?(comprimido|vehicular)|vehicle gas|vehículos atendidos|eds activas|v8jr kywh"
)
_OWN_GAS_HEADER = r"cantidad (de )?volumen suministrado|anio venta"
_OWN_HEADERS = rf"despach\w+|comprador|{_OWN_GAS_HEADER}"
_OWN_PRODUCTS = r"gasolina motor (corriente|extra)|biodiesel con mezcla"
_KEYS = ["territory_code", "territory_name", "department", "year", "months", "product", "buyer", "at_stations", "unit"]
_M3_PER_GALLON = units.parse("gal").scale / units.parse("m3").scale


def combine(rows: pl.DataFrame) -> pl.DataFrame:
    sums = [pl.sum("quantity"), pl.sum("count"), pl.min("source_row"), pl.first("source_file")]
    return rows.group_by(_KEYS, maintain_order=True).agg(sums)


def _is_of_gas(table: Table, products: pl.Series) -> bool:
    """The table of vehicle gas, which has no buyers. A plain volume in m3 may be of liquids."""
    if table.has("gallons"):
        return False
    return (
        "suministrado" in table.label("gas_m3").lower() or sicom_words.fuels(products).eq_missing("natural_gas").all()
    )


def _names_towns(table: Table, is_gas: bool) -> bool:
    """A gas station sells where it stands. For any other fuel, the seller's code is that of a wholesaler's plant."""
    if any(map(table.has, common.NAMES_A_PLACE)) or (is_gas and table.has("seller_code")):
        return True
    if table.has("seller_code") and not table.has("department"):
        raise InputError(message("only_supplier_place"), table.file)
    return False


def _towns(table: Table, is_gas: bool) -> pl.DataFrame:
    rows = common.place(table)
    if is_gas and table.has("seller_code") and not table.has("territory_code"):
        return rows.with_columns(territory_code=common.territory_codes(table, table.text("seller_code")))
    return rows


def _months(table: Table, by_town: bool) -> pl.Series | pl.Expr:
    if table.has("month"):
        return common.months(table)
    if table.has("year") and signs.among([table.label("year")], r"fecha|período"):
        is_only_year = table.text("year").str.contains(r"^(19|20)\d\d$").all()
        return common.months(table, "month" if is_only_year else "year")
    return pl.lit(None if by_town else sicom_areas.months_named(table), pl.Int32).alias("months")


def _volumes(table: Table, products: pl.Series, is_gas: bool) -> pl.DataFrame:
    """`quantity` and `unit`: gas in m3 and liquids in gallons, in whichever of the two the file states them."""
    volumes = table.numbers({"gallons": "gallons", "gas_m3": "gas_m3"})
    of_gas = sicom_words.fuels(products).eq_missing("natural_gas") | is_gas
    gallons, m3 = pl.col("gallons"), pl.col("gas_m3")
    was_converted = table.conversion("gallons")["given"].is_not_null() if table.has("gallons") else False
    in_m3 = pl.when(gallons.is_null()).then(m3).when(pl.lit(of_gas & was_converted)).then(gallons * _M3_PER_GALLON)
    as_gas = pl.when(of_gas).then(in_m3)
    quantity = pl.coalesce(as_gas, gallons, m3 / _M3_PER_GALLON)
    unit = pl.when(as_gas.is_not_null()).then(pl.lit("m3")).when(quantity.is_not_null()).then(pl.lit("gal"))
    return volumes.select(quantity=quantity, unit=unit)


def _counts(table: Table) -> pl.Series | pl.Expr:
    return table.rows["count"] if "count" in table.rows else pl.lit(1, pl.Int64)


def _is_total(table: Table) -> pl.Series:
    is_total = labelled(table, [*common.place_columns(table), "product", "year"])
    is_total |= labelled(table, [0]) & table.cells("product").is_null()  # a supplier may be called Total
    is_total |= common.says(table.text("buyer"), r"^(sub)?total$") | common.says(table.text("month"), r"^total$")
    return is_total | common.says(table.text("buyer_kind"), r"^(sub)?total$")


def read(table: Table) -> pl.DataFrame:
    """Rows with no `unit` have no volume, and those whose unit is `total` are the file's own totals."""
    is_total = _is_total(table)
    products = table.text("product").fill_null("" if table.has("product") else "GNV")
    is_gas = _is_of_gas(table, products.filter(~is_total))
    volumes = _volumes(table, products, is_gas)
    stated = volumes.select("quantity", source_row=table.rows["row"]).filter(is_total)
    table, volumes = table.keep(~is_total), volumes.filter(~is_total)
    by_town = _names_towns(table, is_gas)
    if not by_town:
        common.refuse_negatives(table, volumes.select("quantity"))
        sicom_areas.note_repeats(table, volumes["quantity"])
    buyers = table.text("buyer").fill_null("") + " " + table.text("buyer_kind").fill_null("")
    headings = [signs.name_of(table.file), *table.notes[: table.titles], *table.header.labels]
    rows = (_towns(table, is_gas) if by_town else sicom_areas.places(table)).with_columns(
        common.years(table),
        _months(table, by_town),
        *volumes,
        product=products.filter(~is_total),
        buyer=pl.lit("") if is_gas else buyers.str.strip_chars(),
        at_stations=is_gas or signs.among(headings, _OF_STATIONS),
        count=_counts(table),
    )
    totals = stated.drop_nulls().with_columns(unit=pl.lit("total"))
    return combine(pl.concat([rows, totals], how="diagonal").with_columns(source_file=pl.lit(table.file)))


def _check_totals(rows: pl.DataFrame, added: float, findings: Findings) -> None:
    """A file may have subtotals as well as a total, so that they add up to its sales once, or twice."""
    for row in rows.filter(unit="total").to_dicts():
        times = max(round(row["quantity"] / added), 1) if added else 1
        if abs(row["quantity"] - min(times, 2) * added) > 1e-6 * abs(row["quantity"]) + 1:
            figures = {"column": "volumen", "total": row["quantity"], "added": added}
            findings.add("total_mismatch", row["source_file"], row["source_row"], **figures)


def finish(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Name the fuels and their uses, and say what is left out."""
    file, sales = rows["source_file"][0], rows.filter(pl.col("unit") != "total")
    _check_totals(rows, float(sales["quantity"].sum()), findings)
    empty = rows.filter(pl.col("unit").is_null())
    if empty.height:
        findings.add("missing_cells", file, empty["source_row"][0], cells=empty["count"].sum())
    sales = sicom_areas.as_totals(sales.with_columns(item=sicom_words.fuels(sales["product"])), findings)
    sales = sales.with_columns(category=sicom_words.categories(sales))
    is_gas = pl.col("item").eq_missing("natural_gas")
    doubts = {
        "gas_in_gallons": (is_gas & (pl.col("unit") == "gal"), "product"),
        "unknown_product": (pl.col("item").is_null(), "product"),
        "resale": (pl.col("category") == RESALE, "buyer"),
        "unknown_buyer": (pl.col("category").is_null(), "buyer"),
    }
    for key, (where, column) in doubts.items():
        groups = sales.filter(where).group_by(column, maintain_order=True)
        for name, row, volume in groups.agg(pl.min("source_row"), pl.sum("quantity")).iter_rows():
            findings.add(key, file, row, name=name, volume=volume)
    kept = sales.filter(pl.col("item").is_not_null(), pl.col("category").ne_missing(RESALE)).with_columns(
        unit=pl.when(is_gas).then(pl.lit("m3")).otherwise("unit"),
        activity=pl.lit("fuel_combustion"),
        category=pl.col("category").fill_null(UNSPECIFIED),
        **sicom_words.named_blend(),
        note=pl.format("{}; sum of {} row(s), from this one on", "product", "count"),
    )
    sicom_areas.note_unplaced(kept, findings)
    return kept


def _is_sicom(sample: Sample) -> bool:
    """A volume with no product is vehicle gas only if the file says so: water is sold in m3 too."""
    if "product" not in sample.header.columns:
        if signs.anywhere(sample, f"sicom|{_OF_VEHICLE_GAS}") or signs.in_header(sample, _OWN_GAS_HEADER):
            return True
        if sample.header.matches == sum(map(bool, sample.header.labels)):
            raise InputError(message("volume_in_doubt"))
        return False
    is_marked = signs.in_header(sample, _OWN_HEADERS) or signs.in_heading(sample, f"sicom|{_OF_STATIONS}")
    is_marked = is_marked or signs.anywhere(sample, _OWN_PRODUCTS) or signs.in_heading(sample, _OF_VEHICLE_GAS)
    return is_marked and signs.anywhere(sample, "|".join(sicom_words.PRODUCTS.values()))


READER = Reader("sicom-fuel", LAYOUT, read, _is_sicom, combine=combine, finish=finish, covers="census", is_census=True)
