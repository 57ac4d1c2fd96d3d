"""Activity that is well formed and still looks wrong or incomplete."""

from collections.abc import Mapping

import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.text import some
from ingei.transforms.harmonise.amounts import in_base_units
from ingei.transforms.harmonise.conditions import COUNTS, read_by
from ingei.transforms.harmonise.notes import FIRST_ROW
from ingei.transforms.harmonise.territories import exists, labelled
from ingei.transforms.merge.coverage import ALL_AREAS, IS_PART
from ingei.transforms.selection import is_selected
from ingei.transforms.sources.kinds import READERS
from ingei.transforms.sources.parts.common import WHOLE_YEAR

_SERIES = ["territory_code", "topic", "unit"]
_VOLATILE = (
    "soil_area_change",
    "value_added",
    "forest_fire",
    "land_conversion",
    "forest_loss",
    "reported_emission",
    "coal_mining",
    "oil_production",
    "gas_production",
    "gas_flaring",
)


def partial_years(rows: pl.DataFrame, findings: Findings) -> None:
    """Sources that have only some months, semesters or areas of a year."""
    months = pl.col("months").fill_null(WHOLE_YEAR).bitwise_or()
    if not rows.select(IS_PART.any()).item():
        return
    dated = rows.filter(IS_PART.any().over("source_kind", "year"))
    by_place = dated.group_by("source_kind", "year", "territory_code", maintain_order=True).agg(
        months, *FIRST_ROW, areas=pl.col("area").fill_null("total").unique()
    )
    for (kind, year), group in by_place.partition_by("source_kind", "year", as_dict=True).items():
        file, covered = group["source_file"][0], group.select(months).item()
        short = group.filter(pl.col("months") != WHOLE_YEAR)["territory_code"]
        if covered != WHOLE_YEAR:
            absent = [month + 1 for month in range(12) if not covered >> month & 1]
            findings.add("partial_year", file, year=year, months=some(absent, 12))
        elif len(short) and not READERS[kind].is_seasonal:  # a crop is often sown in one semester only
            findings.add("partial_year_in_places", file, year=year, count=len(short), names=some(short))
        areas = set(group["areas"].explode())
        if "total" not in areas and not areas.issuperset(ALL_AREAS):
            findings.add("partial_area", file, year=year, areas=some(sorted(areas)))


def _jumps(rows: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    is_crop = pl.col("topic").str.starts_with("crop_") | pl.col("topic").str.starts_with("rice_")
    ratio = pl.when(is_crop).then(vocabulary.setting("crop_jump_ratio")).otherwise(vocabulary.setting("jump_ratio"))
    yearly = in_base_units(rows).group_by(*_SERIES, "year").agg(pl.sum("quantity"), pl.first("given_unit"), *FIRST_ROW)
    sums = yearly.sort(*_SERIES, "year")
    now, before = pl.col("quantity"), pl.col("before")
    larger, smaller = pl.max_horizontal(now, before), pl.min_horizontal(now, before)
    continues = pl.all_horizontal(pl.col(_SERIES) == pl.col(_SERIES).shift())
    return sums.with_columns(
        before=pl.when(continues).then(now.shift()),
        earlier=pl.col("year").shift(),
        typical=now.median().over("topic", "unit"),
    ).filter(
        before.is_not_null(),
        pl.col("year") - pl.col("earlier") <= vocabulary.setting("jump_years"),
        pl.col("year").is_in(inventory.years)
        | pl.col("earlier").is_in(inventory.years)
        | (pl.col("topic") == "waste_disposal"),
        larger > ratio * smaller,
        larger >= pl.col("typical") * vocabulary.setting("jump_least_share"),
    )


def jumps(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """Changes from the nearest earlier year that was given, where the amount is not small for its kind."""
    is_steady = pl.col("filled_from").is_null() & COUNTS & pl.col("whole") & ~pl.col("activity").is_in(_VOLATILE)
    found = _jumps(rows.filter(is_steady).select(*_SERIES, "year", "quantity", "source_file", "source_row"), inventory)
    for row in found.sort(*_SERIES, "year").to_dicts():
        unit = units.parse(row["given_unit"])
        values = {"subject": row["topic"], "year": row["year"], "earlier": row["earlier"], "unit": unit.text}
        values |= {name: row[name] / unit.scale for name in ("quantity", "before")}
        findings.add("jump", row["source_file"], row["source_row"], row["territory_code"], **values)


def missing_municipalities(
    rows: pl.DataFrame, municipalities: Mapping[str, str], inventory: Inventory, findings: Findings
) -> None:
    listed = pl.DataFrame({"code": list(municipalities)}, {"code": pl.String}).filter(
        is_selected(pl.col("code"), inventory)
    )
    is_given = pl.col("year").is_in(inventory.years) & pl.col("filled_from").is_null()
    census = rows.filter(read_by(lambda reader: reader.is_census), is_given)
    species = pl.when(pl.col("activity") == "livestock").then("topic").otherwise("source_kind").alias("what")
    groups = census.group_by(species, "year", maintain_order=True).agg(
        pl.first("source_file"), pl.col("territory_code").unique()
    )
    for what, year, file, present in groups.iter_rows():
        absent = sorted(code for code in set(listed["code"]) - set(present) if exists(code, year))
        if absent:
            names = some(labelled(code, municipalities) for code in absent)
            only = absent[0] if len(absent) == 1 else None
            findings.add(
                "missing_municipalities", file, None, only, what=what, year=year, count=len(absent), names=names
            )
