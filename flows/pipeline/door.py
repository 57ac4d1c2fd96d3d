"""What makes a function a stage: it runs as a job of that name, and its tables are checked and logged as they leave."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, get_args, get_origin, get_type_hints

import polars as pl

from ingei.flows import language
from ingei.flows.pipeline.context import Context
from ingei.flows.runners.jobs import LOG, STAGES
from ingei.flows.store.runs import Run
from ingei.schemas.findings import Finding, InternalError, describe
from ingei.schemas.messages import Message, joined, message
from ingei.schemas.tables import STORED
from ingei.schemas.tables.table import BrokenTable, DataFrame, Table

ROWS_SHOWN, WARNINGS_SHOWN = 5, 3

Given = ParamSpec("Given")
Made = TypeVar("Made")
Stage = Callable[Concatenate[Context, Given], Made]


def _tables(made: Any, annotation: Any) -> Iterator[tuple[type[Table], pl.DataFrame]]:
    """A stage's signature names the model of each table that it gives."""
    if get_origin(annotation) is DataFrame:
        yield get_args(annotation)[0], made
    elif get_origin(annotation) is dict:
        yield from ((STORED[name], frame) for name, frame in made.items())
    elif isinstance(made, tuple):
        for name, of_field in get_type_hints(annotation).items():
            yield from _tables(getattr(made, name), of_field)


def _published(run: Run) -> dict[str, int]:
    return {name: entry["rows"] for name, entry in run.manifest["outputs"].items()}


def _internal_error(title: Message, broken: BrokenTable) -> InternalError:
    first = broken.rows.head(ROWS_SHOWN).to_dicts()
    listed = "".join("\n  " + ", ".join(f"{k}={v}" for k, v in row.items() if v is not None) for row in first)
    rows = message("stage_rows_at_fault", count=broken.rows.height, rows=listed) if first else ""
    return InternalError(message("stage_broke_table", stage=title, table=broken.table, rule=broken.rule, rows=rows))


def _log(title: Message, heights: dict[str, int], findings: Sequence[Finding]) -> None:
    if not LOG.isEnabledFor(logging.INFO):
        return
    tables = joined(message("stage_table_rows", table=name, rows=rows) for name, rows in heights.items())
    counts = Counter(finding.severity for finding in findings)
    totals = {"errors": counts["error"], "warnings": counts["warning"], "notes": counts["info"]}
    lines = describe((each for each in findings if each.severity != "info"), WARNINGS_SHOWN, language.current())
    LOG.info("\n".join([language.text("stage_gave", stage=title, tables=tables, **totals), *lines]))


def stage(function: Stage[Given, Made]) -> Stage[Given, Made]:
    name, gives = function.__name__.replace("_", " "), get_type_hints(function)["return"]

    @wraps(function)
    def run(context: Context, /, *tables: Given.args, **more: Given.kwargs) -> Made:
        title, earlier = message(STAGES[name]), set(context.findings)

        def job() -> Made:
            try:
                made = function(context, *tables, **more)
                heights = _published(made) if isinstance(made, Run) else {}
                for model, frame in _tables(made, gives):
                    model.check(frame, context.inventory.is_organisation)
                    heights[model.table_name()] = frame.height
            except BrokenTable as broken:
                context.findings.stop_on_errors()  # input that is known to be bad comes first, and may be the cause
                raise _internal_error(title, broken) from broken
            except Exception as error:
                error.add_note(language.text("stage_failed", stage=title))
                LOG.info(error.__notes__[-1])
                raise
            _log(title, heights, [each for each in dict.fromkeys(context.findings) if each not in earlier])
            return made

        (made,) = context.runner("stage", {name: job})
        return made

    return run
