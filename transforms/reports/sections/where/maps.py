"""Municipalities shaded by their emissions."""

from collections.abc import Callable, Mapping

import numpy as np
import polars as pl

from ingei.transforms.analysis import levels
from ingei.transforms.reports.document import (
    Block,
    Key,
    Picture,
    in_pairs,
)
from ingei.transforms.reports.drawing import colours
from ingei.transforms.reports.drawing.maps import Area, Atlas
from ingei.transforms.reports.sections.where import peers
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words

MAP_SIZE, LARGE_MAP_SIZE = 700, 1400


def choropleth(
    caption: str,
    atlas: Atlas,
    values: Mapping[str, float],
    area: Callable[[str, str], Area],
    words: Words,
) -> Picture:
    """Five classes with as many municipalities in each. `area` makes what is drawn from a code and its fill."""
    quantiles = np.percentile(list(values.values()), np.linspace(0, 100, len(colours.SHADES) + 1))
    inner = {float(f"{edge:.2g}") for edge in quantiles[1:-1]}  # round limits read better
    limits = sorted(edge for edge in inner if quantiles[0] < edge < quantiles[-1])
    shades = colours.SHADES[-len(limits) - 1 :]
    fills = {code: shades[np.searchsorted(limits, value, side="right")] for code, value in values.items()}
    edges = [words.number(edge) for edge in (quantiles[0], *limits, quantiles[-1])]
    legend = [Key(shade, words.between(low, high)) for shade, low, high in zip(shades, edges, edges[1:], strict=False)]
    if len(fills) < len(atlas.outlines):
        legend.append(Key(colours.NO_DATA, words("report_no_data")))
    areas = [area(code, fills.get(code, colours.NO_DATA)) for code in atlas.outlines]
    return Picture(caption, atlas.draw(areas), legend, width=0.6)


def mapped_tonnes(rows: pl.DataFrame) -> pl.Expr:
    """Gross emissions; or, where the places have unlike sources, those that they share."""
    if peers.are_unlike(rows):
        return pl.when(pl.col("rank").is_not_null()).then("compared_t")
    return pl.col("gross_co2e_t")


def location(atlas: Atlas, code: str, words: Words) -> Picture:
    areas = [Area(own, colours.BRAND if own == code else colours.TINT) for own in atlas.outlines]
    return Picture(words("report_location"), atlas.draw(areas), width=0.5)


def of_municipality(view: View, words: Words) -> list[Block]:
    """One that has no peers to be shaded against is shown where it lies, if the boundaries have it."""
    code = next((code for code in view.places["territory_code"] if code in view.shapes), None)
    if code is None:
        return []
    neighbours = {own: rings for own, rings in view.shapes.items() if own[:2] == code[:2]}
    return [location(Atlas(neighbours, MAP_SIZE), code, words)]


def of_region(view: View, rows: pl.DataFrame, words: Words) -> list[Block]:
    departments = set(view.places["department_code"])
    shapes = {code: rings for code, rings in view.shapes.items() if code[:2] in departments}
    drawn = rows.with_columns(tonnes=mapped_tonnes(rows)).filter(pl.col("territory_code").is_in(list(shapes)))
    drawn = drawn.with_columns(per_person=pl.col("tonnes") / pl.when(pl.col("population") > 0).then("population"))
    if drawn["tonnes"].count() == 0:
        return []
    level = peers.sheet_level(view)
    atlas = Atlas(shapes, LARGE_MAP_SIZE if level == levels.DEPARTMENT else MAP_SIZE)
    names = dict(drawn.select("territory_code", "territory_name").rows())

    def picture(caption: str, values: Mapping[str, float]) -> Picture:
        def area(code: str, fill: str) -> Area:
            if code not in names:
                return Area(code, fill)
            link = peers.anchor(code[:2] if level == levels.DEPARTMENT else code) if level else None
            return Area(code, fill, f"{names[code]}: {words.number(values.get(code))}", link, code == view.code)

        return choropleth(caption, atlas, values, area, words)

    mark = words("report_partial_mark") if drawn["is_partial"].any() else ""
    pictures = []
    for column, caption in (("tonnes", words("report_map_total")), ("per_person", words("report_map_per_person"))):
        values = dict(drawn.select("territory_code", column).drop_nulls().rows())
        if values:
            pictures.append(picture(caption + mark, values))
    return in_pairs(pictures)
