"""What the analyses and reports need of a stored run."""

from pathlib import Path
from typing import Any, Protocol

import polars as pl

BOUNDARIES = "boundaries.json"


class Stored(Protocol):
    @property
    def path(self) -> Path: ...

    @property
    def manifest(self) -> dict[str, Any]: ...

    @property
    def tables(self) -> list[str]: ...

    def scan(self, name: str) -> pl.LazyFrame: ...

    def table(self, name: str) -> pl.DataFrame: ...
