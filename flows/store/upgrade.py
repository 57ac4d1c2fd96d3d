"""A run of an earlier format, opened as one of today's. Nothing else knows the earlier formats, and no file changes.

`Run` itself, and `ingei query`, give the tables as they were stored.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import polars as pl

from ingei.flows.store.runs import FORMAT_VERSION, Run
from ingei.schemas.sections import Report
from ingei.schemas.tables import STORED
from ingei.schemas.tables.activity import Allocation
from ingei.schemas.tables.table import shape
from ingei.schemas.tables.totals import Gaps
from ingei.schemas.vocabulary import BASES
from ingei.transforms.analysis import levels
from ingei.transforms.analysis.coverage import main_sectors
from ingei.transforms.analysis.coverage.main_sectors import PLACE_YEAR
from ingei.transforms.analysis.measures import CO2E, TOTAL
from ingei.transforms.analysis.totals import ipcc, key_categories, summary

_BASIS = pl.when("estimated").then(pl.lit("modelled")).otherwise(pl.lit("local"))
# By format and table, the columns that it lacks or that cannot be used. Any other that it lacks is null.
_COLUMNS: dict[int, dict[str, dict[str, Any]]] = {
    1: {
        **dict.fromkeys(("emissions", "memo", "activity"), {"basis": _BASIS}),
        "indicators": {"compared_t": "value_t", "rank": None, "rank_per_person": None},  # they ranked unlike places
    },
    2: {"comparison": {"second_estimate": False, "is_removal": False}},
}


def _summary(run: Run) -> pl.DataFrame:
    """With no bases and no gaps, which were not recorded."""
    rolled_up = run.scan("totals").filter(substance=CO2E).collect()
    gases = run.scan("emissions").select("territory_code", "year", "category", "mass_t", "co2e_t").collect()
    removals = levels.at_every_level(ipcc.with_removals(gases)).group_by(PLACE_YEAR).agg(pl.sum("removals_co2e_t"))
    headlines = rolled_up.filter(category=TOTAL)
    headlines = headlines.join(removals, PLACE_YEAR, "left", nulls_equal=True, maintain_order="left")
    weights = gases.select("territory_code", "year", weight=(~levels.is_remainder()).cast(pl.Float64)).unique()
    if run.manifest["settings"]["kind"] == "organisation":
        weights = weights.clear()
    present = pl.concat([main_sectors.with_gases(rolled_up), main_sectors.accounted_for(run.table("completeness"))])
    missing = main_sectors.missing(present, weights)
    no_bases = gases.clear().select("territory_code", "year", *(pl.col("co2e_t").alias(name) for name in BASES))
    return summary.table(headlines, no_bases, missing, Gaps.from_rows(), summary.unplaced(Allocation.from_rows()))


def _key_categories(run: Run) -> pl.DataFrame:
    """By level alone, with removals apart."""
    return key_categories.assess(ipcc.leaves(run.table("emissions")), base_year=run.manifest["settings"]["years"][-1])


# Format 1 did not know what its sources covered. These are made again, or left empty; its trend compared unlike years.
_REMADE_FROM_1: dict[str, Callable[[Run], pl.DataFrame]] = {
    "summary": _summary,
    "key_categories": _key_categories,
    **dict.fromkeys(("trend", "left_out", "gaps", "coverage", "comparison", "allocation"), lambda _: pl.DataFrame()),
}


class _Upgraded(Run):
    @cached_property
    def _stored(self) -> Run:
        return Run(self.path)

    @cached_property
    def manifest(self) -> dict[str, Any]:
        stored = self._stored.manifest
        settings = {"report": Report().model_dump(mode="json")} | stored["settings"]
        return stored | {"settings": settings, "trend_withheld": stored["format_version"] == 1}

    def scan(self, name: str) -> pl.LazyFrame:
        version, types = self.manifest["format_version"], STORED[name].stored_types()
        if version == 1 and name in _REMADE_FROM_1:
            return shape(_REMADE_FROM_1[name](self._stored), types).lazy()
        rows = self._stored.scan(name).with_columns(**_COLUMNS[version].get(name, {}))
        absent = [pl.lit(None).alias(column) for column in types if column not in rows.collect_schema()]
        return rows.with_columns(absent).select(pl.col(column).cast(dtype) for column, dtype in types.items())


def to_current(run: Run) -> Run:
    return run if run.manifest["format_version"] == FORMAT_VERSION else _Upgraded(run.path)
