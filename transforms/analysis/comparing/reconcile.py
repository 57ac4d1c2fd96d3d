"""Published figures beside ours, and beside ours with the publication's slips made again."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Any

from ingei.schemas import vocabulary
from ingei.schemas.findings import InputError
from ingei.schemas.inventory import FILE_NAME, Reconciliation, Slip
from ingei.schemas.messages import Message, joined, message
from ingei.schemas.tables.comparisons import Reconciled
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.analysis.comparing.published import CO2E, Published
from ingei.transforms.analysis.comparing.slips import Results, Rows, changes_model, recalculate, replay, tonnes
from ingei.transforms.engine.model import Model
from ingei.transforms.factors.match import Matcher

_NOISE = 1e-9  # relative: a figure exactly at the tolerance agrees


def _inferred(rows: Rows, model: Model) -> list[Message]:
    """A sentence on the inferred parameters that these rows rest on, if they rest on any."""
    formulas = [model.formulas[number] for number in {row["formula_id"] for row in rows}]
    factors = [factor for formula in formulas for factor in formula.factors()]
    inferred = sorted({(factor.parameter, factor.title) for factor in factors if factor.status == "inferred"})
    if not inferred:
        return []
    in_spanish = dict.fromkeys(vocabulary.parameters()[name]["name_es"].lower() for name, _ in inferred)
    names = Message("", "; ".join(title for _, title in inferred), ", ".join(in_spanish))
    return [message("rests_on_inferred", names=names)]


def _outcome(line: Published, slips: Sequence[Slip], replayed: float | None, tolerance_pct: float) -> str:
    tolerance = max(line.precision, abs(line.value) * tolerance_pct / 100) * (1 + _NOISE)
    if replayed is None or abs(replayed - line.value) > tolerance:
        return "unexplained"
    return "replayed" if slips else "reproduced"


def _causes(line: Published, slips: Sequence[Slip], outcome: str) -> list[Message]:
    sentences = [Message("", slip.cause, slip.cause_es or slip.cause) for slip in slips]
    if outcome == "reproduced":
        sentences.append(message("cause_reproduced"))
    elif outcome == "unexplained":
        sentences.append(message("rest_unexplained") if slips else message("cause_unexplained"))
    if line.note:
        sentences.append(Message("", line.note, line.note_es or line.note))
    return sentences


def _row(line: Published, slips: Sequence[Slip], base: Results, replayed: float | None, pct: float) -> dict[str, Any]:
    own, outcome = base.of_line(line), _outcome(line, slips, replayed, pct)
    cause = joined([*_causes(line, slips, outcome), *_inferred(own, base.model)], " ")
    return {
        "category": line.where["category"].split("|")[0],
        "substance": line.where["substance"],
        "unit": line.unit,
        "line": line.line,
        "line_es": line.line_es,
        "year": line.year,
        "citation": line.citation,
        "published": line.value,
        "recomputed": tonnes(own, line.unit),
        "replayed": replayed,
        "outcome": outcome,
        "cause": cause.en,
        "cause_es": cause.es,
    }


def _unpublished(lines: Sequence[Published], base: Results) -> Iterator[dict[str, Any]]:
    """What we count and no line covers, so that the recomputed column adds up to the inventory."""
    covered = {id(row) for line in lines for row in base.select(line.where, line.year, memo=False)}
    years = {line.year for line in lines}
    groups: dict[tuple[int, str, str], Rows] = {}
    for row in base.rows:
        if not row["reason"] and row["year"] in years and id(row) not in covered:
            groups.setdefault((row["year"], row["category"], row["substance"]), []).append(row)
    cause = message("cause_not_published")
    for (year, category, substance), rows in sorted(groups.items()):
        unit = CO2E if vocabulary.is_ghg(substance) else "t"
        yield {
            "category": category,
            "substance": substance,
            "unit": unit,
            "line": f"{category} {substance}",
            "line_es": f"{category} {substance}",
            "year": year,
            "recomputed": tonnes(rows, unit),
            "outcome": "not published",
            "cause": cause.en,
            "cause_es": cause.es,
        }


def _check_patterns(lines: Sequence[Published], settings: Reconciliation) -> None:
    for slip in settings.slips:
        for pattern in slip.lines:
            if not any(fnmatchcase(line.line, pattern) for line in lines):
                raise InputError(message("slip_names_no_line", line=pattern, published=settings.published), FILE_NAME)


def _is_made_on(slip: Slip, line: Published) -> bool:
    return any(fnmatchcase(line.line, pattern) for pattern in slip.lines)


def _changing_slips(line: Published, slips: Sequence[Slip]) -> tuple[int, ...]:
    """The numbers of the line's slips that need a new calculation. Lines that have the same ones share it."""
    return tuple(number for number, slip in enumerate(slips) if changes_model(slip) and _is_made_on(slip, line))


def reconcile(
    model: Model, matcher: Matcher, lines: Sequence[Published], settings: Reconciliation
) -> DataFrame[Reconciled]:
    _check_patterns(lines, settings)
    base = Results(model)
    keys = [_changing_slips(line, settings.slips) for line in lines]
    activities: dict[tuple[int, ...], set[str]] = {}
    for line, key in zip(lines, keys, strict=True):
        activities.setdefault(key, set()).update(row["activity"] for row in base.of_line(line))
    results = {}
    for key, needed in activities.items():
        changing = [settings.slips[number] for number in key]
        results[key] = recalculate(base, matcher, changing, needed) if changing else base
    rows = []
    for line, key in zip(lines, keys, strict=True):
        slips = [slip for slip in settings.slips if _is_made_on(slip, line)]
        rows.append(_row(line, slips, base, replay(line, slips, results[key]), settings.tolerance_pct))
    return Reconciled.from_rows(row | {"entry": entry} for entry, row in enumerate([*rows, *_unpublished(lines, base)]))
