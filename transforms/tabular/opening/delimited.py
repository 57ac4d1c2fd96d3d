"""Text files of any usual encoding and separator, read in batches."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO, NamedTuple

import numpy as np
import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.ahead import read_ahead
from ingei.transforms.tabular.opening.archives import Text
from ingei.transforms.tabular.opening.skimming import Skim, skimmed

BATCH_CHARACTERS = 8 * cells.MB
_BLOCK_CHARACTERS = cells.MB  # a zip gives these much faster than a whole batch at once
SAMPLE_LINES = 200
HASTY_BYTES = 32 * cells.MB
SEPARATORS = ",;\t|"
_UTF8_SPANISH = re.compile("|".join("áéíóúñÁÉÍÓÚÑ").encode())
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


class _Rows(NamedTuple):
    batch: pl.DataFrame | None  # None where no row is wanted
    length: int  # how many rows of the file it stands for


def encoding_of(path: Text, label: str, is_hasty: bool = False) -> str:
    """What the byte-order mark says; else UTF-8 if the whole file is that; else Windows-1252.

    `is_hasty` judges a huge file by its start.
    """
    with path.open("rb") as file:
        head = file.read(4096)
        for mark, name in _MARKS.items():
            if head.startswith(mark):
                return name
        if head.count(0) > len(head) / 4:
            return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        file.seek(0)
        damaged_at, accented = 0, False
        while block := file.read(4 * cells.MB) + file.readline(cells.MB):
            if is_hasty and file.tell() > HASTY_BYTES:
                break
            if block.isascii():
                continue
            accented = accented or bool(_UTF8_SPANISH.search(block))
            try:
                block.decode()
            except UnicodeDecodeError as error:
                damaged_at = damaged_at or file.tell() - len(block) + error.start + 1
        if damaged_at and accented:
            raise InputError(message("mixed_encodings"), label, _line_at(file, damaged_at))
    return "cp1252" if damaged_at else "utf-8"


def _line_at(file: IO[bytes], position: int) -> int:
    file.seek(0)
    line = 1
    while file.tell() < position:
        line += file.read(min(4 * cells.MB, position - file.tell())).count(b"\n")
    return line


def _separator(sample: str) -> str:
    """The separator that gives most cells to lines of equal width. A comma must win outright: numbers hold commas."""

    def cells_in_step(separator: str) -> int:
        widths = Counter(len(row) for row in csv.reader(io.StringIO(sample), delimiter=separator))
        return max(((width - 1) * count for width, count in widths.items()), default=0)

    return max(reversed(SEPARATORS), key=cells_in_step)


def _parse(piece: bytes, separator: str, width: int, first_row: int, label: str) -> pl.DataFrame:
    """polars reads the regular case. Python's reader takes ragged rows, stray quotes and line breaks in cells."""
    header = separator.join(f"c{index}" for index in range(width)) + "\n"
    is_cut = not piece.endswith(b"\n")
    piece += b"\n" * is_cut
    try:
        fast = pl.read_csv(header.encode() + piece, separator=separator, infer_schema=False)
        if b'"' not in piece or fast.height == piece.count(b"\n"):  # only quotes can hold a line break
            marked = _with_ends_marked(fast, piece, separator)
            return _with_cut_marked(cells.grid(marked, first_row), is_cut)
    except pl.exceptions.PolarsError:
        pass
    text = piece.decode()
    rows: list[list[str]] = []
    padded_quotes = re.sub(f'" +(?=[{re.escape(separator)}\n])', '"', text)
    try:
        for row in csv.reader(io.StringIO(padded_quotes), delimiter=separator, strict=True):
            rows.append(row)
    except csv.Error as error:
        raise InputError(message("open_quotation", cause=error), label, first_row + len(rows)) from None
    width = _checked_width([width, *map(len, rows)], label)
    marked_rows = [[*row, cells.ABSENT] if len(row) < width else row for row in rows]
    return _with_cut_marked(cells.from_lists(marked_rows, width, first_row), is_cut)


def _with_ends_marked(frame: pl.DataFrame, piece: bytes, separator: str) -> pl.DataFrame:
    """polars fills a short line with nulls, as if its cells were there and empty."""
    if not frame[:, -1].has_nulls() or piece.count(separator.encode()) == frame.height * (frame.width - 1):
        return frame
    lines = pl.Series([piece.decode()]).str.split("\n").explode().head(frame.height)
    lengths = lines.str.replace_all('"[^"]*"', "").str.count_matches(separator, literal=True) + 1
    short = [length for length in lengths.unique() if length < frame.width]
    return frame.with_columns(frame[:, length].set(lengths == length, cells.ABSENT) for length in short)


def _with_cut_marked(grid: pl.DataFrame, is_cut: bool) -> pl.DataFrame:
    """A last line that is short and has no line end is where a download broke off."""
    if not is_cut:
        return grid
    return pl.concat([grid[:-1], grid[-1:].with_columns(cells.ALL.replace(cells.ABSENT, cells.CUT))])


def _checked_width(widths: list[int], label: str) -> int:
    if max(widths) > cells.MAX_COLUMNS:
        raise InputError(message("too_many_columns", columns=max(widths), limit=cells.MAX_COLUMNS), label)
    return max(widths)


class _Recoded:
    """A text file of any encoding, read as UTF-8 bytes with plain line ends."""

    def __init__(self, file: IO[bytes], encoding: str) -> None:
        self.text = io.TextIOWrapper(file, encoding)

    def read(self, size: int) -> bytes:
        return self.text.read(size).encode()

    def readline(self, size: int) -> bytes:
        return self.text.readline(size).encode()


def _in_utf8(file: IO[bytes], encoding: str) -> IO[bytes] | _Recoded:
    """UTF-8 is passed on as it is, which saves much on a large file, unless its lines end in a bare return."""
    has_line_feeds = b"\n" in file.read(cells.MB)
    file.seek(0)
    return file if codecs.lookup(encoding).name == "utf-8" and has_line_feeds else _Recoded(file, encoding)


def _quotes_in(text: bytes) -> int:
    """numpy counts faster than `bytes.count`, and lets other threads run meanwhile."""
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord('"'))) if b'"' in text else 0


def _pieces(path: Text, encoding: str, label: str) -> Iterator[bytes]:
    """Pieces of the file, in UTF-8, that end at the end of a row."""
    with path.open("rb") as raw:
        file = _in_utf8(raw, encoding)
        block = min(_BLOCK_CHARACTERS, BATCH_CHARACTERS)
        while lines := list(islice(iter(partial(file.read, block), b""), BATCH_CHARACTERS // block)):
            lines.append(file.readline(cells.MB))
            quotes = sum(map(_quotes_in, lines))
            while quotes % 2 and len(lines) < SAMPLE_LINES:
                lines.append(file.readline(cells.MB))
                quotes += lines[-1].count(b'"')
            piece = b"".join(lines)
            if b"\x00" in piece:
                raise InputError(message("not_a_table_file"), label)
            if not piece.endswith(b"\n") and file.read(1):
                raise InputError(message("line_too_long"), label)
            yield piece


def _with_line_feeds(piece: bytes) -> bytes:
    return piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in piece else piece


def _wanted(piece: bytes, separator: str, width: int, first_row: int, label: str, skim: Skim) -> _Rows | None:
    """None where the piece must be parsed whole, as the last one must, which shows whether the file was cut."""
    found = skimmed(piece, separator, skim) if len(piece) >= BATCH_CHARACTERS else None
    if found is None:
        return None
    try:
        batch = _parse(_with_line_feeds(found.lines), separator, width, 0, label) if found.lines else None
    except InputError:  # parsed whole, it names the right row
        return None
    if batch is not None and batch.height != len(found.positions):
        return None
    return _Rows(None if batch is None else batch.with_columns(row=found.positions + first_row), found.length)


def batches(
    path: Text, label: str, encoding: str | None, looks: cells.Looks, skim: Skim | None = None
) -> Iterator[pl.DataFrame]:
    separator, width, row = "", 0, 1
    encoding = encoding or encoding_of(path, label, is_hasty=skim is not None)
    try:
        pieces = _pieces(path, encoding, label)
        for piece in read_ahead(pieces) if skim else pieces:
            looks.lacks_last_line_end = b"\n" not in piece[-2:] and b"\r" not in piece[-2:]
            if skim and separator and (wanted := _wanted(piece, separator, width, row, label, skim)):
                row += wanted.length
                yield from [] if wanted.batch is None else [wanted.batch]
                continue
            piece = _with_line_feeds(piece)
            if not separator:
                piece = piece.removeprefix(codecs.BOM_UTF8)
                sample = b"\n".join(piece.split(b"\n", SAMPLE_LINES)[:SAMPLE_LINES]).decode()
                declared = re.match(r'"?sep=(.)"?\n', sample)
                if declared:
                    piece, row = piece.partition(b"\n")[2], 2
                separator = declared[1] if declared else _separator(sample)
                width = _checked_width([1, *map(len, csv.reader(io.StringIO(sample), delimiter=separator))], label)
            batch = _parse(piece, separator, width, row, label)
            row += batch.height
            width = batch.width - 1  # after a wider row, polars can take the next ones
            yield batch
    except (UnicodeError, LookupError):
        raise InputError(message("wrong_encoding", encoding=encoding), label) from None
    except csv.Error as error:
        raise InputError(message("not_delimited", cause=error), label) from None
