"""How any place's total is shown, in the summary and on its sheet: its cards, its sectors and how well it is known."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.transforms.analysis.totals import summary
from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.document import Bar, Bars, Card, Interval, Key, Picture
from ingei.transforms.reports.drawing import bars, colours
from ingei.transforms.reports.sections.totals import shares
from ingei.transforms.reports.words import CO2E_UNIT, NO_VALUE, Words, in_sentence

USUALLY_LARGE = ("1.A.2", "1.A.3.b", "1.A.4.b", "3.A.1", "3.B.1", "4.A", "4.D.1")

Summary = Mapping[str, Any]  # a row of the table `summary`


def caveat(row: Summary, words: Words) -> str:
    """Why the total is partial; empty if it is whole."""
    if row["co2e_t"] is None:
        return words("report_nothing_estimated")
    return words.said(summary.caveat(row))


def is_partial(row: Summary) -> bool:
    return bool(row["is_partial"])


def total_label(row: Summary, words: Words) -> str:
    return words("report_partial_total") if is_partial(row) else words("report_total")


def total_cards(row: Summary, interval: Interval | None, words: Words) -> list[Card]:
    """One card; or three where land removes carbon, so that removals never hide emissions."""
    partial = words("report_partial_mark") if is_partial(row) else ""
    range_note = words("report_interval_is", range=words.interval(interval)) if interval else ""
    net = words.number(row["co2e_t"])
    if not row["removals_co2e_t"]:
        return [Card(words("report_emissions") + partial, net, CO2E_UNIT, range_note)]
    return [
        Card(words("report_gross") + partial, words.number(row["gross_co2e_t"]), CO2E_UNIT, words("report_gross_note")),
        Card(words("report_removals"), words.number(row["removals_co2e_t"]), CO2E_UNIT, words("report_removals_note")),
        Card(words("report_net") + partial, net, CO2E_UNIT, range_note),
    ]


def ratio_cards(row: Summary, indicators: Mapping[str, Any], words: Words) -> list[Card]:
    """Per person and, where there is room, per peso."""
    partial = words("report_partial_mark") if is_partial(row) else ""
    cards = []
    if indicators.get("t_per_person") is not None:
        label = words("report_net_per_person") if row["removals_co2e_t"] else words("report_per_person")
        people = words("report_people", count=words.number(indicators["population"], 0))
        cards.append(Card(label + partial, words.number(indicators["t_per_person"]), CO2E_UNIT, people))
    if indicators.get("t_per_cop_1e9") is not None and not row["removals_co2e_t"]:
        ratio = words.number(indicators["t_per_cop_1e9"])
        cards.append(Card(words("report_per_economy") + partial, ratio, CO2E_UNIT, words("report_current_pesos")))
    return cards


def absence(group: str, completeness: pl.DataFrame) -> str:
    """The notation key of a group that has no figure: not estimated, unless all its categories say otherwise."""
    rows = completeness.select("category", "notation_key").rows()
    keys = [key for category, key in rows if groups.group_of(category) == group]
    return "NE" if not keys or "NE" in keys else next(filter(None, keys), "NO")


def by_group(gases: pl.DataFrame, completeness: pl.DataFrame, words: Words) -> Bars:
    """Gross emissions in a few plain groups, and then removals. A group with no figure says why."""
    sums = dict(gases.group_by("group").agg(pl.sum("gross_t")).rows())
    gross = sum(sums.values())
    removing = set(gases.filter(pl.col("removals_t") < 0)["group"])
    drawn = []
    for group in sorted(groups.GROUPS, key=lambda group: -sums.get(group.name, -1)):
        name, colour = words(group.name), colours.of_category(group.sector)
        if group.name in removing and not sums[group.name]:
            continue  # its removals have their own bar, and a zero would say that nothing was lost
        if group.name in sums:
            value = sums[group.name]
            drawn.append(Bar(name, value, words.number(value), words.share(value, gross), colour))
        elif group.is_expected:
            why = words(labels.NOTATION_KEYS[absence(group.name, completeness)])
            drawn.append(Bar(f"{name} ({in_sentence(why)})", 0, NO_VALUE, "", "none"))
    return Bars(words("report_by_group"), [*drawn, *shares.of_removals(gases, words)])


def by_basis(percentages: Mapping[str, float | None], words: Words) -> list[Picture]:
    """A strip from the percentage of each basis; none where nothing is emitted, or all is from local data."""
    present = {basis: share for basis, share in percentages.items() if share and share > 0}
    if not present or set(present) == {"local"}:
        return []
    strip = bars.strip([(share, colours.BASES[basis]) for basis, share in present.items()])
    legend = [
        Key(colours.BASES[basis], f"{words(labels.BASES[basis])}: {words.percent(share)}")
        for basis, share in present.items()
    ]
    return [Picture(words("report_by_basis"), strip, legend)]


def basis_shares(row: Summary) -> dict[str, float | None]:
    return {basis: row[f"{basis}_pct"] for basis in labels.BASES}


def not_estimated(completeness: pl.DataFrame) -> list[str]:
    return completeness.filter(notation_key="NE")["category"].to_list()


def missing_names(completeness: pl.DataFrame, words: Words) -> list[str]:
    """For a list that may be cut short, so the sources that are large in most territories come first."""
    codes = sorted(not_estimated(completeness), key=lambda code: code not in USUALLY_LARGE)
    return [in_sentence(words.category(code)) for code in codes]
