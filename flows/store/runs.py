"""Reading the runs under an output folder."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, Field, ValidationError

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message, suggestion
from ingei.schemas.text import fold

if TYPE_CHECKING:
    import polars as pl

FORMAT_VERSION = 3
MANIFEST, RUNS, LATEST, POINTER = "manifest.json", "runs", "latest", "latest.txt"
DOWNLOADS = "downloads"


class _Settings(BaseModel):
    name: str
    title: str | None
    kind: str
    years: list[int] = Field(min_length=1)
    gwp: str


class _Output(BaseModel):
    sha256: str
    rows: int


class _Input(BaseModel):
    kind: str
    path: str
    sha256: str


class _Manifest(BaseModel):
    """What the commands rely on, in every format."""

    format_version: int = Field(ge=1)
    product_version: str
    run: str
    settings: _Settings
    inputs: list[_Input]
    outputs: dict[str, _Output]


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class Run:
    """A stored run. It can be used wherever a path can."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)

    @cached_property
    def manifest(self) -> dict[str, Any]:
        try:
            manifest = json.loads((self.path / MANIFEST).read_text(encoding="utf-8"))
            version = manifest["format_version"]
            if version <= FORMAT_VERSION:
                _Manifest.model_validate(manifest, strict=True)
        except ValidationError as error:
            parts = ", ".join(".".join(map(str, problem["loc"])) for problem in error.errors()[:3])
            raise InputError(message("manifest_damaged", cause=parts), str(self.path / MANIFEST)) from None
        except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
            raise InputError(message("manifest_damaged", cause=str(error)), str(self.path / MANIFEST)) from None
        if version > FORMAT_VERSION:
            raise InputError(message("later_format", version=version), str(self.path))
        return manifest

    @property
    def tables(self) -> list[str]:
        return [Path(name).stem for name in self.manifest["outputs"] if name.endswith(".parquet")]

    def scan(self, name: str) -> "pl.LazyFrame":
        import polars as pl

        if name not in self.tables:
            raise InputError(message("no_such_table", name=name, near=suggestion(name, self.tables)), str(self.path))
        file = self.path / f"{name}.parquet"
        try:
            frame = pl.scan_parquet(file.absolute(), glob=False, hive_partitioning=False)
            frame.collect_schema()
        except (OSError, pl.exceptions.PolarsError):
            raise InputError(message("table_damaged"), str(file)) from None
        return frame

    def table(self, name: str) -> "pl.DataFrame":
        """One of the run's tables, such as `emissions`."""
        return self.scan(name).collect()


def run_names(out: Path) -> list[str]:
    """The complete runs, oldest first. A folder gets its final name only when it is whole."""
    return sorted(path.name for path in (out / RUNS).glob("[0-9]*") if path.is_dir())


def latest_name(out: Path) -> str | None:
    if (out / LATEST).is_symlink():
        return (out / LATEST).readlink().name
    with suppress(InputError):
        return str(Run(out / LATEST).manifest["run"])
    with suppress(OSError):  # the copy is being swapped, or is damaged
        return (out / POINTER).read_text(encoding="utf-8").strip()
    return None


def newest_first(out: Path) -> list[Run]:
    """`latest`, which may be an old run that was restored, and then the others."""
    latest = latest_name(out)
    names = sorted(run_names(out), key=lambda name: (name == latest, name), reverse=True)
    return [Run(out / RUNS / name) for name in names]


def inventory_of(run: Run) -> str | None:
    """The name of its inventory; None where the run is damaged."""
    with suppress(InputError):
        return run.manifest["settings"]["name"]
    return None


def latest_of(out: Path, inventory: str | None) -> Run:
    """The latest run of the inventory with that name, or of any."""
    if inventory is None:
        return open_run(out)
    names = []
    for run in newest_first(out) or [open_run(out)]:
        name = inventory_of(run) or ""
        if fold(name) == fold(inventory):
            return run
        names.append(name)
    raise InputError(message("no_run_of", name=inventory, near=suggestion(inventory, dict.fromkeys(names))), str(out))


def run_before(out: Path, run: Run) -> Run:
    """The run that `run` was compared with when it was made, or else the last one before it of its inventory."""
    inventory = run.manifest["settings"]["name"]
    earlier = [name for name in run_names(out) if name < run.path.name]
    own = [name for name in earlier if inventory_of(Run(out / RUNS / name)) == inventory]
    if not own:
        raise InputError(message("no_run_before", name=inventory, run=run.path.name), str(out))
    previous = run.manifest.get("previous_run")
    return Run(out / RUNS / (previous if previous in own else own[-1]))


def open_run(out: str | Path = "out", name: str = LATEST) -> Run:
    """The latest run under `out`, or the one whose name is or starts with `name`, or whose folder it is."""
    out = Path(out).expanduser()
    names = run_names(out)
    wanted = latest_name(out) if name == LATEST else name
    found = [run for run in names if wanted and run.startswith(wanted)]
    if len(found) == 1:
        return Run(out / RUNS / found[0])
    on_its_own = [out / LATEST, out] if name == LATEST else []  # a run that was copied or unzipped
    if name != LATEST and not found:
        on_its_own.append(Path(name))
    for folder in on_its_own:
        if (folder / MANIFEST).is_file():
            return Run(folder)
    if not names:
        raise InputError(message("no_run_yet"), str(out))
    if name == LATEST:
        raise InputError(message("no_latest", run=names[-1]), str(out))
    raise InputError(message("run_not_found", count=len(found), name=name, names=", ".join(names[-5:])), str(out))
