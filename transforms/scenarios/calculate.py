"""The emissions of every variant, from one model, as sums by territory, year, category and substance."""

from collections.abc import Iterator, Sequence

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import message
from ingei.transforms.analysis.levels import known_sum
from ingei.transforms.engine import balances, emissions, series, solve
from ingei.transforms.engine.model import Model, from_solved
from ingei.transforms.engine.series import Grouping
from ingei.transforms.factors.match import Match, Matcher
from ingei.transforms.factors.rows import Factor
from ingei.transforms.frames import look_up, numbered
from ingei.transforms.scenarios import parameters
from ingei.transforms.scenarios.streams import refuse
from ingei.transforms.scenarios.variants import Variant

SUM_KEYS = ["variant", "territory_code", "year", "category", "substance", "scope", "counts", "is_allocated"]
_SETTING = ["variant", "applied", "recovered_share", "recovered_as"]  # what decides the factors laid over a series
_WEIGHTING = ["variant", "applied", "weighted", "year"]
_METERED_RANK = -2


def _with_overrides(grouping: Grouping, variants: Sequence[Variant]) -> Grouping:
    """Profiles told apart by the factors that are laid over them."""
    laid_over: dict[tuple[Match, ...], int] = {}
    by_series, settings = numbered(grouping.series.select(_SETTING), _SETTING, "setting")
    numbers = []
    for _, variant, applied, share, parameter in settings.iter_rows():
        matches = [match for each in variants[variant].overrides if applied & each.bit for match in each.matches]
        if share:
            metered = Factor(f"metered {share}:0", FILE_NAME, _METERED_RANK, parameter, share, "1", FILE_NAME)
            matches.append(Match((_METERED_RANK, 0), metered))
        numbers.append(laid_over.setdefault(tuple(matches), len(laid_over)))
    of_amount = pl.Series(numbers).gather(by_series["setting"]).gather(grouping.amounts["series_id"])
    amounts = grouping.amounts.rename({"profile_id": "plain"}).with_columns(overrides=of_amount)
    amounts, distinct = numbered(amounts, ["plain", "overrides"], "profile_id")
    overrides = list(laid_over)
    profiles = [grouping.profiles[plain]._replace(overrides=overrides[own]) for _, plain, own in distinct.iter_rows()]
    return grouping._replace(amounts=amounts.drop("plain", "overrides"), profiles=profiles)


def _check_used(variants: Sequence[Variant], model: Model) -> None:
    """A value that no method asks for would be a measure that silently saves nothing."""
    used = {factor.factor_id for factor in model.factors}
    for variant in variants:
        for override in variant.overrides:
            for _, factor in override.matches:
                if factor.factor_id not in used and factor.value:
                    raise refuse(
                        message("measure_value_unused", name=override.measure.name, parameter=factor.parameter)
                    )


def _model(variants: Sequence[Variant], matcher: Matcher, places: pl.DataFrame, inventory: Inventory) -> Model:
    """Its warnings would repeat the inventory's, so only its errors are reported."""
    activity = pl.concat(variant.activity.with_columns(variant=number) for number, variant in enumerate(variants))
    grouping = series.group(activity, places, matcher.factors, inventory, [*_SETTING, "weighted"])
    grouping = _with_overrides(grouping, variants)
    solved = solve.solve(dict(enumerate(grouping.profiles)), matcher, inventory.gwp)
    model = from_solved([solved], grouping, places, matcher, inventory, Findings())
    _check_used(variants, model)
    return model


def _weighted(rows: pl.DataFrame, variants: Sequence[Variant]) -> pl.DataFrame:
    distinct = rows.select(_WEIGHTING).filter(pl.col("weighted") != 0).unique()
    if distinct.is_empty():
        return rows
    weights = [parameters.weight(variants[variant].overrides, *rest) for variant, *rest in distinct.iter_rows()]
    rows = look_up(rows, distinct.with_columns(weight=pl.Series(weights)), _WEIGHTING)
    return rows.with_columns(pl.col("mass_t", "co2e_t") * pl.col("weight").fill_null(1))


def _settled(rows: pl.DataFrame, variants: Sequence[Variant]) -> Iterator[pl.DataFrame]:
    """Balances hold for sums, so the rows that they concern are settled whole, with and without each measure."""
    yield balances.settle(rows.filter(variant=0))
    for number, variant in enumerate(variants[1:], start=1):
        earlier = [0, *range(number - variant.step + 1, number)]
        before = balances.settle(rows.filter(pl.col("variant").is_in(earlier)))
        after = balances.settle(rows.filter(pl.col("variant").is_in([*earlier, number])))
        both = pl.concat([after, before.with_columns(-pl.col("mass_t", "co2e_t"))])
        yield both.with_columns(variant=pl.lit(number, pl.Int32))


def sums(rows: pl.DataFrame) -> pl.DataFrame:
    """Of the rows that count, and of those in a territory's scope 2, which do not."""
    counts = pl.col("reason").is_null()
    is_scope_2 = (pl.col("reason") == pl.col("territory_memo")) & (pl.col("scope") == 2)
    marked = rows.with_columns(counts=counts, is_allocated=pl.col("basis") == "allocated")
    narrow = marked.select(*SUM_KEYS, "mass_t", "co2e_t", is_wanted=counts | is_scope_2).filter("is_wanted")
    return narrow.group_by(SUM_KEYS, maintain_order=True).agg(pl.sum("mass_t"), known_sum("co2e_t"))


def of_variants(
    variants: Sequence[Variant], matcher: Matcher, places: pl.DataFrame, inventory: Inventory
) -> pl.DataFrame:
    """`inventory` has the projected years."""
    found = []
    for department in emissions.departments(_model(variants, matcher, places, inventory)):
        rows = _weighted(emissions.multiplied(department), variants)
        concerned = rows.filter(balances.IS_CONCERNED)
        if concerned.is_empty():
            found.append(sums(rows))
        else:
            found += map(sums, [rows.filter(~balances.IS_CONCERNED), *_settled(concerned, variants)])
    return pl.concat(found)
