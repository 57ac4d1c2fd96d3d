import polars as pl
import pyarrow.parquet as pq
import pytest
from pandera.config import ValidationDepth, config_context

from ingei.schemas.tables import STORED
from ingei.schemas.tables.emissions import Emissions
from ingei.schemas.tables.table import BrokenTable, Table
from support import calculate


def models(parent=Table):
    for model in parent.__subclasses__():
        yield from [model] if not model.__name__.startswith("_") else []
        yield from models(model)


@pytest.fixture(scope="module")
def emissions():
    return calculate("76001,2020,livestock,sheep,5,head\n76520,2020,livestock,sheep,5,head").emissions


def in_second_row(rows, column, value):
    changed = pl.when(pl.int_range(pl.len()) == 1).then(pl.lit(value)).otherwise(column).alias(column)
    return Emissions.shaped(rows.with_columns(changed))


@pytest.mark.parametrize(
    ("column", "value"),
    [
        *[("mass_t", value) for value in (float("nan"), float("inf"), None)],
        *[("territory_code", code) for code in ("banana", "7600", "760011")],
        ("uncertainty_pct", float("nan")),
        ("category", "9.Z"),
        ("category", "total"),
        ("substance", "smoke"),
        ("basis", "guessed"),
        ("year", 20),
        ("scope", 4),
    ],
)
def test_a_value_outside_its_domain_is_found_at_its_row(emissions, column, value):
    with pytest.raises(BrokenTable) as caught:
        Emissions.check(in_second_row(emissions, column, value))
    assert (caught.value.rule.split()[0], caught.value.rows["position"].to_list()) == (column, [2])


def test_greenhouse_gases_and_only_they_have_co2e(emissions):
    for value in (None, 1.0):
        with pytest.raises(BrokenTable, match="only_greenhouse_gases_have_co2e"):
            Emissions.check(Emissions.shaped(emissions.with_columns(co2e_t=value)))


def test_a_table_joined_to_itself_breaks_its_key(emissions):
    joined = emissions.join(emissions.select("territory_code"), "territory_code")
    with pytest.raises(BrokenTable, match="unique") as caught:
        Emissions.check(Emissions.shaped(joined))
    assert caught.value.rows.height == joined.height


def test_a_column_too_many_too_few_or_of_another_type_is_found(emissions):
    rows = Emissions.shaped(emissions)
    for broken in (
        rows.with_columns(extra=1),
        rows.drop("year"),
        rows.cast({"year": pl.Int64}),
        rows.clear().drop("year"),
    ):
        with pytest.raises(BrokenTable):
            Emissions.check(broken)


def test_only_a_facility_may_have_a_name_for_a_code(emissions):
    named = in_second_row(emissions, "territory_code", "Planta Norte")
    Emissions.check(named, of_facilities=True)
    with pytest.raises(BrokenTable):
        Emissions.check(in_second_row(named, "scope", 4), of_facilities=True)


@pytest.mark.parametrize("off", [{"validation_enabled": False}, {"validation_depth": ValidationDepth.SCHEMA_ONLY}])
def test_panderas_settings_do_not_switch_the_checks_off(emissions, off):
    with config_context(**off), pytest.raises(BrokenTable):
        Emissions.check(in_second_row(emissions, "scope", 4))


def test_every_model_has_a_key_among_its_columns():
    assert set(STORED.values()) < set(models())
    for model in models():
        assert model.to_schema().unique, model
        assert set(model.to_schema().unique) <= set(model.types()), model


def test_each_stored_file_has_the_schema_of_its_model(cali):
    for name in cali.tables:
        assert list(cali.table(name).schema.items()) == list(STORED[name].stored_types().items())
        assert not {"dictionary", "string_view"} & {
            str(t).partition("<")[0] for t in pq.read_schema(cali.path / f"{name}.parquet").types
        }
