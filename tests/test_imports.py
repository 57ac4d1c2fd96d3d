"""`make lint` holds the layers. Within a room, no files import each other in a circle either."""

import ast
from graphlib import TopologicalSorter

from support import ROOT

FILES = {
    ".".join(["ingei", *path.relative_to(ROOT).with_suffix("").parts]).removesuffix(".__init__"): path
    for folder in ("flows", "transforms", "schemas")
    for path in (ROOT / folder).rglob("*.py")
}


def imported(path):
    """Also inside a function, or only for types."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for name in node.names:
                module = f"{node.module}.{name.name}"
                yield module if module in FILES else node.module


def test_no_files_import_each_other_in_a_circle():
    graph = {name: set(imported(path)) & FILES.keys() for name, path in FILES.items()}
    assert "ingei.schemas.vocabulary" in graph["ingei.schemas.messages"]
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)
