"""A `[[sources]]` section of `inventory.toml`."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ingei.schemas import vocabulary
from ingei.schemas.messages import Refusal, message
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR, Section, Year, one_of

YEAR_IN_PATH = "{year}"
COUNTRY = "CO"
# A row with a role is no activity of its territory: it is a total to share out, a proxy to share one by, or a part
# that says how a total splits among categories.
ROLES = ("total", "proxy", "split")
_NAMES_A_USER = re.compile(r"\w+://[^/?#]*@")


def is_url(path: str) -> bool:
    return path.lower().startswith(("http://", "https://"))


def _texts(given: object) -> list[str]:
    return [str(each) for each in (given if isinstance(given, list) else [given])]


Texts = Annotated[list[str], BeforeValidator(_texts)]  # one or several; a number stands for its digits
Role = Annotated[str, one_of(ROLES)]
GwpSet = Annotated[str, one_of(vocabulary.GWP_SETS)]


class Meaning(Section):
    """What a column of a `table` holds, or what a label says of its row. The words are checked when it is read."""

    activity: str | None = None
    item: str | None = None
    unit: str | None = None
    category: str | None = None
    technology: str | None = None
    role: Role | None = None
    year: Year | None = None
    gwp: GwpSet | None = None


class Source(Section):
    kind: Annotated[str, AfterValidator(str.lower)]  # checked against the readers when the sources are read
    path: str = Field(min_length=1)
    year: Year | None = None
    years: list[Year] = []
    member: str | None = None  # of a zip
    sheet: str | None = None
    unit: str | None = None
    technology: str | None = None
    columns: dict[str, str] = {}
    values: dict[str, Meaning] = {}  # by header
    labels: dict[str, dict[str, Meaning | Literal[False]]] = {}  # by header, then by text; false leaves the row out
    where: dict[str, Texts] = {}
    where_not: dict[str, Texts] = {}
    missing: Texts = []
    territory: Annotated[str, BeforeValidator(str)] | None = None
    role: Role | None = None
    gwp: GwpSet | None = None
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
        return YEAR_IN_PATH in self.path or YEAR_IN_PATH in (self.member or "")

    @property
    def is_limited_to_years(self) -> bool:
        return bool(self.years or self.first_year or self.last_year or self.year)

    def takes(self, year: int) -> bool:
        in_span = (self.first_year or FIRST_YEAR) <= year <= (self.last_year or LAST_YEAR)
        return in_span and (year in self.years or not self.years)

    def for_years(self, years: list[int]) -> list["Source"]:
        """With `{year}` in its path, a source for each year that this one names, or else for each of `years`."""
        if not self.is_yearly:
            return [self]
        last = years[-1]
        if self.years:
            named = set(self.years)
        elif self.first_year:
            named = set(range(self.first_year, last + 1))
        else:
            named = set(years)
        return [self._of_year(year) for year in sorted(named) if year <= last and self.takes(year)]

    def _of_year(self, year: int) -> "Source":
        path, member = (text and text.replace(YEAR_IN_PATH, str(year)) for text in (self.path, self.member))
        return self.model_copy(update={"path": path, "member": member, "year": year})

    @model_validator(mode="after")
    def _path_fits(self) -> Self:
        if self.is_yearly and (self.year or self.sha256):
            raise Refusal(message("source_yearly_path_with_year"))
        if self.is_url and _NAMES_A_USER.match(self.path):
            raise Refusal(message("source_url_with_password"))
        if (self.first_year or FIRST_YEAR) > (self.last_year or LAST_YEAR):
            raise Refusal(message("source_years_reversed"))
        return self
