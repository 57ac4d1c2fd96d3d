"""Whether an organisation must restate its base year (GHG Protocol, ch. 5; MVC Colombia 2016, section 3).

The activity holds each facility's whole years, from before it was bought and until it was sold. The series
`before` is what the organisation reported as things happened. The series `after` has today's boundary and
factors in every year.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.inventory import FILE_NAME, BaseYear, Change
from ingei.schemas.messages import message, suggestion
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.trends import BaseYearChanges, BaseYearSeries
from ingei.schemas.text import fold
from ingei.transforms.engine import emissions
from ingei.transforms.engine.model import Model, build
from ingei.transforms.factors.match import Matcher
from ingei.transforms.factors.rows import Factor
from ingei.transforms.selector import Selector

Rows = list[dict[str, Any]]


def _rows(model: Model) -> Rows:
    return emissions.counted(emissions.of_model(model)).drop_nulls("co2e_t").to_dicts()


def concerns(change: Change, row: Mapping[str, Any]) -> bool:
    at_facility = change.facility is None or fold(change.facility) == fold(row["territory_code"])
    return at_facility and Selector.of(change.where, items_nest=False).matches(row)


def _share_owned(change: Change, year: int) -> float:
    """Of an acquired facility's year, the part after the purchase."""
    if year != change.first_year or change.date is None:
        return float(year >= change.first_year)
    end = date(year + 1, 1, 1)
    return (end - change.date).days / (end - date(year, 1, 1)).days


def weight(row: Mapping[str, Any], settings: BaseYear, applied: int) -> float:
    """How much of a row counts once the first `applied` changes are carried back through the whole series."""
    share, scope = 1.0, row["scope"]
    for number, change in enumerate(settings.changes):
        if change.kind == "factors" or not concerns(change, row):
            continue
        restated = number < applied
        in_force = restated or row["year"] > change.first_year
        if change.kind == "acquisition" and not restated:
            share *= _share_owned(change, row["year"])
        elif change.kind == "divestment" and in_force:
            share = 0
        elif change.kind == "scope" and in_force:
            scope = change.to_scope
    return share if scope in settings.scopes else 0


def _total(rows: Rows, older: Mapping[int, Rows], settings: BaseYear, applied: int, year: int) -> float | None:
    """A year with the factors that it was reported with, unless their change is among those applied."""
    first_years = {number: settings.changes[number].first_year for number in older if number >= applied}
    pending = [number for number, first_year in first_years.items() if year < first_year]
    if pending:
        rows = older[min(pending, key=first_years.__getitem__)]
    counted = [row["co2e_t"] * weight(row, settings, applied) for row in rows if row["year"] == year]
    return sum(counted) if counted else None


def _check(change: Change, rows: Rows, base: int, findings: Findings) -> None:
    own = [row for row in rows if concerns(change, row)]
    if not own:
        near = suggestion(change.facility, {row["territory_code"] for row in rows}) if change.facility else ""
        problem = message("change_matches_nothing", kind=change.kind, year=change.first_year, near=near)
        raise InputError(problem, FILE_NAME)
    if change.kind in ("acquisition", "divestment") and not any(row["year"] == base for row in own):
        findings.add("not_in_base_year", FILE_NAME, facility=change.facility, year=base)


def _with_factors(model: Model, factors: Sequence[Factor], years: list[int]) -> Rows:
    inventory = model.inventory.model_copy(update={"years": years})
    activity = model.grouping.activity.drop("series_id")
    return _rows(build(activity, model.places, Matcher(factors), inventory, Findings()))


def _change_pct(before: float | None, after: float | None) -> float | None:
    return (after - before) / abs(before) * 100 if before and after is not None else None


def _effects(changes: Sequence[Change], bases: Sequence[float]) -> DataFrame[BaseYearChanges]:
    """`bases` has the base year's total as it was reported, and then after each change."""
    rows = []
    for entry, (change, (before, after)) in enumerate(zip(changes, pairwise(bases), strict=True)):
        effect = after - before
        rows.append(
            (change.kind, change.first_year, change.facility, change.note, effect, effect / abs(bases[0]) * 100, entry)
        )
    return BaseYearChanges.from_rows(rows)


def recalculate(model: Model, previous: Mapping[int, Sequence[Factor]], findings: Findings) -> dict[str, pl.DataFrame]:
    """`previous` has, by the number of each change of factors, the library that it replaced."""
    settings = model.inventory.base_year
    assert settings is not None
    rows, years = _rows(model), [year for year in model.inventory.years if year >= settings.year]
    for change in settings.changes:
        _check(change, rows, settings.year, findings)
    older = {}
    for number, factors in previous.items():
        earlier_years = [year for year in years if year < settings.changes[number].first_year]
        older[number] = _with_factors(model, factors, earlier_years)

    all_changes = len(settings.changes)
    bases = [_total(rows, older, settings, applied, settings.year) or 0.0 for applied in range(all_changes + 1)]
    if not bases[0]:
        raise InputError(message("base_year_is_empty", year=settings.year), FILE_NAME)
    shift = (bases[-1] - bases[0]) / abs(bases[0]) * 100
    restate = shift != 0 and round(abs(shift), 9) >= settings.threshold_pct
    verdict = "restate" if restate else "keep_base_year"
    findings.add(verdict, year=settings.year, shift=shift, threshold=settings.threshold_pct)

    series = []
    for year in years:
        before, after = (_total(rows, older, settings, applied, year) for applied in (0, all_changes))
        series.append((year, before, after, _change_pct(before, after), year == settings.year, restate))
    return {"base_year": BaseYearSeries.from_rows(series), "base_year_changes": _effects(settings.changes, bases)}
