"""Typed activity or emissions that a method also derives from other rows."""

from collections.abc import Sequence

import polars as pl

from ingei import data
from ingei.schemas import units, vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.messages import Message
from ingei.schemas.tables.activity import UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.transforms import trees
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT, PLACE
from ingei.transforms.harmonise.defaults import ROAD
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.merge import per_unit
from ingei.transforms.selection import OF_DEPARTMENT, in_category, subject_name


def _is(activity: str, item: str) -> pl.Expr:
    return (pl.col("activity") == activity) & ((pl.col("item") == item) if item else pl.lit(True))


def _name(activity: str, item: str) -> Message:
    return subject_name(f"{activity} {item}")


def _report(pairs: pl.DataFrame, findings: Findings) -> None:
    ordered = pairs.sort("source_file", "source_row", "source_file_right", "source_row_right")
    for pair in ordered.unique(["source_file", "subject"], keep="first", maintain_order=True).to_dicts():
        findings.add(
            "derived_twice",
            pair["source_file"],
            pair["source_row"],
            pair["territory_code"],
            name=subject_name(pair["subject"]),
            year=pair["year"],
            origin=_name(pair["activity_right"], pair["item_right"]),
            other=pair["source_file_right"],
            number=pair["source_row_right"],
        )


def _together(typed: pl.DataFrame, origins: pl.DataFrame) -> pl.DataFrame:
    same_inventory = (pl.col("covers") == pl.col("covers_right")).fill_null(True)
    same_site = (pl.col("site") == pl.col("site_right")).fill_null(True)
    return typed.join(origins, PLACE).filter(same_inventory, same_site)


def _derived_activity(rows: pl.DataFrame, unit_emissions: DataFrame[UnitEmissions], findings: Findings) -> None:
    present = set(rows["activity"].unique())
    for link in data.rows("derived-activities.csv"):
        if not {link["activity"], link["from_activity"]} <= present:
            continue
        typed = rows.filter(_is(link["activity"], link["item"]))
        origins = rows.filter(_is(link["from_activity"], link["from_item"])).join(typed, PLACE, "semi")
        if link["if_emits_in"] and origins.height:  # the factors decide whether it is derived
            emitting = per_unit.emitted(origins, unit_emissions).filter(
                pl.col("emitted_category") == link["if_emits_in"], pl.col("mass_t") != 0
            )
            origins = origins.join(emitting, ["activity", "item"], "semi")
        _report(_together(typed, origins), findings)


def _reported_and_calculated(rows: pl.DataFrame, unit_emissions: DataFrame[UnitEmissions], findings: Findings) -> None:
    reported = rows.filter(activity=REPORTED)
    others = rows.join(reported, PLACE, "semi").filter(pl.col("activity") != REPORTED)
    if others.is_empty():
        return
    described = ["activity", "item", "category"]
    emits = per_unit.emitted(others, unit_emissions).select(*described, "emitted_category", "substance").unique()
    pairs = _together(reported, others.join(emits, described, nulls_equal=True))
    given, emitted = pl.col("category"), pl.col("emitted_category")
    by_category = trees.category_contains(given, emitted) | trees.category_contains(emitted, given)
    is_mixed = (pl.col("item") == "co2e") & pl.col("substance").is_in(vocabulary.substances("ghg"))
    by_substance = pl.col("item") == pl.col("substance").str.to_lowercase().str.replace_all(r"\W", "_")
    _report(pairs.filter(by_category, by_substance | is_mixed), findings)


def _waste_by_weight_and_by_people(rows: pl.DataFrame, findings: Findings) -> None:
    waste = rows.filter(activity="waste_disposal")
    in_people = pl.col("unit") == units.BASE_UNITS["person"]
    pairs = _together(waste.filter(in_people), waste.filter(~in_people))
    _report(pairs.filter(pl.col("technology") == pl.col("technology_right")), findings)


def _fleet_and_departments_fuel(rows: pl.DataFrame, findings: Findings) -> None:
    """The department's row may be a remainder, so that its municipalities' fleets cannot simply give way to it."""
    is_road = in_category(ROAD)
    sales = rows.filter(OF_DEPARTMENT, ~pl.col("unplaced"), is_road, activity="fuel_combustion")
    fleets = rows.filter(~OF_DEPARTMENT, activity="vehicle_fleet").with_columns(territory_code=DEPARTMENT)
    in_towns = rows.filter(~OF_DEPARTMENT, is_road, activity="fuel_combustion").with_columns(territory_code=DEPARTMENT)
    _report(_together(sales.join(in_towns, PLACE, "anti"), fleets), findings)


def check(
    rows: pl.DataFrame, years: Sequence[int], unit_emissions: DataFrame[UnitEmissions], findings: Findings
) -> None:
    counted = rows.filter(COUNTS, pl.col("year").is_in(years), pl.col("quantity") != 0)
    _derived_activity(counted, unit_emissions, findings)
    _waste_by_weight_and_by_people(counted, findings)
    _fleet_and_departments_fuel(counted, findings)
    _reported_and_calculated(counted, unit_emissions, findings)
