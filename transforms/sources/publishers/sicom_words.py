"""SICOM's words for products and buyers, as fuels and as categories."""

import polars as pl

from ingei.transforms.sources.parts import common

RESALE, UNSPECIFIED = "resale", "1.A.5.a"
ROAD, NAVIGATION, AVIATION, INDUSTRY = "1.A.3.b", "1.A.3.d.ii", "1.A.3.a.ii", "1.A.2.m"
PUMP_FUELS = ("gasoline", "diesel")
PRODUCTS = {
    "aviation_gasoline": r"avi?gas|gasolina (de )?aviacion",
    "gasoline": r"gasolinas?|^extra|^corriente",
    "biodiesel": r"b ?100|biodiesel (puro|100)",
    "marine_diesel": r"(diesel|acpm) marino",
    "diesel": r"mezcla|(bio)?diesel|(bio ?)?(acpm|acem)|b ?\d\d?",  # SICOM calls pump diesel biodiesel
    "ethanol": r"(bio)?etanol|alcohol",
    "jet_kerosene": r"jet(a1?)?|turbocombustible",
    "kerosene": r"[kq]u?erosen[eo]?",
    "fuel_oil": r"fuel oil|combustoleo",
    "lpg": r"glp",
    "natural_gas": r"gnc?v|gnc|gas (natural|vehicular)|^gas$",
}
_BUYERS = {
    NAVIGATION: r"fluvial(es)?|maritim[oa]s?|buques?",
    AVIATION: r"aviacion|vuelos?|aerolineas?",
    ROAD: r"automotriz|estacion(es)? de servicio|eds",
    # Large consumers are sorted by their tanks: CON INSTALACION FIJA, CON INTALACION FIJA (sic), SIN INSTALACION.
    INDUSTRY: r"industrial(es)?|gran(des)? consumidor(es)?|(con|sin) ins?talacion",
    RESALE: r"(mayorista|refinador|almacenador|importador)(e?s)?",
}
_BUNKERS = {AVIATION: "1.A.3.a.i", NAVIGATION: "1.A.3.d.i"}
_ABROAD = r"internacional(es)?|bandera extranjera"
_RETAILER = r"^distribuidor(es)? minoristas?$"  # stations are retailers, but so are industry's suppliers


def fuels(products: pl.Series) -> pl.Series:
    return common.classify(products, PRODUCTS)


def names_no_use(buyers: pl.Series) -> pl.Series:
    return (buyers == "") | common.says(buyers, _RETAILER)


def categories(sales: pl.DataFrame) -> pl.Series:
    """From `buyer`, `product`, `item` and `at_stations`; null where they do not tell.

    Aircraft fuel is flown whoever trades it. Fuel for a journey abroad is a bunker, and stays out of the total.
    """
    item, named = pl.col("item"), pl.col("named")
    at_a_station = pl.when(item == "marine_diesel").then(pl.lit(NAVIGATION)).otherwise(pl.lit(ROAD))
    use = (
        pl.when(item.is_in(["jet_kerosene", "aviation_gasoline"]) & (named == INDUSTRY))
        .then(pl.lit(AVIATION))
        .when(pl.col("at_stations") & names_no_use(sales["buyer"]))
        .then(at_a_station)
        .otherwise(named)
    )
    uses = sales.with_columns(named=common.classify(sales["buyer"], _BUYERS)).select(use).to_series()
    is_abroad = common.says(sales["buyer"], _ABROAD) | common.says(sales["product"], _ABROAD)
    return uses.replace(_BUNKERS).zip_with(is_abroad, uses)


def named_blend() -> dict[str, pl.Expr]:
    """The `B12` or `E8` in a product's name, as the row's own parameter. It beats the blend of the year."""
    named = pl.col("product").str.extract(r"(?i)\b[BE][ -]?([0-9]{1,2})\b").cast(pl.Float64)
    return common.row_parameter("biofuel_pct", pl.when(pl.col("item").is_in(PUMP_FUELS)).then(named))
