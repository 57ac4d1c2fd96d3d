"""What an inventory gives besides its sources: settings, factors and boundaries; and their record in the manifest."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ingei.flows.store import runs
from ingei.schemas import inventory as inventories
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms.factors import library
from ingei.transforms.factors.rows import Factor
from ingei.transforms.sources.publishers import boundaries

Input = dict[str, Any]


class Found(NamedTuple):
    path: Path  # of the inventory.toml
    inventory: Inventory
    factors: list[Factor]
    factors_failed: bool  # the sources are still read, so that their errors are reported with these
    shapes: dict[str, list] | None

    @property
    def folder(self) -> Path:
        return self.path.parent


def find(name: str, year: int | None, findings: Findings) -> Found:
    path = inventories.locate(name)
    inventory = inventories.load(path)
    if year is not None:
        inventory = inventory.up_to(year)
    factors = library.load(inventory, path.parent, findings)
    factors_failed = findings.failed
    shapes = None
    if inventory.boundaries:
        with findings.catching():
            shapes = boundaries.read(path.parent / inventory.boundaries, inventory.boundaries)
    return Found(path, inventory, factors, factors_failed, shapes)


def file_input(kind: str, label: str, path: Path, rows: int | None) -> Input:
    return {"kind": kind, "path": label, "sha256": runs.sha256(path), "rows": rows}


def factor_inputs(names: list[str], factors: Sequence[Factor], folder: Path) -> list[Input]:
    """The user's own files among the factor sets `names`."""
    return [
        file_input("factors", name, file, sum(factor.set == name for factor in factors))
        for name, file in library.user_files(names, folder).items()
    ]


def inputs(found: Found, sources: Sequence[Input]) -> list[Input]:
    """Every file that the model rests on."""
    listed = [
        file_input("inventory", found.path.name, found.path, None),
        *sources,
        *factor_inputs(found.inventory.factors, found.factors, found.folder),
    ]
    label = found.inventory.boundaries
    if label and found.shapes:
        listed.append(file_input("boundaries", label, found.folder / label, len(found.shapes)))
    return listed
