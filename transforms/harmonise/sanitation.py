"""The waste of a town's people, and the census's shares of dwellings with a sewer and with collection."""

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.places import KnownTerritories
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.amounts import parameter, with_parameter
from ingei.transforms.harmonise.conditions import COUNTS, PLACE


def of_census(proxies: pl.DataFrame) -> pl.DataFrame:
    """`sewer` and `collection` of each territory, from its latest count of dwellings. It stands for every year."""

    def counted(item: str) -> pl.Expr:
        quantities = pl.col("quantity").filter(pl.col("item") == item)
        return pl.when(quantities.len() > 0).then(quantities.sum())

    counts = proxies.group_by(PLACE).agg(
        dwellings=counted("dwellings"), sewer=counted("dwellings_sewer"), collection=counted("dwellings_collection")
    )
    latest = counts.filter(pl.col("dwellings") > 0).sort("year").unique("territory_code", keep="last")
    return latest.select("territory_code", (pl.col("sewer", "collection") / pl.col("dwellings")).clip(0, 1))


def as_waste(people: pl.DataFrame) -> pl.DataFrame:
    """Rows of population as the waste of those people, which the method turns into tonnes."""
    constants = {
        **dict.fromkeys(("activity", "topic", "subject"), "waste_disposal"),
        "item": "mixed",
        "technology": "uncategorised",
        "basis": "modelled",
        "note": "Estimated from the whole population",
    }
    return people.with_columns(estimated=True, **{name: pl.lit(value) for name, value in constants.items()})


def _with_sewers(rows: pl.DataFrame) -> pl.DataFrame:
    """In whole per cent, so that places with the same share have one calculation. A share that was typed stays."""
    lacks_share = (pl.col("activity") == "population") & parameter("sewer_pct").is_null()
    return with_parameter(rows, "sewer_pct", pl.when(lacks_share).then((100 * pl.col("sewer")).round()))


def _with_collection(rows: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """Of the people who stand for a town's waste, those with collection fill its landfill and the others burn."""
    from_people = (pl.col("activity") == "waste_disposal") & (pl.col("unit") == "person") & pl.col("estimated")
    divided = from_people & (pl.col("item") == "mixed") & pl.col("collection").is_not_null()
    towns = rows.filter(divided)
    per_cent = (100 * pl.col("collection")).round(1)
    note = pl.format("Estimated from the population and the census: {} % of dwellings have collection", per_cent)
    towns = towns.with_columns(note=note, source_quantity=None, source_unit=None)
    collected = towns.with_columns(item=pl.lit("collected"), quantity=pl.col("quantity") * pl.col("collection"))

    known_burning = rows.filter(COUNTS, activity="waste_burning", technology="open_burning")
    burning = towns.filter(pl.col("year").is_in(inventory.years)).join(known_burning, PLACE, "anti")
    burning = burning.with_columns(
        *(pl.lit("waste_burning").alias(name) for name in ("activity", "topic", "subject")),
        item=pl.lit("uncollected"),
        technology=pl.lit("open_burning"),
        quantity=pl.col("quantity") * (1 - pl.col("collection")),
    )
    return pl.concat([rows.filter(~divided), collected.cast(rows.schema), burning.cast(rows.schema)])


def apply_census(rows: pl.DataFrame, territories: DataFrame[KnownTerritories], inventory: Inventory) -> pl.DataFrame:
    shares = territories.select("territory_code", "sewer", "collection")
    shares = shares.filter(pl.any_horizontal(pl.col("sewer", "collection").is_not_null()))
    if shares.is_empty():
        return rows
    with_shares = look_up(rows, shares, ["territory_code"])
    return _with_collection(_with_sewers(with_shares), inventory).select(rows.columns)
