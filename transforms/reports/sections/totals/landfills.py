"""The methane of the largest disposal sites, past and to come."""

import polars as pl

from ingei.transforms.engine.decay import Histories
from ingei.transforms.reports.document import Block, Key, Paragraph, Picture, in_pairs
from ingei.transforms.reports.drawing import charts, colours
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words

SITES_SHOWN, YEARS_AHEAD = 2, 25
PAIRED_WIDTH = 280


def _curve(own: pl.DataFrame, view: View) -> pl.DataFrame:
    """Methane by year and kind of waste, from the deposits so far and with the factors of the report's year."""
    of_site = pl.col("series_id").is_in(own["series_id"].implode())
    deposits = view.run.scan("activity").filter(of_site, pl.col("year") <= view.year)
    histories = Histories.of(deposits.select("series_id", "year", "quantity").collect())
    years = pl.DataFrame({"year": range(histories.first_year, view.year + YEARS_AHEAD + 1)})
    curve = own.select("series_id", "key", "intensity_t", "decay_rate").join(years, how="cross")
    curve = curve.with_columns(value=histories.decomposing(curve) * curve["intensity_t"].to_numpy())
    sums = curve.group_by("year", "key").agg(pl.sum("value")).sort("year", "key")
    return sums.with_columns(pale=pl.col("year") > view.year)


def blocks(view: View, selects: pl.Expr, words: Words) -> list[Block]:
    of_decay = view.gases.filter(selects, method="first_order_decay")
    if of_decay.is_empty():
        return []
    if not of_decay["co2e_t"].sum():
        return [Paragraph(words("report_no_earlier_deposits", year=view.year), "caution")]
    rows = view.within("emissions").filter(selects, year=view.year, method="first_order_decay", substance="CH4")
    formulas = view.run.scan("formulas").select("formula_id", "intensity_t", "decay_rate").drop_nulls()
    decaying = rows.join(formulas, "formula_id").filter(pl.col("mass_t") > 0).collect()
    decaying = decaying.with_columns(
        pl.col("site").fill_null(words("report_unnamed_sites")),
        key=pl.coalesce("detail", "item").str.split("/").list.last(),
    )

    def largest(column: str) -> list[str]:
        return decaying.group_by(column).agg(pl.sum("mass_t")).sort("mass_t", column, descending=True)[column].to_list()

    names = {kind: words.term(kind, "waste_disposal") for kind in largest("key")[: len(colours.SERIES) - 1]}
    decaying = decaying.with_columns(pl.col("key").replace_strict(names, default=words("report_other_waste")))
    shades = dict(zip([*names.values(), words("report_other_waste")], colours.SERIES, strict=False))
    sites = largest("site")[:SITES_SHOWN]
    pictures = []
    for site in sites:
        curve = _curve(decaying.filter(site=site), view)
        years = curve["year"].unique().sort().to_list()
        svg = charts.stacked(curve, shades, years, "t CH₄", words, width=PAIRED_WIDTH if sites[1:] else charts.WIDTH)
        legend = [Key(colour, kind) for kind, colour in shades.items() if kind in curve["key"]]
        is_all = sites == [words("report_unnamed_sites")]
        caption = words("report_all_landfills") if is_all else words("report_landfill", site=site)
        pictures.append(Picture(caption, svg, legend, width=0.75))
    note = Paragraph(words("report_landfills_note", year=view.year, ahead=YEARS_AHEAD))
    return [note, *in_pairs(pictures)] if pictures else []
