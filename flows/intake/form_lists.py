"""What the form offers, in its user's words: its sheets, their first rows and their drop-down lists."""

import tomllib
from dataclasses import dataclass, field

from ingei import data
from ingei.schemas import units, vocabulary
from ingei.schemas.text import fold


@dataclass(frozen=True)
class Line:
    activity: str
    item: str
    unit: str
    en: str
    es: str
    category: str | None = None
    technology: str | None = None
    scope: int | None = None


@dataclass(frozen=True)
class Sheet:
    en: str
    es: str
    activities: list[str]
    lines: list[Line]
    categories: list[str] = field(default_factory=list)  # it offers these and all under them


def sheets(kind: str) -> list[Sheet]:
    template = tomllib.loads((data.ROOT / "templates" / kind / "form.toml").read_text(encoding="utf-8"))
    return [Sheet(**sheet | {"lines": [Line(**line) for line in sheet["lines"]]}) for sheet in template["sheets"]]


def _technologies(activity: str) -> dict[str, str]:
    """With their Spanish names."""
    rows = data.rows("vocabulary/technologies.csv")
    return {row["technology"]: row["name_es"] for row in rows if row["family"] == activity}


@dataclass(frozen=True)
class Wording:
    """Our words as the form shows them. Each is a spelling that the `activity` source reads back as the same word."""

    language: str

    def of(self, described: Line | Sheet) -> str:
        return described.es if self.language == "es" else described.en

    def _name(self, word: str, spanish: str, spellings: dict[str, str]) -> str:
        reads_back = spellings.get(fold(spanish)) == word
        if reads_back and (self.language == "es" or fold(spanish) == fold(word)):
            return spanish
        return word.replace("_", " ").capitalize()

    def activity(self, activity: str) -> str:
        return self._name(activity, vocabulary.activities()[activity].name_es, vocabulary.spellings("activity"))

    def item(self, activity: str, item: str) -> str:
        spellings = vocabulary.spellings("item", vocabulary.activities()[activity].family)
        return self._name(item, vocabulary.item(activity, item).name_es, spellings)

    def technology(self, activity: str, technology: str) -> str:
        spanish = _technologies(activity)[technology]
        return self._name(technology, spanish, vocabulary.spellings("technology", activity))

    def unit(self, unit: str) -> str:
        spanish = {row["unit"]: row["es"] for row in data.rows("templates/unit-words.csv")}
        return spanish.get(unit, unit) if self.language == "es" else unit

    def category(self, code: str) -> str:
        category = vocabulary.categories()[code]
        return f"{category.name_es if self.language == 'es' else category.name_en} ({code})"

    def items(self, activity: str) -> list[str]:
        family = vocabulary.activities()[activity].family
        entries = vocabulary.items().items()
        names = [name for (owner, name), item in entries if owner == family and "group" not in item.flags]
        return sorted((self.item(activity, name) for name in names), key=fold)

    def technologies(self, activity: str) -> list[str]:
        return [self.technology(activity, word) for word in _technologies(activity)]

    def units(self, activity: str) -> list[str]:
        offered = [row["unit"] for row in data.rows("templates/unit-words.csv")]
        return [self.unit(unit) for unit in offered if units.accepts(activity, units.parse(unit))]

    def categories(self, sheet: Sheet) -> list[str]:
        codes = vocabulary.categories()
        return [self.category(code) for code in codes if any(vocabulary.within(code, top) for top in sheet.categories)]
