"""Charts and the map, drawn once as SVG so that the report needs no script."""

import re
from collections.abc import Mapping, Sequence

import altair as alt
import polars as pl
import vl_convert
from markupsafe import Markup

from ingei.transforms.reports.words import Words

INK, RULE = "#46525c", "#e2e6e9"
PALETTE = ("#1f6f8b", "#8a5fa8", "#5c9445", "#d0812c", "#b8483f", "#6b7780", "#c2a62b", "#3aa59b")
SHADES = ("#e6f1f2", "#b3d6dc", "#6fb0c0", "#2f7f9b", "#12435a")
NO_DATA = "#d9d4cc"
_LOCALES = {"es": {"decimal": ",", "thousands": "."}, "en": {"decimal": ".", "thousands": ","}}


def _svg(chart: alt.TopLevelMixin, words: Words) -> Markup:
    styled = chart.configure(font="sans-serif", background="white").configure_view(stroke=None)
    styled = styled.configure_axis(
        labelColor=INK,
        titleColor=INK,
        labelFontSize=13,
        titleFontSize=13,
        titleFontWeight="normal",
        gridColor=RULE,
        domainColor=INK,
    )
    locale = _LOCALES[words.language] | {"grouping": [3], "currency": ["", ""]}
    svg = vl_convert.vegalite_to_svg(styled.to_dict(validate=False), format_locale=locale, allowed_base_urls=[])
    return Markup(re.sub(r' (xmlns(:xlink)?|aria-[a-z]+|role)="[^"]*"', "", svg))  # Vega has escaped its text


def _years(rows: pl.DataFrame, name: str = "year") -> alt.X:
    years = rows["year"].unique().sort().to_list()
    step = next(step for step in (1, 2, 5, 10, 20, 50) if len(years) <= 7 * step)
    return alt.X(f"{name}:O", title=None, axis=alt.Axis(labelAngle=0, values=[y for y in years if y % step == 0]))


def stacked(rows: pl.DataFrame, colours: Mapping[str, str], unit: str, words: Words) -> Markup:
    """Bars by year from rows of `year`, `key` and `value`; a column `projected` makes bars pale."""
    numbered = rows.with_columns(pl.col("key").replace_strict({key: n for n, key in enumerate(colours)}))
    chart = alt.Chart(alt.InlineData(numbered.to_dicts()), width=440, height=220).mark_bar(
        size=min(44, 370 / rows["year"].n_unique())
    )
    scale = alt.Scale(domain=list(range(len(colours))), range=list(colours.values()))
    encoded = chart.encode(
        x=_years(rows),
        y=alt.Y("value:Q", title=unit, axis=alt.Axis(tickCount=5)),
        color=alt.Color("key:N", scale=scale, legend=None),
        order="key:Q",
        opacity=alt.condition("datum.projected", alt.value(0.45), alt.value(1)),
    )
    return _svg(encoded, words)


def choropleth(shapes: Mapping[str, Sequence], fills: Mapping[str, str], marked: str | None, words: Words) -> Markup:
    """`fills` gives the colour of each municipality to draw. Near the equator, degrees serve as flat coordinates."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Polygon", "coordinates": shapes[code]},
            "fill": fill,
            "marked": code == marked,
        }
        for code, fill in sorted(fills.items(), key=lambda pair: pair[0] == marked)
    ]
    chart = alt.Chart({"values": features}, width=480, height=560).mark_geoshape().project("identity", reflectY=True)
    encoded = chart.encode(
        fill=alt.Fill("fill:N", scale=None),
        stroke=alt.condition("datum.marked", alt.value("#b8483f"), alt.value("#ffffff")),
        strokeWidth=alt.condition("datum.marked", alt.value(2.5), alt.value(0.3)),
    )
    return _svg(encoded, words)
