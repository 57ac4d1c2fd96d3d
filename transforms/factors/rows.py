"""One factor, and the checks that a row of a factor table must pass."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

from ingei.schemas import units, vocabulary
from ingei.schemas.messages import Refusal, joined, message
from ingei.schemas.text import fold
from ingei.transforms.tabular.table import year_of
from ingei.transforms.tabular.values import codes
from ingei.transforms.tabular.values.words import category, own_word, word

NOTATION = ("NA", "NE")  # in place of a value: not applicable, not estimated
_REPORTED_AS = {"NO2": "NOx", "SO2": "SOx"}  # a mass of the first is how the second is measured


class Factor(NamedTuple):
    factor_id: str
    set: str
    rank: int  # of its set in the inventory's list; the lowest wins
    parameter: str
    value: float | None
    unit: str
    citation: str
    status: str = "user"
    notation: str | None = None
    low: float | None = None
    high: float | None = None
    note: str | None = None
    activity: str | None = None
    item: str | None = None
    category: str | None = None
    technology: str | None = None
    part: str | None = None
    substance: str | None = None
    climate: str | None = None
    territory_code: str | None = None
    site: str | None = None
    year_from: int | None = None
    year_to: int | None = None

    @property
    def kind(self) -> str:
        """`fraction` and `share` lie between 0 and 1; `positive` cannot be 0."""
        return vocabulary.parameters()[self.parameter]["kind"]

    @property
    def base_value(self) -> float:
        """The value in base units. Not for a row that says NA or NE."""
        assert self.value is not None
        return self.value * units.parse(self.unit).scale

    @property
    def file(self) -> str:
        return self.factor_id.rpartition(":")[0]

    @property
    def row(self) -> int:
        return int(self.factor_id.rpartition(":")[2])

    @property
    def title(self) -> str:
        keys = [key for key in (self.item, self.technology, self.part, self.substance, self.climate) if key]
        return self.parameter + (f" ({', '.join(keys)})" if keys else "")


@cache
def _words(*names: str) -> dict[str, str]:
    return {fold(name): name for name in names}


@cache
def _parameter_words() -> dict[str, str]:
    return _words(*vocabulary.parameters())


def _item(activity: str | None, text: str) -> str:
    family = vocabulary.activities()[activity].family if activity else None
    return vocabulary.spellings("item", family).get(fold(text), own_word(text))


def _technology(activity: str | None, text: str) -> str:
    return vocabulary.spellings("technology", activity).get(fold(text), own_word(text))


def _check_unit(factor: Factor) -> None:
    unit = units.parse(factor.unit)
    entry = vocabulary.parameters()[factor.parameter]
    wanted = entry["dimensions"].split("|")
    if wanted == ["mass/*"]:
        wanted = [f"mass/{name}" for name in units.BASE_UNITS]
    dimensions = [units.dimension(name) for name in wanted]
    if unit.dimension not in dimensions:
        examples = joined(map(units.base_unit, dimensions[:3]), message("list_or"))
        raise Refusal(message("factor_wrong_unit", parameter=factor.parameter, unit=factor.unit, examples=examples))
    label = entry["label"] or factor.substance
    if unit.label and label and label not in (unit.label, _REPORTED_AS.get(unit.label)):
        raise Refusal(message("factor_wrong_label", parameter=factor.parameter, wanted=label, given=unit.label))


def _check_values(factor: Factor, value: float) -> None:
    if (factor.low is None) != (factor.high is None):
        raise Refusal(message("factor_half_range"))
    low = value if factor.low is None else factor.low
    high = value if factor.high is None else factor.high
    if not low <= value <= high:
        raise Refusal(message("factor_outside_range", value=value, low=low, high=high))
    if low < 0 or (low == 0 and factor.kind == "positive"):
        raise Refusal(message("factor_too_low", parameter=factor.parameter, value=low))
    if factor.kind in ("fraction", "share") and high * units.parse(factor.unit).scale > 1:
        raise Refusal(message("factor_fraction_over_one", parameter=factor.parameter))


def _check(factor: Factor) -> None:
    if factor.parameter == "emission_factor" and not factor.substance:
        raise Refusal(message("factor_needs_substance"))
    if factor.kind == "share" and not factor.part:
        raise Refusal(message("factor_needs_part", parameter=factor.parameter))
    if factor.year_from and factor.year_to and factor.year_from > factor.year_to:
        raise Refusal(message("factor_years_reversed"))
    if factor.value is not None:
        _check_unit(factor)
        _check_values(factor, factor.value)


def _number(row: Mapping[str, Any], column: str, unit_text: str) -> float | None:
    """In the row's unit. A cell that shows `60%` is 60 in `%`, and 0.6 in `1` or `kg/kg`."""
    if row.get(column) in (None, ""):
        return None
    number, unit = float(row[column]), units.parse(unit_text)
    if not row.get(f"{column}_is_percent") or unit.text == "%":
        return number
    if unit.dimension != units.NUMBER or unit.scale != 1:
        raise Refusal(message("factor_percent_of_unit", column=column, unit=unit.text))
    return number / 100


def parse(row: Mapping[str, Any], factor_id: str, set_name: str, rank: int) -> Factor:
    """A factor from a row whose numbers are already read. `Refusal` gives the cause for a bad row."""

    def given(name: str, meaning: Callable[[str], Any]) -> Any:
        return None if row.get(name) in (None, "") else meaning(str(row[name]))

    for name in ("parameter", "value", "citation"):
        if row.get(name) in (None, ""):
            raise Refusal(message("factor_cell_empty", column=name))
    activity = given("activity", partial(word, "activity", vocabulary.spellings("activity")))
    notation = row["value"] if row["value"] in NOTATION else None
    unit = given("unit", lambda text: units.parse(text).text) or "1"
    factor = Factor(
        factor_id=factor_id,
        set=set_name,
        rank=rank,
        parameter=word("parameter", _parameter_words(), row["parameter"]),
        value=None if notation else _number(row, "value", unit),
        unit=unit,
        citation=row["citation"],
        status=given("status", partial(word, "status", _words(*vocabulary.STATUSES))) or "user",
        notation=notation,
        low=_number(row, "low", unit),
        high=_number(row, "high", unit),
        note=row.get("note") or None,
        activity=activity,
        item=given("item", partial(_item, activity)),
        category=given("category", category),
        technology=given("technology", partial(_technology, activity)),
        part=given("part", own_word),
        substance=given("substance", partial(word, "substance", vocabulary.spellings("substance"))),
        climate=given("climate", partial(word, "climate", _words(*vocabulary.CLIMATES))),
        territory_code=given("territory_code", codes.territory),
        site=given("site", str),
        year_from=given("year_from", year_of),
        year_to=given("year_to", year_of),
    )
    _check(factor)
    return factor
