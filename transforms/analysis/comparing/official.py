"""The inventory's figures beside each total among its sources: the tables `comparison` and `allocation`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.comparisons import Comparison
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.analysis.coverage.by_subject import ALLOCATED
from ingei.transforms.analysis.levels import is_remainder
from ingei.transforms.analysis.measures import CO2E, IS_REMOVAL
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.selection import COUNTRY, municipality_counts

_KEYS = ["department_code", "year", "category", "substance", "activity", "item"]
Row = Mapping[str, Any]
IS_MUNICIPAL = pl.col("territory_code").str.len_chars() == 5  # of a total, or of a row of `comparison`


def sums(counted: pl.DataFrame, municipalities: Sequence[str]) -> pl.DataFrame:
    """One department's emissions, as finely as any total can be given: `municipalities` have totals of their own."""
    town = pl.when(pl.col("territory_code").is_in(municipalities)).then("territory_code").alias("territory_code")
    groups = counted.group_by(
        town, *_KEYS, is_allocated=pl.col("basis") == ALLOCATED, is_removal=IS_REMOVAL, maintain_order=True
    )
    return groups.agg(pl.sum("mass_t", "co2e_t"))


def _in_areas(emitted: pl.DataFrame) -> pl.DataFrame:
    """The sums again under each `area` that holds them: the country, their department and their municipality."""
    wide = emitted.group_by(*_KEYS, "is_allocated", "is_removal", maintain_order=True).agg(pl.sum("mass_t", "co2e_t"))
    areas = [wide.with_columns(area=area) for area in (pl.lit(COUNTRY), pl.col("department_code"))]
    return pl.concat([*areas, emitted.drop_nulls("territory_code").rename({"territory_code": "area"})], how="diagonal")


class _Key(NamedTuple):
    territory_code: str
    year: int
    category: str
    substance: str
    is_removal: bool = False  # a line of removals alone, where the source gives them apart; else they are netted

    def overlaps(self, other: "_Key") -> bool:
        same_gas = self.substance == other.substance or CO2E in (self.substance, other.substance)
        nested = vocabulary.within(self.category, other.category) or vocabulary.within(other.category, self.category)
        return (self.territory_code, self.year) == (other.territory_code, other.year) and same_gas and nested


@dataclass
class _Line:
    source_file: str
    from_activity: bool
    reference_t: float = 0
    own_t: float = 0
    allocated_t: float = 0
    unallocated_t: float = 0
    activities: set[tuple[str, str]] = field(default_factory=set)  # the activities and items of a total of activity

    def add(self, total: Row, tonnes_per_unit: float) -> None:
        self.reference_t += total["quantity"] * tonnes_per_unit
        self.unallocated_t += total["unallocated"] * tonnes_per_unit
        self.activities.add((total["activity"], total["item"]))

    def is_about(self, activity: str, item: str) -> bool:
        """A total of emissions is about all in its category. One of diesel says nothing of the gasoline beside it."""
        if not self.from_activity:
            return True
        items = [name for own_activity, name in self.activities if own_activity == activity]
        lineage = vocabulary.item(activity, item).lineage
        return any(name in lineage or item in vocabulary.item(activity, name).lineage for name in items)


def _undivided(emitted: pl.DataFrame) -> set[_Key]:
    """Each area, year, category and substance in which the inventory has tonnes that it does not divide further."""
    found = set()
    rows = emitted.filter(pl.col("mass_t") != 0).select("area", "year", "category", "substance").unique()
    for area, year, category, substance in rows.iter_rows():
        names = (substance, CO2E) if vocabulary.is_ghg(substance) else (substance,)
        found |= {_Key(area, year, category, name) for name in names}
    return found


def _of_emissions(totals: Iterable[Row], undivided: set[_Key]) -> dict[_Key, _Line]:
    """Totals for cars and for trucks become one line of road transport, if the inventory has fuel for all of it."""
    lines: dict[_Key, _Line] = {}
    for total in totals:
        substance = vocabulary.substance_of(total["item"]) or CO2E
        given = _Key(total["territory_code"], total["year"], total["category"], substance)
        widest_first = (given._replace(category=code) for code in vocabulary.ancestors(given.category))
        key = next((each for each in widest_first if each in undivided), given)
        key = key._replace(is_removal=bool(total["of_removals"]))
        lines.setdefault(key, _Line(total["source_file"], from_activity=False)).add(total, 1)
    return lines


def _of_activity(totals: Iterable[Row], given: Iterable[_Key]) -> dict[_Key, _Line]:
    """The greenhouse gases of totals of activity, but for those that a total of emissions already states."""
    lines: dict[_Key, _Line] = {}
    for total in totals:
        for emitted in total["per_unit"] or ():
            if vocabulary.is_ghg(emitted["substance"]):
                key = _Key(total["territory_code"], total["year"], emitted["category"], emitted["substance"])
                lines.setdefault(key, _Line(total["source_file"], from_activity=True)).add(total, emitted["mass_t"])
    areas = {key.territory_code for key in lines}
    stated = [key for key in given if key.territory_code in areas]
    return {key: line for key, line in lines.items() if not any(key.overlaps(other) for other in stated)}


@cache
def _candidates(category: str, substance: str, is_removal: bool) -> list[tuple[str, str, bool]]:
    """The lines that could hold an emission, the narrowest first; of emissions and removals, its own kind first."""
    substances = [substance, CO2E] if vocabulary.is_ghg(substance) else [substance]
    return list(product(reversed(vocabulary.ancestors(category)), substances, (is_removal, not is_removal)))


def _enter(lines: Mapping[Any, _Line], row: Row) -> None:
    """Add an emission to one line of the area at most, so that the lines add up with no tonne twice."""
    area, year = row["area"], row["year"]
    for category, substance, is_removal in _candidates(row["category"], row["substance"], row["is_removal"]):
        line = lines.get((area, year, category, substance, is_removal))
        if line and line.is_about(row["activity"], row["item"]):
            tonnes = row["co2e_t"] if substance == CO2E else row["mass_t"]
            if row["is_allocated"]:
                line.allocated_t += tonnes
            else:
                line.own_t += tonnes
            return


def _whole_areas(members: pl.DataFrame, inventory: Inventory) -> set[str]:
    if inventory.fill.listed_area:  # the municipalities in the sources stand for the whole of each area
        departments = set(members["department_code"])
        wanted = inventory.territories
        return departments.intersection(wanted) if wanted else {COUNTRY, *departments}
    counts = dict(members.filter(~is_remainder()).group_by("department_code").len().iter_rows())
    whole = {code for code, count in municipality_counts().items() if counts.get(code, 0) >= count}
    return whole | {COUNTRY} if whole == municipality_counts().keys() else whole


def _lines(
    totals: pl.DataFrame, emitted: pl.DataFrame, decaying: set[str], stated: Iterable[_Key]
) -> dict[_Key, _Line]:
    """Of totals that do not overlap. Those of activity give no line for what is `stated` elsewhere."""
    emitted = emitted.filter(pl.col("area").is_in(totals["territory_code"].unique().implode()))
    of_emissions = totals.filter(activity=REPORTED).drop("per_unit").iter_rows(named=True)
    lines = _of_emissions(of_emissions, _undivided(emitted))
    of_activity = totals.filter(~pl.col("activity").is_in([REPORTED, *decaying])).iter_rows(named=True)
    lines |= _of_activity(of_activity, [*lines, *stated])
    for row in emitted.iter_rows(named=True):
        _enter(lines, row)
    return lines


def comparison(
    allocation: pl.DataFrame, emitted: pl.DataFrame, members: pl.DataFrame, decaying: set[str], inventory: Inventory
) -> DataFrame[Comparison]:
    """From rows of `allocation` and the departments' `sums`.

    A year's total of an activity in `decaying` does not say what is emitted in that year, and so gives no line.
    A second estimate may overlap the other totals, so each file of them has lines of its own.
    """
    emitted = _in_areas(emitted)
    first = _lines(allocation.filter(~pl.col("second_estimate")), emitted, decaying, ())
    seconds = allocation.filter("second_estimate").partition_by("source_file")
    whole_areas = _whole_areas(members, inventory) | set(members.filter(IS_MUNICIPAL)["territory_code"])
    rows = [
        key._asdict()
        | vars(line)
        | {"second_estimate": lines is not first, "is_whole_area": key.territory_code in whole_areas}
        for lines in (first, *(_lines(totals, emitted, decaying, first) for totals in seconds))
        for key, line in lines.items()
    ]
    found = Comparison.from_rows(rows)
    is_empty = pl.all_horizontal(pl.col("reference_t", "own_t", "allocated_t") == 0)
    order = pl.col("category").cast(pl.Enum(list(vocabulary.categories())))
    in_order = ["territory_code", "year", "second_estimate", order, "substance", "is_removal"]
    return Comparison.shaped(found.filter(~(IS_MUNICIPAL & is_empty)).sort(in_order, maintain_order=True))
