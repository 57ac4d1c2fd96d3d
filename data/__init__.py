"""Factor sets, vocabularies and examples."""

import csv
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent


def rows(name: str) -> list[dict[str, str]]:
    """The rows of a bundled CSV table, as text."""
    with (ROOT / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def folders(name: str) -> dict[str, Path]:
    """The bundled factor sets (`factors`) or examples (`examples`), by name."""
    return {path.name: path for path in sorted((ROOT / name).iterdir()) if path.is_dir() and path.name[0] != "_"}
