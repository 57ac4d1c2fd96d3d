"""Shares as activity rows and as coverage, and the account of what became of each total."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.messages import Message
from ingei.schemas.tables.activity import UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.text import some
from ingei.transforms.frames import look_up, mapped
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.harmonise.variants import ACTIVITY_TYPE
from ingei.transforms.merge import coverage, per_unit
from ingei.transforms.merge.allocation import rules
from ingei.transforms.merge.allocation.rules import Kind
from ingei.transforms.merge.allocation.sharing import IS_OPEN
from ingei.transforms.merge.allocation.totals import in_a_place
from ingei.transforms.merge.allocation.weights import Weigher

_OF_PROXY = ["proxy", "proxy_value", "proxy_sum", "proxy_file", "proxy_row"]
LINEAGE = [*_OF_PROXY, "total_code", "total_quantity", "own_quantity"]
_NOT_INHERITED = ("role", "territory_name", "source_quantity", "source_unit", "site_territory_code", "filled_from")


def as_rows(shares: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """Ordinary activity rows, which keep the file and row of their total. A share of nothing needs no row."""
    given = shares.filter(pl.col("quantity") != 0).rename({"area": "total_code"})
    given = given.select("total", "territory_code", "quantity", "keeps_pollutants", "proxy_uncertainty_pct", *LINEAGE)
    inherited = totals.with_columns(pl.lit(None, totals.schema[name]).alias(name) for name in _NOT_INHERITED)
    usual = {name: entry.uncertainty_pct for name, entry in vocabulary.activities().items()}
    of_total = pl.coalesce("uncertainty_pct", mapped("activity", usual, pl.Float64))
    return look_up(given, inherited.drop("territory_code", "quantity"), ["total"]).with_columns(
        basis=pl.lit("allocated"),
        estimated=True,
        covers=pl.when("keeps_pollutants").then(pl.lit("pollutants")).otherwise("covers"),
        uncertainty_pct=(of_total**2 + pl.col("proxy_uncertainty_pct") ** 2).sqrt().round(),
        own_quantity=pl.when(pl.col("own_quantity") != 0).then("own_quantity"),
    )


def as_coverage(shares: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """A total covers every municipality that own data does not, also where its share is nothing."""
    described = totals.select("total", "year", "subject", "source_file", "category", "whole")
    covered = look_up(shares.filter(IS_OPEN).select("total", "territory_code"), described, ["total"])
    return covered.with_columns(basis=pl.lit("allocated")).select(coverage.COLUMNS)


def _per_unit(emitted: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    line = pl.struct(category="emitted_category", substance="substance", mass_t="mass_t", co2e_t="co2e_t")
    return emitted.filter("counts").sort("emitted_category", "substance").group_by(keys).agg(per_unit=line)


def accounts(
    totals: pl.DataFrame, outcomes: pl.DataFrame, emitted: pl.DataFrame, unit_emissions: DataFrame[UnitEmissions]
) -> pl.DataFrame:
    """Each total with its outcome, and with what one unit of it emits.

    `emitted` has one sample of each type. Factors differ by place and year, so its several totals are looked up apart.
    """
    several = totals.filter(pl.col("activity") != REPORTED, pl.len().over(ACTIVITY_TYPE) > 1)
    of_several = per_unit.emitted(in_a_place(several), unit_emissions, ["total"])
    each = look_up(totals.select("total"), _per_unit(of_several, ["total"]), ["total"])
    found = look_up(look_up(totals, outcomes, ["total"]), _per_unit(emitted, ACTIVITY_TYPE), ACTIVITY_TYPE)
    return found.with_columns(per_unit=pl.coalesce(each["per_unit"], "per_unit"), shared="shareable")


def report_unallocated(accounts: pl.DataFrame, weigher: Weigher, findings: Findings) -> None:
    """One warning for each file that the user could add, the largest first, with the tonnes of its last year."""
    inventory = weigher.inventory
    left = accounts.filter("shared", pl.col("unallocated") != 0, pl.col("year").is_in(inventory.years))
    # The total of an emission holds that of the activity behind it, so the tonnes of the two must not be added.
    emissions = left.filter(activity=REPORTED)
    left = pl.concat([emissions, left.join(emissions, ["territory_code", "year", "category"], "anti")])
    each_co2e = pl.col("per_unit").list.eval(pl.element().struct["co2e_t"]).list.sum().fill_null(0)
    left = left.with_columns(gross_t=(each_co2e * pl.col("unallocated")).clip(0))
    groups: dict[Message, list[dict]] = {}
    for total in left.drop("per_unit").sort("year", descending=True, maintain_order=True).to_dicts():
        choices = rules.choices(Kind._make(total[name] for name in Kind._fields), inventory.fill.proxies)
        group = groups.setdefault(weigher.wanted_sources(choices, total["year"]), [])
        if not group or group[0]["year"] == total["year"]:
            group.append(total)
    tonnes = {remedy: sum(total["gross_t"] for total in group) for remedy, group in groups.items()}
    for remedy in sorted(groups, key=lambda each: -tonnes[each]):
        first = groups[remedy][0]
        names = some(sorted({total["category"] or total["activity"] for total in groups[remedy]}), 12)
        at = (first["source_file"], first["source_row"])
        findings.add("unallocated", *at, names=names, year=first["year"], tonnes=tonnes[remedy], remedy=remedy)
