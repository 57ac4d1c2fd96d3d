"""The whole result: by IPCC category, what is reported apart, and as the protocol for cities adds it up."""

import polars as pl

from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Card, Cards, Column, Paragraph, Row, Section, Table, figures
from ingei.transforms.reports.sections.totals import categories, headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words


def _by_category(view: View, words: Words) -> Section:
    def is_shown(code: str) -> bool:
        return code.count(".") <= (2 if view.is_organisation else 1)

    total = headline.total_label(view.headline, words)
    table = categories.table(words("report_ipcc_table", year=view.year), view.gases, is_shown, total, words)
    by_gas = view.gases.group_by("substance").agg(pl.sum("gross_t")).sort("gross_t", "substance", descending=True)
    shares = [f"{words.gas(gas)} ({words.share(value, view.gross)})" for gas, value in by_gas.rows() if value > 0]
    sentence = words("report_by_gas", gases=words.listed(shares, 4)) if shares else ""
    of_scopes = words("report_categories_of_scopes") if view.is_organisation else ""
    return Section("categories", words("report_by_category"), [Paragraph(sentence), Paragraph(of_scopes), table])


def _memo(view: View, words: Words) -> Section | None:
    rows = [Row([labels.memo_reason(reason, words), words.number(value)]) for reason, value in view.memo.items()]
    table = Table(words("report_memo_table"), [Column(words("report_memo_item"), 4), *figures(CO2E_UNIT)], rows)
    return Section("memo", words("report_memo"), [Paragraph(words("report_memo_note")), table]) if rows else None


def _gpc(view: View, words: Words) -> Section | None:
    references = view.now("gpc")
    valued = references.drop_nulls("co2e_t")
    if valued.is_empty():
        return None
    sums = view.now("gpc_totals").row(0, named=True)
    cards = []
    for key, name in {"basic": "BASIC", "basic_plus": "BASIC+", "territorial": words("report_territorial")}.items():
        required = references.filter(f"in_{key}")
        lacking = required.filter(notation_key="NE").height
        note = words("report_gpc_lacking", count=lacking, expected=required.height) if lacking else ""
        label = name + (words("report_partial_mark") if lacking else "")
        cards.append(Card(label, words.number(sums[f"{key}_co2e_t"]), CO2E_UNIT, note))
    rows = [
        Row([reference, words.named("gpc", "gpc_ref", reference), str(scope), words.number(value)])
        for reference, scope, value in valued.select("gpc_ref", "scope", "co2e_t").rows()
    ]
    columns = [
        Column(words("report_reference")),
        Column(words("report_source"), 5),
        *figures(words("report_scope")),
        *figures(CO2E_UNIT, width=1.3),
    ]
    table = Table(words("report_gpc_table"), columns, rows, words("report_gpc_rest"))
    return Section("gpc", words("report_gpc"), [Paragraph(words("report_gpc_note")), Cards(cards), table])


def section(view: View, words: Words) -> Section | None:
    parts = [_by_category(view, words) if view.gases.height else None, _memo(view, words), _gpc(view, words)]
    blocks: list[Block] = [part for part in parts if part]
    return Section("results", words("report_overview"), blocks, "chapter") if blocks else None
