"""The few things most worth doing after a run."""

from collections.abc import Iterable, Sequence
from textwrap import shorten

from ingei.flows.language import number, said, text
from ingei.schemas.findings import Finding
from ingei.transforms.analysis.coverage.improvements import Improvement

SHOWN = 3
LARGE_GAIN_PCT = 10
LONGEST = 230  # characters of a warning; `check` has the rest
# Warnings of what was assumed or is lacking, the most pressing first. Any other says that a figure may be wrong, and
# so goes before them all.
_LESSER = (
    "unlike_years",
    "no_data",
    "unlike_territories",
    "unallocated",
    "short_history",
    "missing_municipalities",
    "default_climate",
    "inventory_climate",
    "mixed_climates",
    "years_carried",
    "years_interpolated",
    "no_municipality",
    "identical_rows",
    "hidden_rows",
    "year_from_name",
    "other_year_named",
    "code_moved",
    "waste_from_population",
    "history_extended",
    "history_interpolated",
    "late_grid_factor",
    "pollutants_not_estimated",
    "factor_not_estimated",
    "particle_order",
    "doubtful_factor",
    "assumed_factors",
)


def open_warnings(findings: Iterable[Finding]) -> list[Finding]:
    return [found for found in findings if found.severity == "warning" and not found.accepted]


def _of_kind(warnings: Sequence[Finding]) -> str:
    first = shorten(said(warnings[0].located), LONGEST, placeholder="…")
    others = " " + text("next_others", count=len(warnings) - 1) if warnings[1:] else ""
    return f"{first}{others} [{warnings[0].code}]"


def advice(improvement: Improvement) -> str:
    tonnes, share = number(improvement.co2e_t, 0), number(improvement.share_pct)
    return text("next_replace", advice=improvement.advice, tonnes=tonnes, share=share)


def ranked(findings: Iterable[Finding], improvements: Sequence[Improvement], could_allocate: bool) -> list[str]:
    """`could_allocate`: the total is partial, and national totals have not been asked to complete it."""
    kinds: dict[str, list[Finding]] = {}
    for warning in open_warnings(findings):
        kinds.setdefault(warning.code, []).append(warning)
    doubts = [_of_kind(warnings) for code, warnings in kinds.items() if code not in _LESSER]
    lesser = [_of_kind(kinds[code]) for code in _LESSER if code in kinds]
    gains = [text("next_allocate")] if could_allocate else [advice(improvement) for improvement in improvements]
    is_large_gain = could_allocate or any(each.share_pct >= LARGE_GAIN_PCT for each in improvements)
    before_gains = 1 if is_large_gain else SHOWN - 1  # so that the best gain is always among those shown
    return [*doubts[:before_gains], *gains, *doubts[before_gains:], *lesser][:SHOWN]
