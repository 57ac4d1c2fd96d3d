"""The model of `inventory.toml`."""

import datetime
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.findings import Finding, InputError
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR, CategoryCode, Section, Share, TerritoryCode, Year, one_of
from ingei.schemas.source import Source

FILE_NAME = "inventory.toml"
DEFAULT_SETS = ["colombia", "ipcc-2006", "emep-2019"]


class Climate(Section):
    mean_temperature_c: Annotated[float, Field(ge=-10, le=40)] | None = None
    moisture: Literal["wet", "dry"] | None = None


class Parameter(Section):
    """A factor row written in the inventory. These rank above every factor set."""

    parameter: str
    value: float | Literal["NA", "NE"]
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
    method: Literal["decay", "commitment"] | None = None
    territory_code: TerritoryCode | None = None
    recovery: Share | None = None
    oxidation: Share | None = None


class Waste(Section):
    method: Literal["decay", "commitment"] | None = None
    attribution: Literal["generator", "site"] = "generator"
    sites: list[Site] = []
    extend_history_to: Year | None = None
    interpolate_gaps: bool = False
    estimate_from_population: bool = False

    @property
    def needs_population(self) -> bool:
        return bool(self.extend_history_to or self.estimate_from_population)


class Wastewater(Section):
    from_population: Literal["without_plants", "always", "never"] = "without_plants"


class Selector(Section):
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


class InputChange(Section):
    where: Selector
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
    count_memo: Selector | None = None
    also_count: Selector | None = None
    leave_out: Selector | None = None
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
    key: Annotated[str, one_of(("NO", "NE", "IE", "NA", "C"))]
    reason: str = Field(min_length=1)
    territories: list[TerritoryCode] = []
    years: list[Year] = []

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if not (self.category or self.gpc_ref):
            raise ValueError("a notation key needs a `category` or a `gpc_ref`")
        return self


class Facility(Climate):
    name: str = Field(min_length=1)
    territory_code: TerritoryCode | None = None


class Change(Section):
    kind: Literal["acquisition", "divestment", "scope", "factors"]
    year: Year | None = None
    date: datetime.date | None = None
    facility: str | None = None
    where: Selector | None = None
    to_scope: Literal[1, 2, 3] | None = None
    previous_factors: list[str] | None = None
    note: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = {"scope": ("where", "to_scope"), "factors": ("previous_factors",)}.get(self.kind, ("facility",))
        if missing := [name for name in needed if getattr(self, name) is None]:
            raise ValueError(f"a change of kind {self.kind!r} needs {' and '.join(missing)}")
        if (self.year is None) == (self.date is None):
            raise ValueError("give either `year` or `date`")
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
        if any(change.first_year < self.year + (change.kind == "factors") for change in self.changes):
            raise ValueError("a change cannot come before the base year, nor new factors in it")
        return self


class Inventory(Section):
    name: str = Field(min_length=1)
    title: str | None = None
    kind: Annotated[str, one_of(("territory", "organisation"))] = "territory"
    years: Annotated[list[Year], Field(min_length=1), AfterValidator(lambda years: sorted(set(years)))]
    territories: list[TerritoryCode] = []
    gwp: Annotated[str, one_of(vocabulary.GWP_SETS)] = "AR5"
    factors: list[str] = DEFAULT_SETS
    aliases: dict[str, TerritoryCode] = {}
    climate: Climate = Climate()
    waste: Waste = Waste()
    wastewater: Wastewater = Wastewater()
    parameters: list[Parameter] = []
    sources: list[Source] = Field(min_length=1)
    reconciliation: Reconciliation | None = None
    notation: list[Notation] = []
    boundaries: str | None = None
    facilities: list[Facility] = []
    base_year: BaseYear | None = None

    @property
    def is_organisation(self) -> bool:
        return self.kind == "organisation"

    @property
    def landfill_method(self) -> str:
        """A company answers for all the methane of the waste that it sends away, in the year that it sends it."""
        return self.waste.method or ("commitment" if self.is_organisation else "decay")

    def up_to(self, year: int) -> "Inventory":
        """The series ending in `year`: later years are left out, and those after the last listed are added."""
        first = self.base_year.year if self.base_year else FIRST_YEAR
        if not first <= year <= LAST_YEAR:
            raise InputError(f"the inventory year must be from {first} to {LAST_YEAR}, not {year}.")
        years = {*self.years, *range(self.years[-1], year), year}
        return self.model_copy(update={"years": sorted(each for each in years if each <= year)})

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.is_organisation and (self.territories or any(source.kind != "activity" for source in self.sources)):
            raise ValueError("an organisation takes `activity` sources only, and no `territories`")
        if not self.is_organisation and (self.facilities or self.base_year):
            raise ValueError('[[facilities]] and [base_year] need kind = "organisation"')
        if self.base_year and self.base_year.year not in self.years:
            raise ValueError("the base year must be one of `years`")
        return self

    @model_validator(mode="after")
    def _sites_named_once(self) -> Self:
        names = [site.name.casefold() for site in self.waste.sites]
        if len(set(names)) < len(names):
            raise ValueError("[[waste.sites]] names one site twice")
        return self


def locate(inventory: str | Path) -> Path:
    """The `inventory.toml` that a folder, a file or the name of a bundled example stands for."""
    path, examples = Path(inventory), data.folders("examples")
    for candidate in (path, path / FILE_NAME):
        if candidate.is_file():
            return candidate.resolve()
    if str(inventory) in examples:
        return examples[str(inventory)] / FILE_NAME
    if path.is_dir():
        raise InputError(f"this folder has no {FILE_NAME}; `ingei init` writes one.", str(path))
    raise InputError(f"no such folder, file or example. The examples are: {', '.join(examples)}.", str(path))


def _text(path: Path) -> str:
    raw = path.read_bytes()
    try:
        return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def load(path: Path) -> Inventory:
    try:
        return Inventory.model_validate(tomllib.loads(_text(path)))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
    except tomllib.TOMLDecodeError as error:
        hint = " Write Windows paths with / or between single quotes." if "\\" in _text(path) else ""
        raise InputError(f"not valid TOML: {error}.{hint}", path.name) from None
    except ValidationError as error:
        raise InputError(_problem(dict(problem), path.name) for problem in error.errors()) from None


def _problem(problem: dict[str, Any], file: str) -> Finding:
    where = " ".join(f"#{part + 1}" if isinstance(part, int) else part for part in problem["loc"])
    message = "is required." if problem["type"] == "missing" else problem["msg"].removeprefix("Value error, ")
    return Finding("error", "bad_setting", f"{where}: {message}" if where else message, file)
