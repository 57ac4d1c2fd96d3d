"""Adding up the plain rows of a huge file before it is read as a table.

Rows that have the same labels become one, with their `count`, so that each check then runs on thousands of rows and
not on millions. None is skipped: a row that is in any way unusual goes on as it is, beside the sums.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from ingei.transforms.tabular import cells
from ingei.transforms.tabular.ahead import read_ahead
from ingei.transforms.tabular.finding.header import Header, Layout
from ingei.transforms.tabular.finding.sift import COPIED
from ingei.transforms.tabular.values import numbers

ROWS_KEPT_WHOLE = 2000  # the first ones, which show what the unused columns hold
_BATCHES_BETWEEN_SUMS = 20
_MOST_ROWS_HELD = 400_000
_NINES = [float(10**digits - 1) for digits in range(2, 13)]  # they may be codes for no data


@dataclass
class _Sums:
    """Rows are told apart by a 64-bit hash of their labels, and only the first of each keeps the labels themselves."""

    labels: list[str]
    measure: str
    decimal: str | None
    figures: list[pl.DataFrame] = field(default_factory=list)
    named: list[pl.DataFrame] = field(default_factory=list)
    others: list[pl.DataFrame] = field(default_factory=list)
    marks: set[str] = field(default_factory=set)
    forms: set[int] = field(default_factory=set)

    @property
    def held(self) -> int:
        return sum(frame.height for frame in (*self.named, *self.others))

    def _without_first_forms(self, read: numbers.Readings, is_plain: pl.Series) -> pl.Series:
        """The first number of each form stays as typed, to prove its decimal mark or to be found doubtful."""
        for form, has_it in enumerate((read.proving("."), read.proving(","), read.ambiguous)):
            if form not in self.forms and (is_plain & has_it).any():
                is_plain[(is_plain & has_it).arg_true()[0]] = False
                self.forms.add(form)
        return is_plain

    def add(self, batch: pl.DataFrame, read: numbers.Readings, is_usual: pl.Series) -> None:
        value = read.values(".")
        is_plain = self._without_first_forms(read, (is_usual & (value >= 0) & ~value.is_in(_NINES)).fill_null(False))
        self.marks |= read.marks
        self.others.append(batch.filter(~is_plain).with_columns(COPIED, count=pl.lit(1, pl.Int64)))
        keyed = batch.select("row", *self.labels, key=batch.select(self.labels).hash_rows())
        figures = keyed.select("key", point=value, comma=read.values(","), count=pl.lit(1, pl.Int64))
        self.figures.append(figures.filter(is_plain))
        is_new = is_plain
        if self.named:
            is_new = is_plain & ~keyed["key"].is_in(self.named[0]["key"].implode())
        new = keyed.filter(is_new).unique("key", keep="first").with_columns(COPIED)
        self.named = [pl.concat([*self.named, new])]
        if len(self.figures) > _BATCHES_BETWEEN_SUMS:
            self.figures = [self._summed()]

    def _summed(self) -> pl.DataFrame:
        return pl.concat(self.figures).group_by("key").sum()

    def taken(self) -> pl.DataFrame:
        """All that is held, as a grid with `count`."""
        is_comma = self.decimal == "," if self.decimal else self.marks == {","}
        # Rounding takes away what the order of the additions leaves in the last digits.
        total = pl.col("comma" if is_comma else "point").round_sig_figs(13).cast(pl.String)
        sums = self.named[0].join(self._summed(), "key")
        sums = sums.select("row", *self.labels, "count", (cells.NUMBER + total).alias(self.measure))
        grid = pl.concat([*self.others, sums], how="diagonal").sort("row")
        self.figures, self.named, self.others = [], [], []
        return grid.select("row", cells.ALL, "count")


def _is_usual(batch: pl.DataFrame, head: Header, layout: Layout) -> pl.Series:
    """It has what is required, and as many cells as the header."""
    names = batch.select(cells.ALL).columns
    required = [[f"c{index}" for name in group for index in head.columns.get(name, ())] for group in layout.required]
    has_required = [pl.any_horizontal(pl.col(group).is_not_null()) for group in required]
    beyond = [pl.col(name).is_null() | (pl.col(name) == cells.ABSENT) for name in names[head.width :]]
    last = pl.col(names[head.width - 1])
    is_whole = last.is_not_null() & ~last.is_in([cells.ABSENT, cells.CUT])
    if batch[names[head.width - 1]].has_nulls():
        is_whole = ~pl.any_horizontal(pl.col(names[: head.width]).is_in([cells.ABSENT, cells.CUT])).fill_null(False)
    is_late = pl.col("row") > head.row + ROWS_KEPT_WHOLE
    return batch.select(pl.all_horizontal(is_late, is_whole, *has_required, *beyond)).to_series()


def _has_header(batch: pl.DataFrame, head: Header, measure: str) -> bool:
    """A word where a number should be may be another header. Markers such as `ND` are too short to be one."""
    cell = pl.col(measure)
    is_word = cell.cast(pl.Float64, strict=False).is_null() & (cell.str.len_bytes() > 2) & (pl.col("row") > head.row)
    words = batch.select("row", measure).filter(is_word)[measure].str.extract(r"^\s*(\pL.*)").drop_nulls().unique()
    return bool(numbers.readings(words).text.count())


def condensed(
    batches: Iterator[pl.DataFrame], head: Header, layout: Layout, decimal: str | None
) -> Iterator[pl.DataFrame]:
    """From another header on, whose columns may be in another order, the batches go on unchanged."""
    fields = head.fields
    measures = [f"c{index}" for index, name in fields.items() if name in layout.summed]
    if len(measures) != 1:
        yield from batches
        return
    sums = _Sums([f"c{index}" for index in fields if f"c{index}" not in measures], measures[0], decimal)
    batches = read_ahead(batches)
    for batch in batches:
        read = numbers.readings(batch[sums.measure])
        is_another_table = read.point.has_nulls() and _has_header(batch, head, sums.measure)
        if not is_another_table:
            sums.add(batch, read, _is_usual(batch, head, layout))
        if sums.figures and (is_another_table or sums.held > _MOST_ROWS_HELD):
            yield sums.taken()
        if is_another_table:
            yield batch
            yield from batches
    if sums.figures:
        yield sums.taken()
