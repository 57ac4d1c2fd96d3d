"""The sections of `inventory.toml`, but for its sources."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ingei.schemas import vocabulary
from ingei.schemas.messages import Refusal, joined, message
from ingei.schemas.settings import FILE_NAME, CategoryCode, Section, Share, TerritoryCode, Year, one_of

LandfillMethod = Annotated[str, one_of(("decay", "commitment"))]


class Climate(Section):
    mean_temperature_c: Annotated[float, Field(ge=-10, le=40)] | None = None
    moisture: Annotated[str, one_of(("wet", "dry"))] | None = None


class Climates(Climate):
    """That of territories with no station, and under `territories` those that beat the stations."""

    territories: dict[TerritoryCode, Climate] = {}


def _number_or_key(value: object) -> object:
    if isinstance(value, str) and value.upper() in ("NA", "NE"):
        return value.upper()
    try:
        return float(str(value))
    except ValueError:
        raise Refusal(message("setting_not_number")) from None


class Parameter(Section):
    """A factor row written in the inventory. These rank above every factor set."""

    parameter: str
    value: Annotated[float | Literal["NA", "NE"], BeforeValidator(_number_or_key)]
    unit: str = "1"
    citation: str = FILE_NAME
    activity: str | None = None
    item: str | None = None
    category: str | None = None
    technology: str | None = None
    part: str | None = None
    substance: str | None = None
    climate: str | None = None
    territory_code: str | None = None
    site: str | None = None
    year_from: Year | None = None
    year_to: Year | None = None
    low: float | None = None
    high: float | None = None
    status: str | None = None
    note: str | None = None


class Site(Section):
    name: str
    method: LandfillMethod | None = None
    territory_code: TerritoryCode | None = None
    recovery: Share | None = None
    oxidation: Share | None = None


class Waste(Section):
    method: LandfillMethod | None = None
    attribution: Annotated[str, one_of(("generator", "site"))] = "generator"
    sites: list[Site] = []
    extend_history_to: Year | None = None
    interpolate_gaps: bool = False
    estimate_from_population: bool = False

    @property
    def needs_population(self) -> bool:
        return bool(self.extend_history_to or self.estimate_from_population)


class Wastewater(Section):
    from_population: Annotated[str, one_of(("without_plants", "always", "never"))] = "without_plants"


class ProxyChoice(Section):
    """The user's own proxies for some totals. They rank above `data/proxies.csv`."""

    use: list[str] = Field(min_length=1)  # in order of preference
    activity: str | None = None
    item: str | None = None
    category: CategoryCode | None = None
    technology: str | None = None
    locates: bool = False  # the proxy lists sites, so that a municipality with no row has none
    uncertainty_pct: Annotated[float, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _selects_something(self) -> Self:
        if not (self.activity or self.item or self.category or self.technology):
            raise Refusal(message("proxy_choice_selects_nothing"))
        return self


class Fill(Section):
    years: bool = False
    carry_years: Annotated[int, Field(ge=0, le=30)] = 5  # how far beyond its editions a source is carried
    allocate: bool = False
    proxies: list[ProxyChoice] = []
    listed_area: bool = False  # a total is of the municipalities that the DANE sources list, however few

    @property
    def years_carried(self) -> int:
        return self.carry_years if self.years else 0


class Report(Section):
    """For the report's cover."""

    issuer: str | None = None
    authors: str | None = None
    contact: str | None = None
    date: datetime.date | None = None
    foreword: str | None = None


class Conditions(Section):
    """Rows of a table, by the values they must have. A category selects its subcategories too."""

    category: CategoryCode | None = None
    substance: str | None = None
    activity: str | None = None
    item: str | None = None
    technology: str | None = None
    site: str | None = None
    method: str | None = None
    detail: str | None = None
    note: str | None = None

    @property
    def given(self) -> dict[str, str]:
        return self.model_dump(exclude_none=True)


class InputChange(Section):
    where: Conditions
    category: CategoryCode | None = None
    quantity: float | None = None
    unit: str | None = None


class Slip(Section):
    """A publication's known slip, as operations that make it again on the published lines named."""

    cause: str
    cause_es: str | None = None
    lines: list[str] = Field(min_length=1)
    inputs: list[InputChange] = []
    parameters: list[Parameter] = []
    count_memo: Conditions | None = None
    also_count: Conditions | None = None
    leave_out: Conditions | None = None
    add_year: Year | None = None
    omit_gwp: bool = False
    whole_tonnes: bool = False


class Reconciliation(Section):
    published: str
    tolerance_pct: Annotated[float, Field(gt=0)] = 1.0
    slips: list[Slip] = []


class Notation(Section):
    category: CategoryCode | None = None
    gpc_ref: Annotated[str, one_of(tuple(vocabulary.table("gpc", "gpc_ref")))] | None = None
    key: Annotated[str, one_of(vocabulary.NOTATION_KEYS)]
    reason: str = Field(min_length=1)
    territories: list[TerritoryCode] = []
    years: list[Year] = []

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if not (self.category or self.gpc_ref):
            raise Refusal(message("notation_names_nothing"))
        return self


class Facility(Climate):
    name: str = Field(min_length=1)
    territory_code: TerritoryCode | None = None


class Change(Section):
    kind: Annotated[str, one_of(vocabulary.CHANGES)]
    year: Year | None = None
    date: datetime.date | None = None
    facility: str | None = None
    where: Conditions | None = None
    to_scope: Literal[1, 2, 3] | None = None
    previous_factors: list[str] | None = None
    note: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = {"scope": ("where", "to_scope"), "factors": ("previous_factors",)}.get(self.kind, ("facility",))
        missing = [name for name in needed if getattr(self, name) is None]
        if missing:
            raise Refusal(message("change_incomplete", kind=self.kind, keys=joined(missing, message("list_and"))))
        if (self.year is None) == (self.date is None):
            raise Refusal(message("change_year_or_date"))
        return self

    @property
    def first_year(self) -> int:
        return self.date.year if self.date else self.year or 0


class BaseYear(Section):
    year: Year
    threshold_pct: Annotated[float, Field(ge=0)]
    scopes: list[Literal[1, 2, 3]] = [1, 2, 3]
    changes: list[Change] = []

    @model_validator(mode="after")
    def _changes_follow(self) -> Self:
        for change in self.changes:
            earliest = self.year + 1 if change.kind == "factors" else self.year
            if change.first_year < earliest:
                raise Refusal(message("change_before_base_year"))
        return self
