"""The commands about an inventory's findings: `check` and `accept`."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from ingei.flows import language
from ingei.flows.cli import terminal
from ingei.flows.cli.options import Everything, Inventory, LastYear
from ingei.flows.cli.progress import with_progress
from ingei.flows.cli.usage import BAD_INPUT
from ingei.flows.runners.local import in_threads
from ingei.schemas.findings import SHOWN_PER_GROUP, Finding, InputError, describe
from ingei.schemas.messages import message

if TYPE_CHECKING:
    from ingei.transforms.analysis.coverage.improvements import Improvement

IMPROVEMENTS_SHOWN = 5


class _Review(NamedTuple):
    findings: list[Finding]
    improvements: list["Improvement"]


def _review(inventory: str, year: int | None = None) -> _Review:
    """Every stage but the last, since some findings come only with the results."""
    from ingei.flows.pipeline import stages
    from ingei.flows.pipeline.context import Context, Request
    from ingei.schemas.tables.table import unpacked
    from ingei.transforms.analysis.coverage import improvements

    with with_progress(in_threads) as runner:
        context = Context(Request(inventory, year=year), runner)
        merged = stages.up_to_merge(context)
        calculated = stages.calculate(context, merged)
        findings = stages.analyse(context, merged, calculated)["findings"]
    gases = calculated.emissions.filter(year=context.inventory.years[-1]).drop_nulls("co2e_t")
    return _Review([Finding(**row) for row in findings.to_dicts()], improvements.ranked(unpacked(gases)))


def _show_findings(found: Sequence[Finding], everything: bool, stderr: bool = False) -> None:
    unique = list(dict.fromkeys(found))
    listed = unique if everything else [each for each in unique if each.severity != "info" and not each.accepted]
    most = len(unique) if everything else SHOWN_PER_GROUP
    for line in describe(listed, most, language.current()):
        is_heading = not line.startswith(" ")
        terminal.say(line, "bold" if is_heading else None, stderr)
    notes = Counter(finding.code for finding in unique if finding.severity == "info")
    if notes and not everything:
        kinds = ", ".join(f"{code} ({count})" for code, count in sorted(notes.items()))
        terminal.say(message("check_notes", kinds=kinds), stderr=stderr)
    severities = [finding.severity for finding in unique if not finding.accepted]
    counts = message("check_counts", errors=severities.count("error"), warnings=severities.count("warning"))
    terminal.say(counts, stderr=stderr)
    if len(severities) < len(unique):
        terminal.say(message("check_accepted", count=len(unique) - len(severities)), stderr=stderr)


def check(inventory: Inventory, everything: Everything = False, year: LastYear = None) -> None:
    from ingei.flows.summary import next_steps

    try:
        review = _review(inventory, year)
    except InputError as error:
        errors = [finding for finding in error.findings if finding.severity == "error"]
        if all(finding.code == "form_empty" for finding in errors):  # nothing to compute yet, and nothing wrong
            terminal.say(errors[0].located)
            _show_findings([], everything)
            return
        _show_findings(error.findings, everything, stderr=True)
        raise typer.Exit(BAD_INPUT) from None
    _show_findings(review.findings, everything)
    if next_steps.open_warnings(review.findings):
        terminal.say(message("check_how_to_accept", inventory=inventory))
    if review.improvements:
        shown = review.improvements if everything else review.improvements[:IMPROVEMENTS_SHOWN]
        terminal.say()
        terminal.block(language.text("check_improvements"), map(next_steps.advice, shown))


def accept(
    inventory: Inventory,
    warning: Annotated[str, typer.Argument(metavar="value_warning", help="help_warning")],
    reason: Annotated[str, typer.Option("--reason", metavar="value_text", help="help_reason")],
) -> None:
    from ingei import data
    from ingei.flows.store import accepting
    from ingei.schemas.inventory import locate

    path = locate(inventory)
    if path.resolve().is_relative_to(data.ROOT.resolve()):
        raise InputError(message("accept_in_example", name=inventory))
    entry = accepting.entry_for(warning, reason, _review(inventory).findings)
    accepting.write(path, entry)
    terminal.say(message("accept_done", kind=entry.code, path=str(path)))
