"""Writing a file whole or not at all: a full disk or Ctrl-C must not cost the user's edits, nor leave half a file."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ingei.flows import renaming


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A hidden file to write, which takes the place of `path` if all goes well."""
    path = path.resolve()  # a link stays a link
    draft = path.with_name(f".{path.name}.partial")
    draft.unlink(missing_ok=True)
    try:
        yield draft
        if path.exists():
            shutil.copymode(path, draft)
        renaming.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
