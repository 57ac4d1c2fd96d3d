"""The gases in the columns of IDEAM's national inventory.

The edition of 1990-2024 gives each gas twice, as mass and as CO2e. The one before gives three gases as CO2e, and holds
the fluorinated gases only in its gross total and the removals only in its net one.
"""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.text import some
from ingei.transforms.sources.own import emissions
from ingei.transforms.sources.own.words import REPORTED
from ingei.transforms.tabular.table import Table

GWP_SET = "AR5"  # no file says so; the edition that gives both mass and CO2e has its values
REMOVALS, MIXED = "removals", emissions.MIXED
# Our item for each gas, with IDEAM's spellings of it, folded.
SPELLINGS = {
    "co2": "co ?2",
    REMOVALS: r"co ?2 abs\w*",
    "ch4": "ch ?4",
    "n2o": "n ?2 ?o",
    "sf6": "sf ?6",
    "nf3": "nf ?3",
    **{f"hfc_{number}": f"hfc ?{number}" for number in ("23", "32", "41", "125", "134", "143")},
    **{f"hfc_{number}": f"hfc ?{number}" for number in ("134a", "143a", "152a", "227ea", "236fa", "245fa", "365mfc")},
    "hfc_43_10mee": "hfc ?43 ?10 ?mee",
    "cf4": "(pfc ?14|cf ?4)",
    "c2f6": "((r ?116 )?pfc ?116|r ?116|c2f6)",
    "c3f8": "(pfc ?218|c3f8)",
}
_IN_GG = "( (en )?gg)?"  # a gigagram is a kilotonne
_AS_CO2E = rf"{_IN_GG}( (en )?kt)?( de)? ?(eq|equivalente|co2 ?eq?){_IN_GG}"
FIELDS = {
    **{gas: spelling + _AS_CO2E for gas, spelling in SPELLINGS.items()},
    **{f"{gas}_mass": spelling + _IN_GG for gas, spelling in SPELLINGS.items()},
    "gross": r"(total( de)? emisiones|emisiones (totales|brutas))( (kt|gg)? ?co2 ?eq?)?",
    "absorbed": r"(total( de)? )?(absorciones|remociones)( (kt|gg)? ?co2 ?eq?)?",
    "net": r"(emisiones netas|total neto)( (kt|gg)? ?co2 ?eq?)?",
}
_SAME_SHARE = 1e-3  # mass times potential, and CO2e, are the same within this
_NOISE_KT = 1e-6
_OTHER_UNIT_RATIO = 10
_COMPARED = ("mass_column", "mass", "potential", "co2e_column", "co2e")
_ITEMS = {REMOVALS: "co2"}  # any other gas is its own item
# The columns that make a row with a `gas` a total of emissions.
AS_TOTAL = {"role": pl.lit("total"), "activity": pl.lit(REPORTED), "item": pl.col("gas").replace(_ITEMS)}


def has_masses(table: Table) -> bool:
    """The mass of CO2 is its CO2e, so a bare `CO2` says nothing."""
    return table.has("ch4_mass") or table.has("n2o_mass")


def _columns(table: Table) -> dict[str, str | int]:
    """Under two merged headers, a gas may stand twice by one name: first as mass, and then as CO2e."""
    columns: dict[str, str | int] = {name: name for name in FIELDS if table.has(name)}
    for gas in SPELLINGS:
        twins = table.header.columns.get(f"{gas}_mass", [])
        if len(twins) == 2 and not table.has(gas):
            columns[f"{gas}_mass"], columns[gas] = twins
    return columns


def _rounding(values: pl.DataFrame) -> float:
    """Half of the last digit that the file keeps."""
    numbers = pl.concat(values.get_columns()).drop_nulls()
    digits = next((digits for digits in range(9) if (numbers.round(digits) == numbers).all()), 9)
    return 0.5 * 10**-digits


def _paired(table: Table) -> tuple[pl.DataFrame, float]:
    """A row for each row and gas: its `mass` and `co2e`, with their headers, and the row's `gross`. And `_rounding`."""
    columns = _columns(table)
    values = table.numbers(columns)
    rounding = _rounding(values)
    nothing = pl.lit(None, pl.Float64)
    values = values.with_columns(nothing.alias(name) for name in FIELDS if name not in columns)
    values = values.with_columns(
        pl.coalesce(REMOVALS, pl.col("net") - pl.col("gross"), "absorbed"), source_row=table.rows["row"]
    )
    labels = {name: table.label(column) for name, column in columns.items()}
    labels.setdefault(REMOVALS, labels.get("net") or labels.get("absorbed", ""))
    gases = [gas for gas in SPELLINGS if gas in labels or f"{gas}_mass" in labels]
    paired = pl.concat(
        values.select(
            "source_row",
            "gross",
            gas=pl.lit(gas),
            mass=f"{gas}_mass",
            co2e=gas,
            mass_column=pl.lit(labels.get(f"{gas}_mass"), pl.String),
            co2e_column=pl.lit(labels.get(gas), pl.String),
        )
        for gas in gases
    )
    return paired, rounding


def _weighed(paired: pl.DataFrame, gwp_set: str, rounding: float) -> pl.DataFrame:
    """Add each gas's `potential`, and whether its mass `differs` from its CO2e by more than rounding."""
    potentials = {gas: emissions.potential(gwp_set, _ITEMS.get(gas, gas)) for gas in SPELLINGS}
    paired = paired.with_columns(potential=pl.col("gas").replace_strict(potentials, return_dtype=pl.Float64))
    gap = (pl.col("mass") * pl.col("potential") - pl.col("co2e")).abs()
    allowed = pl.col("co2e").abs() * _SAME_SHARE + rounding * (pl.col("potential") + 2)
    return paired.with_columns(differs=(gap > allowed).fill_null(False))


def _gwp_set(table: Table, paired: pl.DataFrame, rounding: float) -> str:
    """The source's own; else the one that the two sets of columns bear out best."""
    if table.source.gwp or not has_masses(table):
        return table.source.gwp or GWP_SET
    candidates = dict.fromkeys([GWP_SET, *vocabulary.GWP_SETS])  # in a tie, the first
    return min(candidates, key=lambda name: _weighed(paired, name, rounding)["differs"].sum())


def _refuse_other_unit(table: Table, weighed: pl.DataFrame) -> None:
    """A whole column that is many times its CO2e, or a small part of it, is no slip in a cell."""
    ratio = (pl.col("mass") * pl.col("potential") / pl.col("co2e")).abs()
    is_far = pl.col("differs") & ~ratio.is_between(1 / _OTHER_UNIT_RATIO, _OTHER_UNIT_RATIO)
    given = weighed.filter(pl.col("mass") != 0, pl.col("co2e") != 0)
    for row in given.filter(is_far, (is_far.all() & (pl.len() > 1)).over("gas")).head(1).to_dicts():
        figures = {name: row[name] for name in _COMPARED}
        raise InputError(message("ideam_mass_in_other_unit", **figures), table.file, row["source_row"])


def _report_differing(table: Table, weighed: pl.DataFrame, gwp_set: str) -> None:
    differing = weighed.filter("differs").sort("source_row")
    if differing.height:
        first = differing.row(0, named=True)
        figures = {name: first[name] for name in _COMPARED}
        rows = some(differing["source_row"].unique(maintain_order=True))
        table.note("ideam_mass_differs", first["source_row"], gwp_set=gwp_set, rows=rows, **figures)


def _taken(weighed: pl.DataFrame) -> pl.DataFrame:
    """The mass, wherever the file has one. Where it is blank, or rounded to less than the CO2e tells, that gives it."""
    is_mass = pl.col("mass_column").is_not_null() & pl.col("potential").is_not_null()
    from_co2e = pl.col("co2e") / pl.col("potential")
    is_rounded = ~pl.col("differs") & ((pl.col("mass") - from_co2e).abs() > from_co2e.abs() * _SAME_SHARE)
    mass = pl.when(is_rounded).then(from_co2e).otherwise(pl.coalesce("mass", from_co2e))
    return weighed.select(
        "source_row",
        "gas",
        "differs",
        kt=pl.when(is_mass).then(mass).otherwise("co2e").fill_null(0),
        unit=pl.when(is_mass).then(pl.lit("kt")).otherwise(pl.lit("kt CO2e")),
        weight=pl.when(is_mass).then("potential").otherwise(1.0),
        source_column=pl.when(is_mass).then("mass_column").otherwise("co2e_column"),
    )


def _beyond_gases(weighed: pl.DataFrame) -> pl.DataFrame:
    """For each row, `kt`: what its gross total has beyond the gases with a column. A slip in one of these adds none."""
    by_mass = pl.col("mass") * pl.col("potential")
    rows = weighed.filter(pl.col("gas") != REMOVALS).group_by("source_row", maintain_order=True)
    rests = rows.agg(
        pl.first("gross"),
        by_co2e=pl.first("gross") - pl.coalesce("co2e", by_mass).sum(),
        by_mass=pl.first("gross") - pl.coalesce(by_mass, "co2e").sum(),
        differs=pl.any("differs"),
        gases=pl.len(),
    )
    is_nearer = pl.col("differs") & (pl.col("by_mass").abs() < pl.col("by_co2e").abs())
    return rests.with_columns(kt=pl.when(is_nearer).then("by_mass").otherwise("by_co2e").fill_null(0))


def _checked_rest(table: Table, rests: pl.DataFrame, rounding: float) -> pl.DataFrame:
    """Where each gas has a column, the rest is rounding, or a gas that we do not know. It cannot be under zero."""
    noise = rounding * (pl.col("gases") + 1) + _NOISE_KT
    rests = rests.with_columns(kt=pl.when(pl.col("kt").abs() > noise, ~pl.col("differs")).then("kt").otherwise(0.0))
    over = rests.filter(pl.col("kt") < -pl.col("gross").abs() * _SAME_SHARE)
    if over.height:
        first = over.row(0, named=True)
        figures = {"added": first["gross"] - first["kt"], "total": first["gross"], "rows": some(over["source_row"])}
        if "ch4" not in _columns(table):  # nothing shows that the bare columns are masses
            raise InputError(message("ideam_not_masses", **figures), table.file, first["source_row"])
        table.note("ideam_gases_over_total", first["source_row"], **figures)
    return rests.with_columns(pl.col("kt").clip(0))


def read(table: Table) -> pl.DataFrame:
    """For each `source_row` and `gas`: so many `kt` in `unit`, each of which is `weight` kt CO2e by `gwp_set`.

    `differs` marks a mass that its CO2e contradicts.
    """
    paired, rounding = _paired(table)
    gwp_set = _gwp_set(table, paired, rounding)
    weighed = _weighed(paired, gwp_set, rounding)
    _refuse_other_unit(table, weighed)
    _report_differing(table, weighed, gwp_set)
    rests = _beyond_gases(weighed)
    if has_masses(table):
        rests = _checked_rest(table, rests, rounding)
    mixed = rests.select(
        "source_row",
        gas=pl.lit(MIXED),
        differs="differs",
        kt="kt",
        unit=pl.lit("kt CO2e"),
        weight=1.0,
        source_column=pl.lit(table.label("gross")),
    )
    taken = _taken(weighed)
    is_removal = pl.col("gas") == REMOVALS
    in_order = [taken.filter(~is_removal), mixed, taken.filter(is_removal)]
    return pl.concat(in_order).with_columns(gwp_set=pl.lit(gwp_set))
