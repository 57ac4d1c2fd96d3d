"""The territories of a run, with their names and climates."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.transforms.engine.series import mapped

CLIMATE_MATTERS = ("livestock", "waste_disposal")


def _with_climate(places: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    given = inventory.climate
    temperature = pl.col("mean_temperature_c")
    default = vocabulary.setting("default_temperature_c")
    return places.with_columns(
        mean_temperature_c=pl.lit(default if given.mean_temperature_c is None else given.mean_temperature_c),
        moisture=pl.lit(given.moisture or "wet"),
        climate_source=pl.lit("default" if given.mean_temperature_c is None else "inventory"),
    ).with_columns(
        band=pl.when(temperature < vocabulary.setting("cool_below_c"))
        .then(pl.lit("cool"))
        .when(temperature > vocabulary.setting("warm_above_c"))
        .then(pl.lit("warm"))
        .otherwise(pl.lit("temperate")),
        zone=pl.when(temperature > vocabulary.setting("tropical_above_c"))
        .then(pl.lit("tropical_"))
        .otherwise(pl.lit("temperate_"))
        + pl.col("moisture"),
    )


def of_activity(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    code = pl.col("territory_code")
    codes = pl.concat([rows["territory_code"].unique(), rows["site_territory_code"].drop_nulls().unique()])
    names = rows.drop_nulls("territory_name").group_by(code).agg(pl.col("territory_name").min())
    unallocated = {key: f"{name} (sin asignar)" for key, name in vocabulary.departments().items()}
    unallocated[vocabulary.NO_DEPARTMENT] = "Colombia (sin asignar)"
    places = codes.unique().sort().to_frame().join(names, "territory_code", "left", maintain_order="left")
    places = places.with_columns(
        territory_name=pl.coalesce(mapped("territory_code", unallocated), "territory_name", code),
        department_code=code.str.head(2),
    )
    places = _with_climate(places, inventory)
    if rows["activity"].is_in(CLIMATE_MATTERS).any() and (places["climate_source"] == "default").any():
        findings.add("default_climate", FILE_NAME, temperature=vocabulary.setting("default_temperature_c"))
    return places
