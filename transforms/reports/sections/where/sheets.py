"""A page for each municipality of a region; above a department's size, for each department."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.schemas.text import fold
from ingei.transforms.analysis import levels
from ingei.transforms.reports import groups
from ingei.transforms.reports.document import (
    Block,
    Cards,
    Column,
    Interval,
    Pair,
    Paragraph,
    Picture,
    Row,
    Section,
    Table,
    figures,
)
from ingei.transforms.reports.drawing.maps import Area, Atlas
from ingei.transforms.reports.sections.change import trend
from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.sections.where import maps, peers
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, prose

SOURCES_SHOWN, MISSING_NAMED = 5, 4
MAP_SIZE = 260
POLLUTANTS = ("NOx", "CO", "NMVOC", "SOx", "NH3", "PM10", "PM2.5")


class _Sheets:
    """Reads each table once, for all the sheets."""

    def __init__(self, view: View, level: str, words: Words) -> None:
        self.view, self.level, self.words = view, level, words
        self.peers = peers.of(view, level)
        self.municipalities = peers.of(view, levels.TERRITORY)
        self.completeness = self._of_level("completeness").collect()
        self.intervals = self._totals("uncertainty")
        self.changes = self._totals("trend")
        self.pollutants = self._of_level("indicators").filter(pl.col("substance").is_in(POLLUTANTS)).collect()
        self.atlases: dict[str, Atlas] = {}

    def _of_level(self, name: str) -> pl.LazyFrame:
        return self.view.run.scan(name).filter(level=self.level, year=self.view.year)

    def _totals(self, name: str) -> dict[str, dict[str, Any]]:
        rows = self._of_level(name).filter(category="total", substance="CO2e").sort("approach").collect()
        return {row["territory_code"]: row for row in rows.to_dicts()}

    def _map(self, code: str) -> Picture | None:
        """Where a municipality lies in its department, or a department's municipalities by their emissions."""
        shapes = {own: rings for own, rings in self.view.shapes.items() if own[:2] == code[:2]}
        if len(shapes) < 2:
            return None
        if code[:2] not in self.atlases:
            self.atlases[code[:2]] = Atlas(shapes, MAP_SIZE)
        atlas = self.atlases[code[:2]]
        if self.level == levels.TERRITORY:
            return maps.location(atlas, code, self.words) if code in shapes else None
        tonnes = self.municipalities.select("territory_code", maps.mapped_tonnes(self.municipalities)).drop_nulls()
        values = {own: value for own, value in tonnes.rows() if own in shapes}
        return maps.choropleth(self.words("report_map_total"), atlas, values, Area, self.words) if values else None

    def _standing(self, row: Mapping[str, Any]) -> str:
        words, view = self.words, self.view
        share = words.share(row["gross_co2e_t"], view.gross)
        ranked = {"rank": row["rank"], "count": self.peers["rank"].count()}
        rank_key = "report_sheet_rank_comparable" if peers.are_unlike(self.peers) else "report_sheet_rank"
        change = self.changes.get(row["territory_code"])
        sentences = [
            words("report_sheet_share", share=share, name=view.name, year=view.year) if share else "",
            words(rank_key, **ranked) if row["rank"] else "",
            trend.sentence(change, words) if change else "",
        ]
        return prose(sentences)

    def _sources(self, gases: pl.DataFrame) -> Table:
        words, sums = self.words, groups.largest(gases, "source")
        rows = [
            Row([words.coded(code), words.number(value), words.share(value, sum(sums.values()))])
            for code, value in list(sums.items())[:SOURCES_SHOWN]
        ]
        columns = [Column(words("report_source"), 5), *figures(CO2E_UNIT, words("report_contribution"))]
        return Table(words("report_largest_sources"), columns, rows)

    def _pollutants(self, code: str) -> Table:
        words = self.words
        masses = dict(self.pollutants.filter(territory_code=code).select("substance", "value_t").rows())
        present = [substance for substance in POLLUTANTS if substance in masses]
        rows = [Row([words.number(masses[substance]) for substance in present])] if present else []
        return Table(words("report_sheet_pollutants"), figures(*map(words.symbol, present)), rows)

    def sheet(self, row: Mapping[str, Any]) -> Section:
        words, code = self.words, row["territory_code"]
        column = "territory_code" if self.level == levels.TERRITORY else "department_code"
        gases = self.view.gases_by_place.filter(pl.col(column) == code)
        completeness = self.completeness.filter(territory_code=code)
        blocks: list[Block] = [Paragraph(headline.caveat(row, words), "caution")]
        if gases.height:
            ends = self.intervals.get(code)
            interval = Interval(ends["low_t"], ends["high_t"]) if ends else None
            bars, picture = headline.by_group(gases, completeness, words), self._map(code)
            absent = headline.missing_names(completeness, words)
            missing = words.listed(absent, MISSING_NAMED) + "." if absent else ""
            blocks += [
                Cards([*headline.total_cards(row, interval, words), *headline.ratio_cards(row, row, words)]),
                Paragraph(self._standing(row)),
                Pair(bars, picture, 0.6) if picture else bars,
                self._sources(gases),
                self._pollutants(code),
                *headline.by_basis(headline.basis_shares(row), words),
                Paragraph(missing, "note", words("report_not_estimated_opening")),
            ]
        return Section(peers.anchor(code), f"{row['territory_name']} ({code})", blocks, "sheet")


def annex(view: View, words: Words) -> Section | None:
    level = peers.sheet_level(view)
    if level is None:
        return None
    sheets = _Sheets(view, level, words)
    is_municipal, rows = level == levels.TERRITORY, sheets.peers.filter("is_place")
    pages = [sheets.sheet(row) for row in sorted(rows.to_dicts(), key=lambda row: fold(row["territory_name"]))]
    title = words("report_municipal_sheets") if is_municipal else words("report_department_sheets")
    return Section("sheets", title, [Paragraph(words("report_sheets_note")), *pages], "annex")
