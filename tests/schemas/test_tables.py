import pandera.errors
import polars as pl
import pytest

from ingei.schemas import tables


@pytest.mark.parametrize(
    "change",
    [
        {"mass_t": pl.lit(float("nan"))},
        {"mass_t": pl.lit(None)},
        {"category": pl.lit("9.Z")},
        {"co2e_t": pl.lit(None)},
        {"scope": pl.lit(4)},
    ],
)
def test_a_broken_emission_is_not_stored(cali, change):
    with pytest.raises(pandera.errors.SchemaError):
        tables.conform("emissions", cali.table("emissions").with_columns(**change))
