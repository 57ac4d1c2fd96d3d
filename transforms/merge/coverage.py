"""Which territories, years and subjects the sources cover.

A source covers one if its file would have had the row. A covered absence is zero: ICA lists no pigs in that town.
An uncovered absence is unknown: there is no pig census for that year.
"""

from collections.abc import Iterable, Sequence

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Coverage
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.vocabulary import BASES
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT, IS_REGISTER, IS_TYPED, read_by
from ingei.transforms.harmonise.territories import changes, exists
from ingei.transforms.selection import NOTHING
from ingei.transforms.sources.parts.common import WHOLE_YEAR

KEYS = ["territory_code", "year", "subject"]
COLUMNS = [*KEYS, "basis", "source_file", "category", "whole"]
ALL_AREAS = ("urban", "rural", "village")
IS_PART = (pl.col("months") != WHOLE_YEAR).fill_null(False) | pl.col("area").is_not_null()  # of its year or territory
_EDITION = ["load", "year"]
_IS_SEASONAL = read_by(lambda reader: reader.is_seasonal)


def _has_all() -> pl.Expr:
    """Of a group of rows: do they span the whole year, and the whole of their territory?"""
    months = pl.col("months").fill_null(WHOLE_YEAR).bitwise_or() == WHOLE_YEAR
    area = pl.col("area")
    return months & (area.is_null().any() | (area.filter(area.is_in(ALL_AREAS)).n_unique() == len(ALL_AREAS)))


def mark_whole(rows: pl.DataFrame) -> pl.DataFrame:
    """Add `whole`, which is false where the source has only some months or areas of the row's territory and year."""
    if not rows.select(IS_PART.any()).item():
        return rows.with_columns(whole=True)
    # A town may sow in one semester only, so seasons are judged over the whole file, and apart from perennial crops.
    keys = {
        "place": pl.when(~_IS_SEASONAL).then("territory_code"),
        "what": pl.when(IS_TYPED).then("subject").when(_IS_SEASONAL).then(IS_PART.cast(pl.String)),
    }
    has_parts = pl.col("source_kind").is_in(pl.col("source_kind").filter(IS_PART).unique().implode())
    numbered = rows.lazy().with_row_index().filter(has_parts)
    periods = numbered.select("index", "source_kind", "year", "months", "area", "second_estimate", **keys).collect()
    names = ["source_kind", "year", "second_estimate", *keys]
    distinct = periods.select(*names, "months", "area").unique()
    partial = periods.join(
        distinct.group_by(names).agg(whole=_has_all()).filter(~pl.col("whole")), names, "semi", nulls_equal=True
    )
    return rows.with_columns(whole=~pl.int_range(pl.len()).is_in(partial["index"].cast(pl.Int64).implode()))


def _departments_covered(listed: pl.DataFrame, municipalities: pl.DataFrame) -> pl.DataFrame:
    """The departments that each edition of a census or a register covers, as a whole."""
    sizes = municipalities.group_by(department=DEPARTMENT).agg(size=pl.len())
    counts = listed.group_by(*_EDITION, "is_register", department=DEPARTMENT).agg(listed=pl.len())
    counts = counts.join(sizes, "department")
    mostly = pl.col("listed") >= pl.col("size") * vocabulary.setting("census_least_share")
    departments = counts.filter(pl.col("is_register") | mostly).select(*_EDITION, "department")
    spread = counts.group_by(*_EDITION, "is_register").agg(pl.sum("listed"), departments=pl.len())
    is_wide = pl.col("departments") > len(vocabulary.departments()) / 2
    is_dense = pl.col("listed") >= municipalities.height * vocabulary.setting("national_least_share")
    national = spread.filter(pl.when("is_register").then(pl.col("departments") > 1).otherwise(is_wide & is_dense))
    everywhere = pl.DataFrame({"department": [*vocabulary.departments(), vocabulary.NO_DEPARTMENT]})
    return pl.concat([departments, national.select(_EDITION).join(everywhere, how="cross")]).unique()


def _existing(places: pl.DataFrame) -> pl.DataFrame:
    changed = places.filter(pl.col("territory_code").is_in(list(changes()))).select("territory_code", "year").unique()
    gone = changed.filter(pl.Series([not exists(code, year) for code, year in changed.iter_rows()], dtype=pl.Boolean))
    return places.join(gone, ["territory_code", "year"], "anti")


def of_editions(rows: pl.DataFrame, known_codes: Iterable[str]) -> pl.DataFrame:
    """Every territory that each edition of a census or register covers: `load`, `year`, `territory_code`."""
    codes = pl.concat([pl.Series("territory_code", list(known_codes), pl.String), rows["territory_code"].unique()])
    territories = codes.unique().to_frame()
    is_municipality = pl.col("territory_code").str.len_chars() == 5
    complete = rows.lazy().filter(
        read_by(lambda reader: reader.covers != "rows"),
        COUNTS,
    )
    is_register = IS_REGISTER & ~pl.col("unplaced")  # its edition by department covers the municipalities too
    listed = complete.select(*_EDITION, "territory_code", is_register=is_register).unique().collect()
    departments = _departments_covered(
        listed.filter(is_municipality | pl.col("is_register")), territories.filter(is_municipality)
    )
    unlisted = _existing(departments.join(territories.with_columns(department=DEPARTMENT), "department"))
    return pl.concat(frame.select(*_EDITION, "territory_code") for frame in (listed, unlisted)).unique()


def of_censuses(rows: pl.DataFrame, census_coverage: pl.DataFrame) -> pl.DataFrame:
    """The coverage that censuses and registers give, absences included, with the `load` that gives it."""
    complete = rows.filter(
        read_by(lambda reader: reader.covers != "rows"),
        COUNTS,
    )
    editions = complete.group_by(_EDITION).agg(pl.min("source_file", "source_kind"))
    # Every export of metered sales has a column for each use, though one of a small town may hold none of it.
    is_metered = read_by(lambda reader: reader.is_metered)
    layout = pl.when(is_metered).then("source_kind").otherwise(pl.col("load").cast(pl.String)).alias("layout")
    subjects = complete.group_by(layout, "subject").agg(pl.min("category"), pl.min("basis"))
    in_full = complete.group_by(*_EDITION, "subject").agg(pl.any("whole"))
    usually = complete.group_by(_EDITION).agg(usually=pl.any("whole"))
    covered = editions.with_columns(layout).join(subjects, "layout").join(usually, _EDITION)
    covered = covered.join(in_full, [*_EDITION, "subject"], "left").with_columns(whole=pl.coalesce("whole", "usually"))
    return census_coverage.join(covered, _EDITION).select(*COLUMNS, "load")


def table(rows: pl.DataFrame, *without_rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each territory, year and subject that has rows, or is among the coverage `without_rows`."""
    counted = rows.lazy().filter(COUNTS)
    worst = pl.col("basis").cast(pl.Enum(BASES)).max().cast(pl.String)
    usable = pl.col("whole") & pl.col("covers").ne_missing(NOTHING)
    present = counted.with_columns(whole=usable).group_by(KEYS, maintain_order=True)
    given = present.agg(worst, pl.first("source_file", "category"), pl.all("whole")).collect()
    others = pl.concat([given.clear(), *(frame.select(COLUMNS) for frame in without_rows)])
    if others.is_empty():
        return given
    absent = others.join(given, KEYS, "anti").sort(*KEYS, "basis", "source_file", "category", "whole")
    return pl.concat([given, absent.unique(KEYS, keep="first", maintain_order=True)])


def of_inventory(
    rows: pl.DataFrame, without_rows: Sequence[pl.DataFrame], located: pl.DataFrame, inventory: Inventory
) -> DataFrame[Coverage]:
    """Of the inventory's territories and years; for waste, which decays a year later, also of the years before."""
    year = pl.col("year")
    wanted = year.is_in(inventory.years) | ((pl.col("subject") == "waste_disposal") & (year + 1).is_in(inventory.years))
    wanted &= pl.col("territory_code").is_in(located["territory_code"].implode())
    rows = rows.select(*COLUMNS, "site_territory_code", "covers", "second_estimate")
    received = rows.drop_nulls("site_territory_code").with_columns(territory_code="site_territory_code")
    frames = [rows, *without_rows, table(received.filter(wanted))]
    return Coverage.shaped(table(*(frame.filter(wanted) for frame in frames)))
