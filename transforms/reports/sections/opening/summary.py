"""One page for a reader in a hurry: how much, from what, how well it is known, and what is missing."""

import polars as pl

from ingei.transforms.analysis.coverage import data_years
from ingei.transforms.reports import groups, labels
from ingei.transforms.reports.document import Bars, Block, Bullets, Card, Cards, Paragraph, Section
from ingei.transforms.reports.drawing import colours
from ingei.transforms.reports.sections.change import trend
from ingei.transforms.reports.sections.totals import headline, scopes, shares
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words, in_sentence, prose

SOURCES_NAMED, MISSING_NAMED, BARS_SHOWN = 3, 5, 7


def _scope_cards(view: View, words: Words) -> list[Card]:
    sums = dict(view.gases.group_by("scope").agg(pl.sum("gross_t")).rows())
    cards = []
    for scope in labels.SCOPES:
        label, value = words("report_scope_n", scope=scope), sums.get(scope)
        if value is None:
            cards.append(Card(label, words.number(None), "", words("report_no_data")))
        else:
            cards.append(Card(label, words.number(value), CO2E_UNIT, words.share(value, view.gross)))
    return cards


def _cards(view: View, words: Words) -> list[Cards]:
    total = headline.total_cards(view.headline, view.interval(), words)
    if view.is_organisation:
        of_scopes = _scope_cards(view, words)
        return [Cards([*total, *of_scopes])] if len(total) == 1 else [Cards(total), Cards(of_scopes)]
    indicators = next(iter(view.now("indicators").filter(substance="CO2e").to_dicts()), {})
    return [Cards([*total, *headline.ratio_cards(view.headline, indicators, words)])]


def _by_activity(view: View, words: Words) -> Bars:
    """An organisation thinks of its bills, and not of IPCC sectors."""
    sums = scopes.named(view.gases, words).group_by("scope", "name").agg(pl.sum("gross_t"))
    sums = sums.filter(pl.col("gross_t") > 0).sort("gross_t", "scope", "name", descending=True)
    parts = [
        shares.Part(words("report_in_scope", name=name, scope=scope), value, colours.SCOPES[scope])
        for scope, name, value in sums.rows()
    ]
    return Bars(words("report_by_source"), shares.bars(parts, BARS_SHOWN, words))


def _chart(view: View, words: Words) -> Bars:
    if view.is_organisation:
        return _by_activity(view, words)
    return headline.by_group(view.gases, view.now("completeness"), words)


def _source_names(gases: pl.DataFrame, view: View, words: Words) -> dict[str, float]:
    """The names of the sources, with their gross emissions, the largest first."""
    if view.is_organisation:
        return {in_sentence(words.term(name)): value for name, value in groups.largest(gases, "activity").items()}
    return {in_sentence(words.category(code)): value for code, value in groups.largest(gases, "source").items()}


def _opening(view: View, words: Words) -> str:
    values = {"name": view.name, "year": view.year, "tonnes": words.number(view.gross)}
    is_partial = headline.is_partial(view.headline)
    sentences = [words("report_opening_partial", **values) if is_partial else words("report_opening", **values)]
    sources = list(_source_names(view.gases, view, words).items())[:SOURCES_NAMED]
    named = words.listed(f"{name} ({words.share(value, view.gross)})" for name, value in sources)
    if sources:
        sentences.append(words("report_largest" if len(sources) == 1 else "report_largest_several", sources=named))
    sentences.append(trend.headline(view, words))
    return prose(sentences)


def _electricity(view: View, words: Words) -> str:
    tonnes = view.memo.get("grid_electricity")
    return words("report_electricity_apart", tonnes=words.number(tonnes)) if tonnes else ""


def _how_well_known(view: View, words: Words) -> Bullets:
    def part(*bases: str) -> dict[str, str] | None:
        rows = view.gases.filter(pl.col("basis").is_in(bases))
        names = list(_source_names(rows, view, words))[:SOURCES_NAMED]
        share = words.share(float(rows["gross_t"].sum()), view.gross)
        return {"share": share, "sources": words.listed(names)} if names else None

    own, modelled, allocated = part("reported", "local"), part("modelled"), part("allocated")
    measured = words("report_measured_text", **own) if own else words("report_nothing_measured")
    estimates = [
        words("report_modelled_text", **modelled) if modelled else "",
        words("report_allocated_text", **allocated) if allocated else "",
    ]
    estimated = prose(estimates) or words("report_nothing_modelled")

    expected = view.now("completeness")
    absent = headline.missing_names(expected, words)
    names = words.listed(absent, MISSING_NAMED)
    missing = words("report_missing_text", count=len(absent), expected=expected.height, names=names)
    gaps = [missing if absent else words("report_nothing_missing")]
    if view.is_organisation:
        unreported = [scope for scope in labels.SCOPES if scope not in view.gases["scope"]]
        gaps = [*(words("report_scope_missing", scope=scope) for scope in unreported), *gaps]
    age = words.said(data_years.described(view.within("emissions"), view.year))
    return Bullets(
        [
            Paragraph(measured, opening=words("report_measured")),
            Paragraph(estimated, opening=words("report_estimated")),
            *([Paragraph(age, opening=words("report_other_years"))] if age else []),
            Paragraph(" ".join(gaps), opening=words("report_missing")),
        ]
    )


def section(view: View, words: Words) -> Section:
    blocks: list[Block] = [Paragraph(headline.caveat(view.headline, words), "caution")]
    if view.gases.height:
        blocks += [
            *_cards(view, words),
            Paragraph(_opening(view, words), "lead"),
            _chart(view, words),
            Paragraph(_electricity(view, words), "note"),
            *headline.by_basis(headline.basis_shares(view.headline), words),
            _how_well_known(view, words),
        ]
    else:
        blocks.append(Paragraph(_electricity(view, words)))
    return Section("summary", words("report_summary"), blocks, "front")
