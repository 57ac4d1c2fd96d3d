"""The territories of the inventory, among all that the sources name."""

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.places import Territories
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.harmonise import climate
from ingei.transforms.harmonise.observations import Harmonised
from ingei.transforms.selection import is_selected

_CLIMATE_MATTERS = ("livestock", "waste_disposal", "wastewater", "population")


def of_inventory(
    rows: pl.DataFrame, harmonised: Harmonised, inventory: Inventory, findings: Findings
) -> DataFrame[Territories]:
    """Those that have activity or receive waste, and the others that DANE's sources list within the inventory."""
    code = pl.col("territory_code")
    is_ours = code.is_in(rows["territory_code"].unique().implode())
    if not inventory.is_organisation:
        is_ours |= code.is_in(rows["site_territory_code"].unique().implode())
        is_ours |= pl.col("listed_name").is_not_null() & is_selected(code, inventory)
    given = rows.drop_nulls("territory_name").group_by(code).agg(given_name=pl.min("territory_name"))
    ours = harmonised.territories.filter(is_ours).join(given, "territory_code", "left", maintain_order="left")
    ours = ours.with_columns(territory_name=pl.coalesce("territory_name", "given_name", code))

    findings.extend(harmonised.about_stations or ())
    sensitive = rows.filter(pl.col("activity").is_in(_CLIMATE_MATTERS))
    located = sensitive.select(pl.coalesce("site_territory_code", code).unique()).to_series()
    climate.report(ours.filter(code.is_in(located.implode())), harmonised.about_stations is not None, findings)
    return Territories.shaped(ours)
