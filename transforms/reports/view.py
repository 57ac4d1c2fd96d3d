"""The part of a run that a report is about: the whole inventory, a department, or one territory."""

import json
from functools import cached_property
from typing import Any

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.stored import BOUNDARIES, Stored
from ingei.schemas.text import some
from ingei.transforms.analysis import levels, measures
from ingei.transforms.analysis.explaining import lookup
from ingei.transforms.reports import groups
from ingei.transforms.reports.document import Interval

_KEYS_OF_ROWS = ("category", "scope", "activity", "item", "technology", "substance", "method", "basis", "formula_id")


def _members(run: Stored) -> pl.DataFrame:
    """The inventory's own territories: one that only receives its waste is stored too, but has no analyses."""
    analysed = run.scan("completeness").filter(level=levels.TERRITORY).select("territory_code").unique().collect()
    return run.table("territories").join(analysed, "territory_code", "semi", maintain_order="left")


class View:
    def __init__(self, run: Stored, territory: str | None, year: int | None) -> None:
        self.run, self.settings = run, run.manifest["settings"]
        self.level, self.places = levels.INVENTORY, _members(run)
        self.code: str | None = None
        self.name = self.settings["title"] or self.settings["name"]
        self._analyses: dict[str, pl.DataFrame] = {}
        if territory:
            self._narrow_to(territory)
        with_data = self.at_level("totals")["year"].unique().sort().to_list()
        self.year: int = year or (with_data or self.settings["years"])[-1]
        if self.year not in self.settings["years"]:
            raise InputError(message("report_no_year", year=year, years=some(self.settings["years"], 30)))

    def _narrow_to(self, territory: str) -> None:
        named = lookup.territories(self.run, territory)
        self.places = self.places.join(named, "territory_code", "semi", maintain_order="left")
        if self.places.is_empty():
            raise InputError(message("report_no_results", territory=territory))
        is_one = self.places.height == 1
        self.level = levels.TERRITORY if is_one else levels.DEPARTMENT
        self.code = self.places["territory_code" if is_one else "department_code"][0]
        self.name = self.at_level("completeness")["territory_name"][0]

    @property
    def is_organisation(self) -> bool:
        return self.settings["kind"] == "organisation"

    @property
    def codes(self) -> list[str] | None:
        """The view's territories, or none for the whole inventory."""
        return self.places["territory_code"].to_list() if self.code else None

    def _is_own(self) -> pl.Expr:
        return pl.col("territory_code").eq_missing(self.code) & (pl.col("level") == self.level)

    def at_level(self, name: str) -> pl.DataFrame:
        """An analysis, in all years."""
        if name not in self._analyses:
            self._analyses[name] = self.run.scan(name).filter(self._is_own()).collect()
        return self._analyses[name]

    def now(self, name: str) -> pl.DataFrame:
        return self.at_level(name).filter(year=self.year)

    def savings(self, name: str) -> pl.DataFrame:
        """`savings` or `measures`, to the gram: they are differences of large sums, which leave traces of rounding."""
        return self.run.table(name).with_columns(pl.col("saving_t", "allocated_t", "scope_2_t").round(6))

    def within(self, name: str) -> pl.LazyFrame:
        """Rows of the view's territories, in all years."""
        rows = self.run.scan(name)
        return rows.filter(pl.col("territory_code").is_in(self.codes)) if self.codes else rows

    @cached_property
    def summaries(self) -> pl.DataFrame:
        """The table `summary`, for every place of the run."""
        return self.run.table("summary")

    @cached_property
    def years(self) -> pl.DataFrame:
        """The view's own summary, a row for each year."""
        return self.summaries.filter(self._is_own()).sort("year")

    @cached_property
    def headline(self) -> dict[str, Any]:
        """The summary of the report's year. Every figure is null where there is none."""
        rows = self.years.filter(year=self.year).to_dicts()
        return rows[0] if rows else dict.fromkeys(self.years.columns)

    @property
    def gross(self) -> float | None:
        return self.headline["gross_co2e_t"]

    def _sums(self, *keys: str, greenhouse_only: bool = False) -> pl.DataFrame:
        rows = self.within("emissions").filter(year=self.year)
        if greenhouse_only:
            rows = rows.drop_nulls("co2e_t")
        removed = pl.when(measures.IS_REMOVAL).then("co2e_t").otherwise(0.0)
        sums = rows.group_by(keys).agg(pl.sum("mass_t"), levels.known_sum("co2e_t"), removals_t=removed.sum())
        gross = pl.col("co2e_t") - pl.col("removals_t")
        return groups.gathered(sums.with_columns(gross_t=gross).sort(keys).collect())

    @cached_property
    def rows(self) -> pl.DataFrame:
        """The year's emissions, added over territories. `co2e_t` is `gross_t` plus `removals_t`."""
        return self._sums(*_KEYS_OF_ROWS)

    @cached_property
    def gases(self) -> pl.DataFrame:
        """Those of `rows` that are greenhouse gases."""
        return self.rows.drop_nulls("co2e_t")

    @cached_property
    def gases_by_place(self) -> pl.DataFrame:
        return self._sums("territory_code", "department_code", "category", greenhouse_only=True)

    @cached_property
    def memo(self) -> dict[str, float]:
        """The CO2e of the year's memo items, by reason."""
        items = self.within("memo").filter(year=self.year).drop_nulls("co2e_t")
        return dict(items.group_by("reason").agg(pl.sum("co2e_t")).sort("reason").collect().rows())

    @cached_property
    def uncertainty(self) -> pl.DataFrame:
        """The year's intervals, by the best approach that was run."""
        return self.now("uncertainty").filter(pl.col("approach") == pl.col("approach").max())

    def interval(self, category: str = "total", substance: str = "CO2e") -> Interval | None:
        ends = self.uncertainty.filter(category=category, substance=substance).select("low_t", "high_t").rows()
        return Interval(*ends[0]) if ends else None

    @cached_property
    def steps(self) -> pl.DataFrame:
        """Which factors each formula uses."""
        return self.run.scan("steps").select("formula_id", "factor_id").drop_nulls().unique().collect()

    def factors_of(self, formulas: pl.DataFrame) -> pl.DataFrame:
        used = self.steps.join(formulas, "formula_id", "semi")
        return self.run.table("factors").join(used, "factor_id", "semi", maintain_order="left")

    @cached_property
    def findings(self) -> pl.DataFrame:
        rows = self.run.table("findings")
        if not self.code:
            return rows
        code = pl.col("territory_code")
        own = [*self.places["territory_code"], *self.places["department_code"]]
        return rows.filter(code.is_null() | code.is_in(own), pl.col("code") != "no_data")

    @cached_property
    def shapes(self) -> dict[str, list]:
        """The rings of each municipality, if the inventory names a file of boundaries."""
        if BOUNDARIES not in self.run.manifest["outputs"]:
            return {}
        shapes = json.loads((self.run.path / BOUNDARIES).read_text(encoding="utf-8"))
        return {code: rings for code, rings in shapes.items() if any(len(ring) > 2 for ring in rings)}
