"""Bars for the largest parts of a whole."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.transforms.reports import groups
from ingei.transforms.reports.document import Bar
from ingei.transforms.reports.drawing import colours
from ingei.transforms.reports.words import Words


class Part(NamedTuple):
    name: str
    value: float
    colour: str


def of_sources(rows: pl.DataFrame, column: str, words: Words) -> list[Part]:
    """The sums of a column by source, the largest first."""
    sums = groups.largest(rows, "source", column)
    return [Part(words.coded(code), value, colours.of_category(code)) for code, value in sums.items()]


def bars(parts: Sequence[Part], most: int, words: Words, decimals: int = 1) -> list[Bar]:
    """Each with its share of them all. Those beyond `most` are one bar, unless only one is left."""
    whole, shown = sum(part.value for part in parts), list(parts)
    if len(parts) > most + 1:
        rest = sum(part.value for part in parts[most:])
        shown[most:] = [Part(words("report_other_sources"), rest, colours.NEUTRAL)]
    return [
        Bar(name, value, words.number(value), words.share(value, whole, decimals), colour)
        for name, value, colour in shown
    ]


def of_removals(gases: pl.DataFrame, words: Words) -> list[Bar]:
    """A bar with no share, since shares are of gross emissions; or none."""
    removals = float(gases["removals_t"].sum())
    return [Bar(words("report_removals"), removals, words.number(removals), "", colours.NEUTRAL)] if removals else []
