"""Keeping one inventory's documents when another's are written to the same folder."""

import logging
import re
from contextlib import suppress
from pathlib import Path

from ingei.flows import renaming
from ingei.flows.store import documents
from ingei.flows.store.runs import Run
from ingei.schemas.messages import message

SET_ASIDE = "reports"
_OWNER = ".report-of"  # the name of the inventory, and then those of its documents, a line for each


def _one_line(inventory: str) -> str:
    return " ".join(inventory.split())


def _make_room(folder: Path, inventory: str) -> None:
    """Move another inventory's documents to `reports/NAME`. They may have been edited since they were written."""
    with suppress(FileNotFoundError, ValueError):
        owner, *names = (folder / _OWNER).read_text(encoding="utf-8").splitlines()
        theirs = [path for path in folder.iterdir() if path.name in names]
        if owner == _one_line(inventory) or not theirs:
            return
        kept_in = folder / SET_ASIDE / re.sub(r"[^\w-]", "_", owner)
        kept_in.mkdir(parents=True, exist_ok=True)
        for path in theirs:
            renaming.replace(path, kept_in / path.name)
        logging.getLogger(__name__).warning(message("report_set_aside", name=owner, path=str(kept_in)))


def write_documents(
    run: Run, folder: Path, language: str, territory: str | None = None, year: int | None = None
) -> list[Path]:
    inventory = run.manifest["settings"]["name"]
    _make_room(folder, inventory)
    written = documents.write(run, folder, language, territory, year)
    lines = [_one_line(inventory), *(path.name for path in written)]
    (folder / _OWNER).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return written
