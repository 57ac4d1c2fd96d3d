"""Each target beside each scenario, with the gap that remains."""

import math
from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import message
from ingei.schemas.scenarios import REFERENCE, Target
from ingei.schemas.tables.activity import Coverage
from ingei.schemas.tables.scenarios import Targets
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.text import some
from ingei.transforms.analysis.measures import TOTAL
from ingei.transforms.scenarios.streams import refuse
from ingei.transforms.selection import in_category

ROUNDING = 1e-9
_SOURCE = ["territory_code", "subject"]


def _tonnes(rows: pl.DataFrame) -> float:
    return math.fsum(rows["co2e_t"])


def _concerns(target: Target, inventory: Inventory) -> pl.Expr:
    """Which emission rows, or sums of them, a target is about."""
    concerned = pl.col("co2e_t").is_not_null() & (pl.col("counts") | target.with_scope_2)
    if target.category:
        concerned &= in_category(target.category)
    if inventory.base_year:
        concerned &= pl.col("scope").is_in(inventory.base_year.scopes)
    return concerned


def _baseline(target: Target, reference: pl.DataFrame, inventory: Inventory, restated: pl.DataFrame | None) -> float:
    year = target.year if target.against == REFERENCE else int(target.against)
    rows = reference.filter(_concerns(target, inventory), year=year)
    if rows.is_empty():
        raise refuse(
            message("target_without_emissions", year=target.year, category=target.category or TOTAL, base=year)
        )
    if restated is not None and target.against != REFERENCE and target.category is None:
        totals = restated.filter(year=year)["after_co2e_t"].drop_nulls()
        if not totals.is_empty():
            return totals.item()
    return _tonnes(rows)


def table(
    scenarios: dict[str, pl.DataFrame],
    inventory: Inventory,
    restated: pl.DataFrame | None,
    shifts: Mapping[Target, float],
) -> DataFrame[Targets]:
    """`restated` has an organisation's totals on today's boundary: its table `base_year`."""
    rows: list[dict[str, Any]] = []
    for entry, target in enumerate(inventory.targets):
        baseline = _baseline(target, scenarios[REFERENCE], inventory, restated) + shifts.get(target, 0)
        allowed = baseline - abs(baseline) * target.reduction_pct / 100  # a net sink must deepen
        for name, sums in scenarios.items():
            emitted = _tonnes(sums.filter(_concerns(target, inventory), year=target.year))
            rows.append(
                target.model_dump()
                | {
                    "scenario": name,
                    "entry": entry,
                    "category": target.category or TOTAL,
                    "base_year": None if target.against == REFERENCE else target.against,
                    "baseline_co2e_t": baseline,
                    "target_co2e_t": allowed,
                    "co2e_t": emitted,
                    "achieved_pct": (baseline - emitted) / abs(baseline) * 100 if baseline else None,
                    "gap_co2e_t": emitted - allowed,
                    "is_met": emitted - allowed <= ROUNDING * abs(baseline),
                }
            )
    return Targets.from_rows(rows)


def coverage_shifts(
    rows: pl.DataFrame, coverage: DataFrame[Coverage], last_year: int, inventory: Inventory, findings: Findings
) -> dict[Target, float]:
    """What to add to a base year so that it has the sources of the last year. `rows` are those years' emissions.

    A source that only one of the two covers would otherwise pass for a cut or a rise.
    """
    # A landfill emits in years with no deposit, and a site's territory is covered by its senders' files.
    own = rows.filter(pl.col("decay_rate").is_null(), pl.col("counterpart_code").is_null(), pl.col("co2e_t") != 0)
    own = own.with_columns(counts=pl.col("reason").is_null())
    shifts = {}
    for target in inventory.targets:
        if target.against in (REFERENCE, last_year) or inventory.base_year:
            continue
        concerned = own.filter(_concerns(target, inventory))
        only_base, only_last = (
            concerned.filter(year=year).join(coverage.filter(year=other), _SOURCE, "anti")
            for year, other in ((target.against, last_year), (last_year, target.against))
        )
        items = sorted({*only_base["item"], *only_last["item"]})
        if items:
            shifts[target] = _tonnes(only_last) - _tonnes(only_base)
            values = {"year": target.year, "base": target.against, "last": last_year, "shift": shifts[target]}
            findings.add("target_unlike_coverage", FILE_NAME, None, None, what=some(items), **values)
    return shifts
