"""Write the pages that come from the schemas and the vocabulary. Run with `make docs`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import polars as pl
from pandera.polars import Column

from ingei.schemas import vocabulary
from ingei.schemas.messages import catalogue
from ingei.schemas.tables import STORED
from ingei.schemas.tables.table import Table

NOTICE = "<!-- Written by docs/generate.py. Change the schemas or data/, then run `make docs`. -->"
KINDS = {pl.String: "text", pl.Int32: "integer", pl.Float64: "number", pl.Boolean: "boolean"}
MOST_VALUES = 10


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    lines = [header, ["---"] * len(header), *rows]
    return ["| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines] + [""]


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _values(column: Column) -> str:
    """Those that it may hold, unless they are so many that the vocabulary lists them."""
    listed = [value for check in column.checks for value in check.statistics.get("allowed_values", ())]
    return f" One of {_code(listed)}." if 0 < len(listed) <= MOST_VALUES else ""


def _of_model(model: type[Table]) -> list[str]:
    schema, stored = model.to_schema(), model.stored_types()
    rows = []
    for name, dtype in stored.items():
        column = schema.columns[name]
        kind = KINDS[type(dtype)] + (", may be null" if column.nullable else "")
        rows.append((f"`{name}`", kind, column.description + _values(column)))
    key = ", ".join(f"`{name}`" + ("" if name in stored else " (not stored)") for name in schema.unique)
    return [
        f"## `{schema.name}`",
        "",
        f"{model.__doc__}",
        "",
        f"Key: {key}.",
        "",
        *_table(("column", "type", "meaning"), rows),
    ]


def dictionary() -> list[str]:
    lines = [
        "# Data dictionary",
        "",
        "Each table is a Parquet file in the run's folder and a view in `ingei query`.",
        "",
    ]
    return lines + [line for model in STORED.values() for line in _of_model(model)]


def findings() -> list[str]:
    lines = ["# Codes of findings", "", "As `ingei check` and the table `findings` name them.", ""]
    rows = [
        (f"`{entry.get('code', key)}`", entry["severity"], entry["en"])
        for key, entry in catalogue().items()
        if "severity" in entry
    ]
    return [*lines, *_table(("code", "severity", "message"), sorted(rows))]


def words() -> list[str]:
    lines = ["# Vocabulary", "", "Inputs may use the English word or the Spanish name, in any letter case.", ""]
    technologies = vocabulary.table("technologies", "technology").values()
    for name, activity in vocabulary.activities().items():
        if activity.dimensions == ("",):
            continue
        items = [
            f"`{item}` ({entry.name_es})"
            for (family, item), entry in vocabulary.items().items()
            if family == activity.family and "group" not in entry.flags
        ]
        kinds = [f"`{row['technology']}` ({row['name_es']})" for row in technologies if row["family"] == name]
        lines += [f"## `{name}` ({activity.name_es})", "", f"- Measured as: {', '.join(activity.dimensions)}."]
        lines += [f"- Default uncertainty: {activity.uncertainty_pct:g} %.", f"- Items: {', '.join(items)}."]
        lines += [f"- Technologies: {', '.join(kinds)}.", ""] if kinds else [""]
    parameters = [
        (f"`{name}`", row["description"], row["dimensions"] or "number", row["uncertainty_pct"] or "by substance")
        for name, row in vocabulary.parameters().items()
    ]
    lines += ["## Parameters", "", *_table(("parameter", "meaning", "dimension", "default range, %"), parameters)]
    lines += ["## Substances", "", _code(vocabulary.substances()) + ".", ""]
    lines += ["## Units", "", _code(vocabulary.table("units", "unit")) + ". Join them with `/`, as in `t/day`.", ""]
    categories = [(f"`{code}`", entry.name_en, entry.name_es) for code, entry in vocabulary.categories().items()]
    return [*lines, "## Categories", "", *_table(("code", "name", "nombre"), categories)]


def pages() -> dict[str, str]:
    built = {"dictionary.md": dictionary(), "findings.md": findings(), "vocabulary.md": words()}
    return {name: "\n".join([NOTICE, *lines]) for name, lines in built.items()}


if __name__ == "__main__":
    for page, text in pages().items():
        (Path(__file__).parent / page).write_text(text, encoding="utf-8")
