"""Keeping, of a huge file by year and municipality, only the years and places of an inventory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

import polars as pl

from ingei.schemas.source import Source
from ingei.transforms.sources.reader import Scope
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.ahead import read_ahead
from ingei.transforms.tabular.finding.header import Header
from ingei.transforms.tabular.finding.sift import COPIED, gathered
from ingei.transforms.tabular.opening.skimming import Skim
from ingei.transforms.tabular.values import codes, dates

_ROWS_SIFTED_AT_ONCE = 15_000


def _meaning(reading: Callable[[str], object], text: str) -> object:
    try:
        return reading(text.strip(cells.SPACE).removeprefix(cells.NUMBER))
    except ValueError:
        return None


@cache
def _year(text: str) -> object:
    return _meaning(dates.year_of, text)


@cache
def _code(text: str) -> object:
    return _meaning(codes.territory, text)


def _years(texts: pl.Series) -> pl.Series:
    meant = {text: _year(text) for text in texts.unique().drop_nulls()}
    return texts.replace_strict(meant, default=None, return_dtype=pl.Int32)


class Sifter:
    """One pass. A row whose year or code cannot be read goes on, so that the table's checks see it.

    So do the first row of each year, and in the needed years the first with each combination of the `labels`,
    whatever its place: they show what the file holds.
    """

    def __init__(self, scope: Scope, source: Source, labels: Sequence[str]) -> None:
        self.scope, self.source, self.labels = scope, source, labels
        self.years: set[int] = set()  # of the file, so far
        self.skim = Skim()
        self._skimmed: dict[str, int] = {}  # the years that the text's reader has met, ahead of the batches
        self._labelled = pl.Series(dtype=pl.UInt64)  # hashes of the combinations that have gone on
        self._waiting: dict[int, list[pl.DataFrame]] = {}  # rows of the years that may yet have to fill another

    def _is_near(self, year: int) -> bool:
        return self.source.takes(year) and any(abs(year - own) <= self.scope.carry_years for own in self.scope.years)

    def _needed_among(self, years: Iterable[int]) -> set[int]:
        """The inventory's own, and for one that is not there, the nearest on either side.

        A year that is not needed among some years is not needed among more.
        """
        present = set(filter(self._is_near, years))
        needed = present.intersection(self.scope.years)
        for lacking in set(self.scope.years) - present:
            needed.update(sorted(year for year in present if year < lacking)[-1:])
            needed.update(sorted(year for year in present if year > lacking)[:1])
        return needed

    def needed_years(self) -> set[int]:
        return self._needed_among(self.years)

    def _may_be_needed(self, texts: pl.Series) -> pl.Series:
        """Of the cells of years, while the text is read."""
        years = {text: year for text in texts.unique().drop_nulls() if isinstance(year := _year(text), int)}
        new = [text for text in years if text not in self._skimmed]
        self._skimmed |= years
        needed = self._needed_among(self._skimmed.values())
        is_wanted = ~texts.is_in([text for text, year in years.items() if year not in needed]).fill_null(False)
        return is_wanted | (texts.is_in(new) & texts.is_first_distinct()).fill_null(False) if new else is_wanted

    def is_ours(self, code: str) -> bool:
        return code.startswith(self.scope.territories or "")

    def _is_new(self, rows: pl.DataFrame, columns: list[str]) -> pl.Series:
        hashes = rows.select(columns).hash_rows()
        is_new = hashes.is_first_distinct() & ~hashes.is_in(self._labelled.implode())
        self._labelled.append(hashes.filter(is_new))
        return is_new

    def _in_places(self, rows: pl.DataFrame, head: Header) -> pl.DataFrame:
        place = rows[f"c{head.columns['territory_code'][0]}"]
        named = {text: _code(text) for text in place.unique().drop_nulls()}
        others = [text for text, code in named.items() if isinstance(code, str) and not self.is_ours(code)]
        labels = [f"c{index}" for index, name in head.fields.items() if name in ("year", *self.labels)]
        return rows.filter(~place.is_in(others).fill_null(False) | self._is_new(rows, labels))

    def _of_batch(self, batch: pl.DataFrame, head: Header) -> pl.DataFrame:
        years = _years(batch[f"c{head.columns['year'][0]}"])
        is_first = years.is_first_distinct() & ~years.is_in(list(self.years))
        self.years.update(years.unique().drop_nulls())
        needed = self.needed_years()
        is_unusual = years.is_null() | is_first.fill_null(False)
        is_needed = ~is_unusual & years.is_in(list(needed)).fill_null(False)
        kept = self._in_places(batch.with_columns(year=years).filter(is_needed), head).with_columns(COPIED)

        is_own_year = pl.col("year").is_in(self.scope.years)
        self._waiting = {year: rows for year, rows in self._waiting.items() if year in needed}
        for rows in kept.filter(~is_own_year).partition_by("year"):
            self._waiting.setdefault(rows["year"][0], []).append(rows.drop("year"))
        return pl.concat([batch.filter(is_unusual).with_columns(COPIED), kept.filter(is_own_year).drop("year")])

    def __call__(self, batches: Iterator[pl.DataFrame], head: Header) -> Iterator[pl.DataFrame]:
        self.skim.column, self.skim.is_wanted = head.columns["year"][0], self._may_be_needed
        # The last row goes on in any case: it shows whether the file was cut.
        last = next(batches)
        for batch in read_ahead(gathered(batches, _ROWS_SIFTED_AT_ONCE)):
            yield self._of_batch(last, head)
            last = batch
        yield self._of_batch(last[:-1], head)
        self.years.update(_years(last[-1:][f"c{self.skim.column}"]).drop_nulls())
        yield last[-1:]
        yield from (rows for year in sorted(self.needed_years()) for rows in self._waiting.get(year, ()))
        self._waiting = {}
