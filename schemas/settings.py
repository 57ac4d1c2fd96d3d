"""What the sections of `inventory.toml` are made of."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ingei.schemas import vocabulary
from ingei.schemas.text import suggest

FIRST_YEAR, LAST_YEAR = 1900, 2100


def _territory(value: object) -> str:
    text = str(value).strip()
    if not re.fullmatch(r"\d{1,2}|\d{4,5}", text):
        raise ValueError(f"{value!r} is not a DANE code: two digits for a department, five for a municipality")
    code = text.zfill(2 if len(text) <= 2 else 5)
    if code[:2] not in vocabulary.departments():
        raise ValueError(f"{value!r} is not a DANE code: there is no department {code[:2]}")
    return code


def _category(text: str) -> str:
    if code := vocabulary.category_code(text):
        return code
    raise ValueError(f"unknown IPCC category {text!r}.{suggest(text, vocabulary.categories())}")


def one_of(known: tuple[str, ...]) -> BeforeValidator:
    def check(value: object) -> str:
        for word in known:
            if str(value).lower() == word.lower():
                return word
        raise ValueError(f"unknown value {value!r}.{suggest(str(value), known)}")

    return BeforeValidator(check)


Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Share = Annotated[float, Field(ge=0, le=1)]
TerritoryCode = Annotated[str, BeforeValidator(_territory)]
CategoryCode = Annotated[str, AfterValidator(_category)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict) and (unknown := [key for key in given if key not in cls.model_fields]):
            raise ValueError(" ".join(f"unknown key {key!r}.{suggest(key, cls.model_fields)}" for key in unknown))
        return given
