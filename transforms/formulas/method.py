"""What a method declares about itself, so that the engine need know no sector by name.

A sector file ends with its `METHODS`, by activity. Most need only a function and a sector:

    METHODS = {"reservoir": Method(reservoir, "land")}
"""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.transforms.formulas.case import Case, Results


class Decay(NamedTuple):
    """The activity may be a deposit, whose emissions come in later years at the `decay_rate` that the method gives."""

    applies: Callable[[pl.DataFrame, Inventory], pl.Expr]  # true for the activity rows that decay
    of_emission_year: tuple[str, ...]  # parameters taken for the year of the emission, not of the deposit
    otherwise: str  # the option that a row has when it does not decay


class Option(NamedTuple):
    """A choice of method that depends on the settings or on other rows. The method finds it in `Case.options`.

    `holds` gives a condition on all the amounts of some territories, so that it can ask what else one has in a year.
    It may use `year` and the columns that tell series apart, such as `territory_code`, `activity` and `item`.
    """

    name: str
    holds: Callable[[Inventory], pl.Expr]


class Reporting(NamedTuple):
    """How a territory reports some categories, whichever activity they come from. Not for organisations."""

    categories: tuple[str, ...]
    memo: str | None = None  # the reason why they stand beside the total
    scope: int | None = None  # in place of scope 1
    unless: str | None = None  # the technology of the rows that stay in scope 1
    gpc_ref: str | None = None  # of their scope 1, in place of the one that follows from the category


class NetLoss(NamedTuple):
    """Emissions with this `detail` count only where a territory's sum for the year and method is not negative."""

    detail: str
    memo: str  # the reason that they are given otherwise


class Recovery(NamedTuple):
    """The activity is metered at a site and its emissions, of this `method`, are negative.

    The engine shares it among the site's senders. It cannot exceed what the sector's methods generate there.
    """

    method: str
    substance: str
    within: str  # the code that the categories concerned start with
    share: str = "recovery"  # the parameter that takes off the same gas as a share, and so cannot apply as well


class Method(NamedTuple):
    function: Callable[[Case], Results]
    sector: str  # the methods of a sector are solved in one job
    feeds: tuple[str, ...] = ()  # the activities that it may derive

    decay: Decay | None = None
    options: tuple[Option, ...] = ()
    yearly: bool = False  # the function reads `keys.year`, which otherwise stands for all years with the same factors

    scope: int = 1  # of a row that states none
    territory_memo: str | None = None  # the reason why a territory reports it beside its total; organisations count it
    reporting: tuple[Reporting, ...] = ()
    balances: tuple[NetLoss | Recovery, ...] = ()  # rules for sums of rows, which no formula can hold

    # What the review of a row should not remark on.
    emits: bool = True  # false for figures that only feed indicators or place others; any item will do
    quiet_columns: tuple[str, ...] = ()  # parameters that a row may give and the function leave unused
    checks_technology: bool = False  # the function reads `technology` itself, so no factor need name it
    partial_pollutants: tuple[str, ...] = ()  # methods whose emissions alone do not make pollutants estimated
