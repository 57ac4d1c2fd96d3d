"""Every form in which merging can meet an observation, so that what each emits is known before merging starts.

Merging changes few things that a factor can tell apart. It moves a row to another year, divides a total among
categories, takes people for their waste, leaves an estimate only its air pollutants, and tells a row of its town's
sewers, fuel sales or burnt residue. A rule that makes another form must add it here, or the run stops and says so.
"""

from collections.abc import Iterator
from itertools import combinations

import polars as pl

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Observations
from ingei.schemas.tables.places import KnownTerritories, Stations
from ingei.schemas.tables.table import DataFrame
from ingei.transforms import trees
from ingei.transforms.harmonise import climate, defaults, residues, sanitation
from ingei.transforms.harmonise.amounts import with_parameter
from ingei.transforms.harmonise.conditions import IS_OWN
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.harmonise.territories import into_only_municipality
from ingei.transforms.selection import in_category, is_selected

ACTIVITY_TYPE = ["activity", "item", "category", "technology", "unit", "covers"]
ROAD_FUELS = ("gasoline", "diesel", "natural_gas")
_ESTIMATES = ("power_generation", "power_capacity", "cement_capacity", "forest_loss")
_CROPS = ("crop_production", "crop_burning")
FORM = [*ACTIVITY_TYPE, "parameters", "territory_code", "site"]  # with the year, what tells variants apart


def _compared(observations: pl.DataFrame) -> pl.DataFrame:
    """Activity is set beside emissions where there are totals or reported emissions, or where one row gives another."""
    present = set(observations["activity"].unique())
    if REPORTED in present or "total" in observations["role"]:
        return observations
    links = [link for link in data.rows("derived-activities.csv") if link["if_emits_in"]]
    origins = [link["from_activity"] for link in links if link["activity"] in present]
    return observations.filter(pl.col("activity").is_in(origins))


def _of_totals(rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
    totals, splits = (defaults.with_modes(rows.filter(role=role)) for role in ("total", "split"))
    unspecified = vocabulary.activities()["fuel_combustion"].category
    uses = splits.select("topic", pl.col("category").fill_null(pl.lit(unspecified))).unique()
    yield totals
    yield totals.filter(pl.col("category").is_null()).drop("category").join(uses, "topic")


def _of_fleets(own: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """With each set of the road fuels whose sales a town may have."""
    fleets = own.filter(pl.col("technology").is_null(), activity="vehicle_fleet")
    on_roads = own.filter(in_category(defaults.ROAD), activity="fuel_combustion")
    sold = {trees.root("fuel_combustion", item) for item in on_roads["item"].unique()}
    for count in range(1, len(ROAD_FUELS) + 1):
        for fuels in combinations([fuel for fuel in ROAD_FUELS if fuel in sold], count):
            rows = fleets
            for fuel in fuels:
                rows = with_parameter(rows, f"{fuel}_sold", pl.lit(1))
            yield rows


def _of_people(own: pl.DataFrame, territories: DataFrame[KnownTerritories], inventory: Inventory) -> pl.DataFrame:
    """Their waste; and it and they as the census divides them."""
    people = own.filter(is_selected(pl.col("territory_code"), inventory), activity="population")
    waste = pl.concat([sanitation.as_waste(people), own.filter(activity="waste_disposal")])
    waste = waste.with_columns(estimated=True, year=inventory.years[0])
    return pl.concat([waste, sanitation.apply_census(pl.concat([people, waste]), territories, inventory)])


def _in_climates(rows: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """By the inventory's settings alone, since one town's stations would stand for every row of a type."""
    code = pl.col("territory_code")
    places = rows.select(code.unique()).with_columns(department_code=code.str.head(2))
    has_own = pl.col("own_temperature_c").is_not_null() | pl.col("own_moisture").is_not_null()
    climates = climate.assign(places, Stations.from_rows(), inventory)
    return rows.join(climates.select(code, "band", "zone", has_own_climate=has_own), "territory_code")


def of(
    observations: DataFrame[Observations], territories: DataFrame[KnownTerritories], inventory: Inventory
) -> pl.DataFrame:
    """Each may be met in its `year`, and in any of the inventory's."""
    rows = _compared(observations if inventory.is_organisation else into_only_municipality(observations, IS_OWN))
    if rows.is_empty():
        return rows
    # Other years matter only where a total of waste counts from before the inventory's, and meets the rows of its year.
    of_totals = pl.col("year").filter(role="total", activity="waste_disposal").implode()
    met_in = pl.when(pl.col("year").is_in(of_totals)).then("year").otherwise(inventory.years[0])
    distinct = rows.with_columns(year=met_in).unique([*FORM, "role", "year"])
    own, crops = distinct.filter(IS_OWN), rows.filter(IS_OWN, pl.col("activity").is_in(_CROPS))
    forms = [
        *_of_totals(distinct),
        own,
        own.filter(pl.col("activity").is_in(_ESTIMATES)).with_columns(covers=pl.lit("pollutants")),
        *_of_fleets(own),
        _of_people(own, territories, inventory),
        residues.relate_burning(crops).drop_nulls("parameters"),
    ]
    return _in_climates(pl.concat(form.select(*FORM, "row_parameters", "year") for form in forms), inventory)
