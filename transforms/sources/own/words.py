"""The words that a compiler types, as words of the vocabulary. Each raises a Refusal for one that cannot be used."""

import re
from functools import lru_cache

import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.messages import Message, Refusal, joined, message
from ingei.schemas.source import COUNTRY
from ingei.schemas.text import fold
from ingei.transforms.tabular.values import codes, words
from ingei.transforms.tabular.values.words import own_word, word

REPORTED, PROXY = "reported_emission", "proxy"
_DRY_MATTER = ("crop_burning", "grassland_burning")
_CODE_IN_BRACKETS = re.compile(r".*\((?P<code>\d[\w.]*)\)")  # as the form's lists give them: Palmira (76520)
CODE_FIRST = r"^(\d{4,5})[\s–-]+[^\W\d]"  # 76520 - Palmira
_CO2E = re.compile(r"(?i)\s*(de )?CO[2₂][\s-]?e(q|quiv\w*)?\.?$")  # tCO2e, Gg CO2 eq
_ROLES = {"total": "total", "proxy": "proxy", "indicador": "proxy", "split": "split", "desglose": "split"}
_UNITS_SHOWN = {"mass": "t, kg", "volume": "m3, gal", "energy": "kWh, TJ", "area": "ha, m2", "money": "COP"}


def activity(text: str) -> str:
    return word(message("own_word_activity"), vocabulary.spellings("activity"), text)


def item(activity: str, text: str) -> str:
    """An unknown item passes here: a user's factor file may define it, which is checked with the factors."""
    known = vocabulary.spellings("item", vocabulary.activities()[activity].family)
    name = known.get(fold(text), own_word(text))
    if "group" in vocabulary.item(activity, name).flags:
        raise Refusal(message("own_item_is_group", text=text))
    return name


def technology(activity: str, text: str) -> str:
    return vocabulary.spellings("technology", activity).get(fold(text), own_word(text))


def usual_units(activity: str) -> str:
    dimensions = vocabulary.activities()[activity].dimensions
    return ", ".join(_UNITS_SHOWN.get(name) or units.base_unit(units.dimension(name)) for name in dimensions)


def unit(activity: str, text: str) -> str:
    parsed = units.parse(_CO2E.sub(" CO2e", text))
    if not units.accepts(activity, parsed):
        dimensions = joined(vocabulary.activities()[activity].dimensions, message("list_or"))
        wanted = Message("", dimensions.en, usual_units(activity))  # dimensions have English names only
        raise Refusal(message("own_unit_of_other_dimension", activity=activity, text=text, wanted=wanted))
    return parsed.text


def check_label(activity: str, item: str, unit: str) -> None:
    """`kg N` of urea, or `kg COD` of domestic wastewater, is not the mass that the item's factors are for."""
    label = units.parse(unit).label
    is_dry_matter = label == "dm" and activity in _DRY_MATTER
    names_the_emission = activity == REPORTED and (label == "CO2e" or own_word(label or "") == item)
    if names_the_emission:
        return
    if label and label not in vocabulary.item(activity, item).flags and not is_dry_matter:
        raise Refusal(message("own_unit_of_other_label", item=item, label=label, unit=unit))


def category(text: str) -> str:
    listed = _CODE_IN_BRACKETS.fullmatch(text)
    return words.category(listed["code"] if listed else text)


@lru_cache(maxsize=16384)  # a file for each year repeats the same ones
def territory(text: str) -> str | None:
    """A DANE code, or `CO` for the country. None for a name, which is resolved later against DANE's list."""
    if text.upper() in (COUNTRY, "NACIONAL"):
        return COUNTRY
    listed = _CODE_IN_BRACKETS.fullmatch(text)
    if listed and len(listed["code"]) > 1:  # one digit is a footnote mark
        return codes.territory(listed["code"])
    leading = re.match(CODE_FIRST, text)
    if leading:
        return codes.territory(leading[1])
    is_name = re.search(r"[^\W\d_]{3}", text)
    return None if is_name else codes.territory(text)


def role(text: str) -> str:
    return word(message("own_word_of_column", column="role"), _ROLES, text)


def gwp_set(text: str) -> str:
    known = {fold(name): name for name in vocabulary.GWP_SETS}
    return word(message("own_word_of_column", column="gwp"), known, text)


def as_typed(typed: pl.Expr) -> pl.Expr:
    """For `source_item`: an item that is no word of ours keeps its spelling, so that messages can quote it."""
    return pl.when(~pl.col("item").is_in([name for _, name in vocabulary.items()])).then(typed)
