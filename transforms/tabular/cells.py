"""A sheet as text cells, whatever file it came from.

A grid is a frame with `row` (as a spreadsheet counts) and the text columns `c0`, `c1`, ... An empty cell is null.
A cell keeps what its file knows of it:

- One stored as a number starts with `NUMBER`, so that its point is never taken for a thousands mark.
- One formatted as a percentage reads as it is shown, `80%`, and an error reads as its text, `#N/A`.
- A formula with no result starts with `UNCALCULATED`.
- `ABSENT` stands where a line of text ends before its table does, and `CUT` where the file itself does.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

NUMBER, UNCALCULATED, ABSENT, CUT = "\ue000", "\ue001", "\ue002", "\ue003"
ALL = pl.col(r"^c\d+$")
SPACE = f" \t\r\n\xa0\u200b\ufeff\x1a{ABSENT}{CUT}"
# As Excel writes them in English and in Spanish, and as LibreOffice does. A column too narrow shows ####.
ERROR = r"(?i)^(#[¡¿]?(n/[ad]|(div/0|ref|value|valor|num|null|nulo|spill|calc|error)!|(name|nombre)\?|#+)|err:\d{3})$"
FAULT = f"{ERROR}|^{UNCALCULATED}"

MB = 1 << 20
MAX_TEXT_BYTES = 4096 * MB
MAX_WHOLE_TEXT_BYTES = 1024 * MB
MAX_WORKBOOK_BYTES = 100 * MB
MAX_UNZIPPED_BYTES = 500 * MB
MAX_CELLS = 50_000_000
MAX_COLUMNS = 2000

Values = list[list[Any]]  # rows of cells, each a text as above or a Python value that `as_text` makes one of


@dataclass
class Looks:
    """How a sheet shows its cells. It is known once a batch has been read."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    lacks_last_line_end: bool = False
    cell_formats: dict[int, str] = field(default_factory=dict)  # by column, a unit that its format prints


@dataclass
class Sheet:
    name: str | None  # None where the file has no sheets
    batches: Iterator[pl.DataFrame]
    is_hidden: bool = False
    looks: Looks = field(default_factory=Looks)


def stored_number(value: float) -> str:
    return f"{NUMBER}{int(value) if value % 1 == 0 else value}"


def stored_percentage(fraction: float) -> str:
    return f"{NUMBER}{fraction * 100:.12g}%"


def as_text(value: object) -> str:
    """A Python value as a cell."""
    if type(value) is str:
        return value
    if type(value) is float or type(value) is int:
        return stored_number(value)
    return "" if value is None else str(value)


def column_letters(index: int) -> str:
    """`A` for 0, `AA` for 26."""
    higher, last = divmod(index, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def grid(cells: pl.DataFrame, first_row: int) -> pl.DataFrame:
    names = {name: f"c{index}" for index, name in enumerate(cells.columns)}
    return cells.rename(names).with_row_index("row", first_row).with_columns(pl.col("row").cast(pl.Int32))


def from_lists(rows: Sequence[list[str]], width: int, first_row: int) -> pl.DataFrame:
    padded = (row if len(row) == width else row + [""] * (width - len(row)) for row in rows)
    columns = list(zip(*padded, strict=True)) or [()] * width
    series = [pl.Series(f"c{index}", column, pl.String) for index, column in enumerate(columns)]
    return grid(pl.DataFrame(series), first_row)


def _numbers_as_text(numbers: np.ndarray) -> pl.Series:
    """As `stored_number`, for those that Python would write with no exponent."""
    number = pl.col("number")
    whole = pl.when(number == number.floor()).then(number.cast(pl.Int64).cast(pl.String))
    text = whole.otherwise(number.cast(pl.String))
    return pl.DataFrame({"number": numbers}).select(NUMBER + text).to_series()


def from_values(rows: Values) -> pl.DataFrame:
    """A grid from row 1 of rows of one length, each cell `as_text`. Texts and usual numbers are taken all at once."""
    height, width = len(rows), len(rows[0])
    values = np.fromiter(chain.from_iterable(zip(*rows, strict=True)), object, height * width)
    types = np.fromiter(map(type, values), object, len(values))
    floats = np.flatnonzero(np.equal(types, np.array(float, object)))
    numbers = values[floats].astype(float)
    is_usual = (numbers == 0) | ((np.abs(numbers) >= 1e-4) & (np.abs(numbers) < 1e15))

    is_other = np.not_equal(types, np.array(str, object))
    is_other[floats[is_usual]] = False
    values[is_other] = [as_text(value) for value in values[is_other]]
    values[floats[is_usual]] = ""
    texts = pl.Series(values.tolist(), dtype=pl.String).scatter(floats[is_usual], _numbers_as_text(numbers[is_usual]))
    return grid(pl.DataFrame({f"c{index}": texts.slice(index * height, height) for index in range(width)}), 1)


def trimmed(frame: pl.DataFrame) -> pl.DataFrame:
    """Without the space around each cell, and without empty rows."""
    bare = frame.with_columns(ALL.str.strip_chars(SPACE))
    return bare.with_columns(pl.when(ALL != "").then(ALL)).filter(pl.any_horizontal(ALL.is_not_null()))


def row_texts(rows: pl.DataFrame) -> list[str]:
    """Each row as one text, with a colon between its cells."""
    together = pl.concat_str(ALL.str.strip_prefix(NUMBER), separator=": ", ignore_nulls=True)
    return rows.select(together).to_series().to_list() if rows.height else []
