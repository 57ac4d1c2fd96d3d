"""What a table of consumption is of. SUI's reports of gas, electricity and water all have one header."""

import re
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.text import fold
from ingei.transforms.sources import signs
from ingei.transforms.sources.parts import common
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import measures


class Service(NamedTuple):
    activity: str
    item: str
    units: str  # the usual one first
    companies: str
    names: str  # what a file's name or a cell calls it


GAS = Service(
    "fuel_combustion",
    "natural_gas",
    "m3|MMBtu|kg",
    r"gas|vanti|alcanos",
    r"gas(?! licuado| propano)|gases|gn|gnc?v|gasnatural",
)
ELECTRICITY = Service("electricity", "grid", "kWh", r"electr|energ|codensa|enel", r"\w*(electr|energ)\w*")
_CLEAR_MAJORITY = 0.75  # some companies sell both
_WATER = r"aguas?|acueductos?|alcantarillado|water"
_OTHER_FUELS = r"glp|lpg|propano|gas licuado|carbon|acpm|diesel|gasolinas?|fuel oil|combustoleo|lena|bagazo|biogas"
_OTHER_THINGS = f"{_WATER}|{_OTHER_FUELS}"
_SAYS_WHAT = r"(tipo (de )?)?(combustibles?|energético|servicio|producto|fuente de energía)|fuel"
_A_RATE = re.compile(
    r"(?i)\s*(k?g|t|ton|lb|n?m[3³]|ft3|l|lt|gal|gl|kwh|m*btu)\s*(/|por )\s*(h|hr|hora|min|s|seg)\.?\s*"
)


def _headings(table: Table) -> list[str]:
    """The titles, the sheet's name, and the headers over the figures."""
    measured = [index for index, name in table.header.fields.items() if name in table.layout.units]
    above = [table.header.groups[index] for index in measured]
    return [*table.notes[: table.titles], table.sheet or "", *above]


def _by_companies(table: Table) -> Service | None:
    names = [fold(name) for name in table.text("company").drop_nulls().unique()]
    votes = {service: sum(bool(re.search(service.companies, name)) for name in names) for service in (GAS, ELECTRICITY)}
    return next((service for service, count in votes.items() if count > sum(votes.values()) * _CLEAR_MAJORITY), None)


def _words(table: Table) -> str:
    return fold(" ".join([*table.header.labels, *table.notes, *table.text("unit").drop_nulls().unique()]))


def service_of(table: Table) -> Service | None:
    """Units in the header, or else the companies' names, tell gas from electricity."""
    words = _words(table)
    of_gas, of_electricity = re.search(r"\b(m3|gas)\b", words), re.search(r"wh\b|electric", words)
    if bool(of_gas) != bool(of_electricity):
        return GAS if of_gas else ELECTRICITY
    return _by_companies(table)


def is_of_water(table: Table) -> bool:
    """By its companies, of which more are called for water than for gas or electricity."""
    names = table.text("company").drop_nulls().unique()
    of_energy = sum(bool(re.search(f"{GAS.companies}|{ELECTRICITY.companies}", fold(name))) for name in names)
    return common.says(names, _WATER).sum() > of_energy


def names_gas(table: Table) -> bool:
    """Water is in m3 too, so a table must say that it is of gas."""
    columns = [table.text(index).drop_nulls().unique() for index in _saying_what(table)]
    texts = [_words(table), table.sheet, *(text for column in columns for text in column)]
    return signs.among(texts, GAS.names) or _by_companies(table) is GAS


def says_otherwise(table: Table) -> bool:
    """Whether its name or a heading speaks of water, or of another fuel."""
    return signs.among([signs.name_of(table.file), *_headings(table)], _OTHER_THINGS)


def _saying_what(table: Table) -> list[int]:
    labels, known = table.header.labels, table.header.fields
    return [index for index, label in enumerate(labels) if index not in known and signs.among([label], _SAYS_WHAT)]


def _is_another_thing(text: str, service: Service, says_what: bool) -> bool:
    """In a column that says what is consumed, a word of it is enough. In any other, the cell must be just that."""
    words = fold(text)
    if says_what:
        other = GAS if service is ELECTRICITY else ELECTRICITY
        if signs.among([text], _OTHER_THINGS) or (
            signs.among([text], other.names) and not signs.among([text], service.names)
        ):
            return True
    fuel = vocabulary.spellings("item", "fuel").get(words, service.item)
    return bool(re.fullmatch(_OTHER_THINGS, words)) or not fuel.startswith(service.item)


def _is_another_unit(text: str, service: Service, is_of_units: bool) -> bool:
    """Of a column that is not read as the rows' unit: a rate anywhere, or under `Unidad` any but the usual unit."""
    usual = measures.stated(service.units.split("|")[0])[0]
    stated = measures.stated(text) if is_of_units else ()
    is_other = any((each.unit, each.times, each.is_ratio) != (usual.unit, 1, False) for each in stated)
    return is_other or bool(_A_RATE.fullmatch(text))


def _first(table: Table, index: int, wrong: list[str]) -> tuple[int, str]:
    rows = pl.DataFrame({"row": table.rows["row"], "text": table.text(index)})
    row, text = rows.filter(pl.col("text").is_in(wrong)).row(0)
    return row, text


def refuse_other_things(table: Table, service: Service) -> None:
    """Raises InputError where a title, or a column that nothing reads, shows that the figures are of something else."""
    for heading in _headings(table):
        if signs.among([heading], _OTHER_THINGS) and not signs.among([heading], service.names):
            raise InputError(message("consumption_titled_otherwise", text=heading[:100]), table.file)
    saying_what = _saying_what(table)
    for index, label in enumerate(table.header.labels):
        if index in table.header.fields or not label:
            continue
        texts = table.text(index)
        words = texts.filter(texts.str.contains(r"\pL")).unique().to_list()
        is_of_units = signs.among([label], r"unidad(es)?|units?|und|medida")
        things = [text for text in words if _is_another_thing(text, service, index in saying_what)]
        if things and (index in saying_what or len(things) > len(words) / 2):
            row, text = _first(table, index, things)
            raise InputError(message("consumption_of_another_thing", column=label, text=text), table.file, row)
        if other_units := [text for text in words if _is_another_unit(text, service, is_of_units)]:
            row, text = _first(table, index, other_units)
            raise InputError(message("consumption_in_another_unit", column=label, text=text), table.file, row)
