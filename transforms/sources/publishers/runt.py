"""RUNT's register of vehicles."""

import polars as pl

from ingei.schemas.text import fold, some
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks import slips
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

LAYOUT = Layout(
    {
        **common.PLACE,
        "year": (r"(año|anio) de publicación", r"(año|fecha) de corte|vigencia|fecha"),  # not the year of registration
        "month": (r"mes de publicación", r"mes( de corte)?|período"),
        "registered": r"(fecha|año) de (registro|matrícula)|modelo",
        "service": r"(nombre )?servicio",
        "state": r"estado( del vehículo)?",
        "vehicle_class": r"(nombre de la )?clase( de vehículo)?",
        "unit": common.UNIT,
        "count": r"cantidad|total|vehículos",
    },
    [common.NAMES_A_PLACE, ("vehicle_class",), ("count",)],
    units={"count": "vehicle"},
)
_BAND_YEARS, _OLDEST_BAND = 5, 40  # RUNT gives 1900 for a vehicle whose year it lacks
_CLASSES = {
    "trailer": r"(semi)?r?remolques?",
    "motorcycle": r"^(moto|motocicleta|motocarro|cuatrimoto|cuadriciclo|mototriciclo|tricimoto)s?|^ciclomotor(es)?",
    "car": r"^automovil(es)?",
    "light_truck": r"^(camioneta|campero)s?",
    "bus": r"^(micro)?bus(es|etas?)?",
    "heavy_truck": r"^(tracto ?)?camion(es)?|^volquetas?$",
}


def _items(table: Table) -> pl.Series:
    classes = table.text("vehicle_class")
    items = common.classify(classes, _CLASSES)
    others = common.unclassified(classes, items)
    if others:
        table.findings.add("machinery", table.file, classes=some(others))
    is_taxi = items.eq_missing("car") & common.says(table.text("service"), "publico")
    return items.fill_null("machinery").set(is_taxi, "taxi")


def _published(table: Table) -> pl.Series:
    """The month of each row's count, as a bit; 0 where the file has one count."""
    is_dated = table.has("year") and not table.has("month") and fold(table.label("year")).startswith("fecha")
    return common.months(table, "year" if is_dated else "month").fill_null(0)


def _with_ages(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """The row parameter `age_years`, as the middle of a band. Rows that differ only within a band become one."""
    if not table.has("registered"):
        return rows
    registered = pl.col("registered").str.replace(r"^([12])[.,]", "${1}").str.extract(r"([0-9]{4})").cast(pl.Int32)
    age = (pl.col("year") - registered).clip(0, _OLDEST_BAND)
    rows = rows.with_columns(age=(age // _BAND_YEARS * _BAND_YEARS + _BAND_YEARS // 2).cast(pl.Float64))
    keys = ["territory_code", "territory_name", "department", "year", "item", "note", "part", "source_column", "age"]
    bands = rows.group_by(keys, maintain_order=True).agg(pl.sum("quantity"), pl.min("source_row"), count=pl.len())
    summed = pl.format("{}; sum of {} rows, from this one on", "note", "count")
    return bands.with_columns(
        note=pl.when(pl.col("count") > 1).then(summed).otherwise("note"),
        part=pl.concat_str("note", "part", ignore_nulls=True),
        **common.row_parameter("age_years", pl.col("age")),
    )


def read(table: Table) -> pl.DataFrame:
    labels: list[str | int] = [*common.place_columns(table), "vehicle_class"]
    table, values = without_totals(
        table, labels, {"count": "count"}, whole=True, details=("service", "state", "vehicle_class")
    )
    common.refuse_negatives(table, values)
    slips.fractions(table, values, {"count": "count"})
    rows = common.place(table).with_columns(
        common.years(table),
        published=_published(table),
        retired=common.says(table.text("state"), r"(cancel|inactiv|chatarr|desintegr)\w*|baja"),
        item=_items(table),
        note=table.text("vehicle_class"),
        part=table.text("service"),
        registered=table.text("registered"),
    )
    rows = common.long(table, rows, values, {"count": "count"})
    superseded = pl.col("published") < pl.col("published").max().over("year")
    for key, where in (("earlier_snapshot", superseded), ("retired_vehicles", pl.col("retired"))):
        left_out = rows.filter(where)
        if left_out.height:
            table.findings.add(key, table.file, left_out["source_row"][0], vehicles=left_out["quantity"].sum())
        rows = rows.filter(~where)
    table.note("place_of_registration")
    return _with_ages(table, rows).with_columns(**common.constants(activity="vehicle_fleet", unit="vehicle"))


def _is_register(sample: Sample) -> bool:
    """Counts of traffic, accidents or sales have classes of vehicle too, and many tables have some other `Clase`."""
    is_marked = any(name in sample.header.columns for name in ("registered", "state", "service"))
    is_marked = is_marked or signs.in_heading(sample, r"runt|parque automotor|publicación|matriculados|registrados")
    has_vehicles = signs.anywhere(sample, r"vehículos?|automotor|runt|automóvil(es)?|motocicletas?|camion\w*|camperos?")
    return is_marked and has_vehicles and not signs.in_heading(sample, r"accident\w+|siniestr\w+|aforos?|comparendos?")


# It covers only its rows: a town with no registry office still has vehicles.
READER = Reader("runt-fleet", LAYOUT, read, _is_register, is_census=True)
