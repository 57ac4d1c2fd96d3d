"""A chapter for each IPCC sector, or for each scope of an organisation: results, method, data, factors, uncertainty."""

from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.document import Bars, Block, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.sections.evidence import activity, allocation, factors
from ingei.transforms.reports.sections.totals import categories, headline, landfills, scopes, shares
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, in_sentence


class Chapter(NamedTuple):
    anchor: str
    title: str
    name: str  # shorter, for captions
    covers: str
    method: str
    selects: pl.Expr  # its rows of `emissions`


BARS_SHOWN = 9
OTHER_SECTOR = "5"  # has a chapter only if it has emissions
# What each covers and how it is computed, as entries of the catalogue.
_SECTORS = {
    "1": ("report_energy_covers", "report_energy_method"),
    "2": ("report_industry_covers", "report_industry_method"),
    "3": ("report_afolu_covers", "report_afolu_method"),
    "4": ("report_waste_covers", "report_waste_method"),
    OTHER_SECTOR: ("report_other_covers", "report_scope_3_method"),
}
_SCOPES = {
    1: ("report_scope_1_covers", "report_scope_1_method"),
    2: ("report_scope_2_covers", "report_scope_2_method"),
    3: ("report_scope_3_covers", "report_scope_3_method"),
}


def _chapters(view: View, words: Words) -> list[Chapter]:
    chapters = []
    if view.is_organisation:
        for scope, (covers, method) in _SCOPES.items():
            title, name = words(labels.SCOPES[scope]), words("report_scope_n", scope=scope)
            chapters.append(
                Chapter(f"scope-{scope}", title, name, words(covers), words(method), pl.col("scope") == scope)
            )
        return chapters
    for code, (covers, method) in _SECTORS.items():
        title, selects = words.category(code), pl.col("category").str.head(1) == code
        name = words("report_afolu") if code == "3" else title
        if code != OTHER_SECTOR or view.gases.filter(selects).height:
            chapters.append(Chapter(f"sector-{code}", title, name, words(covers), words(method), selects))
    return chapters


def _size(gases: pl.DataFrame, view: View, words: Words) -> str:
    gross, removals = float(gases["gross_t"].sum()), float(gases["removals_t"].sum())
    sentences = []
    if gross > 0:
        sentences.append(words("report_chapter_size", tonnes=words.number(gross), share=words.share(gross, view.gross)))
    if removals:
        net = words.number(gross + removals)
        sentences.append(words("report_chapter_removals", tonnes=words.number(-removals), net=net))
    return " ".join(sentences)


def _by_source(chapter: Chapter, gases: pl.DataFrame, words: Words) -> list[Bars]:
    bars = [
        *shares.bars(shares.of_sources(gases, "gross_t", words), BARS_SHOWN, words),
        *shares.of_removals(gases, words),
    ]
    return [Bars(words("report_chapter_bars", chapter=chapter.name), bars)] if len(bars) > 1 else []


def _absent(chapter: Chapter, view: View, words: Words) -> Paragraph:
    codes = [] if view.is_organisation else headline.not_estimated(view.now("completeness").filter(chapter.selects))
    names = words.listed(f"{in_sentence(words.category(code))} ({code})" for code in codes)
    return Paragraph(names + "." if codes else "", opening=words("report_not_estimated_opening"))


def _results(chapter: Chapter, gases: pl.DataFrame, view: View, words: Words) -> list[Block]:
    caption, absent = words("report_chapter_table", chapter=chapter.name), _absent(chapter, view, words)
    blocks: list[Block] = [Paragraph(_size(gases, view, words))]
    if view.is_organisation:
        return [*blocks, *scopes.results(caption, chapter.selects, view, words)]

    def is_shown(code: str) -> bool:
        """Down to the level below each source, which tells kinds of vehicle, industry and animal apart."""
        return 0 < code.count(".") <= groups.source_of(code).count(".") + 1

    total = words("report_total_estimated") if absent.text else words("report_total")
    blocks += [*_by_source(chapter, gases, words), categories.table(caption, gases, is_shown, total, words), absent]
    return [*blocks, *landfills.blocks(view, chapter.selects, words)]


def methods(caption: str, rows: pl.DataFrame, words: Words) -> Table:
    used = set(rows["method"])
    lines = [
        Row([words.named("methods", "method", name), words.citation(entry["reference"])])
        for name, entry in vocabulary.table("methods", "method").items()
        if name in used
    ]
    return Table(caption, [Column(words("report_method")), Column(words("report_equations"))], lines)


def _method(chapter: Chapter, gases: pl.DataFrame, view: View, words: Words) -> list[Block]:
    """The equations are described only if they were used: emissions that were given as such need none."""
    computed = gases.filter(pl.col("activity") != labels.EMISSION_GIVEN)
    return [
        Paragraph(chapter.method if computed.height else ""),
        methods(words("report_chapter_methods", chapter=chapter.name), computed, words),
        Paragraph(words("report_declared_note") if "reported" in gases["basis"] else ""),
        *allocation.blocks(chapter.name, chapter.selects, view, words),
    ]


def _uncertainty(chapter: Chapter, gases: pl.DataFrame, view: View, words: Words) -> list[Block]:
    """Intervals are stored by category, so one is shown only where the chapter holds all of that category."""
    elsewhere = view.gases.filter(~chapter.selects)["category"].unique()
    sources = sorted(set(gases["source"]), key=list(vocabulary.categories()).index)
    sector = [] if view.is_organisation or len(sources) == 1 else [sources[0][0]]
    stored = {row["category"]: row for row in view.uncertainty.filter(substance="CO2e").to_dicts()}
    rows = []
    for code in (*sources, *sector):
        if code in stored and not any(vocabulary.within(other, code) for other in elsewhere):
            row = stored[code]
            spread = f"−{words.number(row['minus_pct'], 0)} / +{words.number(row['plus_pct'], 0)}\u00a0%"
            cells = [words.number(row["value_t"]), words.interval(view.interval(code))]
            rows.append(Row([words.coded(code), *cells, spread if row["value_t"] else ""], strong=code in sector))
    if not rows:
        sentence = words("report_only_total_interval", range=words.interval(view.interval()))
        return [Paragraph(sentence), factors.ranges(chapter.name, gases, view, words)]
    note = words("report_shared_categories") if len(rows) < len(sources) else ""
    columns = [
        Column(words("report_category"), 3.4),
        *figures(CO2E_UNIT),
        *figures(words("report_interval"), width=2),
        *figures(words("report_spread"), width=1.3, minor=True),
    ]
    return [Table(words("report_chapter_uncertainty", chapter=chapter.name), columns, rows, note)]


def _chapter(chapter: Chapter, view: View, words: Words) -> Section:
    gases = view.gases.filter(chapter.selects)
    if gases.is_empty():
        nothing = Paragraph(words("report_chapter_empty", year=view.year), "caution")
        blocks = [Paragraph(chapter.covers), nothing, _absent(chapter, view, words)]
        return Section(chapter.anchor, chapter.title, blocks, "chapter")
    parts: dict[str, tuple[str, list[Block]]] = {
        "results": (words("report_results"), _results(chapter, gases, view, words)),
        "method": (words("report_method"), _method(chapter, gases, view, words)),
        "data": (words("report_activity_data"), activity.blocks(chapter.name, chapter.selects, view, words)),
        "factors": (words("report_factors"), factors.main(chapter.name, gases, view, words)),
        "uncertainty": (words("report_uncertainty"), _uncertainty(chapter, gases, view, words)),
    }
    sections = [Section(f"{chapter.anchor}-{name}", title, inner) for name, (title, inner) in parts.items()]
    return Section(chapter.anchor, chapter.title, [Paragraph(chapter.covers), *sections], "chapter")


def chapters(view: View, words: Words) -> list[Section]:
    return [_chapter(chapter, view, words) for chapter in _chapters(view, words)]
