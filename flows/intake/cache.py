"""Parsed sources, kept so that an unchanged file is not parsed again. Losing the cache loses nothing but time."""

import hashlib
import io
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from functools import cache
from importlib.metadata import version
from pathlib import Path

import polars as pl

from ingei import data, schemas, transforms
from ingei.schemas.findings import Finding, Findings
from ingei.transforms.sources.read import Reading, SourceFile

FOLDER = "cache"
UNUSED_DAYS = 30
_DIGEST_BYTES = 32
_SIZE_DIGITS = 8
DIGEST_PATTERN = "[0-9a-f]" * 2 * _DIGEST_BYTES  # matches a name that is a SHA-256


@cache
def _product() -> str:
    """The version, and the readers' own code and tables: two installs from git can share a version number."""
    digest = hashlib.sha256(version("ingei").encode())
    transforms_folder = Path(transforms.__file__).parent
    files = [
        *Path(schemas.__file__).parent.rglob("*.py"),
        *(transforms_folder / "sources").rglob("*.py"),
        *(transforms_folder / "tabular").rglob("*.py"),
        *data.ROOT.glob("*.csv"),
        *data.ROOT.glob("messages/*"),
        *data.ROOT.glob("vocabulary/*"),
    ]
    for file in sorted(files):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def _digest(file: SourceFile, content: int | str) -> str:
    described = [_product(), content, file.name, file.of_facilities, file.scope, file.source.model_dump(mode="json")]
    return hashlib.sha256(json.dumps(described).encode()).hexdigest()


def key(file: SourceFile, size: int, checksum: str) -> str:
    """Its first digits rest only on the file's size, and the others on its content."""
    return _digest(file, size)[:_SIZE_DIGITS] + _digest(file, checksum)[_SIZE_DIGITS:]


def pack(reading: Reading) -> bytes:
    """A checksum, a line of JSON, and the rows as Parquet."""
    reading.rows.write_parquet(rows := io.BytesIO(), compression="lz4", statistics=False)
    body = json.dumps([reading.kind, reading.findings]).encode() + b"\n" + rows.getvalue()
    return hashlib.sha256(body).digest() + body


def get(out: Path, file: SourceFile, size: int, checksum: Callable[[], str]) -> Reading | None:
    """None for an entry that is absent, cut short or changed.

    A large file's checksum takes seconds, so it is asked for only if there is an entry for a file of that size.
    """
    try:
        if not any((out / FOLDER).glob(f"{_digest(file, size)[:_SIZE_DIGITS]}*")):
            return None
        content = (out / FOLDER / key(file, size, checksum())).read_bytes()
    except OSError:
        return None
    digest, body = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
    if hashlib.sha256(body).digest() != digest:
        return None
    head, _, rows = body.partition(b"\n")
    kind, findings = json.loads(head)
    return Reading(kind, pl.read_parquet(rows), Findings(Finding(*finding) for finding in findings))


def update(out: Path, used: dict[str, bytes | None]) -> None:
    """Store the new entries, and drop those that no run has wanted lately. None marks an entry that was found."""
    folder = out / FOLDER
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        for name, content in used.items():
            if content:
                (folder / name).write_bytes(content)
            os.utime(folder / name)
        oldest_kept = time.time() - timedelta(days=UNUSED_DAYS).total_seconds()
        for entry in folder.glob(DIGEST_PATTERN):
            if entry.stat().st_mtime < oldest_kept:
                entry.unlink()
