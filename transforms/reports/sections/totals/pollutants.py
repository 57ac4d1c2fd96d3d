"""Air pollutants: how much of each, and from what."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.reports.document import (
    Bars,
    Block,
    Column,
    Paragraph,
    Row,
    Section,
    Table,
    figures,
    in_pairs,
)
from ingei.transforms.reports.sections.totals import headline, sectors, shares
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words

SOURCES_SHOWN = 4
KG_PER_T = 1000
CHARTED = ("NOx", "CO", "NMVOC", "SOx", "NH3", "PM10", "PM2.5", "BC")


def _name(substance: str, words: Words) -> str:
    name, symbol = words.named("substances", "substance", substance), words.symbol(substance)
    return name if symbol in name or substance in name else f"{name} ({symbol})"


def _totals(rows: pl.DataFrame, view: View, words: Words) -> Table:
    lines = []
    for substance in vocabulary.substances("criteria"):
        own = rows.filter(substance=substance)
        if own.height:
            mass = float(own["mass_t"].sum())
            estimated = float(own.filter(pl.col("basis").is_in(["modelled", "allocated"]))["mass_t"].sum())
            interval = words.interval(view.interval("total", substance))
            lines.append(Row([_name(substance, words), words.number(mass), interval, words.share(estimated, mass, 0)]))
    columns = [
        Column(words("report_pollutant"), 3.6),
        *figures("t"),
        *figures(words("report_interval"), width=1.8),
        *figures(words("report_modelled_or_allocated"), width=1.3),
    ]
    return Table(words("report_pollutant_table", year=view.year), columns, lines, headline.caveat(view.headline, words))


def _sources(substance: str, rows: pl.DataFrame, words: Words) -> Bars:
    parts = shares.of_sources(rows.filter(substance=substance), "mass_t", words)
    bars = shares.bars(parts, SOURCES_SHOWN, words, decimals=0)
    return Bars(words("report_pollutant_sources", pollutant=words.symbol(substance)), bars)


def _traces(rows: pl.DataFrame, words: Words) -> Table:
    masses = dict(rows.group_by("substance").agg(pl.sum("mass_t")).rows())
    lines = [
        Row([_name(substance, words), words.number(masses[substance] * KG_PER_T)])
        for substance in vocabulary.substances("trace")
        if substance in masses
    ]
    return Table(words("report_traces"), [Column(words("report_pollutant"), 4), *figures("kg")], lines)


def section(view: View, words: Words) -> Section | None:
    rows = view.rows.filter(pl.col("substance").is_in(vocabulary.substances("criteria", "trace")))
    if rows.is_empty():
        return None
    panels = [_sources(substance, rows, words) for substance in CHARTED]
    blocks: list[Block] = [
        Paragraph(words("report_pollutants_note")),
        _totals(rows, view, words),
        *in_pairs([panel for panel in panels if panel.bars]),
        _traces(rows, words),
        sectors.methods(words("report_chapter_methods", chapter=words("report_pollutants")), rows, words),
    ]
    return Section("pollutants", words("report_pollutants"), blocks, "chapter")
