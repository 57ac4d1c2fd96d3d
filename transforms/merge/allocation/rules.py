"""Which proxies serve a total, and which own data stands for all of it. Both are tables in `data/`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.sections import ProxyChoice
from ingei.transforms import trees
from ingei.transforms.selector import Selector


class Kind(NamedTuple):
    """What a total, or a territory's own row, is of."""

    activity: str
    item: str
    category: str | None
    technology: str | None


class Choice(NamedTuple):
    proxy: str
    uncertainty_pct: float
    displaces: str | None = None  # an activity that stands in for the total where there is none, and else places it
    locates: bool = False  # the user says that the proxy lists every site
    is_users: bool = False


class Need(NamedTuple):
    activity: str
    item: str | None

    def is_met_by(self, kind: Kind) -> bool:
        lineage = trees.lineage(kind.activity, kind.item)
        is_whole_herd = kind.item == "cattle" and self.item == "other_cattle"
        return kind.activity == self.activity and (self.item is None or self.item in lineage or is_whole_herd)


class WholeCoverage(NamedTuple):
    """Own data stands for all of a total where it meets every need of one of the `alternatives`."""

    categories: tuple[str, ...]
    technology: str | None
    alternatives: tuple[tuple[Need, ...], ...]
    needs: tuple[Need, ...]  # of all the alternatives, once each
    activities: frozenset[str]  # of those needs


def _selector(conditions: Mapping[str, str | None]) -> Selector:
    return Selector.of({name: conditions[name] for name in Kind._fields})


@cache
def _table(name: str) -> list[tuple[Selector, dict[str, str]]]:
    return [(_selector(row), row) for row in data.rows(name)]


def _closeness(selector: Selector, kind: Kind) -> tuple[int, ...]:
    """Of a selector that matches. Naming a part counts most, and the depth of the category least."""
    parents = [code for code in selector.wanted.get("category", ()) if vocabulary.within(kind.category or "", code)]
    depth = max((code.count(".") + 1 for code in parents), default=0)
    return *(name in selector.wanted for name in ("technology", "item", "activity")), depth


def _closest(table: str, kind: Kind) -> list[dict[str, str]]:
    of_kind = kind._asdict()
    fits = [(_closeness(selector, kind), row) for selector, row in _table(table) if selector.matches(of_kind)]
    best = max((fit for fit, _ in fits), default=None)
    return [row for fit, row in fits if fit == best]


@cache
def _bundled_choices(kind: Kind) -> list[Choice]:
    rows = _closest("proxies.csv", kind)
    return [Choice(row["proxy"], float(row["uncertainty_pct"]), row["displaces"] or None) for row in rows]


@cache
def stand_ins() -> frozenset[str]:
    """The activities that stand in for a total where there is none."""
    return frozenset(row["displaces"] for _, row in _table("proxies.csv") if row["displaces"])


def selects(choice: ProxyChoice, kind: Kind) -> bool:
    return _selector(choice.model_dump()).matches(kind._asdict())


def choices(kind: Kind, own: Sequence[ProxyChoice]) -> list[Choice]:
    """The proxies for a total, the best first. The user's come before ours, which remain to fall back on."""
    bundled = _bundled_choices(kind)
    chosen = next((choice for choice in own if selects(choice, kind)), None)
    if chosen is None:
        return bundled
    uncertainty = chosen.uncertainty_pct
    if uncertainty is None:
        uncertainty = bundled[0].uncertainty_pct if bundled else vocabulary.setting("proxy_uncertainty_pct")
    displaces = bundled[0].displaces if bundled else None
    return [*(Choice(name, uncertainty, displaces, chosen.locates, True) for name in chosen.use), *bundled]


def _whole_coverage(row: Mapping[str, str]) -> WholeCoverage:
    def need(text: str) -> Need:
        activity, _, item = text.partition(":")
        return Need(activity, item or None)

    alternatives = tuple(tuple(map(need, text.split("+"))) for text in row["needs"].split("|"))
    needs = tuple(dict.fromkeys(each for alternative in alternatives for each in alternative))
    categories = tuple(filter(None, row["category"].split("|")))
    activities = frozenset(each.activity for each in needs)
    return WholeCoverage(categories, row["technology"] or None, alternatives, needs, activities)


@cache
def whole_coverage(total: Kind) -> WholeCoverage:
    rows = _closest("whole-coverage.csv", total)
    return _whole_coverage(rows[0]) if rows else WholeCoverage((), None, (), (), frozenset())


@cache
def _named_parts() -> list[WholeCoverage]:
    return [_whole_coverage(row) for _, row in _table("whole-coverage.csv") if row["technology"]]


@cache
def parts_claiming(own: Kind, category: str) -> frozenset[str]:
    """The named parts of a category that this activity belongs to: forest loss is deforestation, not degradation."""
    here = [entry for entry in _named_parts() if any(vocabulary.within(category, code) for code in entry.categories)]
    claiming = [entry for entry in here if any(need.is_met_by(own) for need in entry.needs)]
    if own.activity == "livestock" and any(entry.technology == "grazing" for entry in here):
        return frozenset({"grazing", "organic"})  # every species leaves its nitrogen in one way or the other
    return frozenset(entry.technology or "" for entry in claiming)
