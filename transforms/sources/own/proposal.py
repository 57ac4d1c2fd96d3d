"""Proposing a `table` source for a file that no publisher's reader knows. Nothing here is used unconfirmed."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Refusal
from ingei.schemas.source import YEAR_IN_PATH, Meaning
from ingei.schemas.text import fold
from ingei.transforms.sources.own import headers, meanings, own_table, words
from ingei.transforms.sources.parts import common
from ingei.transforms.tabular.finding import synonyms
from ingei.transforms.tabular.finding.header import Layout
from ingei.transforms.tabular.table import Table, tables
from ingei.transforms.tabular.values import measures, numbers

_NO_AMOUNT = r"id|c ?o?d|c ?o?digo|nit|^no?$|^nro|date|fecha|latitud\w*|longitud\w*|lat|lon|altitud|coordenadas?"


class Value(NamedTuple):
    header: str  # the key of `values`
    meaning: Meaning | None  # None if the header does not tell; its unit is None if that is not stated


class Proposal(NamedTuple):
    sheet: str | None  # named only where the workbook has several tables
    values: list[Value]
    needs_year: bool
    year: int | None  # from the file's name or title
    is_by_department: bool


def _unit_in(text: str, activity: str) -> str | None:
    """The unit of this activity that a header or title states, with its period: `t/day`."""
    for statement in reversed(measures.stated(text) or measures.stated(headers.words_of(text))):
        with suppress(Refusal):
            if statement.unit and not statement.is_ratio:
                unit = words.unit(activity, statement.unit)
                return f"{unit}/{statement.period}" if statement.period in ("day", "month") else unit
    return None


def _holds_amounts(table: Table, position: int) -> bool:
    label = table.label(position)
    if synonyms.is_of_map(label) or synonyms.usual(label) or headers.says(_NO_AMOUNT, headers.words_of(label)):
        return False
    read = numbers.readings(table.cells(position))
    return read.values(None).count() > read.text.count() / 2


def _value(table: Table, position: int, stem: str) -> Value:
    label, group = table.label(position), table.header.groups[position]
    titles = " ".join(table.notes[: table.titles])
    header = label
    if table.header.labels.count(table.header.labels[position]) > 1 and group:
        header = f"{group} {label}"  # the merged header tells namesakes apart
    meaning = headers.guess(label, group, [titles, table.sheet or "", stem])
    if meaning and meaning.activity and not meaning.unit:
        stated = (_unit_in(text, meaning.activity) for text in (label, group, titles))
        meaning = meaning.model_copy(update={"unit": next(filter(None, stated), None)})
    if re.fullmatch(meanings.YEAR_HEADER, fold(label)):
        header = header.replace(label, YEAR_IN_PATH)
    return Value(header, meaning)


def _proposal(table: Table, stem: str) -> Proposal | None:
    known = {position for found in table.header.columns.values() for position in found}
    positions = [
        position
        for position, label in enumerate(table.header.labels)
        if label and position not in known and _holds_amounts(table, position)
    ]
    if not positions:
        return None
    values = list(dict.fromkeys(_value(table, position, stem) for position in positions))
    is_dated = table.has("year") or re.fullmatch(meanings.YEAR_HEADER, fold(table.sheet or ""))
    needs_year = not is_dated and not all(meanings.year_named(table, position) for position in positions)
    named = common.years_in([stem, table.sheet, *table.notes[: table.titles]])
    year = named.pop() if len(named) == 1 and needs_year else None
    by_department = not any(map(table.has, common.NAMES_A_PLACE))
    return Proposal(table.sheet, values, needs_year, year, by_department)


def proposals(path: Path) -> list[Proposal]:
    """One for each sheet that has territories and numbers."""
    layout = replace(own_table.READER.layout, ignored=".*")
    try:
        found = [_proposal(table, path.stem) for table in tables(path, path.name, layout, None, Findings())]
    except InputError:
        return []
    usable = [proposal for proposal in found if proposal]
    return usable if len(found) > 1 else [proposal._replace(sheet=None) for proposal in usable]


def says_more(path: Path, layout: Layout) -> bool:
    """Whether most of a table's amounts are understood, among them one that a publisher's `layout` leaves unread."""
    try:
        unread = next(tables(path, path.name, layout, None, Findings())).unknown_columns
    except (InputError, StopIteration):
        return False
    if not any(headers.guess(label) for label in unread if not layout.ignores(label)):
        return False
    values = [value for proposal in proposals(path) for value in proposal.values]
    return sum(value.meaning is not None for value in values) > len(values) / 2
