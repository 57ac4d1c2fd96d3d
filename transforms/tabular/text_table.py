"""A table's rows, and their cells as texts, words and years."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Message, Refusal, joined, message
from ingei.schemas.source import Source
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.cells import Looks
from ingei.transforms.tabular.checks import faults
from ingei.transforms.tabular.finding.header import Header, Layout
from ingei.transforms.tabular.values.conversion import Conversion
from ingei.transforms.tabular.values.dates import year_of


@dataclass
class TextTable:
    """The data rows under one header, or one batch of them in a streamed file, with what stood around them."""

    file: str
    sheet: str | None
    header: Header
    rows: pl.DataFrame
    notes: list[str]  # title rows and footnotes, one text for each row
    source: Source
    findings: Findings
    layout: Layout
    titles: int = 0  # how many of the notes stand above the header
    shared_notes: list[str] = field(default_factory=list)  # the sheet's first titles and last footnotes
    looks: Looks = field(default_factory=Looks)
    marks: dict[int, set[str]] = field(default_factory=dict)  # decimal marks proved so far, by column
    conversions: dict[int, Conversion | None] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.header.columns

    @property
    def row_count(self) -> int:
        """The rows of the file that these stand for."""
        return int(self.rows["count"].sum()) if "count" in self.rows else self.rows.height

    @property
    def unknown_columns(self) -> list[str]:
        known = self.header.fields
        return [label for index, label in enumerate(self.header.labels) if label and index not in known]

    def index(self, column: str | int) -> int:
        if isinstance(column, int):
            return column
        first, *others = self.header.columns[column]
        if others:
            both = joined((repr(self.header.labels[index]) for index in (first, *others)), message("list_and"))
            raise InputError(message("columns_alike", columns=both, field=column), self.file, self.header.row)
        return first

    def label(self, column: str | int) -> str:
        return " ".join(self.header.labels[self.index(column)].split())

    def cells(self, column: str | int) -> pl.Series:
        if isinstance(column, str) and not self.has(column):
            return pl.repeat(None, self.rows.height, dtype=pl.String, eager=True).alias(column)
        return self.rows[f"c{self.index(column)}"].alias(str(column))

    def text(self, column: str | int) -> pl.Series:
        found = self.cells(column)
        return found.str.strip_prefix(cells.NUMBER) if found.count() else found

    def has_percent_sign(self, column: str | int) -> pl.Series:
        """Whether each cell shows one, typed or by its format."""
        return self.cells(column).str.ends_with("%").fill_null(False)

    def keep(self, wanted: pl.Series) -> Self:
        return replace(self, rows=self.rows.filter(wanted))

    def note(self, key: str, row: int | None = None, **values: object) -> None:
        """Add a finding once, however many columns or batches meet its cause."""
        once = Findings()
        once.add(key, self.file, row, None, **values)
        self.findings.extend(found for found in once if found not in self.findings)

    def reject(
        self, bad: pl.Series, values: pl.Series, code: str, cause: Callable[[str], Message | str], alike: bool = False
    ) -> None:
        """An error for each bad value, at its first row. One error in all if they are `alike`.

        In a workbook it names the cell, if `values` has the name of its column or field.
        """
        if bad.any():
            known = self.header.columns.get(values.name, [])
            column = int(values.name) if values.name.isdigit() else known[0] if known else None
            found = pl.DataFrame({"row": self.rows["row"], "value": values.cast(pl.String)}).filter(bad)
            faults.report(found, code, cause, faults.Place(self.file, self.sheet, column), self.findings, alike)

    def require(self, column: str) -> None:
        given = self.cells(column)
        self.reject(
            given.is_null(), given, "missing_value", lambda _: message("cell_is_empty", column=self.label(column))
        )

    def translate(self, texts: pl.Series, meaning: Callable[[str], str | None], code: str) -> pl.Series:
        """Each distinct text through `meaning`, which raises a Refusal with the cause for a bad one."""
        known: dict[str, str | None] = {}
        causes: dict[str, Message | str] = {}
        if not texts.count():
            return texts.cast(pl.String)
        for text in texts.unique().drop_nulls():
            try:
                known[text] = meaning(text)
            except ValueError as error:
                causes[text] = error.cause if isinstance(error, Refusal) else str(error)
        if causes:
            self.reject(texts.is_in(list(causes)), texts, code, causes.__getitem__)
        return texts.replace_strict(known, default=None, return_dtype=pl.String)

    def years(self, column: str) -> pl.Series:
        return self.translate(self.text(column), lambda text: str(year_of(text)), "bad_year").cast(pl.Int32)
