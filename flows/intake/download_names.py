"""What a starting file is called in the user's folder. The server has no say: a name comes from the catalogue's row."""

import hashlib
import itertools
import os
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from ingei.flows.intake import portal
from ingei.schemas.source import Source
from ingei.transforms.tabular.opening import attributes, workbook

LONGEST_STEM = 60
_LETTERS = str.maketrans("0123456789", "ghjkmnpqrs")  # digits in a file's name may be read as its year


def _in_address(url: str) -> str:
    return unquote(urlsplit(url).path.rstrip("/").rpartition("/")[2])


def _stem(source: Source) -> str:
    """It starts with the kind, so it is never hidden, nor a name that Windows or ingei keeps for itself."""
    data_set = portal.data_set(source.path)
    given = data_set.identifier if data_set else re.sub(r"\.[A-Za-z]\w*$", "", _in_address(source.path))
    safe = re.sub(r"[^A-Za-z0-9_-]+", "-", given).removeprefix(source.kind)[-LONGEST_STEM:].strip("-")
    return f"{source.kind}-{safe}" if safe else source.kind


def stems(sources: Sequence[Source]) -> list[str]:
    """A name for each, without its extension. Those that would share one end with a mark of their address."""
    plain = [_stem(source) for source in sources]
    counts = Counter(stem.lower() for stem in plain)
    marks = [hashlib.sha256(source.path.encode()).hexdigest()[:6].translate(_LETTERS) for source in sources]
    return [f"{stem}-{mark}" if counts[stem.lower()] > 1 else stem for stem, mark in zip(plain, marks, strict=True)]


def is_of(label: str, stem: str) -> bool:
    """Whether a file has the name that `free_path` gives."""
    return re.fullmatch(rf"{re.escape(stem)}( \(\d+\))?", PurePosixPath(label).stem) is not None


def extension(path: Path) -> str:
    """By the content, since an address may end in `.php`, or in nothing."""
    with path.open("rb") as file:
        head = file.read(64)
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return ".xlsx" if "[Content_Types].xml" in archive.namelist() else ".zip"
    marked = {workbook.ZIP_MARK: ".xlsx", workbook.COMPOUND_MARK: ".xls", b"PAR1": ".parquet"}
    by_mark = next((ending for mark, ending in marked.items() if head.startswith(mark)), None)
    return by_mark or (".dbf" if attributes.is_dbf(head) else ".json" if attributes.is_json(head) else ".csv")


def free_path(folder: Path, name: str) -> Path:
    """One that no file has."""
    given = folder / name
    numbered = (given.with_stem(f"{given.stem} ({number})") for number in itertools.count(2))
    return next(path for path in itertools.chain([given], numbered) if not os.path.lexists(path))
