"""One scenario: the wedge chart, the table of its measures, and what they do to the air."""

import math
from collections.abc import Sequence

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.scenarios import REFERENCE
from ingei.transforms.reports.document import Block, Column, Key, Paragraph, Picture, Row, Section, Table, figures
from ingei.transforms.reports.drawing import charts, colours
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, prose, with_subscripts

ALLOCATED_MARK = " †"
LEAST_CHANGE = 0.0005  # a smaller one would be printed as none
THIN = 0.35  # wedges that span less than this share of the reference


def _wedges(plan: str, view: View, words: Words) -> pl.DataFrame:
    """Savings by `year` and `key`, in the order of the measures. The smallest share a wedge if there are many."""
    savings = view.savings("savings").filter(scenario=plan, substance="CO2e").sort("step")
    sizes = savings.group_by("step").agg(pl.col("saving_t").abs().sum()).sort("saving_t", "step", descending=True)
    room = len(colours.SERIES) - (sizes.height > len(colours.SERIES))
    is_named = pl.col("step").is_in(sizes["step"].head(room).implode())
    key = (
        pl.when(is_named).then(pl.format("{}. {}", "step", "measure")).otherwise(pl.lit(words("report_other_measures")))
    )
    named_first = savings.sort(~is_named, maintain_order=True)
    return named_first.group_by("year", key=key, maintain_order=True).agg(pl.sum("saving_t"))


def _bottom(values: Sequence[float]) -> float:
    """Where the axis starts: at zero, unless the wedges would then be too thin to tell apart."""
    low, high = min(values), max(values)
    if high <= 0 or high - low > THIN * high or high == low:
        return 0.0
    step = 10.0 ** math.floor(math.log10(high - low))
    return math.floor((low - (high - low) / 2) / step) * step


def _chart(plan: str, paths: pl.DataFrame, view: View, words: Words) -> Picture:
    reference = paths.filter(scenario=REFERENCE).select("year", top="value")
    remaining = reference.join(paths.filter(scenario=plan), "year", "left").with_columns(pl.col("value").fill_null(0))
    targets = view.run.table("targets").filter(~pl.col("with_scope_2"), scenario=plan, category="total")
    if view.code:  # measures and targets are stored for the whole inventory only
        targets = targets.clear()
        saved = remaining.select(
            "year", key=pl.lit(words("report_all_measures")), saving_t=pl.col("top") - pl.col("value")
        )
    else:
        saved = _wedges(plan, view, words)
    keys = saved.select("key").unique(maintain_order=True)
    grid = reference.join(keys, how="cross", maintain_order="left_right")
    saved = grid.join(saved, ["year", "key"], "left", maintain_order="left").with_columns(
        pl.col("saving_t").fill_null(0)
    )
    lower = pl.col("top") - pl.col("saving_t").cum_sum().over("year")
    bands = saved.select("year", "key", value=lower, top=lower + pl.col("saving_t"))
    left = words("report_remaining")
    points = targets.select("year", value="target_co2e_t")
    bottom = _bottom([*bands["value"], *bands["top"], *remaining["value"], *points["value"]])
    floor = remaining.select("year", key=pl.lit(left), value="value", top=pl.lit(bottom))
    shades = dict(zip(keys["key"], colours.SERIES, strict=False)) | {left: colours.TINT}
    svg = charts.wedges(pl.concat([floor, bands]), shades, reference.rename({"top": "value"}), points, "t CO₂e", words)
    notes = [
        words("report_wedge_note"),
        words("report_target_mark") if points.height else "",
        words("report_axis_cut") if bottom else "",
    ]
    legend = [Key(colour, label) for label, colour in shades.items()]
    return Picture(words("report_wedges", scenario=plan), svg, legend, prose(notes), width=0.85)


def _measures(plan: str, year: int, view: View, words: Words) -> Table:
    savings = view.savings("savings").filter(scenario=plan, substance="CO2e", year=year)
    in_year = dict(savings.select("step", "saving_t").rows())
    measures = view.savings("measures").filter(scenario=plan).sort("step")
    has_grid, has_costs = measures["scope_2_t"].abs().sum() > 0, measures["cop_per_t"].count() > 0
    rows = []
    for measure in measures.to_dicts():
        mark = ALLOCATED_MARK if measure["allocated_t"] else ""
        years = [str(each) for each in dict.fromkeys((measure["start_year"], measure["full_year"]))]
        cells = [
            f"{measure['step']}. {measure['measure']}{mark}: {with_subscripts(measure[words.column('message')])}",
            "–".join(years),
            words.number(in_year.get(measure["step"], 0)),
            words.number(measure["saving_t"]),
            words.number(measure["scope_2_t"]) if has_grid else "",
            words.number(measure["cop_per_t"]) if has_costs else "",
        ]
        rows.append(Row(cells))
    sums = [words.number(sum(in_year.values())), words.number(float(measures["saving_t"].sum()))]
    grid = words.number(float(measures["scope_2_t"].sum())) if has_grid else ""
    rows.append(Row([words("report_total"), "", *sums, grid, ""], strong=True))
    columns = [
        Column(words("report_measure"), 3.6),
        Column(words("report_years"), 1.1, minor=True),
        *figures(words("report_saved_in", year=year), words("report_saved_in_all"), width=1.1),
        *figures(words("report_saved_scope_2"), words("report_cost"), width=1.1, minor=True),
    ]
    notes = [
        words("report_measures_note"),
        words("report_allocated_saving") if measures["allocated_t"].abs().sum() else "",
    ]
    table = Table(words("report_measure_table", scenario=plan), columns, rows, prose(notes))
    return table.without_blank_columns()


def _pollutants(plan: str, year: int, view: View, words: Words) -> Table:
    sums = view.within("scenarios").filter(year=year).group_by("scenario", "substance").agg(pl.sum("mass_t")).collect()
    masses = {(scenario, substance): mass for scenario, substance, mass in sums.rows()}
    rows = []
    for substance in vocabulary.substances("criteria"):
        without, with_plan = masses.get((REFERENCE, substance), 0), masses.get((plan, substance), 0)
        if abs(with_plan - without) > LEAST_CHANGE * without:
            change = words.change((with_plan / without - 1) * 100 if without else None)
            rows.append(Row([words.symbol(substance), words.number(without), words.number(with_plan), change]))
    columns = [
        Column(words("report_pollutant")),
        *figures(words("report_reference_scenario"), plan, words("report_change")),
    ]
    return Table(words("report_plan_pollutants", scenario=plan, year=year), columns, rows)


def part(number: int, plan: str, paths: pl.DataFrame, view: View, words: Words) -> Section:
    year = max(paths["year"])
    ends = dict(paths.filter(year=year).select("scenario", "value").rows())
    without, with_plan = ends.get(REFERENCE, 0), ends.get(plan, 0)
    change = words.change((with_plan / without - 1) * 100 if without > 0 else None)
    blocks: list[Block] = [
        Paragraph(words("report_plan_result", year=year, tonnes=words.number(with_plan), change=change)),
        _chart(plan, paths, view, words),
        Paragraph(words("report_measures_of_whole"), "note") if view.code else _measures(plan, year, view, words),
        _pollutants(plan, year, view, words),
    ]
    return Section(f"scenario-{number}", words("report_scenario_named", scenario=plan), blocks)
