"""What the commands print."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ingei.flows import summary, terminal
from ingei.flows.store import LATEST, Run
from ingei.flows.summary import number
from ingei.schemas.findings import SHOWN_PER_GROUP, Finding, describe

ROWS_SHOWN = 200


def run(stored: Run, out: Path) -> None:
    for grid in summary.grids(stored):
        terminal.table(*grid)
    for message in stored.table("findings").filter(code="no_data")["message"]:
        terminal.say(message + "\n")
    if counts := summary.finding_counts(stored):
        terminal.say("Warnings: " + ", ".join(f"{code} ({count})" for code, count in counts), "yellow")
        terminal.say("`ingei check` lists them; they are also in findings.parquet.")
    terminal.say(f"Results: {out / LATEST} (run {stored.path.name})")


def findings(found: Sequence[Finding], everything: bool, stderr: bool = False) -> None:
    unique = list(dict.fromkeys(found))
    for line in describe(unique, len(unique) if everything else SHOWN_PER_GROUP):
        terminal.say(line, None if line.startswith(" ") else "bold", stderr)
    errors, warnings = (sum(finding.severity == kind for finding in unique) for kind in ("error", "warning"))
    terminal.say(f"{errors} error(s), {warnings} warning(s).", stderr=stderr)


def frame(result: pl.DataFrame, title: str | None = None) -> None:
    def cell(value: object) -> str:
        return number(value, 3) if isinstance(value, float) else "" if value is None else str(value)

    terminal.table(title, result.columns, ([cell(x) for x in row] for row in result.head(ROWS_SHOWN).iter_rows()))
    if result.height > ROWS_SHOWN:
        terminal.say(f"The first {ROWS_SHOWN} of {result.height:,} rows.")


def reconciliation(stored: Run) -> None:
    figures = ["published", "recomputed", "replayed"]
    lines = stored.table("reconciliation")
    causes = [cause for cause in lines["cause"].unique(maintain_order=True) if cause != "Reproduced."]
    for (unit,), part in lines.partition_by("unit", as_dict=True).items():
        rows = [
            [row["line"], *(number(row[name], 2) for name in figures), row["outcome"]]
            + [f"[{causes.index(row['cause']) + 1}]" if row["cause"] in causes else ""]
            for row in part.to_dicts()
        ]
        if unit != "t":
            rows.append(["Total", *(number(float(part[name].sum()), 2) for name in figures), "", ""])
        terminal.table(
            f"Published and recomputed, {unit}", ["Line", *map(str.title, figures), "Outcome", "Cause"], rows
        )
    for index, cause in enumerate(causes, start=1):
        terminal.say(f"[{index}] {cause}")
    counts = lines.group_by("outcome").len().sort("outcome").iter_rows()
    terminal.say("\nLines: " + ", ".join(f"{count} {outcome}" for outcome, count in counts))
    terminal.say(f"Results: {stored.path / 'reconciliation.parquet'}")
