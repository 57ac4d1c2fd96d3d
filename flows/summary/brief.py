"""A run on one screen: its last year's total, how complete that is, and the largest sources."""

from textwrap import shorten

import polars as pl

from ingei.flows.language import memo_name, number, said, text
from ingei.flows.store.runs import Run
from ingei.flows.summary.grids import Grid, findings_of
from ingei.schemas import vocabulary
from ingei.schemas.vocabulary import BASES
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.comparing import municipal
from ingei.transforms.analysis.coverage import data_years
from ingei.transforms.analysis.measures import IS_REMOVAL
from ingei.transforms.analysis.totals import summary
from ingei.transforms.analysis.trends import like_for_like

LARGEST_SHOWN, LEFT_OUT_SHOWN = 5, 2
_SOURCE_DEPTH = 4  # of the category tree: 1.A.3.b is a source, and 1.A.3.b.i a part of it
_MAIN_POLLUTANTS = ("NOx", "CO", "NMVOC", "SOx", "NH3", "PM2.5")
_BASIS_SHARES = {
    "reported": "share_reported",
    "local": "share_local",
    "modelled": "share_modelled",
    "allocated": "share_allocated",
}
_NET_DIFFERS_PCT = 1  # points by which removals must move a change for the gross one to be given too
_LONGEST = 236  # characters of a sentence: two lines
_BETWEEN = " · "


def _first_few(sentences: list[str]) -> list[str]:
    lines = [shorten(sentence, _LONGEST, placeholder="…") for sentence in sentences[:LEFT_OUT_SHOWN]]
    if sentences[LEFT_OUT_SHOWN:]:
        lines[-1] += " " + text("and_more", count=len(sentences) - LEFT_OUT_SHOWN)
    return lines


class Brief:
    def __init__(self, run: Run) -> None:
        self.run, self.settings = run, run.manifest["settings"]
        summaries = run.table("summary").filter(level="inventory").sort("year")
        self.whole = summaries.row(-1, named=True) if summaries.height else None  # of the last year that has gases
        self.year = self.whole["year"] if self.whole else self.settings["years"][-1]
        self.name = self.settings["title"] or self.settings["name"]

    def _of_inventory(self, table: str, **equal: str) -> pl.DataFrame:
        return self.run.scan(table).filter(level="inventory", year=self.year, **equal).collect()

    def headline(self) -> str:
        if self.whole is None:
            return text("brief_no_gases", name=self.name, year=self.year)
        key = "brief_partial" if self.whole["is_partial"] else "brief_total"
        return text(key, name=self.name, year=self.year, total=number(self.whole["co2e_t"]), gwp=self.settings["gwp"])

    def caveat(self) -> str:
        """Empty for a whole total."""
        return said(summary.caveat(self.whole)) if self.whole else ""

    def about_total(self) -> list[str]:
        """What must be known before the total is quoted."""
        if self.whole is None:
            return []
        lines = [self.caveat()]
        if self.whole["removals_co2e_t"]:
            gross, removals = number(self.whole["gross_co2e_t"]), number(self.whole["removals_co2e_t"])
            lines.append(text("brief_net", gross=gross, removals=removals))
        shares = {basis: self.whole[f"{basis}_pct"] for basis in BASES}
        known = [text(_BASIS_SHARES[basis], share=number(share)) for basis, share in shares.items() if share]
        if known:
            lines.append(text("brief_bases", shares=_BETWEEN.join(known)))
        lines.append(said(data_years.described(self.run.scan("emissions"), self.year)))
        lines += self._unallocated()
        for row in self._of_inventory("uncertainty", category="total", substance="CO2e").to_dicts():
            interval = text("low_to_high", low=row["low_t"], high=row["high_t"])
            lines.append(f"{text('summary_interval', approach=row['approach'])}: {interval}")
        return [line for line in (*lines, *self._trend(), *self._filled()) if line]

    def _unallocated(self) -> list[str]:
        unplaced = findings_of(self.run, "unallocated")
        return _first_few([said(found.said) for found in unplaced])

    def _trend(self) -> list[str]:
        trend = self._of_inventory("trend", category="total", substance="CO2e").filter(approach=1)
        lines = []
        for row in trend.to_dicts():
            values = {name: row[name] for name in ("base_year", "change_pct", "compared_pct", "year")}
            gross_pct = row["gross_change_pct"]
            is_unlike_gross = gross_pct is not None and abs(gross_pct - row["change_pct"]) > _NET_DIFFERS_PCT
            is_all = min(row["compared_pct"], row["base_compared_pct"]) >= 100 - 1e-6
            lines.append(text("brief_trend" if is_all else "brief_like_for_like", **values))
            if is_unlike_gross:
                lines[-1] += text("brief_gross_trend", change_pct=gross_pct)
        is_gas = pl.col("substance").is_in(["CO2e", *vocabulary.substances("ghg")])
        left_out = self.run.scan("left_out").filter(is_gas, year=self.year).collect()
        return lines + _first_few([said(sentence) for sentence in like_for_like.described(left_out)])

    def _filled(self) -> list[str]:
        filled = findings_of(self.run, "years_carried", "years_interpolated")
        return _first_few([said(found.said).partition(". ")[0] + "." for found in filled])

    def largest_sources(self) -> Grid:
        gases = self.run.scan("emissions").filter(year=self.year).drop_nulls("co2e_t").filter(~IS_REMOVAL)
        source = pl.col("category").str.split(".").list.head(_SOURCE_DEPTH).list.join(".")
        sums = gases.group_by("category").agg(pl.sum("co2e_t")).group_by(source).agg(pl.sum("co2e_t")).collect()
        gross = float(sums["co2e_t"].sum())
        largest = sums.filter(pl.col("co2e_t") > 0).sort("co2e_t", "category", descending=True).head(LARGEST_SHOWN)
        rows = [
            [said(wording.category(code)), number(tonnes), number(tonnes / gross * 100)]
            for code, tonnes in largest.iter_rows()
        ]
        return Grid("", [text("th_largest"), "t CO2e", "%"], rows)

    def _sectors(self) -> str:
        sums = self._of_inventory("totals", substance="CO2e").filter(pl.col("category").str.len_chars() == 1)
        rows = sums.select("category", "co2e_t").iter_rows()
        parts = [f"{said(wording.category(code))}: {number(tonnes, 0)}" for code, tonnes in rows]
        return text("brief_sectors", parts=_BETWEEN.join(parts)) if parts else ""

    def _scopes(self) -> str:
        gases = self.run.scan("emissions").filter(year=self.year).drop_nulls("co2e_t")
        sums = gases.group_by("scope").agg(pl.sum("co2e_t")).sort("scope").collect()
        parts = [f"{text('summary_scope', scope=scope)}: {number(tonnes)}" for scope, tonnes in sums.iter_rows()]
        return text("brief_scopes", parts=_BETWEEN.join(parts)) if parts else ""

    def _pollutants(self) -> str:
        masses = dict(self._of_inventory("totals", category="total").select("substance", "mass_t").iter_rows())
        parts = [f"{name} {number(masses[name])}" for name in _MAIN_POLLUTANTS if name in masses]
        return text("brief_pollutants", parts=_BETWEEN.join(parts)) if parts else ""

    def _memo(self) -> str:
        gases = self.run.scan("memo").filter(year=self.year).drop_nulls("co2e_t")
        sums = gases.group_by("reason").agg(pl.sum("co2e_t")).sort("co2e_t", descending=True).collect()
        parts = [f"{memo_name(reason)}: {number(tonnes, 0)}" for reason, tonnes in sums.iter_rows()]
        return text("brief_memo", parts=_BETWEEN.join(parts)) if parts else ""

    def _recalculation(self) -> str:
        previous = self.run.manifest.get("previous_run")
        if not previous:
            return ""
        changed = self.run.table("recalculation")
        totals = changed.filter(category="total", substance="CO2e").sort("year")
        if totals.is_empty():
            effect = text("summary_no_total_changed" if changed.height else "summary_nothing_changed")
        else:
            last = totals.row(-1, named=True)
            effect = text("brief_restated", year=last["year"], change=last["change_t"])
        return text("brief_recalculation", run=previous, effect=effect)

    def other_figures(self) -> list[str]:
        split = self._scopes() if self.settings["kind"] == "organisation" else self._sectors()
        verdicts = [said(found.said) for found in findings_of(self.run, "restate", "keep_base_year")]
        estimate = said(municipal.described(municipal.beside(self.run, self.year)))
        lines = [split, estimate, self._pollutants(), self._memo(), *verdicts, self._recalculation()]
        return [line for line in lines if line]
