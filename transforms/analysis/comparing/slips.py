"""Making a publication's slips again, to see whether they explain its figures."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.inventory import FILE_NAME, Slip
from ingei.schemas.messages import message
from ingei.transforms.analysis import measures
from ingei.transforms.analysis.comparing.published import CO2E, Published
from ingei.transforms.engine import emissions
from ingei.transforms.engine.model import Model, build
from ingei.transforms.factors import library
from ingei.transforms.factors.match import Matcher
from ingei.transforms.selector import Selector

Rows = list[dict[str, Any]]


class Results:
    """The emission rows of a model, by year, by whether they are memo items, and by category and substance."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.rows: Rows = emissions.of_model(model).to_dicts()
        self._index: dict[tuple[int, bool, str, str], Rows] = {}
        for row in self.rows:
            substances = [row["substance"]] if row["co2e_t"] is None else [row["substance"], measures.CO2E]
            for category in vocabulary.ancestors(row["category"]):
                for substance in substances:
                    self._index.setdefault((row["year"], bool(row["reason"]), category, substance), []).append(row)

    def select(self, where: Mapping[str, str], year: int, memo: bool) -> Rows:
        rest = Selector.of({**where, "category": None, "substance": None}, items_nest=False)
        found = []
        for category in where["category"].split("|"):
            indexed = self._index.get((year, memo, category, where["substance"]), [])
            found += [row for row in indexed if rest.matches(row)]
        return found

    def of_line(self, line: Published) -> Rows:
        return self.select(line.where, line.year, line.is_memo)


def tonnes(rows: Rows, unit: str) -> float | None:
    column = "co2e_t" if unit == CO2E else "mass_t"
    return math.fsum(row[column] or 0 for row in rows) if rows else None


def changes_model(slip: Slip) -> bool:
    """Whether the slip needs a new calculation, and not just another sum of the same rows."""
    return bool(slip.inputs or slip.parameters or slip.add_year)


def _slipped_activity(given: pl.DataFrame, slips: Sequence[Slip], activities: set[str]) -> pl.DataFrame:
    """The rows of `activities`, and of any activity whose input a slip changes, with those changes made."""
    original = given.to_dicts()
    rows, needed = list(original), set(activities)
    for slip in slips:
        for change in slip.inputs:
            selector = Selector.of(change.where, items_nest=False)
            hits = [index for index, row in enumerate(original) if selector.matches(row)]
            if not hits:
                raise InputError(message("slip_matches_no_input", where=change.where.given), FILE_NAME)
            for index in hits:
                rows[index] = rows[index] | change.model_dump(exclude={"where"}, exclude_none=True)
                needed.add(rows[index]["activity"])
    return pl.DataFrame([row for row in rows if row["activity"] in needed], given.schema)


def recalculate(base: Results, matcher: Matcher, slips: Sequence[Slip], activities: set[str]) -> Results:
    """The activities that some lines need, with the slips' inputs, parameters and years."""
    model, findings = base.model, Findings()
    activity = _slipped_activity(model.grouping.activity.drop("series_id"), slips, activities)
    parameters = [parameter for slip in slips for parameter in slip.parameters]
    changed = library.from_parameters(parameters, f"{FILE_NAME} [[reconciliation.slips]]", -1, findings)
    if activity.is_empty():
        return base
    added_years = [slip.add_year for slip in slips if slip.add_year]
    inventory = model.inventory.model_copy(update={"years": sorted({*model.inventory.years, *added_years})})
    return Results(build(activity, model.places, matcher.overridden(changed), inventory, findings))


def replay(line: Published, slips: Sequence[Slip], results: Results) -> float | None:
    """The line's figure as the publication would have added it up."""
    rows = results.of_line(line)
    for slip in slips:
        if slip.add_year:
            rows += results.select(line.where, slip.add_year, line.is_memo)
        if slip.count_memo:
            rows += results.select(line.where | slip.count_memo.given, line.year, memo=True)
        if slip.also_count:
            rows += results.select(line.where | slip.also_count.given, line.year, memo=False)
    if not rows:
        return None
    for slip in slips:
        if slip.leave_out:
            left_out = Selector.of(slip.leave_out, items_nest=False)
            rows = [row for row in rows if not left_out.matches(row)]
    mass = tonnes(rows, "t") or 0.0
    value = mass if any(slip.omit_gwp for slip in slips) else tonnes(rows, line.unit) or 0.0
    if mass and any(slip.whole_tonnes for slip in slips):
        return value * math.trunc(mass) / mass
    return value
