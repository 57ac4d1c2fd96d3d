"""Every territory that the sources name, with its name and climate."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.places import KnownTerritories
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.frames import mapped
from ingei.transforms.harmonise import climate, facilities, sanitation
from ingei.transforms.harmonise.territories import BOGOTA, Register, changes


def _named(codes: pl.Series, register: Register) -> pl.DataFrame:
    names = {code: change["name"] for code, change in changes().items()} | register.names
    areas = {**vocabulary.departments(), vocabulary.NO_DEPARTMENT: "Colombia"}
    names |= {code: f"{name} (sin asignar)" for code, name in areas.items()}
    return codes.to_frame().with_columns(
        territory_name=mapped("territory_code", names), department_code=pl.col("territory_code").str.head(2)
    )


def known(
    rows: pl.DataFrame, stations: pl.DataFrame, register: Register, inventory: Inventory
) -> DataFrame[KnownTerritories]:
    """Those with a row or a site among `rows`, and those that DANE's sources list. Bogotá takes its district's rows."""
    listed = pl.Series([*register.names, BOGOTA])
    codes = pl.concat([rows["territory_code"], rows["site_territory_code"].drop_nulls(), listed]).unique().sort()
    named = facilities.places(codes, inventory) if inventory.is_organisation else _named(codes, register)
    census = sanitation.of_census(rows.filter(activity="proxy"))
    located = climate.assign(named, stations, inventory).join(census, "territory_code", "left", maintain_order="left")
    return KnownTerritories.shaped(located.with_columns(listed_name=mapped("territory_code", register.names)))
