"""Which of the main sectors each place lacks."""

from functools import cache
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis import levels
from ingei.transforms.analysis.coverage.peers import TOLERATED
from ingei.transforms.analysis.levels import department_of, is_remainder
from ingei.transforms.analysis.measures import CO2E
from ingei.transforms.frames import mapped

PLACE_YEAR = ["level", "territory_code", "year"]


class Sector(NamedTuple):
    key: str  # of its name in the catalogue
    categories: tuple[str, ...]


# What nearly every territory has. A sum that lacks one of them is no total.
MAIN_SECTORS = {
    "stationary_energy": Sector("main_stationary_energy", ("1.A.1", "1.A.2", "1.A.4", "1.A.5")),
    "transport": Sector("main_transport", ("1.A.3",)),
    "livestock": Sector("main_livestock", ("3.A",)),
    "land": Sector("main_land", ("3.B",)),
    "waste": Sector("main_waste", ("4",)),
}


@cache
def _sector() -> pl.Expr:
    of_category: dict[str, str] = {}
    for name, sector in MAIN_SECTORS.items():
        for above in sector.categories:
            of_category |= {code: name for code in vocabulary.categories() if vocabulary.within(code, above)}
    return mapped("category", of_category).alias("sector")


def accounted_for(completeness: pl.DataFrame) -> pl.DataFrame:
    """From rows of the table `completeness`: the main sectors that a territory declares to be absent or elsewhere.

    A sector is declared away only if all its categories are.
    """
    is_declared = pl.col("notation_key").fill_null("NE") != "NE"
    rows = completeness.filter(pl.col("level") == levels.TERRITORY, is_declared.any())
    rows = rows.with_columns(_sector()).drop_nulls("sector")
    sectors = rows.group_by("territory_code", "year", "sector").agg(is_declared=is_declared.all())
    return sectors.filter("is_declared").drop("is_declared")


def with_gases(rolled_up: pl.DataFrame) -> pl.DataFrame:
    """From rows of the table `totals`: the main sectors in which each territory has greenhouse gases."""
    tops = [code for sector in MAIN_SECTORS.values() for code in sector.categories]
    rows = rolled_up.filter(substance=CO2E).filter(pl.col("category").is_in(tops), level=levels.TERRITORY)
    return rows.select("territory_code", "year", _sector())


def covered(coverage: pl.DataFrame, emitting: pl.DataFrame) -> pl.DataFrame:
    """The main sectors that a source covers, with rows or none."""
    sectors = emitting.filter("is_ghg").select("subject", _sector()).drop_nulls().unique()
    return coverage.join(sectors, "subject").select("territory_code", "year", "sector").unique()


def _lacks(present: pl.DataFrame, weights: pl.DataFrame) -> pl.DataFrame:
    """Each territory, year and sector: whether it `lacks` the sector, and whether its `region_lacks` it there.

    What a department gives as a remainder serves the region, though none of its municipalities.
    """
    sectors = pl.DataFrame({"sector": list(MAIN_SECTORS)}).with_row_index("order")
    own = present.unique().with_columns(has=True)
    in_remainder = own.filter(is_remainder()).rename({"territory_code": "department", "has": "department_has"})
    rows = weights.join(sectors, how="cross").with_columns(department=department_of())
    rows = rows.join(own, ["territory_code", "year", "sector"], "left")
    rows = rows.join(in_remainder, ["department", "year", "sector"], "left")
    lacks = pl.col("has").is_null()
    return rows.with_columns(lacks=lacks, region_lacks=lacks & pl.col("department_has").is_null())


def missing(present: pl.DataFrame, weights: pl.DataFrame) -> pl.DataFrame:
    """By level, place and year. A region lacks a sector if more than a few of its people live where it is unknown.

    `present` has territory, year and sector; `weights` has each territory's `weight` by year.
    """
    lacking_share = pl.col("weight").filter("region_lacks").sum() / pl.sum("weight")
    has_people = pl.sum("weight") > 0  # a region of remainders alone has none
    is_missing = pl.when(has_people).then(lacking_share > TOLERATED).otherwise(pl.col("region_lacks").all())
    rows, of_sector = _lacks(present, weights), ["year", "order", "sector"]
    found = [rows.filter("lacks").select("territory_code", *of_sector, level=pl.lit(levels.TERRITORY))]
    for level, code in ((levels.DEPARTMENT, pl.col("department")), (levels.INVENTORY, pl.lit(None, pl.String))):
        regions = rows.with_columns(territory_code=code).group_by("territory_code", *of_sector)
        found.append(regions.agg(is_missing=is_missing).filter("is_missing").with_columns(level=pl.lit(level)))
    by_place = pl.concat(found, how="diagonal").sort("order").group_by(PLACE_YEAR)
    return by_place.agg(missing_sectors=pl.col("sector").str.join(";"))
