"""XM: the list of power plants, and their capacity, fuel use and generation by day.

Only the list says where a plant stands. The daily tables give its name, and `sites.py` places them.
`daily.py` puts together those that are parts of one year.
"""

from functools import partial
from pathlib import Path

import polars as pl

from ingei.schemas.text import some
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common, days
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular.checks.totals import without_totals
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table

_PLANT = {
    "site": r"(nombre (del )?)?(recurso|planta|central)( de generación)?",
    "fuel": r"combustible( por defecto)?",
    "kind": r"tipo (de )?generación",
}
_CAPACITY = r"capacidad( efectiva)?( neta)?|cen"
_DAY = {**_PLANT, "year": r"fecha", "version": r"versión"}
_HOURS = {f"hour_{hour}": rf"(hora )?0?{hour}( 0)?" for hour in range(24)}
PLANTS = Layout(
    {
        **common.PLACE,
        "territory_code": common.PLACE["territory_code"][:1],  # a bare `código` is the plant's
        **_PLANT,
        "state": r"estado( (del )?recurso)?",
        "started": r"fecha (de )?(entrada (en )?)?operación",
        "capacity": _CAPACITY,
    },
    [common.NAMES_A_TERRITORY, ("site",), ("capacity",), ("fuel",)],
    units={"capacity": "MW"},
    ignored=r"factor de conversión.*",
)
CAPACITY = Layout(
    {**_DAY, "capacity": _CAPACITY}, [("year",), ("site",), ("capacity",), ("fuel",)], units={"capacity": "kW"}
)
FUEL = Layout(
    {**_DAY, "burnt": r"consumo (de )?combustible"},
    [("year",), ("site",), ("burnt",), ("fuel",)],
    units={"burnt": "MMBtu"},
)
GENERATION = Layout(
    {**_DAY, **_HOURS},
    [("year",), ("site",), ("fuel",), ("hour_0",), ("hour_23",)],
    units=dict.fromkeys(_HOURS, "kWh"),
    ignored=r"total.*",
)
_FUELS = {
    "natural_gas": r"gas(?! licuado)|gnl",
    "coal": r"carbon",
    "diesel": r"acpm|diesel|fuel oil (no )?2",
    "fuel_oil": r"combustoleo|fuel oil(?! (no )?2)",
    "jet_kerosene": r"jet",
    "kerosene": r"[kq]u?erosen[eo]?",
    "crude_oil": r"crudo",
    "lpg": r"glp|gas licuado",
    "bagasse": r"bagazo",
    "biogas": r"biogas",
    "wood": r"biomasa|madera|lena",
}
_NO_FUEL = r"agua|solar|viento|sol"
# The settlements of a day, in the order in which XM makes them.
_VERSIONS = {"TX1": 1, "TX2": 2, "TXR": 3, "TXF": 4, **{f"TX{number}": number + 2 for number in range(3, 20)}}
_POWER = "1.A.1.a"


def _thermal(table: Table) -> pl.Series:
    """Cogenerators burn their fuel for an industry, where it is counted."""
    burns = ~common.says(table.text("fuel"), _NO_FUEL)
    return burns & common.says(table.text("kind"), r"termic[ao]s?") if table.has("kind") else burns


def _by_fuel(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """A row for each fuel that `fuel` names. The fuels of a mixture take equal parts."""
    names = rows["fuel"].fill_null("").unique().sort()
    named = {item: common.says(names, pattern) for item, pattern in _FUELS.items()}
    items = [[item for item, says in named.items() if says[index]] for index in range(len(names))]
    fuels = pl.DataFrame({"fuel": names, "item": pl.Series(items, dtype=pl.List(pl.String))})
    rows = rows.with_columns(pl.col("fuel").fill_null("")).join(fuels, "fuel", maintain_order="left")
    count = pl.col("item").list.len()
    unknown = rows.filter(count == 0, pl.col("quantity") > 0)
    if unknown.height:
        figures = {
            "fuels": some(map(repr, unknown["fuel"].unique().sort())),
            "plants": some(unknown["site"].unique().sort()),
        }
        table.note("unknown_plant_fuel", unknown["source_row"][0], **figures)
    return rows.filter(count > 0).with_columns(pl.col("quantity") / count, note="fuel").explode("item")


def _year_of_list(table: Table, started: pl.Series) -> int:
    """The list has no date. Its source says for which year it stands; else its name, or its newest plant."""
    if table.source.year:
        return table.source.year
    named = common.years_in([Path(table.file).name, *table.notes[: table.titles]])
    if len(named) == 1 or not started.count():
        return common.file_year(table)
    newest = int(started.drop_nulls().sort()[-1])
    table.note("year_from_name", year=newest)
    return newest


def _as_in_year(table: Table, rows: pl.DataFrame, year: int) -> pl.DataFrame:
    """A later date of operation may be that of a refit. So a plant is left out only where its town had none before."""
    is_later = (pl.col("started") > year).fill_null(False)
    is_new_site = is_later.all().over(common.same_place())
    later = rows.with_columns(is_new_site=is_new_site).filter(is_later, pl.col("quantity") > 0)
    if later.height:
        new, kept = later.filter("is_new_site"), later.filter(~pl.col("is_new_site"))
        figures = {
            "new": new.height,
            "new_mw": new["quantity"].sum(),
            "kept": kept.height,
            "kept_mw": kept["quantity"].sum(),
        }
        table.note("plants_of_later_years", later["source_row"][0], year=year, **figures)
    return rows.with_columns(quantity=pl.when(is_new_site).then(0.0).otherwise("quantity"))


def plants(table: Table) -> pl.DataFrame:
    """The thermal plants in operation. The other plants that burn fuel have 0, and serve to place the daily tables."""
    capacity = {"capacity": "capacity"}
    table, values = without_totals(table, common.place_columns(table), capacity, details=["site"])
    common.refuse_negatives(table, values)
    states = table.text("state")
    is_running = states.is_null() | common.says(states, r"^(en )?(operacion|operativ[oa]|operando|activ[oa])")
    started = common.date_texts(table, "started").str.extract(r"([0-9]{4})").cast(pl.Int32)
    year = _year_of_list(table, started)
    rows = common.place_of_site(table).with_columns(
        site=table.text("site"), fuel=table.text("fuel"), started=started, counts=_thermal(table) & is_running
    )
    burns = ~common.says(table.text("fuel"), _NO_FUEL)
    rows = common.long(table.keep(burns), rows.filter(burns), values.filter(burns), capacity)
    table.findings.add("plants_left_out", table.file, plants=table.rows.height - rows["counts"].sum())
    rows = rows.with_columns(quantity=pl.when("counts").then("quantity").otherwise(0.0))
    rows = _by_fuel(table, _as_in_year(table, rows, year))
    return rows.with_columns(year=pl.lit(year, pl.Int32), **common.constants(activity="power_capacity", unit="MW"))


def _days(table: Table, wanted: pl.Series, measures: list[str]) -> pl.DataFrame:
    """A row given twice counts once, and a day's latest version replaces the others."""
    columns: dict[str, str | int] = {name: name for name in measures}
    table, values = without_totals(table.keep(wanted), ["year", "site"], columns)
    common.refuse_negatives(table, values)
    table.require("site")
    is_empty = values.max_horizontal().is_null()
    if is_empty.any():
        table.findings.add("missing_cells", table.file, table.rows["row"].filter(is_empty)[0], cells=is_empty.sum())
    rows = pl.DataFrame([common.years(table), common.months(table, "year")]).with_columns(
        days.of_month(table, "year"),
        day=table.text("year"),
        site=table.text("site"),
        fuel=table.text("fuel"),
        quantity=values.sum_horizontal().set(is_empty, None),
        source_row=table.rows["row"],
        version=table.text("version").str.to_uppercase().replace_strict(_VERSIONS, default=0, return_dtype=pl.Int32),
    )
    keys = ["day", "site", "fuel"]
    latest = rows.filter(pl.col("version") == pl.col("version").max().over(keys))
    once = latest.unique([*keys, "quantity"], keep="first", maintain_order=True)
    if once.height < rows.height:
        table.findings.add("plant_days_twice", table.file, rows=rows.height - once.height)
    return once


def _by_plant(table: Table, daily: pl.DataFrame, column: str) -> pl.DataFrame:
    """The sum of each plant's days. The months are those of the file: a plant that stood still has no rows."""
    covered = daily.with_columns(pl.col("months").bitwise_or().over("year"))
    sums = covered.group_by("year", "months", "site", "fuel", maintain_order=True).agg(
        pl.sum("quantity"), pl.min("source_row")
    )
    nowhere = pl.lit(None, pl.String)
    return days.carried(_by_fuel(table, sums), daily).with_columns(
        territory_name="site", territory_code=nowhere, department=nowhere, source_column=pl.lit(table.label(column))
    )


def capacity(table: Table) -> pl.DataFrame:
    """The mean over the days of the year: capacity does not add up over time. An empty cell is no zero."""
    daily = _days(table, _thermal(table), ["capacity"]).unique(["day", "site"], keep="last", maintain_order=True)
    known = pl.col("quantity").fill_null(pl.col("quantity").mean().over("year", "site"))
    in_mw = daily.with_columns(known / 1000 / pl.col("day").n_unique().over("year"))
    rows = _by_plant(table, in_mw, "capacity").drop("months")
    return rows.with_columns(**common.constants(activity="power_capacity", unit="MW"))


def fuel(table: Table) -> pl.DataFrame:
    rows = _by_plant(table, _days(table, _thermal(table), ["burnt"]), "burnt")
    return rows.with_columns(**common.constants(activity="fuel_combustion", unit="MMBtu", category=_POWER))


def generation(table: Table) -> pl.DataFrame:
    daily = _days(table, _thermal(table), [hour for hour in _HOURS if table.has(hour)])
    rows = _by_plant(table, daily.with_columns(pl.col("quantity") / 1000), "hour_0").drop("source_column")
    return rows.with_columns(**common.constants(activity="power_generation", unit="MWh"))


def _is_of_xm(sample: Sample) -> bool:
    """A plant's own log has dates, names and fuels too. XM calls a plant a resource, and its owner an agent."""
    return signs.in_heading(sample, r"recursos?|xm|agente|capacidad efectiva|tipo (de )?generación|mbtu")


PLANTS_READER = Reader("xm-plants", PLANTS, plants, _is_of_xm, covers="register")
_daily = partial(Reader, recognises=_is_of_xm, covers="register", placed_by=PLANTS_READER.kind)
CAPACITY_READER = _daily("xm-capacity", CAPACITY, capacity)
FUEL_READER = _daily("xm-fuel", FUEL, fuel)
GENERATION_READER = _daily("xm-generation", GENERATION, generation)
