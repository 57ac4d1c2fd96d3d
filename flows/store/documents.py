"""Writing the report and the workbook. An earlier copy is replaced only by a whole new one."""

import os
from pathlib import Path

from ingei.flows.store import upgrade
from ingei.flows.store.runs import MANIFEST, RUNS, Run
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import message
from ingei.transforms.reports import sections, workbook
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from ingei.transforms.reports.writers import excel, html, word


def _replace(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise InputError(message("report_not_written", cause=error.strerror), str(path)) from None


def write(run: Run, folder: Path, language: str, territory: str | None, year: int | None) -> list[Path]:
    """The page, the workbook and the Word file. One that is open in another program does not hold up the others."""
    if folder.resolve().parent.name == RUNS and (folder / MANIFEST).is_file():
        raise InputError(message("report_in_stored_run"), str(folder))
    view, words = View(upgrade.to_current(run), territory, year), Words(language)
    document = sections.compose(view, words)
    contents = {
        folder / "report.html": html.render(document, words).encode(),
        folder / "inventory.xlsx": excel.render(workbook.compose(view, words), document.cover.title),
        folder / "report.docx": word.render(document, words),
    }
    folder.mkdir(parents=True, exist_ok=True)
    failures = Findings()
    for path, content in contents.items():
        with failures.catching():
            _replace(path, content)
    failures.stop_on_errors()
    return list(contents)
