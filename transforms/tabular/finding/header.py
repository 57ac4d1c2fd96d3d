"""Finding a table's header, and its columns, by what they say."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import polars as pl

from ingei.schemas.text import fold
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding import synonyms
from ingei.transforms.tabular.values import measures

SEARCHED_ROWS = 40
ANY_UNIT = "1"
_A_QUANTITY = re.compile(r"(?!(19|20)\d\d(\.0)?$)-?\d[\d.,]{3,}")


@dataclass(frozen=True)
class Layout:
    """What a kind of file calls its columns.

    `fields` gives patterns for folded headers, the preferred one first. `required` lists groups of fields;
    a header needs one of each group.

    `units` gives the unit in which a field's numbers are wanted, or several of different dimensions (`m3|MMBtu`).
    They are converted from whatever the file states. With `ANY_UNIT`, only a multiple (`en miles`) is applied.
    """

    fields: Mapping[str, str | tuple[str, ...]]
    required: Sequence[tuple[str, ...]]
    streamed: bool = False
    named: Mapping[str, str] = field(default_factory=dict)  # the user's own `columns`
    units: Mapping[str, str] = field(default_factory=dict)
    ignored: str | None = None  # a pattern for the folded headers of columns that are knowingly left out
    ignored_sheets: str | None = None  # the same, for the names of sheets
    other_measures: str | None = None  # words that, in a title or a merged header, say that the figures are not these
    summed: tuple[str, ...] = ()  # in a streamed file, rows that differ only in these fields may be added up

    @cached_property
    def _any_field(self) -> re.Pattern[str]:
        patterns = [pattern for given in self.fields.values() for pattern in _patterns(given)]
        patterns += [re.escape(fold(label)) for label in self.named.values()]
        return _compiled("|".join(f"(?:{pattern})" for pattern in patterns))

    def knows(self, label: str) -> bool:
        """Whether a text could be the header of any field."""
        return _is_known(self._any_field, label)

    def ignores(self, label: str) -> bool:
        if synonyms.is_of_map(label):
            return True
        return self.ignored is not None and any(map(_compiled(self.ignored).fullmatch, spellings(label)))

    def is_other_measure(self, text: str) -> bool:
        """`Bovinos y predios` names both, and so says nothing against the figures."""
        words = fold(text)
        if self.other_measures is None or " y " in words:
            return False
        return bool(_compiled(rf"\b({self.other_measures})\b").search(words))

    def ignores_sheet(self, name: str) -> bool:
        return self.ignored_sheets is not None and bool(_compiled(self.ignored_sheets).fullmatch(fold(name)))


class Header(NamedTuple):
    row: int
    labels: list[str]
    groups: list[str]  # the merged header above each column
    columns: dict[str, list[int]]
    missing: list[tuple[str, ...]]

    @property
    def matches(self) -> int:
        return sum(map(len, self.columns.values()))

    @property
    def fields(self) -> dict[int, str]:
        """The field of each column that has one."""
        return {index: name for name, found in self.columns.items() for index in found}

    @property
    def width(self) -> int:
        return max(index for index, label in enumerate(self.labels) if label) + 1


def unaccented(pattern: str) -> str:
    """A pattern for folded text. The open-data portal's API drops accented letters: `año` may be `a_o`."""
    return re.sub("[áéíóúñ]", lambda letter: f"[{fold(letter[0])} ]?", pattern)


@lru_cache(maxsize=16384)
def spaced(label: str) -> str:
    """`totalBovinos2018` becomes `total Bovinos 2018`, and `codigoDANEMunicipio` becomes `codigo DANE Municipio`."""
    lower, upper = "[a-záéíóúñ]", "[A-ZÁÉÍÓÚÑ]"
    between_words = rf"(?<={lower})(?={upper})(?!Wh?\b)|(?<={upper})(?={upper}{lower}{{2}})"
    beside_digits = r"(?<=[^\W\d_]{2})(?=\d)|(?<=\d)(?=[^\W\d_])|(?<=\d[aA])(?=\d)"
    cubic_metres = r"(?<=[^\W\d_]{2}[^\W\d_mMkK])(?=[mM]3(?!\d))"  # but Mm3 is another unit
    return re.sub(f"{between_words}|{beside_digits}", " ", re.sub(cubic_metres, " ", label))


@lru_cache(maxsize=16384)
def spellings(label: str) -> tuple[str, ...]:
    """A header, folded: as it is, with its camelCase apart, and without a footnote's mark."""
    unmarked = re.sub(r"\s*(\(\d\)|\d/|[¹²⁴-⁹])\s*$", "", label)
    return tuple(dict.fromkeys(map(fold, (label, spaced(label), unmarked))))


@lru_cache(maxsize=65536)
def _is_known(any_field: re.Pattern[str], label: str) -> bool:
    forms = (*spellings(label), measures.without(label), measures.without(spaced(label)))
    synonym = synonyms.usual(label)
    return any(map(any_field.fullmatch, (*forms, synonym[0]) if synonym else forms))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(unaccented(pattern))


def _patterns(given: str | tuple[str, ...]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else given


def _groups(own: list[str], above: list[str]) -> list[str]:
    """A merged header stands in its first column only. One text alone above the first column is a title."""
    filled = [index for index, text in enumerate(above) if text]
    first_column = next((index for index, text in enumerate(own) if text), 0)
    if len(filled) == 1 and filled[0] <= first_column:
        return [""] * len(own)
    groups: list[str] = []
    for text in above:
        groups.append(text or (groups[-1] if groups else ""))
    return groups


def _matching(name: str, patterns: tuple[str, ...], texts: Mapping[int, str], layout: Layout) -> list[int]:
    """The columns that fit the first pattern that any fits. Of those that fit it only by a synonym, the best."""
    others = {} if name in layout.named else {index: synonyms.usual(text) for index, text in texts.items()}
    forms = {index: spellings(text) for index, text in texts.items()}
    if name in layout.units and name not in layout.named:
        only_multiples = layout.units[name] == ANY_UNIT
        for index, text in texts.items():
            forms[index] += (measures.without(text, only_multiples), measures.without(spaced(text), only_multiples))
    for pattern in map(_compiled, patterns):
        hits = [index for index, spelt in forms.items() if any(map(pattern.fullmatch, spelt))]
        if hits:
            return hits
        ranked = [(usual[1], index) for index, usual in others.items() if usual and pattern.fullmatch(usual[0])]
        if ranked:
            return [min(ranked)[1]]
    return []


def _columns(labels: list[str], groups: list[str], own: list[str], layout: Layout) -> dict[str, list[int]]:
    """The user's own names go first, and a header alone before a header read with the one above it."""
    named = {name: re.escape(fold(label)) for name, label in layout.named.items()}
    usual = {name: given for name, given in layout.fields.items() if name not in named}
    with_group = [f"{group} {mine}" if group and mine else "" for group, mine in zip(groups, own, strict=True)]
    columns: dict[str, list[int]] = {}
    taken: set[int] = set()
    for fields in (named, usual):
        for texts in (labels, with_group):
            known = {index: text for index, text in enumerate(texts) if text and layout.knows(text)}
            for name, given in fields.items():
                free = {index: text for index, text in known.items() if index not in taken}
                hits = _matching(name, _patterns(given), free, layout) if free and name not in columns else []
                if hits:
                    columns[name] = hits
                    taken.update(hits)
    return columns


def _only_amounts(
    columns: dict[str, list[int]], labels: list[str], groups: list[str], layout: Layout
) -> dict[str, list[int]]:
    """The same headers may stand again over pesos, shares or another measure. Those are left out, if any others are."""
    amounts = [name for name in columns if name in layout.units and not layout.units[name].startswith(measures.MONEY)]
    measured = {index for name in amounts for index in columns[name]}
    others = {index for index in measured if measures.is_no_amount(f"{groups[index]} {labels[index]}")}
    others |= {index for index in measured if layout.is_other_measure(groups[index])}
    if others == measured:
        return columns
    kept = {name: [index for index in found if index not in others] for name, found in columns.items()}
    return {name: found for name, found in kept.items() if found}


def _read(row: int, own: list[str], above: list[str], layout: Layout) -> Header:
    labels = [mine or over for mine, over in zip(own, above, strict=True)]
    groups = _groups(own, above)
    columns = _only_amounts(_columns(labels, groups, own, layout), labels, groups, layout)
    required = [*layout.required, *((name,) for name in layout.named)]
    missing = [group for group in required if not columns.keys() & set(group)]
    return Header(row, labels, groups, columns, missing)


def may_be_in(texts: set[str], layout: Layout) -> bool:
    """A quick look, which spares most layouts the search: a header needs known words, if not all in one cell."""
    words = (text for text in texts if not _A_QUANTITY.fullmatch(text))
    return sum(map(layout.knows, words)) >= len(layout.required) - 1


def _is_data(texts: list[str]) -> bool:
    """A header may hold years, or the hours of the day, but no other figure."""
    return any(map(_A_QUANTITY.fullmatch, texts))


def find(grid: pl.DataFrame, layout: Layout) -> Header | None:
    """The first row that has every required column, or else the row that comes nearest. None for an empty sheet."""
    best: Header | None = None
    above: list[str] = []
    for row, *values in grid.head(SEARCHED_ROWS).select("row", cells.ALL).iter_rows():
        own = [(value or "").removeprefix(cells.NUMBER) for value in values]
        if best and _is_data(own):
            if not best.missing:
                return best
            above = []
            continue
        header = _read(row, own, above or [""] * len(own), layout)
        if best and not best.missing:  # only the second line of a two-line header can improve on it
            return header if not header.missing and header.matches > best.matches else best
        if best is None or (len(header.missing), -header.matches) < (len(best.missing), -best.matches):
            best = header
        above = own
    return best
