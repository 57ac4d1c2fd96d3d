"""The list of commands, and how the program starts and ends."""

import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from ingei.flows import language
from ingei.flows.cli import asking, computing, factors, history, reviewing, starting, startup, terminal
from ingei.flows.cli.usage import BAD_INPUT, Command, Group
from ingei.schemas.findings import InputError, InternalError, describe
from ingei.schemas.messages import message

# Each command with its entry in the catalogue, in the order of `--help`.
COMMANDS: dict[Callable[..., None], str] = {
    starting.init: "help_init",
    reviewing.check: "help_check",
    reviewing.accept: "help_accept",
    computing.run: "help_run",
    computing.reconcile: "help_reconcile",
    asking.report: "help_report",
    asking.explain: "help_explain",
    asking.scenarios: "help_scenarios",
    asking.query: "help_query",
    factors.factors: "help_factors",
    computing.schedule: "help_schedule",
    history.runs: "help_runs",
    history.diff: "help_diff",
    history.verify: "help_verify",
    history.restore: "help_restore",
}

app = typer.Typer(
    cls=Group, help="help_ingei", add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for _function, _help in COMMANDS.items():
    app.command(cls=Command, help=_help)(_function)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"ingei {version('ingei')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="help_version")] = False,
) -> None:
    pass


def main() -> None:
    """Exit status: 0 done, 2 bad input, 1 a fault of ours (with its stage, and a traceback or the rows)."""
    startup.tune()
    terminal.show_notices()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app()
    except InputError as error:
        errors = [finding for finding in error.findings if finding.severity == "error"]
        terminal.say("\n".join(describe(errors, language=language.current())), stderr=True)
        sys.exit(BAD_INPUT)
    except InternalError as error:
        terminal.say(error.said, stderr=True)
        sys.exit(1)
    except OSError as error:
        if not error.filename:
            raise
        terminal.say(message("system_error", path=str(error.filename), cause=error.strerror), stderr=True)
        sys.exit(BAD_INPUT)
