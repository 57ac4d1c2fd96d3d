"""The model of `inventory.toml`, and how one is found and loaded."""

import codecs
import tomllib
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.accepted import Accepted
from ingei.schemas.findings import InputError
from ingei.schemas.messages import Refusal, message
from ingei.schemas.scenarios import Projection, Scenario, Target, check_together
from ingei.schemas.sections import (
    BaseYear,
    Change,  # noqa: F401
    Climates,
    Conditions,  # noqa: F401
    Facility,
    Fill,
    InputChange,  # noqa: F401
    Notation,
    Parameter,
    Reconciliation,
    Report,
    Slip,  # noqa: F401
    Waste,
    Wastewater,
)
from ingei.schemas.settings import FILE_NAME, FIRST_YEAR, LAST_YEAR, Section, TerritoryCode, Year, as_finding, one_of
from ingei.schemas.source import Source

DEFAULT_SETS = ["colombia", "ipcc-2006", "emep-2019"]


class Inventory(Section):
    name: str = Field(min_length=1)
    title: str | None = None
    kind: Annotated[str, one_of(("territory", "organisation"))] = "territory"
    years: Annotated[list[Year], Field(min_length=1), AfterValidator(lambda years: sorted(set(years)))]
    territories: list[TerritoryCode] = []
    gwp: Annotated[str, one_of(vocabulary.GWP_SETS)] = "AR5"
    factors: list[str] = DEFAULT_SETS
    aliases: dict[str, TerritoryCode] = {}
    climate: Climates = Climates()
    fill: Fill = Fill()
    waste: Waste = Waste()
    wastewater: Wastewater = Wastewater()
    parameters: list[Parameter] = []
    sources: list[Source] = Field(min_length=1)
    reconciliation: Reconciliation | None = None
    notation: list[Notation] = []
    boundaries: str | None = None
    report: Report = Report()
    projection: Projection | None = None
    scenarios: list[Scenario] = []
    targets: list[Target] = []
    accepted: list[Accepted] = []
    business: Annotated[str, one_of(tuple(vocabulary.businesses()))] | None = None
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
            raise InputError(message("inventory_year_out_of_range", first=first, last=LAST_YEAR, year=year))
        years = {*self.years, *range(self.years[-1], year), year}
        return self.model_copy(update={"years": sorted(each for each in years if each <= year)})

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        has_publishers = any(source.kind != "activity" for source in self.sources)
        if self.is_organisation and (self.territories or has_publishers):
            raise Refusal(message("organisation_sources"))
        if not self.is_organisation and (self.facilities or self.base_year or self.business):
            raise Refusal(message("needs_organisation"))
        if self.is_organisation and self.fill.allocate:
            raise Refusal(message("organisation_allocates"))
        if self.base_year and self.base_year.year not in self.years:
            raise Refusal(message("base_year_not_listed"))
        return self

    @model_validator(mode="after")
    def _plans_fit(self) -> Self:
        check_together(self.projection, self.scenarios, self.targets, self.years)
        return self

    @model_validator(mode="after")
    def _sites_named_once(self) -> Self:
        names = [site.name.casefold() for site in self.waste.sites]
        if len(set(names)) < len(names):
            raise Refusal(message("site_named_twice"))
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
        raise InputError(message("folder_without_inventory", name=FILE_NAME), str(path))
    raise InputError(message("no_such_inventory", examples=", ".join(examples)), str(path))


def text_of(path: Path) -> str:
    """In any of the encodings that Notepad offers."""
    raw = path.read_bytes()
    is_utf_16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if is_utf_16 else "utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def load(path: Path) -> Inventory:
    try:
        return Inventory.model_validate(tomllib.loads(text_of(path)))
    except OSError as error:
        raise InputError(message("inventory_unreadable", cause=error.strerror), str(path)) from None
    except tomllib.TOMLDecodeError as error:
        hint = message("toml_windows_paths") if "\\" in text_of(path) else ""
        raise InputError(message("inventory_not_toml", cause=str(error), hint=hint), path.name) from None
    except ValidationError as error:
        raise InputError(as_finding(dict(problem), path.name) for problem in error.errors()) from None
