"""The tables of a projection. A run has them only if its inventory asks for one."""

from ingei.schemas.tables.domains import Category, CategoryOrTotal, Integer, Substance, TerritoryCode, Working, Year
from ingei.schemas.tables.table import Table


class Scenarios(Table):
    """Projected emissions that count, from the last inventory year on. Never part of `emissions`."""

    scenario: str
    territory_code: TerritoryCode
    year: Year
    category: Category
    substance: Substance
    mass_t: float
    co2e_t: float | None

    class Config:
        name = "scenarios"
        unique = ["scenario", "territory_code", "year", "category", "substance"]


class ScenarioTotals(Table):
    """Each scenario's path for the whole inventory: CO2e and each air pollutant."""

    scenario: str
    year: Year
    substance: Substance
    value_t: float
    allocated_t: float
    scope_2_t: float | None

    class Config:
        name = "scenario_totals"
        unique = ["scenario", "year", "substance"]


class Savings(Table):
    """What each measure saves in each year, after those listed before it. They add up to the scenario's saving."""

    scenario: str
    step: Integer
    measure: str
    year: Year
    substance: Substance
    saving_t: float
    allocated_t: float
    scope_2_t: float | None

    class Config:
        name = "savings"
        unique = ["scenario", "step", "year", "substance"]


class Measures(Table):
    """Each measure, with its CO2e saved over the whole projection and its cost."""

    scenario: str
    step: Integer
    measure: str
    start_year: Integer
    full_year: Integer
    message: str
    message_es: str
    saving_t: float
    allocated_t: float
    scope_2_t: float
    cost_cop: float | None
    cop_per_t: float | None

    class Config:
        name = "measures"
        unique = ["scenario", "step"]


class Targets(Table):
    """Each target beside each scenario."""

    scenario: str
    name: str | None
    year: Year
    category: CategoryOrTotal
    base_year: Year | None
    reduction_pct: float
    with_scope_2: bool
    baseline_co2e_t: float
    target_co2e_t: float
    co2e_t: float
    achieved_pct: float | None
    gap_co2e_t: float
    is_met: bool
    entry: Working[Integer]  # its place among the targets of `inventory.toml`

    class Config:
        name = "targets"
        unique = ["scenario", "entry"]


class Assumptions(Table):
    """What the reference scenario assumes."""

    code: str
    message: str
    message_es: str
    entry: Working[Integer]  # an inventory may say the same twice

    class Config:
        name = "assumptions"
        unique = ["entry"]
