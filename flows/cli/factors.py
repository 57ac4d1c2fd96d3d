"""`factors`: looking through the library, and exporting it."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ingei import data
from ingei.flows import language
from ingei.flows.cli import terminal
from ingei.flows.cli.options import Everything
from ingei.flows.language import text
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Message, joined, message

if TYPE_CHECKING:
    from ingei.transforms.factors.rows import Factor

SHOWN = 60
Block = tuple[str, list[Message | str]]  # a heading and its lines


def _library(names: Sequence[str]) -> list["Factor"]:
    """The sets named, or all of ours with the defaults first."""
    from ingei.schemas.inventory import DEFAULT_SETS
    from ingei.transforms.factors import library

    findings = Findings()
    found = library.load_sets(names or [*DEFAULT_SETS, *data.folders("factors")], Path(), findings)
    findings.stop_on_errors()
    return found


def _show_sets(library: Sequence["Factor"]) -> None:
    sizes = Counter(factor.set for factor in library)
    terminal.table(None, [text("th_set"), text("th_rows")], [[name, str(size)] for name, size in sizes.items()])
    terminal.say(message("factors_hint"))


def _heading(factor: "Factor") -> str:
    """In English, the words are those of a factor file. In Spanish, they are their names."""
    from ingei.schemas import names

    def name(word: str) -> str:
        return word if language.current() == "en" else names.name(word, "es", factor.activity)

    keys = filter(None, (factor.item, factor.technology, factor.part, factor.substance, factor.climate))
    details = ", ".join(map(name, keys))
    title = f"{name(factor.parameter)} ({details})" if details else name(factor.parameter)
    is_dated = factor.year_from or factor.year_to
    years = f"{factor.year_from or ''}-{factor.year_to or ''}" if is_dated else None
    activity = factor.activity and name(factor.activity)
    scope = filter(None, (activity, factor.category, factor.territory_code, factor.site, years))
    return f"{factor.set}: {title}  {' '.join(scope)}"


def _described(factor: "Factor", everything: bool) -> Block:
    from ingei.schemas import names

    speaking, is_ours = language.current(), factor.set in data.folders("factors")
    unit = names.unit_name(factor.unit, speaking)
    value: Message | str
    if factor.notation:
        value = factor.notation
    elif factor.low is None:
        value = message("factor_without_range", value=factor.value, unit=unit)
    else:
        value = message("factor_with_range", value=factor.value, unit=unit, low=factor.low, high=factor.high)
    citation = names.citation(factor.citation, speaking) if is_ours else factor.citation
    lines: list[Message | str] = [joined([value, names.name(factor.status, speaking)], "; "), citation]
    if factor.note:
        is_foreign = is_ours and speaking != "en"
        lines.append(message("factor_note_in_english") if is_foreign and not everything else factor.note)
    return _heading(factor), lines


def _converted(
    found: Sequence["Factor"], searched: Sequence["Factor"], unit: str, gwp_set: str, everything: bool
) -> list[Block]:
    """Only the factors that can be put in `unit`. Those beyond what is shown are counted, and not converted."""
    from ingei.schemas.units import UnitError
    from ingei.transforms.analysis.explaining.factor_units import convert

    library = list({factor.factor_id: factor for factor in (*searched, *_library([]))}.values())
    blocks: list[Block] = []
    causes = []
    for factor in found:
        heading, lines = _described(factor, everything)
        if everything or len(blocks) <= SHOWN:
            try:
                converted = convert(factor, unit, library, gwp_set)
            except UnitError as error:
                causes.append(error.cause)
                continue
            lines += [joined(["  ", step], "") for step in converted.steps]
            lines.append(message("factor_converted", value=converted.value, unit=unit))
        blocks.append((heading, lines))
    if not blocks:
        raise InputError(message("no_factor_in_unit", count=len(found), unit=unit, cause=causes[0]))
    return blocks


def _show(blocks: Sequence[Block], everything: bool) -> None:
    shown = blocks if everything else blocks[:SHOWN]
    for heading, lines in shown:
        terminal.block(heading, lines)
    if len(shown) < len(blocks):
        terminal.say(message("factors_first", shown=SHOWN, count=len(blocks)))


def factors(
    words: Annotated[list[str] | None, typer.Argument(metavar="value_words", help="help_words")] = None,
    sets: Annotated[list[str] | None, typer.Option("--set", metavar="value_name", help="help_set")] = None,
    unit: Annotated[str | None, typer.Option("--unit", metavar="value_unit", help="help_unit")] = None,
    gwp: Annotated[
        Literal["SAR", "AR4", "AR5", "AR6"], typer.Option("--gwp", metavar="value_gwp", help="help_gwp")
    ] = "AR5",
    export: Annotated[Path | None, typer.Option("--export", metavar="value_file", help="help_export")] = None,
    everything: Everything = False,
) -> None:
    from ingei.flows.store import factor_files
    from ingei.transforms.factors import search
    from ingei.transforms.factors.sets import expanded

    library = _library((sets or []) if export else expanded(sets or []))
    found = search.find(library, words or [])
    if not found:
        raise InputError(message("no_factor_matches", words=" ".join(words or [])))
    if export:
        factor_files.export(found, export)
        terminal.say(message("factors_exported", count=len(found), path=str(export)))
    elif not (words or sets):
        _show_sets(library)
    elif unit:
        _show(_converted(found, library, unit, gwp, everything), everything)
    else:
        _show([_described(factor, everything) for factor in found], everything)
