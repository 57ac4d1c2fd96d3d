"""Names for the codes in stored tables, shared by the report and the workbook."""

from collections.abc import Mapping
from functools import cache
from pathlib import PurePosixPath
from typing import Any

from ingei import data
from ingei.schemas import vocabulary
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.coverage.completeness import NOT_ESTIMATED
from ingei.transforms.engine.profiles import ROW_SET
from ingei.transforms.reports.words import Words, capitalised, in_sentence

# From the best known to the least.
BASES = {
    "reported": "report_basis_reported",
    "local": "report_basis_local",
    "modelled": "report_basis_modelled",
    "allocated": "report_basis_allocated",
}
SCOPES = {1: "report_scope_1", 2: "report_scope_2", 3: "report_scope_3"}
NOTATION_KEYS = {
    "NO": "report_key_no",
    "NE": "report_key_ne",
    "IE": "report_key_ie",
    "NA": "report_key_na",
    "C": "report_key_c",
}
EMISSION_GIVEN = "reported_emission"  # the activity of an emission that no factor computes
SOUND_FACTORS = ("published", "derived", "user")  # any other status marks a factor
_MEMO_REASONS = {
    "biogenic_co2": "report_reason_biogenic_co2",
    "international_bunkers": "report_reason_international_bunkers",
    "grid_electricity": "report_reason_grid_electricity",
    "other_attribution": "report_reason_other_attribution",
    "second_estimate": "report_reason_second_estimate",
    "value_chain": "report_reason_value_chain",
    "soil_carbon_gain": "report_reason_soil_carbon_gain",
}


def memo_reason(reason: str, words: Words) -> str:
    return words(_MEMO_REASONS[reason]) if reason in _MEMO_REASONS else words.term(reason)


def notation_reason(reason: str | None, words: Words) -> str:
    """Ours in the reader's language, or the compiler's as it was written."""
    return words("report_no_activity_data") if reason == NOT_ESTIMATED else reason or ""


def proxy(name: str, words: Words) -> str:
    return capitalised(words.said(wording.proxy(name)).replace("_", " "))


def file_name(path: str | None) -> str:
    return PurePosixPath((path or "").replace("\\", "/")).name


def activity(name: str, item: str, words: Words) -> str:
    if item in ("total", name):
        return words.term(name)
    if name == EMISSION_GIVEN:
        return words("report_emission_of", gas=words.gas(vocabulary.substance_of(item) or "CO2e"))
    return f"{words.term(name)}: {in_sentence(words.term(item, name))}"


@cache
def bundled_sets() -> list[str]:
    """The sets whose citations are ours to translate."""
    return [*data.folders("factors"), *vocabulary.GWP_SETS, ROW_SET]


def citation(text: str, factor_set: str, words: Words) -> str:
    return words.citation(text) if factor_set in bundled_sets() else text


def factor_scope(factor: Mapping[str, Any], words: Words) -> str:
    """What a factor applies to: `natural gas, 1.A.4.b`."""
    subject = words.term(factor["item"], factor["activity"]) if factor["item"] else words.term(factor["activity"])
    technology, climate = words.term(factor["technology"], factor["activity"]), words.term(factor["climate"])
    names = [in_sentence(name) for name in (subject, technology, climate)]
    place = vocabulary.departments().get(factor["territory_code"], factor["territory_code"])
    return ", ".join(filter(None, [*names, factor["category"], factor["site"], place]))


def factor_subject(factor: Mapping[str, Any], words: Words) -> str:
    """What a factor is, and what it applies to: `Emission factor: natural gas, 1.A.4.b`."""
    return ": ".join(filter(None, [words.term(factor["parameter"]), factor_scope(factor, words)]))


def factor_part(factor: Mapping[str, Any], words: Words) -> str:
    """What tells a factor from the others of its subject: `housing, NH₃`."""
    keys = [in_sentence(words.term(factor["part"], factor["activity"])), words.symbol(factor["substance"] or "")]
    return ", ".join(filter(None, keys))


def factor(factor: Mapping[str, Any], words: Words) -> str:
    part = factor_part(factor, words)
    return factor_subject(factor, words) + (f" ({part})" if part else "")
