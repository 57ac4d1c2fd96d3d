"""A climate for each territory: its own setting, else its town's station or altitude, else the inventory's."""

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.sections import Climate
from ingei.schemas.text import fold, some
from ingei.schemas.vocabulary import setting
from ingei.transforms.frames import look_up, mapped

_MEASURES = ("temperature_c", "rain_mm", "altitude_m")
_AWAY_FROM_TOWN = ("puerto", "pto", "rio", "puente", "pte", "alto", "alto de", "paramo", "paramo de")
_IN_TOWN = ("aeropuerto", "apto", "universidad", "univ")


def _band(temperature: pl.Expr) -> pl.Expr:
    cool = pl.when(temperature < setting("cool_below_c")).then(pl.lit("cool"))
    return cool.when(temperature > setting("warm_above_c")).then(pl.lit("warm")).otherwise(pl.lit("temperate"))


def _is_in_town(station: str | None, town: str | None) -> bool:
    """Normals do not say which station is the town's, but one that is named for it or for its airport is."""
    words = f" {fold(station or '')} "
    if town and any(f" {prefix} {fold(town)} " in words for prefix in _AWAY_FROM_TOWN):
        return False
    return any(f" {name} " in words for name in (*_IN_TOWN, fold(town or "")) if name)


def _by_municipality(stations: pl.DataFrame) -> pl.DataFrame:
    """Each measure from the station that best stands for the town, in the latest period that has it there.

    That is a station in town; else the one nearest in altitude to those, or to the median of all.
    """
    if stations.is_empty():
        measures = dict.fromkeys(_MEASURES, pl.Float64())
        return pl.DataFrame(schema={"territory_code": pl.String(), **measures, "mixed_bands": pl.Boolean()})
    placed = stations.filter(pl.col("territory_code").str.len_chars() == 5)
    series = placed.group_by("territory_code", "station", "period").agg(
        pl.col(*_MEASURES).mean(), pl.min("territory_name")
    )
    in_town = [_is_in_town(*names) for names in series.select("station", "territory_name").iter_rows()]
    series = series.with_columns(in_town=pl.Series(in_town, dtype=pl.Boolean))
    altitude, temperature = pl.col("altitude_m"), pl.col("temperature_c")
    measures_heat = temperature.is_not_null().any().over("territory_code", "station")
    # The normals have slips of altitude. A lone gauge far from all the others, with no thermometer, may be one.
    levels = series.select("territory_code", other="station", other_m="altitude_m").unique()
    gaps = series.join(levels, "territory_code").filter(pl.col("station") != pl.col("other"))
    nearest = gaps.group_by("territory_code", "station").agg(gap=(altitude - pl.col("other_m")).abs().min())
    series = look_up(series, nearest, ["territory_code", "station"])
    is_doubtful = (pl.col("gap") > setting("lone_station_m")).fill_null(False) & ~measures_heat
    series = series.with_columns(in_town=pl.col("in_town") & ~is_doubtful)
    of_town = altitude.filter("in_town").quantile(0.5, "lower").over("territory_code")
    series = series.with_columns(town_m=pl.coalesce(of_town, altitude.median().over("territory_code")))
    apart = (altitude - pl.col("town_m")).abs()
    is_far = (apart > setting("station_altitude_m")).fill_null(False)
    best_first = series.with_columns(far=is_far).sort(
        [is_far, ~pl.col("in_town"), ~measures_heat, apart, "period", "station"],
        descending=[False, False, False, False, True, False],
        nulls_last=True,
    )
    trusted = ~(pl.col("far") & pl.col("in_town").any())
    return best_first.group_by("territory_code").agg(
        temperature.filter(trusted).drop_nulls().first(),
        pl.col("rain_mm").drop_nulls().first(),
        altitude_m=pl.first("town_m"),
        mixed_bands=_band(temperature).filter(temperature.is_not_null()).n_unique() > 1,
    )


def _with_own(places: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """Add the climate that the inventory gives for each territory itself. Facilities come with theirs."""
    if "own_temperature_c" in places:
        return places
    own: dict[str, Climate] = dict(inventory.climate.territories)
    if len(inventory.territories) == 1 and len(inventory.territories[0]) == 5:
        own.setdefault(inventory.territories[0], inventory.climate)

    def given(name: str, dtype: type[pl.DataType]) -> pl.Expr:
        values = {code: getattr(climate, name) for code, climate in own.items()}
        return pl.coalesce(mapped("territory_code", values, dtype), mapped("department_code", values, dtype))

    return places.with_columns(
        own_temperature_c=given("mean_temperature_c", pl.Float64), own_moisture=given("moisture", pl.String)
    )


def assign(places: pl.DataFrame, stations: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    given = inventory.climate
    by_altitude = setting("sea_level_temperature_c") - setting("lapse_rate_c_per_km") * pl.col("altitude_m") / 1000
    options = [
        ("inventory", pl.col("own_temperature_c")),
        ("station", pl.col("temperature_c")),
        ("altitude", by_altitude),
        ("inventory", pl.lit(given.mean_temperature_c, pl.Float64)),
        ("default", pl.lit(setting("default_temperature_c"))),
    ]
    rain, temperature = pl.col("rain_mm"), pl.col("mean_temperature_c")
    is_tropical = temperature > setting("tropical_above_c")
    evapotranspiration = temperature * setting("evapotranspiration_mm_per_c")
    wet_from = pl.when(is_tropical).then(setting("wet_from_mm")).otherwise(evapotranspiration)
    measured = pl.when(rain >= wet_from).then(pl.lit("wet")).when(rain.is_not_null()).then(pl.lit("dry"))
    zone = pl.when(is_tropical).then(pl.lit("tropical_")).otherwise(pl.lit("temperate_"))
    return (
        _with_own(places, inventory)
        .join(_by_municipality(stations), "territory_code", "left", maintain_order="left")
        .with_columns(
            mean_temperature_c=pl.coalesce(value for _, value in options),
            climate_source=pl.coalesce(pl.when(value.is_not_null()).then(pl.lit(name)) for name, value in options),
        )
        .with_columns(moisture=pl.coalesce("own_moisture", measured, pl.lit(given.moisture or "wet")))
        .with_columns(band=_band(temperature), zone=zone + pl.col("moisture"))
        .drop(_MEASURES)
    )


def report(places: pl.DataFrame, has_stations: bool, findings: Findings) -> None:
    """Say which territories have no measured temperature. Without stations, the inventory's own is no news."""
    places = places.filter(pl.col("own_temperature_c").is_null())
    mixed = places.filter("mixed_bands")
    if mixed.height:
        chosen = mixed.select("territory_name", "mean_temperature_c").iter_rows()
        names = some((f"{name} ({temperature:.0f} °C)" for name, temperature in chosen), 5)
        only = mixed["territory_code"][0] if mixed.height == 1 else None
        findings.add("mixed_climates", FILE_NAME, None, only, count=mixed.height, names=names)
    codes = {"default": "default_climate"}
    if has_stations:
        codes |= {"altitude": "altitude_climate", "inventory": "inventory_climate"}
    for (source,), group in places.partition_by("climate_source", as_dict=True).items():
        if source in codes:
            only = group["territory_code"][0] if group.height == 1 else None
            values = {"count": group.height, "names": some(group["territory_name"], 5)}
            findings.add(codes[source], FILE_NAME, None, only, temperature=group["mean_temperature_c"][0], **values)
