"""Numbers as people write them: `1.234,5`, `1,234.5`, `1 234,5`, `5'322.771`.

The decimal mark is decided for each column, from the values that can be read in one way only.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from ingei.schemas.text import fold
from ingei.transforms.tabular.cells import NUMBER

_MISSING = r"(?i)^(n\.? ?[/.]?[dar]\.?|s\.? ?/?[di]\.?|-+|–|—|\.\.\.?|null|nan|sin (dato|datos|informaci[oó]n))$"
_GROUP = r"[ \u{a0}\u{202f}\u{2009}'’´]"
_MAY_BE_THOUSANDS = r"^[+-]?[1-9][0-9]{0,2}\.[0-9]{3}$"
_RAISED_MARK = r"[¹²³⁰⁴-⁹]+$"
_SAYS_MISSING = re.compile(
    r"\b(no disponibles?|sin (datos?|informacion|reporte|registro)|no (hay dato|reporta\w*|aplica|informa\w*)"
    r"|faltantes?|perdidos?|desconocidos?|missing|not available|no data)\b"
)
_A_CODE_FOR_NO_DATA = re.compile(r"(?<![\w.,-])(-\d[\d.,]*\d|-\d|9[9.,]*99)(?![\w])")


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}(([{thousands}]|{_GROUP})\d{{3}})+)"
    plain = rf"(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][+-]?\d+)?"
    return rf"^[+-]?({whole}([{decimal}]\d*)?|{plain})$".replace(r"\d", "[0-9]")


class Readings(NamedTuple):
    """A column read with each decimal mark. A reading is null where the text does not fit that mark."""

    text: pl.Series
    point: pl.Series
    comma: pl.Series

    def proving(self, mark: str) -> pl.Series:
        """The typed values that can be read with this decimal mark only."""
        own, other = (self.point, self.comma) if mark == "." else (self.comma, self.point)
        return own.is_not_null() & other.is_null()

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some typed value proves."""
        return {mark for mark in ".," if self.proving(mark).any()}

    @property
    def ambiguous(self) -> pl.Series:
        return (self.point != self.comma).fill_null(False)

    def values(self, decimal: str | None) -> pl.Series:
        first, second = (self.comma, self.point) if decimal == "," else (self.point, self.comma)
        return first.fill_null(second)

    @property
    def as_counts(self) -> pl.Series:
        """With a doubtful mark taken for thousands."""
        return self.values(".").zip_with(~self.ambiguous | (self.point.abs() > self.comma.abs()), self.comma)


def _plain_readings(cells: pl.Series, plain: pl.Series, is_stored: pl.Series) -> Readings:
    """The quick way, for the numbers that are as a program writes them."""
    point_at = cells.str.find(".", literal=True)
    comma = pl.select(pl.when(point_at.is_null() | is_stored).then(plain)).to_series()
    three_decimals = (point_at + 4 == cells.str.len_bytes()).arg_true()
    if len(three_decimals):
        thousands = three_decimals.filter(cells.gather(three_decimals).str.contains(_MAY_BE_THOUSANDS))
        comma.scatter(thousands, (plain.gather(thousands) * 1000).round())
    return Readings(cells, plain, comma)


def readings(cells: pl.Series) -> Readings:
    """Both readings of a column. Markers of missing data, such as `ND`, become null text."""
    is_stored = cells.str.starts_with(NUMBER)
    plain = (cells.str.strip_prefix(NUMBER) if is_stored.any() else cells).cast(pl.Float64, strict=False)
    is_plain = plain.is_finite().fill_null(False) | cells.is_null()
    found = _plain_readings(cells, plain, is_stored)
    if is_plain.all():
        return found
    others = (~is_plain).arg_true()
    written = _written_readings(cells.gather(others))
    return Readings(*(column.clone().scatter(others, own) for column, own in zip(found, written, strict=True)))


def _written_readings(cells: pl.Series) -> Readings:
    cell = pl.col("text")
    typed = cell.str.replace(r"^[−-] ?", "-").str.replace(_RAISED_MARK, "")

    def read(decimal: str, thousands: str) -> pl.Expr:
        digits = typed.str.replace_all(f"[{thousands}]|{_GROUP}", "").str.replace(decimal, ".", literal=True)
        fits = typed.str.contains(_pattern(decimal, thousands))
        text = pl.when(cell.str.starts_with(NUMBER)).then(cell.str.slice(1)).when(fits).then(digits)
        value = text.cast(pl.Float64, strict=False)
        return pl.when(value.is_finite()).then(value)

    text = pl.when(~cell.str.contains(_MISSING)).then(cell)
    frame = cells.to_frame("text").lazy().select(text, point=read(".", ","), comma=read(",", ".")).collect()
    return Readings(*frame.get_columns())


def codes_for_no_data(notes: Iterable[str]) -> list[float]:
    """The numbers that a note gives that meaning, as in `-999 indica dato no disponible`."""
    explaining = (note for note in notes if _SAYS_MISSING.search(fold(note)))
    return [float(re.sub("[.,]", "", code)) for note in explaining for code in _A_CODE_FOR_NO_DATA.findall(note)]


def all_nines(values: pl.Series) -> pl.Series:
    """Numbers that programs write for no data: -9999, -99999, ... and 999999, 9999999, ..."""
    nines = [float(10**digits - 1) for digits in range(4, 13)]
    return values.is_in([-each for each in nines] + nines[2:]).fill_null(False)
