"""Writing a run so that, whatever happens, `latest` is a whole one.

A run is written to a hidden folder, flushed to disk and renamed. Only then does `latest` move. One process at a
time does this, under a lock that the system releases if the process dies.
"""

import json
import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from ingei.flows import renaming
from ingei.flows.store import runs
from ingei.flows.store.runs import LATEST, MANIFEST, POINTER, RUNS, Run
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message

PARTIAL = ".ingei-partial-"
FINISHED = ".ingei-finished-"  # marks a whole run that could not be given its name
_FILTERED_BY = ("department_code", "territory_code", "series_id")
_NAME_FORMAT = "%Y%m%dT%H%M%S.%fZ"


def _flush(path: Path) -> None:
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


class Draft:
    """A run being written. A table may be appended to in pieces."""

    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.name = folder, name
        self.writers: dict[str, pq.ParquetWriter] = {}
        self.rows: dict[str, int] = {}
        self.manifest: dict[str, Any] = {}

    def append(self, name: str, frame: pl.DataFrame) -> None:
        table = frame.to_arrow(compat_level=pl.CompatLevel.newest())  # text is not copied
        if name not in self.writers:
            self.writers[name] = pq.ParquetWriter(
                (self.folder / f"{name}.parquet").absolute(),  # pyarrow takes `corrida:1` for a URL
                table.schema,
                compression="zstd",
                store_schema=False,  # so that readers see plain text columns
                write_batch_size=16_384,
                max_rows_per_page=1_000_000,  # each page is compressed by itself, at a fixed cost
                use_dictionary=[column for column, dtype in frame.schema.items() if not dtype.is_float()],
                write_statistics=[column for column in _FILTERED_BY if column in frame],
            )
        if frame.height:
            self.writers[name].write_table(table)
        self.rows[f"{name}.parquet"] = self.rows.get(f"{name}.parquet", 0) + frame.height

    def attach(self, name: str, content: dict[str, Any]) -> None:
        (self.folder / name).write_text(json.dumps(content, separators=(",", ":")), encoding="utf-8")
        self.rows[name] = len(content)

    def finish(self) -> None:
        for writer in self.writers.values():
            writer.close()
        outputs = {}
        for name, rows in sorted(self.rows.items()):
            _flush(self.folder / name)
            outputs[name] = {"sha256": runs.sha256(self.folder / name), "rows": rows}
        head = {"format_version": runs.FORMAT_VERSION, "product_version": version("ingei"), "run": self.name}
        text = json.dumps(head | self.manifest | {"outputs": outputs}, indent=2, ensure_ascii=False)
        (self.folder / MANIFEST).write_text(text + "\n", encoding="utf-8")
        _flush(self.folder / MANIFEST)
        _flush(self.folder)

    def abandon(self) -> None:
        for writer in self.writers.values():
            with suppress(OSError):
                writer.close()
        _remove(self.folder)


def _copy_as_latest(out: Path, name: str) -> None:
    """Without symbolic links, `latest` is a copy, swapped in by two renames. `latest.txt` names a run between them."""
    copy, old, pointer = (out / f"{PARTIAL}{part}" for part in ("copy", "old", "pointer"))
    shutil.copytree(out / RUNS / name, copy)
    pointer.write_text(name + "\n", encoding="utf-8")
    for file in (*copy.iterdir(), pointer):
        _flush(file)
    renaming.replace(pointer, out / POINTER)
    if os.path.lexists(out / LATEST):
        renaming.rename(out / LATEST, old)
    try:
        renaming.rename(copy, out / LATEST)
    except OSError:
        with suppress(OSError):
            renaming.rename(old, out / LATEST)
        raise
    _remove(old)


def make_latest(out: Path, name: str) -> None:
    """Call while `locked`."""
    link, latest = out / f"{PARTIAL}link", out / LATEST
    try:
        link.symlink_to(Path(RUNS) / name, target_is_directory=True)
        link.replace(latest)
        (out / POINTER).unlink(missing_ok=True)
    except (OSError, NotImplementedError):  # no right to make links, or `latest` is a copy already
        _remove(link)
        _copy_as_latest(out, name)
    _flush(out)


def copy_in(out: Path, file: Path, name: str) -> None:
    """Keep a copy of `file` under `out`, whole or not at all. Call while `locked`."""
    copy = out / f"{PARTIAL}file"
    shutil.copyfile(file, copy)
    _flush(copy)
    (out / name).parent.mkdir(parents=True, exist_ok=True)
    renaming.replace(copy, out / name)


def _name_finished_runs(out: Path) -> list[Path]:
    """Give their names to the runs that were refused them. Returns those that another program still holds."""
    held = []
    for mark in (out / RUNS).glob(f"{FINISHED}*"):
        name = mark.name.removeprefix(FINISHED)
        folder = out / RUNS / f"{PARTIAL}{name}"
        try:
            with suppress(FileNotFoundError):
                folder.rename(out / RUNS / name)
            mark.unlink()
        except OSError:
            held.append(folder)
    return held


def _clean_up(out: Path) -> None:
    """Undo what a killed or failed run left."""
    old, latest = out / f"{PARTIAL}old", out / LATEST
    if os.path.lexists(old) and not os.path.lexists(latest):
        renaming.rename(old, latest)
    held = _name_finished_runs(out)
    for leftover in (*out.glob(f"{PARTIAL}*"), *(out / RUNS).glob(f"{PARTIAL}*")):
        if leftover not in held:
            _remove(leftover)
    if latest.exists() and not latest.is_symlink() and not (latest / MANIFEST).is_file():
        raise InputError(message("latest_in_the_way"), str(latest))


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Sole use of an output folder. Waits for any other run there."""
    try:
        (out / RUNS).mkdir(parents=True, exist_ok=True)
        lock = FileLock(out / ".lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            logging.getLogger(__name__).warning(message("waiting_for_run", path=str(out)))
            lock.acquire()
        try:
            _clean_up(out)
            yield
        finally:
            with suppress(OSError, InputError):
                _clean_up(out)
            lock.release()
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(message("out_not_writable", cause=cause), str(out)) from error


def _new_name(out: Path) -> str:
    """The time in UTC; just after the last run if the clock was set back, so that names stay in order."""
    now = datetime.now(UTC).replace(tzinfo=None)
    with suppress(IndexError, ValueError):
        now = max(now, datetime.strptime(runs.run_names(out)[-1], _NAME_FORMAT) + timedelta(microseconds=1))
    return now.strftime(_NAME_FORMAT)


@contextmanager
def drafting(out: Path) -> Iterator[Draft]:
    """A new run, which becomes `latest` if the block ends well."""
    with locked(out):
        name = _new_name(out)
        draft = Draft(out / RUNS / f"{PARTIAL}{name}", name)
        draft.folder.mkdir()
        try:
            yield draft
            draft.finish()
        except BaseException:
            draft.abandon()
            raise
        try:
            renaming.rename(draft.folder, out / RUNS / name)
        except PermissionError as error:
            (out / RUNS / f"{FINISHED}{name}").touch()
            raise InputError(message("run_not_renamed", cause=error.strerror, run=name), str(draft.folder)) from error
        _flush(out / RUNS)
        make_latest(out, name)


def run_of(out: Path, draft: Draft) -> Run:
    return Run(out / RUNS / draft.name)
