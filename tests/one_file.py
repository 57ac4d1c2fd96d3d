"""Reading one file of a source, with no inventory around it."""

import tempfile
from pathlib import Path
from textwrap import dedent

from ingei.schemas.source import Source
from ingei.transforms.sources.read import SourceFile, read_file


class Read:
    """`content` is text, bytes or the path of a real file."""

    def __init__(self, kind, content, *, name="datos", of_facilities=False, scope=None, **settings):
        with tempfile.TemporaryDirectory() as folder:
            path = content if isinstance(content, Path) else Path(folder) / name
            if path is not content:
                path.write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())
            source = Source(kind=kind, path=path.name, **settings)
            _, self.rows, self.findings = read_file(SourceFile(path, path.name, source, of_facilities, scope=scope))
        self.errors = "\n".join(str(finding) for finding in self.findings if finding.severity == "error")
        self.warnings = [finding for finding in self.findings if finding.severity == "warning"]

    def by(self, *keys, **equal):
        """The quantities added up by these columns."""
        assert not self.errors
        rows = self.rows.filter(**equal) if equal else self.rows
        sums = {}
        for *values, quantity in rows.select(*keys, "quantity").iter_rows():
            key = values[0] if len(keys) == 1 else tuple(values)
            sums[key] = sums.get(key, 0) + quantity
        return sums
