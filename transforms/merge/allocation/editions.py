"""Each edition of IDEAM's inventory revises every year and moves categories, so two do not make a series."""

from itertools import pairwise

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.text import some
from ingei.transforms.harmonise.conditions import COUNTS
from ingei.transforms.merge.allocation.estimates import IS_ESTIMATE


def _by_edition(totals: pl.DataFrame) -> list[dict]:
    """The oldest first."""
    grouped = totals.group_by("edition").agg(pl.first("source_file"), years=pl.col("year").unique().sort())
    return grouped.sort("edition").to_dicts()


def _report(key: str, older: dict, newer: dict, years: list[int], findings: Findings) -> None:
    names = {"older": older["edition"], "newer": newer["edition"], "other": newer["source_file"]}
    findings.add(key, older["source_file"], years=some(years), **names)


def check(totals: pl.DataFrame, findings: Findings) -> bool:
    """Of the totals that the inventory uses. False if a year would take from two editions, which is an error."""
    counted = totals.filter(COUNTS, pl.col("edition").is_not_null())
    national, municipal = _by_edition(counted.filter(~IS_ESTIMATE)), _by_edition(counted.filter(IS_ESTIMATE))
    is_sound = True
    for older, newer in [*pairwise(national), *pairwise(municipal)]:
        both = sorted(set(older["years"]) & set(newer["years"]))
        if both:
            _report("editions_overlap", older, newer, both, findings)
            is_sound = False
        else:
            _report("editions_spliced", older, newer, older["years"], findings)
    if len(national) == len(municipal) == 1 and national[0]["edition"] != municipal[0]["edition"]:
        older, newer = sorted([*national, *municipal], key=lambda each: each["edition"])
        _report("editions_spliced", older, newer, older["years"], findings)
    return is_sound
