"""What an activity row may leave out."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import suggestion
from ingei.schemas.text import fold
from ingei.transforms import trees
from ingei.transforms.frames import look_up, mapped
from ingei.transforms.harmonise.notes import note_rows

# These take the category that a row gives. For the rest, the item and the method decide.
OWN_CATEGORY = (
    "fuel_combustion",
    "electricity",
    "vehicle_fleet",
    "gas_release",
    "reported_emission",
    "power_capacity",
    "power_generation",
    "gas_flaring",
    "grid_losses",
    "other_activity",
)
ROAD = "1.A.3.b"
_MODE_OF_FUEL = {
    "jet_kerosene": "1.A.3.a.ii",
    "aviation_gasoline": "1.A.3.a.ii",
    "fuel_oil": "1.A.3.d.ii",
    "grid": "1.A.3.c",
}
MOVABLE = ("waste_disposal", "methane_recovery", "wastewater", "biological_treatment", "waste_burning")


def _usual_category(activity: str, item: str) -> str | None:
    return vocabulary.item(activity, item).category or vocabulary.activities()[activity].category


def _categories(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    pairs = rows.select("activity", "item").unique()
    usual = [_usual_category(activity, item) for activity, item in pairs.iter_rows()]
    pairs = pairs.with_columns(usual=pl.Series(usual, dtype=pl.String))
    rows = look_up(rows, pairs, ["activity", "item"])
    given, own = pl.col("category"), pl.col("activity").is_in(OWN_CATEGORY)
    unnamed = given.is_null() & (pl.col("usual") == vocabulary.activities()["fuel_combustion"].category).fill_null(
        False
    )
    note_rows(rows.filter(unnamed, pl.col("role").is_null()), "no_category", findings, "activity")
    ignored = ~own & given.is_not_null() & ~pl.col("usual").str.starts_with(given).fill_null(False)
    note_rows(rows.filter(ignored), "category_ignored", findings, "activity", "category")
    # A total with no category may yet be divided among them.
    usual_category = pl.when(~unnamed | pl.col("role").is_null()).then("usual")
    return rows.with_columns(category=pl.coalesce(pl.when(own).then(given), usual_category)).drop("usual")


def _sites(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    names = rows["site"].drop_nulls().unique().to_list() if inventory.waste.sites else []
    located = {fold(site.name): site.territory_code for site in inventory.waste.sites}
    for site in inventory.waste.sites:
        if fold(site.name) not in map(fold, names):
            findings.add("site_without_rows", FILE_NAME, site=site.name, near=suggestion(site.name, names))
    code = pl.coalesce(mapped("site", {name: located.get(fold(name)) for name in names}), "site_territory_code")
    moved = pl.col("activity").is_in(MOVABLE) & (code != pl.col("territory_code"))
    landfill = (pl.col("activity") == "waste_disposal") | (pl.col("item") == "landfill")
    unknown = landfill & pl.col("technology").is_null()
    note_rows(rows.filter(unknown), "no_site_type", findings)
    return rows.with_columns(
        site_territory_code=pl.when(moved).then(code),
        technology=pl.when(unknown).then(pl.lit("uncategorised")).otherwise("technology"),
    )


def complete(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    return _sites(_categories(rows, findings), inventory, findings)


def with_modes(rows: pl.DataFrame) -> pl.DataFrame:
    """An energy balance says only "transport", and the fuel says which."""
    is_transport = (pl.col("activity") != "reported_emission") & (pl.col("category") == "1.A.3")
    fuels = rows.filter(is_transport).select("activity", "item").unique().iter_rows()
    modes = {item: _MODE_OF_FUEL.get(trees.root(activity, item), ROAD) for activity, item in fuels}
    return rows.with_columns(category=pl.when(is_transport).then(mapped("item", modes)).otherwise("category"))
