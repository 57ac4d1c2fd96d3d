"""The IPCC table: categories down, gases across."""

from collections.abc import Callable

import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.reports.document import Column, Row, Table, figures
from ingei.transforms.reports.words import Words, prose

MAIN_GASES = ("CO2", "CH4", "N2O")
OTHER_GASES = "other"


def _rolled_up(gases: pl.DataFrame) -> dict[str, dict[str, float]]:
    """By category and each of its ancestors, the CO2e of each gas."""
    sums: dict[str, dict[str, float]] = {}
    leaves = gases.group_by("category", "substance", maintain_order=True).agg(pl.sum("co2e_t"))
    for category, substance, value in leaves.rows():
        gas = substance if substance in MAIN_GASES else OTHER_GASES
        for code in ("total", *vocabulary.ancestors(category)):
            by_gas = sums.setdefault(code, {})
            by_gas[gas] = by_gas.get(gas, 0) + value
    return sums


def table(caption: str, gases: pl.DataFrame, is_shown: Callable[[str], bool], total: str, words: Words) -> Table:
    """The categories that `is_shown`, as a tree, and a last row named `total`."""
    sums = _rolled_up(gases)
    present = [gas for gas in (*MAIN_GASES, OTHER_GASES) if gas in sums.get("total", {})]
    codes = [code for code in vocabulary.categories() if code in sums and is_shown(code)]
    top = min((code.count(".") for code in codes), default=0)
    has_branches = any(code.count(".") > top for code in codes)

    def cells(code: str) -> list[str]:
        by_gas = sums[code]
        return [*(words.number(by_gas.get(gas)) for gas in present), words.number(sum(by_gas.values()))]

    rows = []
    for code in codes:
        depth = code.count(".") - top
        rows.append(Row([words.coded(code), *cells(code)], depth, strong=has_branches and depth == 0))
    if rows:
        rows.append(Row([total, *cells("total")], strong=True))
    titles = [words("report_other_gases") if gas == OTHER_GASES else words.symbol(gas) for gas in present]
    columns = [
        Column(words("report_category"), 3.4),
        *figures(*titles, minor=True),
        *figures(words("report_all_gases")),
    ]
    parents = {code.rpartition(".")[0] for code in codes}
    notes = [
        words("report_net_note") if gases["removals_t"].sum() else "",
        words("report_undivided_note") if parents & set(gases["category"]) else "",
    ]
    return Table(caption, columns, rows, prose(notes))
