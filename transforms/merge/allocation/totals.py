"""The totals among the sources: one row for each, divided among categories and carried to the inventory's years."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms import trees
from ingei.transforms.harmonise import defaults, subjects
from ingei.transforms.harmonise.amounts import in_base_units
from ingei.transforms.harmonise.conditions import COUNTS, IS_TYPED
from ingei.transforms.harmonise.notes import note_rows
from ingei.transforms.merge import boundary
from ingei.transforms.merge.allocation import editions, estimates
from ingei.transforms.merge.allocation.estimates import IS_ESTIMATE
from ingei.transforms.merge.filling import years
from ingei.transforms.merge.overlaps import files
from ingei.transforms.selection import COUNTRY, subject_name

_IDENTITY = [
    "territory_code",
    "year",
    "activity",
    "item",
    "category",
    "technology",
    "site",
    "unit",
    "gwp_set",
    "covers",
]
IS_EMISSION = pl.col("activity") == subjects.REPORTED
REMOVES = IS_EMISSION & ((pl.col("quantity") < 0) | pl.col("of_removals").fill_null(False))
_NEEDS_CATEGORY = pl.col("category").is_null() & pl.col("activity").is_in(defaults.OWN_CATEGORY)


def _summed(rows: pl.DataFrame) -> pl.DataFrame:
    """Emissions and removals of one category stay apart."""
    keys = [*_IDENTITY, "load", "source_file", REMOVES.alias("removes")]
    summed = rows.with_columns(
        pl.col("quantity").sum().over(keys), pl.col("source_row").min().over(keys), group=pl.struct(keys)
    )
    return summed.unique("group", keep="first", maintain_order=True).drop("group")


def _divided(totals: pl.DataFrame, splits: pl.DataFrame) -> pl.DataFrame:
    """A total with no category takes the proportions of the nearest year's split of the same fuel."""
    keys = ["territory_code", "topic"]
    parts = (
        in_base_units(splits)
        .group_by(*keys, "year", "category", maintain_order=True)
        .agg(part=pl.sum("quantity"), split_file=pl.first("source_file"))
    )
    parts = parts.filter(pl.col("part") > 0).rename({"year": "split_year", "category": "split_category"})
    undivided = totals.filter(_NEEDS_CATEGORY).with_row_index("total")
    split_year = pl.col("split_year")
    nearest = split_year.sort_by((split_year - pl.col("year")).abs(), -split_year).first().over("total")
    pairs = undivided.join(parts, keys, maintain_order="left_right").filter(split_year == nearest)
    share = pl.col("part") / pl.col("part").sum().over("total")
    divided = pairs.with_columns(
        quantity=pl.col("quantity") * share,
        category=pl.col("split_category").fill_null(vocabulary.activities()["fuel_combustion"].category),
        note=pl.format("× {} ({}, {})", share.round_sig_figs(6), "split_file", "split_year"),
        source_quantity=None,
        source_unit=None,
    )
    burnt = divided.filter(pl.col("category").str.starts_with("1.A"))  # the rest is feedstock
    left = undivided.join(pairs, "total", "anti")
    pieces = [totals.filter(~_NEEDS_CATEGORY), burnt, left]
    return subjects.assign(
        pl.concat(piece.select(totals.columns).cast(totals.schema) for piece in pieces).drop("topic", "subject")
    )


def _check_overlaps(totals: pl.DataFrame, findings: Findings) -> None:
    """Two files' totals of one area, where one contains the other, would both be shared out."""
    shared = totals.filter(COUNTS, ~_NEEDS_CATEGORY)
    if shared["load"].n_unique() < 2:
        return
    # A mixed CO2e holds every greenhouse gas of its category.
    family = pl.when(IS_EMISSION).then("activity").otherwise("topic")
    columns = ["territory_code", "year", "activity", "item", "category", "site", "technology", "subject"]
    sides = trees.with_lineage(shared.select(*columns, "load", "source_file", "source_row", "quantity", family=family))
    gases = [name for name in sides["item"].unique() if vocabulary.substance_of(name) in vocabulary.substances("ghg")]
    is_gas = IS_EMISSION & pl.col("item").is_in(gases)
    sides = sides.with_columns(
        lineage=pl.when(is_gas).then(pl.concat_list("lineage", pl.lit("co2e"))).otherwise("lineage")
    )
    same_part = ~IS_EMISSION | (pl.col("technology") == pl.col("technology_right")).fill_null(True)
    pairs = sides.join(sides, ["territory_code", "year", "family"]).filter(
        pl.col("load") < pl.col("load_right"),
        trees.nested(),
        same_part,
        pl.col("quantity") * pl.col("quantity_right") > 0,
    )
    firsts = pairs.sort("load", "load_right", "source_row_right").unique(
        ["load", "load_right"], keep="first", maintain_order=True
    )
    for pair in firsts.to_dicts():
        values = {"name": subject_name(pair["subject"]), "year": pair["year"], "other": pair["source_file"]}
        findings.add("totals_overlap", pair["source_file_right"], pair["source_row_right"], **values)


def _without_other_editions(carried: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """A year is carried from the nearest of IDEAM's inventories alone: what only another edition has is within it."""
    keys = ["source_kind", "territory_code", "year"]
    of_ideam = pl.col("edition").is_not_null()
    carried = carried.join(totals.filter(of_ideam, COUNTS), keys, "anti", maintain_order="left")
    distance = (pl.col("year") - pl.col("filled_from")).abs()
    return carried.filter(~(of_ideam & pl.col("carried")) | (distance == distance.min().over(keys)))


def in_a_place(totals: pl.DataFrame) -> pl.DataFrame:
    """For looking up what they emit: the country's totals as if of no department, so that national factors apply."""
    return totals.with_columns(pl.col("territory_code").replace(COUNTRY, vocabulary.NO_DEPARTMENT))


def gather(observations: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Each total, numbered in `total`. Those that are `shareable` may be allocated; the rest are only compared with."""
    given = observations.filter(role="total").with_columns(**years.NOT_FILLED)
    if given.is_empty():
        return given
    totals = _summed(given)
    if inventory.fill.years:
        carried = years.fill(totals, [], inventory).rows
        # A publisher's table that has the year, and not the line, says that there was none.
        carried = carried.join(totals.filter(~IS_TYPED), ["load", "year"], "anti", maintain_order="left")
        carried = _without_other_editions(carried, totals)
        years.report(carried, findings)
        totals = pl.concat([totals, carried.cast(totals.schema)])
    used = totals.filter(boundary.is_used(totals, inventory))
    idle = given.filter(~pl.col("source_file").is_in(used["source_file"].unique().implode()))
    note_rows(idle, "unused_totals", findings)
    totals = _divided(defaults.with_modes(used), defaults.with_modes(observations.filter(role="split")))
    is_area = (pl.col("territory_code") == COUNTRY) | (pl.col("territory_code").str.len_chars() == 2)
    is_area &= pl.col("territory_code") != vocabulary.NO_DEPARTMENT
    is_one_edition = editions.check(totals, findings)
    if inventory.fill.allocate and is_one_edition:
        files.check_typed_totals(used, findings)
        _check_overlaps(totals.filter(is_area), findings)
        estimates.check_overlaps(totals, findings)
        note_rows(totals.filter(_NEEDS_CATEGORY, COUNTS, pl.col("quantity") != 0), "total_without_category", findings)
    shareable = (is_area | IS_ESTIMATE) & COUNTS & ~_NEEDS_CATEGORY & inventory.fill.allocate
    return totals.with_columns(shareable=shareable).with_row_index("total")
