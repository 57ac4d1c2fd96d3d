"""A `[[sources]]` section of `inventory.toml`."""

import re
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR, Section, Year, one_of

YEAR_IN_PATH = "{year}"
SourceKind = Literal[
    "activity",
    "dane-divipola",
    "dane-population",
    "dane-value-added",
    "ica-livestock",
    "sui-gas",
    "sui-electricity",
    "sui-landfill",
    "sicom-fuel",
    "eva-crops",
    "runt-fleet",
    "ideam-climate",
]


def is_url(path: str) -> bool:
    return path.lower().startswith(("http://", "https://"))


class Source(Section):
    kind: Annotated[str, one_of(get_args(SourceKind))]
    path: str = Field(min_length=1)
    year: Year | None = None
    years: list[Year] = []
    sheet: str | None = None
    unit: str | None = None
    technology: str | None = None
    columns: dict[str, str] = {}
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    uncertainty_pct: Annotated[float, Field(ge=0)] | None = None
    second_estimate: bool = False
    first_year: Year | None = None
    last_year: Year | None = None
    sha256: Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$"), AfterValidator(str.lower)] | None = None
    timeout_s: Annotated[float, Field(gt=0)] = 600
    max_mb: Annotated[float, Field(gt=0)] = 500

    @property
    def is_url(self) -> bool:
        return is_url(self.path)

    @property
    def is_yearly(self) -> bool:
        return YEAR_IN_PATH in self.path

    def takes(self, year: int) -> bool:
        in_span = (self.first_year or FIRST_YEAR) <= year <= (self.last_year or LAST_YEAR)
        return in_span and (year in self.years or not self.years)

    def for_years(self, years: list[int]) -> list["Source"]:
        """With `{year}` in its path, a source for each year that this one names, or else for each of `years`."""
        if not self.is_yearly:
            return [self]
        named = self.years or (range(self.first_year, years[-1] + 1) if self.first_year else years)
        wanted = sorted({year for year in named if year <= years[-1] and self.takes(year)})
        return [self.model_copy(update={"path": self.path.replace(YEAR_IN_PATH, str(y)), "year": y}) for y in wanted]

    @model_validator(mode="after")
    def _path_fits(self) -> Self:
        if self.is_yearly and (self.year or self.sha256):
            raise ValueError("a path with {year} stands for several files, so it takes no `year` or `sha256`")
        if self.is_url and "@" in re.split(r"[/?#]", self.path.partition("://")[2])[0]:
            raise ValueError("a URL cannot hold a user or password, since every run stores it")
        if (self.first_year or FIRST_YEAR) > (self.last_year or LAST_YEAR):
            raise ValueError("`first_year` is after `last_year`")
        return self

    @model_validator(mode="after")
    def _unit_has_a_use(self) -> Self:
        if self.unit and self.kind not in ("sui-gas", "sui-electricity"):
            raise ValueError("`unit` is a setting of sui-gas and sui-electricity only")
        return self
