"""Renaming on Windows, where an antivirus or the indexer holds a new file for a moment and the rename is refused."""

from pathlib import Path

from tenacity import Retrying, retry_if_exception_type, stop_after_delay, wait_exponential

PATIENCE_SECONDS = 10


def _patiently() -> Retrying:
    return Retrying(
        retry=retry_if_exception_type(PermissionError),
        wait=wait_exponential(multiplier=0.05, max=1),
        stop=stop_after_delay(PATIENCE_SECONDS),
        reraise=True,
    )


def rename(path: Path, target: Path) -> None:
    _patiently()(path.rename, target)


def replace(path: Path, target: Path) -> None:
    """Rename a file, in place of any that has that name."""
    _patiently()(path.replace, target)
