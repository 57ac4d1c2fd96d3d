"""The reference scenario's activity: the last inventory year's, as it stays, follows people or grows."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas import units
from ingei.schemas.findings import Findings, finding
from ingei.schemas.inventory import FILE_NAME
from ingei.schemas.messages import Message, message
from ingei.schemas.scenarios import Growth
from ingei.schemas.tables.activity import Population
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.text import fold, some
from ingei.transforms.analysis.measures import REMOVES
from ingei.transforms.engine import recovery
from ingei.transforms.engine.model import Model
from ingei.transforms.engine.series import SERIES_KEYS
from ingei.transforms.frames import mapped
from ingei.transforms.scenarios import population, wording
from ingei.transforms.scenarios.streams import Streams, present, refuse, to_change
from ingei.transforms.sectors import METHODS


def _main_categories(model: Model, last_year: int) -> pl.DataFrame:
    """For each series, the category that has most of its CO2e, or else of its pollutants."""
    mass = pl.col("intensity_t").abs()
    sums = model.lines.group_by("profile_id", "category").agg(co2e=(mass * pl.col("gwp")).sum(), mass=mass.sum())
    largest = sums.sort("co2e", "mass", "category").unique("profile_id", keep="last")
    amounts = model.grouping.amounts.filter(year=last_year).join(largest, "profile_id", "left")
    return amounts.select("series_id", "profile_id", main_category="category")


def _recovered_shares(last_rows: pl.DataFrame) -> pl.DataFrame:
    """For each series at a site with metered gas, the share that was recovered, and the parameter that says so."""
    found = []
    for rule in recovery.RULES.values():
        rows = last_rows.filter(pl.col("substance") == rule.substance, pl.col("category").str.starts_with(rule.within))
        site_key = mapped("site", {site: fold(site) for site in rows["site"].drop_nulls().unique()})
        site = ["territory_code", "counterpart_code", "flow", "category", "reason", site_key]
        metered, mass = pl.col("method") == rule.method, pl.col("mass_t")
        share = -mass.filter(metered).sum().over(site) / mass.filter(~metered).sum().over(site)
        rows = rows.with_columns(recovered_share=share.clip(upper_bound=1), recovered_as=pl.lit(rule.share))
        found.append(rows.filter(~metered, mass > 0, pl.col("recovered_share") > 0))
    return pl.concat(found).select("series_id", "recovered_share", "recovered_as").unique("series_id", keep="first")


def _kinds(model: Model, last_rows: pl.DataFrame, last_year: int) -> pl.DataFrame:
    """The series that go on. Metered gas does so as a share of its site's, and not as a series of its own."""
    grouping = model.grouping
    projected = [name for name, method in METHODS.items() if method.emits and name not in recovery.RULES]
    described = [key for key in SERIES_KEYS if key in grouping.activity]
    kinds = grouping.activity.filter(pl.col("activity").is_in(projected), ~pl.col("second_estimate"))
    kinds = kinds.select("series_id", *described, "row_parameters").filter(pl.col("series_id").is_first_distinct())
    for more in (_main_categories(model, last_year), _recovered_shares(last_rows)):
        kinds = kinds.join(more, "series_id", "left", maintain_order="left")

    per_person = [unit for unit in kinds["unit"].unique() if units.parse(unit).dimension == units.PERSON]
    net = last_rows.filter(REMOVES).group_by("series_id").agg(pl.sum("co2e_t"))
    is_sink = pl.col("series_id").is_in(net.filter(pl.col("co2e_t") < 0)["series_id"].implode())
    return kinds.with_columns(is_sink=is_sink, whole_item="item", follows_people=pl.col("unit").is_in(per_person))


def unchanged(model: Model, last_rows: pl.DataFrame, last_year: int, until: int) -> Streams:
    """Every year like the last, whose emission rows are `last_rows`."""
    grouping, kinds = model.grouping, _kinds(model, last_rows, last_year)
    history = grouping.deposits.filter(pl.col("year") <= last_year)
    direct = grouping.amounts.drop_nulls("quantity").select(history.columns)
    last = pl.concat([direct, history]).filter(year=last_year).drop("year")
    calendar = pl.DataFrame({"year": range(last_year + 1, until + 1)}, {"year": pl.Int32})
    amounts = pl.concat([history, last.join(calendar, how="cross").select(history.columns)])
    amounts = amounts.join(kinds, "series_id", "semi", maintain_order="left")
    kinds = kinds.join(amounts, "series_id", "semi", maintain_order="left")
    return Streams(kinds.rename({"series_id": "stream"}), amounts.rename({"series_id": "stream"}), last_year)


def _ruled(streams: Streams, growth: Sequence[Growth]) -> pl.DataFrame:
    """The kinds with their `growth_pct` and `follows_people`. The last entry that selects a row decides both."""
    kinds = streams.live(streams.kinds).with_columns(growth_pct=0.0)
    for number, entry in enumerate(growth, start=1):
        chosen = to_change(kinds, entry.where)["stream"]
        if chosen.is_empty():
            there = some(present(kinds, entry.where), 12)
            raise refuse(message("growth_selects_nothing", number=number, where=str(entry.where), present=there))
        is_chosen = pl.col("stream").is_in(chosen.implode())
        kinds = kinds.with_columns(
            growth_pct=pl.when(is_chosen).then(entry.pct_per_year or 0.0).otherwise("growth_pct"),
            follows_people=pl.when(is_chosen).then(entry.follow is not None).otherwise("follows_people"),
        )
    return kinds


def _held(following: pl.DataFrame, followed: pl.DataFrame, model: Model, last_year: int, until: int) -> list[Message]:
    """For each year in which some territories' population series ends too early, what is done about it."""
    ends = following.join(followed.unique("stream"), "stream", "left")
    ends = ends.with_columns(pl.col("known_until").fill_null(last_year))
    short = ends.filter(pl.col("known_until") < until).join(model.places, "territory_code")
    by_end = short.group_by("known_until").agg(pl.col("territory_name").unique().sort()).sort("known_until")
    return [message("population_held", year=year, places=some(names, 4)) for year, names in by_end.iter_rows()]


def grown(
    streams: Streams,
    growth: Sequence[Growth],
    people: DataFrame[Population],
    model: Model,
    until: int,
    findings: Findings,
) -> tuple[Streams, list[Message]]:
    """The streams with their growth, and the assumptions that this makes."""
    last_year, kinds = streams.last_year, _ruled(streams, growth)
    following = kinds.filter("follows_people")
    followed = population.followed(following, population.indices(people, last_year, until))
    rows = streams.amounts.join(kinds.select("stream", "growth_pct"), "stream", "left", maintain_order="left")
    rows = rows.join(followed, ["stream", "year"], "left", maintain_order="left")
    ratio = (1 + pl.col("growth_pct") / 100) ** (pl.col("year") - last_year) * pl.col("index").fill_null(1)
    quantity = pl.col("quantity") * pl.when(streams.is_projected).then(ratio).otherwise(1)
    amounts = rows.select("stream", "year", quantity=quantity.fill_null(0))

    assumed = [message("assumed_constant", year=last_year, until=until), *map(wording.of_growth, growth)]
    if not following.is_empty():
        assumed.append(message("assumed_population"))
    held = _held(following, followed, model, last_year, until)
    findings.extend(finding(said, FILE_NAME) for said in held)
    return streams._replace(amounts=amounts), assumed + held
