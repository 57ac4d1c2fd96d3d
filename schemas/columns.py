"""Every table that a run stores, with its columns. The pandera schemas and the data dictionary come from here."""

from typing import NamedTuple

from ingei.schemas.meanings import COLUMNS

__all__ = ["BASES", "COLUMNS", "NOT_READ", "TABLES", "Table"]

BASES = ("reported", "local", "modelled", "allocated")  # the values of `basis`, best first


class Table(NamedTuple):
    description: str
    spec: str  # column names in order; a name that ends in `?` may be null
    key: tuple[str, ...] = ()

    @property
    def columns(self) -> list[str]:
        return [name.rstrip("?") for name in self.spec.split()]

    def nullable(self, column: str) -> bool:
        return f"{column}?" in self.spec.split()


_EMISSIONS = (
    "territory_code territory_name department_code year category nfr_code? gpc_ref? scope activity item site? "
    "substance mass_t co2e_t? gwp_set method estimated technology? detail? counterpart_code? series_id formula_id"
)

_PLACE = "level territory_code? territory_name year"
_OF_ALLOCATION = "proxy? proxy_value? proxy_sum? proxy_file? proxy_row? total_code? total_quantity? own_quantity?"

# The columns of `activity` that no reader gives: later steps add them.
NOT_READ = ["series_id", "basis", "subject", "data_year", *_OF_ALLOCATION.replace("?", "").split()]

TABLES = {
    "emissions": Table(
        "What counts in the total, with no subtotals: a plain `SUM(co2e_t)` is right.", f"{_EMISSIONS} basis data_year"
    ),
    "memo": Table("What is reported but not counted.", f"{_EMISSIONS} reason basis data_year"),
    "activity": Table(
        "The validated input for the inventory's years and territories, with landfill history.",
        "territory_code year activity item quantity unit source_file source_row? category? technology? site? "
        "site_territory_code? scope? covers? parameters? uncertainty_pct? estimated second_estimate note? "
        "source_kind source_column? source_quantity? source_unit? source_item? series_id basis subject "
        f"{_OF_ALLOCATION} data_year",
    ),
    "factors": Table(
        "Every factor used, warming potentials included.",
        "factor_id set parameter activity? item? category? technology? part? substance? climate? territory_code? "
        "site? year_from? year_to? value unit low? high? status citation note?",
        ("factor_id",),
    ),
    "formulas": Table(
        "The distinct calculations of the run. An emission is its activity times its formula's intensity.",
        "formula_id method substance intensity_t decay_rate? gwp?",
        ("formula_id",),
    ),
    "steps": Table(
        "Each formula step by step, for one unit of activity, in base units.",
        "formula_id step symbol kind expression equation? factor_id? value unit per_activity",
    ),
    "territories": Table(
        "The territories of the run and the climate taken for each.",
        "territory_code territory_name department_code mean_temperature_c moisture climate_source",
        ("territory_code",),
    ),
    "findings": Table(
        "Every warning and note about the input.",
        "severity code message source_file? source_row? territory_code? message_es finding_id? accepted?",
    ),
    "totals": Table(
        "Sums at every level of the IPCC tree and of the territory. Select one level, category and substance.",
        f"{_PLACE} category substance mass_t? co2e_t? removals_co2e_t?",
    ),
    "summary": Table(
        "Each greenhouse-gas total, with its removals apart, how well it is known, and whether it is partial.",
        f"{_PLACE} co2e_t gross_co2e_t removals_co2e_t reported_pct? local_pct? modelled_pct? allocated_pct? "
        "is_partial missing_sectors? has_gaps has_unallocated",
    ),
    "coverage": Table(
        "The worst basis of each expected or emitting category, and null where nothing covers it. Categories nest.",
        "territory_code year category basis?",
    ),
    "gaps": Table(
        "What a year lacks and another year has, with the tonnes of its largest year and the nearest file.",
        "territory_code year category subject co2e_t source_file?",
    ),
    "left_out": Table(
        "What `trend` leaves out between the base year and `year`, and why.",
        "territory_code base_year year category substance subject reason "
        "value_t? base_value_t? source_file? is_removal",
    ),
    "indicators": Table(
        "Totals per person and per unit of the economy, and how territories compare.",
        f"{_PLACE} substance value_t share_pct? rank? population? "
        "t_per_person? rank_per_person? economy_cop_1e9? t_per_cop_1e9? compared_t compared_pct",
    ),
    "uncertainty": Table(
        "95 % intervals: of each category for the inventory, and of the total for its departments and territories.",
        "approach level territory_code? year category substance value_t low_t high_t minus_pct? plus_pct?",
    ),
    "trend": Table(
        "Like-for-like change since the base year, with its 95 % interval and the two sums that it compares.",
        "approach level territory_code? base_year year category substance change_pct low_pct high_pct "
        "compared_pct base_compared_pct value_t base_value_t gross_change_pct",
    ),
    "contributors": Table(
        "What adds most to the variance of each of the inventory's totals, by Approach 1.",
        "year substance kind name factor_id? share_pct",
    ),
    "ranges": Table(
        "The range taken for each factor, and for the activity rows that give none.",
        "kind name factor_id? value low high unit is_default",
    ),
    "key_categories": Table(
        "The inventory's sources, ranked by level and by trend.",
        "assessment measure year category substance value_t? base_value_t? share_pct cumulative_pct is_key is_removal",
    ),
    "completeness": Table(
        "Each expected category, with its greenhouse gases or a notation key.",
        f"{_PLACE} category co2e_t? notation_key? reason? declared",
    ),
    "gpc": Table(
        "Every reference of the GPC, with its value or a notation key. Empty for an organisation.",
        f"{_PLACE} gpc_ref scope co2e_t? notation_key? reason? in_basic in_basic_plus in_territorial",
    ),
    "gpc_totals": Table("The GPC's three totals.", f"{_PLACE} basic_co2e_t? basic_plus_co2e_t? territorial_co2e_t?"),
    "base_year": Table(
        "An organisation's series before and after its declared changes. Written where it has a base year.",
        "year before_co2e_t? after_co2e_t? change_pct? is_base_year restate",
    ),
    "base_year_changes": Table(
        "What each declared change does to the base year, applied in the order given.",
        "change year facility? note? effect_co2e_t change_pct",
    ),
    "recalculation": Table(
        "The inventory's totals that differ from the previous run's, in the years that both have.",
        "year category substance before_t? after_t? change_t change_pct?",
    ),
    "reconciliation": Table(
        "Published figures beside ours, where the inventory carries them. Subtotals are not rows.",
        "category substance unit published? recomputed? replayed? cause line year outcome citation? line_es cause_es",
    ),
    "comparison": Table(
        "Each total among the sources beside the inventory's figures for its area: a municipality, department or `CO`.",
        "territory_code year category substance reference_t own_t allocated_t unallocated_t "
        "is_whole_area from_activity source_file second_estimate is_removal",
    ),
    "allocation": Table(
        "What became of each total among the sources, in its own unit. The four parts add up to `quantity`.",
        "territory_code year activity item category? technology? quantity unit shared "
        "allocated elsewhere replaced unallocated proxy? source_file source_row?",
    ),
    "scenarios": Table(
        "Projected emissions that count, from the last inventory year on. Never part of `emissions`.",
        "scenario territory_code year category substance mass_t co2e_t?",
    ),
    "scenario_totals": Table(
        "Each scenario's path for the whole inventory: CO2e and each air pollutant.",
        "scenario year substance value_t allocated_t scope_2_t?",
    ),
    "savings": Table(
        "What each measure saves in each year, after those listed before it. They add up to the scenario's saving.",
        "scenario step measure year substance saving_t allocated_t scope_2_t?",
    ),
    "measures": Table(
        "Each measure, with its CO2e saved over the whole projection and its cost.",
        "scenario step measure start_year full_year message message_es "
        "saving_t allocated_t scope_2_t cost_cop? cop_per_t?",
    ),
    "targets": Table(
        "Each target beside each scenario.",
        "scenario name? year category base_year? reduction_pct with_scope_2 "
        "baseline_co2e_t target_co2e_t co2e_t achieved_pct? gap_co2e_t is_met",
    ),
    "assumptions": Table("What the reference scenario assumes.", "code message message_es"),
}
