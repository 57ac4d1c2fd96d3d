import re

import pytest

from ingei import data
from ingei.schemas import names, units, vocabulary
from ingei.transforms.factors import library

FACTORS = [factor for name in data.folders("factors") for factor in library.bundled(name)]
ENGLISH = r"\b(the|of|and|in|for|from|by|with|as|table|section|chapter|report|default|guidebook|national|inventory)\b"


def test_every_word_of_the_data_has_a_spanish_name():
    known = {*vocabulary.in_spanish(), *vocabulary.table("words", "word")}
    parts = {factor.part for factor in FACTORS if factor.part and not factor.part.startswith("age_")}
    assert {*parts, *vocabulary.CLIMATES, *vocabulary.STATUSES} - known == set()
    for table in ("activities", "items", "technologies", "parameters", "categories", "methods", "substances", "words"):
        assert all(row["name_es"] for row in data.rows(f"vocabulary/{table}.csv")), table


def test_no_english_is_left_in_a_bundled_citation():
    citations = {factor.citation for factor in FACTORS} | {row["citation"] for row in data.rows("gwp.csv")}
    citations |= {row["reference"] for row in data.rows("vocabulary/methods.csv")}
    spanish = [names.citation(text, "es") for text in citations]
    assert [text for text in spanish if re.search(ENGLISH, text, re.IGNORECASE)] == []


@pytest.mark.parametrize(
    ("word", "activity", "english", "spanish"),
    [
        ("wood", "fuel_combustion", "Wood", "Leña"),
        ("wood", "waste_disposal", "Wood", "Madera"),
        ("calves/grazing", "livestock", "Calves / Grazing", "Terneros / Pastoreo"),
        ("hfc_134a", "gas_release", "HFC-134a", "HFC-134a"),
        ("age_10", None, "From 10 years", "Desde 10 años"),
        ("scope3_2", "other_activity", "Capital goods", "Bienes de capital"),
        ("llantas_usadas", "fuel_combustion", "Llantas usadas", "Llantas usadas"),
    ],
)
def test_names(word, activity, english, spanish):
    assert (names.name(word, "en", activity), names.name(word, "es", activity)) == (english, spanish)


def test_a_unit_in_spanish_can_be_typed_back():
    assert names.unit_name("kg BOD/person/day", "es") == "kg DBO/persona/día"
    for symbol in vocabulary.table("units", "unit"):
        assert units.parse(names.unit_name(symbol, "es")) == units.parse(symbol)
