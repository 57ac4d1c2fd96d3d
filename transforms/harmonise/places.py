"""The territories of a run, with their names and climates."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms.frames import mapped
from ingei.transforms.harmonise import climate, facilities
from ingei.transforms.harmonise.territories import Register, changes, resolve
from ingei.transforms.selection import is_selected

_CLIMATE_MATTERS = ("livestock", "waste_disposal", "wastewater", "population")


def _of_activity(rows: pl.DataFrame, register: Register, inventory: Inventory) -> pl.DataFrame:
    """Those that have activity or receive waste, and the others that the DANE sources list within the inventory."""
    code = pl.col("territory_code")
    listed = pl.DataFrame({"territory_code": list(register.names)}, {"territory_code": pl.String})
    listed = listed.filter(is_selected(code, inventory))
    codes = pl.concat(
        [rows["territory_code"].unique(), rows["site_territory_code"].drop_nulls().unique(), listed.to_series()]
    )
    given = rows.drop_nulls("territory_name").group_by(code).agg(pl.col("territory_name").min())
    names = {key: change["name"] for key, change in changes().items()} | register.names
    areas = {**vocabulary.departments(), vocabulary.NO_DEPARTMENT: "Colombia"}
    names |= {key: f"{name} (sin asignar)" for key, name in areas.items()}
    places = codes.unique().sort().to_frame().join(given, "territory_code", "left", maintain_order="left")
    return places.with_columns(
        territory_name=pl.coalesce(mapped("territory_code", names), "territory_name", code),
        department_code=code.str.head(2),
    )


def with_climates(
    rows: pl.DataFrame, normals: Sequence[pl.DataFrame], register: Register, inventory: Inventory, findings: Findings
) -> pl.DataFrame:
    """The territories or facilities, with their names and climates."""
    stations = resolve(pl.concat(normals), register, findings, "unresolved_station") if normals else None
    is_organisation = inventory.is_organisation
    named = facilities.places(rows, inventory) if is_organisation else _of_activity(rows, register, inventory)
    located = climate.assign(named, stations, inventory)
    sensitive = rows.filter(pl.col("activity").is_in(_CLIMATE_MATTERS))
    used = sensitive.select(territory_code=pl.coalesce("site_territory_code", "territory_code").unique())
    climate.report(located.join(used, "territory_code", "semi", maintain_order="left"), bool(normals), findings)
    return located
