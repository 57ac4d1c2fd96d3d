"""The tables of territories, and of what is read about them."""

from typing import Annotated

from ingei.schemas import vocabulary
from ingei.schemas.tables.domains import (
    DepartmentCode,
    Integer,
    TerritoryCode,
    Working,
    one_of,
)
from ingei.schemas.tables.table import Table


class Municipalities(Table):
    """A name that DANE's sources give a municipality, the preferred first."""

    territory_code: TerritoryCode
    territory_name: str

    class Config:
        name = "municipalities"
        unique = ["territory_code", "territory_name"]


class Stations(Table):
    """A line of the climate normals. Its municipality may still be a name."""

    reading_id: Integer
    territory_code: TerritoryCode | None
    territory_name: str | None
    department: DepartmentCode | None
    station: str | None
    period: str | None
    altitude_m: float | None
    temperature_c: float | None
    rain_mm: float | None
    source_file: str
    source_row: Integer

    class Config:
        name = "stations"
        unique = ["reading_id"]


class _Territory(Table):
    territory_code: TerritoryCode
    territory_name: str | None  # null where only the rows that give its activity can name it
    department_code: DepartmentCode
    mean_temperature_c: float
    moisture: Annotated[str, one_of(("wet", "dry"))]
    climate_source: Annotated[str, one_of(("station", "altitude", "inventory", "default"))]
    band: Working[Annotated[str, one_of(vocabulary.CLIMATES)]]
    zone: Working[Annotated[str, one_of(vocabulary.CLIMATES)]]


class Territories(_Territory):
    """The territories of the run and the climate taken for each."""

    territory_name: str

    class Config:
        name = "territories"
        unique = ["territory_code"]


class KnownTerritories(_Territory):
    """Every territory that the sources name, in the inventory or not."""

    listed_name: str | None  # where DANE's sources list it
    own_temperature_c: float | None  # where the inventory gives one
    mixed_bands: bool | None  # its stations lie in several bands of temperature
    sewer: float | None  # the share of its dwellings with one, by the census
    collection: float | None  # and with collection of waste

    class Config:
        name = "known territories"
        unique = ["territory_code"]
