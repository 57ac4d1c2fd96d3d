"""Factors: those that weigh most in a chapter, and the annex with those of greenhouse gases."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from ingei.schemas.text import fold
from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Column, Interval, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, capitalised, prose

MAIN_SHOWN, RANGES_SHOWN, MOST_ANNEX_ROWS = 8, 5, 600
MOST_OF_A_PARAMETER = 4  # so that one kind of factor does not fill a chapter's table
_IS_MARKED = ~pl.col("status").is_in(labels.SOUND_FACTORS)
_PLACE_IN_WORK = re.compile(r",? (Tabl|Cuadro|eq\.|section|Figura|Anexo|as |WG I|\d+\.[A-Z]).*")
# Factors that differ only in their part or substance share a row.
_SUBJECT = "parameter activity item category technology climate territory_code site unit status citation"

Factor = Mapping[str, Any]


def _work(citation: str) -> str:
    """The publication, without the table or section of it."""
    return _PLACE_IN_WORK.sub("", citation)


def _source(factor: Factor, words: Words) -> str:
    mark = "" if factor["status"] in labels.SOUND_FACTORS else f" [{words.term(factor['status']).lower()}]"
    return labels.citation(factor["citation"], factor["set"], words) + mark


def _unit(factor: Factor, words: Words) -> str:
    return "" if factor["unit"] == "1" else words.unit(factor["unit"])


def _by_weight(gases: pl.DataFrame, view: View) -> pl.DataFrame:
    """The factors behind these emissions, those that enter the most tonnes first."""
    used = view.factors_of(gases).filter(pl.col("parameter") != "gwp")
    by_formula = gases.group_by("formula_id").agg(weight=pl.col("co2e_t").sum().abs())
    weights = view.steps.join(by_formula, "formula_id").group_by("factor_id").agg(pl.sum("weight").round(3))
    return used.join(weights, "factor_id").sort("weight", "factor_id", descending=[True, False])


def ranges(title: str, gases: pl.DataFrame, view: View, words: Words) -> Table:
    """The ranges that were taken for the factors that weigh most."""
    taken = (
        view.run.table("ranges").filter(pl.col("low") < pl.col("high")).select("factor_id", "low", "high", "is_default")
    )
    ranked = _by_weight(gases, view).drop("low", "high").join(taken, "factor_id", maintain_order="left")
    rows = []
    for factor in ranked.head(RANGES_SHOWN).to_dicts():
        ends = words.interval(Interval(factor["low"], factor["high"]))
        origin = words("report_default_range") if factor["is_default"] else words("report_given_range")
        rows.append(Row([labels.factor(factor, words), words.exact(factor["value"]), ends, origin]))
    columns = [
        Column(words("report_factor"), 4),
        *figures(words("report_value")),
        *figures(words("report_interval"), width=1.8),
        Column(words("report_range_origin"), 1.4),
    ]
    return Table(words("report_chapter_ranges", chapter=title), columns, rows)


def main(title: str, gases: pl.DataFrame, view: View, words: Words) -> list[Block]:
    used = _by_weight(gases, view)
    if used.is_empty():
        return [Paragraph(words("report_no_factors"))]
    marked = used.filter(_IS_MARKED).height
    sentences = [
        words("report_factor_count", count=used.height),
        words("report_marked_count", count=marked) if marked else "",
    ]
    is_all = (pl.col("unit") == "%") & (pl.col("value") == 100)  # a share of the whole tells a reader nothing
    rows: list[Row] = []
    counts: Counter[str] = Counter()
    for subject in used.filter(~is_all).partition_by(_SUBJECT.split(), maintain_order=True):
        alike = subject.to_dicts()
        counts[alike[0]["parameter"]] += 1
        if counts[alike[0]["parameter"]] <= MOST_OF_A_PARAMETER and len(rows) < MAIN_SHOWN:
            rows.append(_row(labels.factor_subject(alike[0], words), alike, words))
    table = Table(words("report_chapter_factors", chapter=title), _columns(words), rows)
    return [Paragraph(prose(sentences)), table]


def _works(factors: pl.DataFrame, words: Words) -> Table:
    names = [
        labels.citation(_work(text), factor_set, words) for text, factor_set in factors.select("citation", "set").rows()
    ]
    counts = factors.with_columns(work=pl.Series(names)).group_by("work").agg(pl.len(), _IS_MARKED.sum()).sort("work")
    rows = [Row([name, words.number(count, 0), words.number(marked, 0)]) for name, count, marked in counts.rows()]
    columns = [Column(words("report_citation"), 6), *figures(words("report_factors"), words("report_marked"))]
    return Table(words("report_works"), columns, rows, words("report_marked_note"))


def _values(factors: Sequence[Factor], words: Words) -> str:
    """Each by its part and substance. Many values of one thing, as activity rows give them, are a range."""
    by_name: dict[str, list[float]] = {}
    for factor in factors:
        by_name.setdefault(labels.factor_part(factor, words), []).append(factor["value"])
    texts = []
    for name, values in by_name.items():
        low, high = words.exact(min(values)), words.exact(max(values))
        shown = low if low == high else words.between(low, high)
        texts.append(f"{name}:\u00a0{shown}" if name else shown)
    return "; ".join(texts)


def _columns(words: Words) -> list[Column]:
    return [
        Column(words("report_factor"), 3),
        Column(words("report_value"), 2.9),
        Column(words("report_unit"), 1.8),
        Column(words("report_citation"), 3),
    ]


def _row(name: str, alike: Sequence[Factor], words: Words) -> Row:
    return Row([name, _values(alike, words), _unit(alike[0], words), _source(alike[0], words)])


def _listing(caption: str, factors: pl.DataFrame, words: Words) -> Table:
    """Under a line for each parameter, with a source given once for the rows that follow from it."""
    subjects = [alike.to_dicts() for alike in factors.partition_by(_SUBJECT.split())]
    by_parameter: dict[str, list[Row]] = {}
    for alike in subjects:
        name = capitalised(labels.factor_scope(alike[0], words)) or words("report_any_source")
        by_parameter.setdefault(words.term(alike[0]["parameter"]), []).append(_row(name, alike, words))
    rows = []
    for parameter in sorted(by_parameter, key=fold):
        rows.append(Row([parameter, "", "", ""], strong=True))
        source_above = None
        for row in sorted(by_parameter[parameter], key=lambda row: (row.cells[-1], row.cells[0])):
            *cells, source = row.cells
            rows.append(Row([*cells, words("report_same") if source == source_above else source], depth=1))
            source_above = source
    note = words("report_first_rows", count=MOST_ANNEX_ROWS, all=len(rows)) if len(rows) > MOST_ANNEX_ROWS else ""
    return Table(caption, _columns(words), rows[:MOST_ANNEX_ROWS], note)


def _potentials(view: View, words: Words) -> Table:
    stored = view.run.table("factors").filter(
        pl.col("substance").is_in(set(view.gases["substance"]) - {"CO2e"}), parameter="gwp"
    )
    rows = [
        Row([labels.factor_part(factor, words), words.exact(factor["value"]), _source(factor, words)])
        for factor in stored.to_dicts()
    ]
    columns = [Column(words("report_gas")), *figures(words("report_value")), Column(words("report_citation"), 5)]
    return Table(words("report_warming_potentials"), columns, rows)


def annex(view: View, words: Words) -> Section | None:
    memo = view.within("memo").filter(year=view.year).drop_nulls("co2e_t").select("formula_id").unique().collect()
    of_gases = view.factors_of(pl.concat([view.gases.select("formula_id"), memo])).filter(pl.col("parameter") != "gwp")
    of_all = view.factors_of(pl.concat([view.rows.select("formula_id"), memo])).filter(pl.col("parameter") != "gwp")
    if of_all.is_empty():
        return None
    blocks: list[Block] = [
        Paragraph(words("report_factor_annex_note", year=view.year)),
        _works(of_all, words),
        _potentials(view, words),
        _listing(words("report_factors_of_gases"), of_gases, words),
    ]
    return Section("factors", words("report_factors"), blocks, "annex")
