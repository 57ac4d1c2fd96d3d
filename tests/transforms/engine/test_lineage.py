import polars as pl
import pytest


def test_stored_steps_give_the_stored_intensities(cali):
    """Python's own arithmetic on the printed expressions, from the printed factors."""
    intensity = dict(cali.table("formulas").select("formula_id", "intensity_t").rows())
    for (formula,), steps in cali.table("steps").partition_by("formula_id", as_dict=True).items():
        values = {}
        for step in steps.to_dicts():
            values[step["symbol"]] = (
                eval(step["expression"], {}, values) if step["kind"] == "equation" else step["value"]
            )
        assert values["mass_kg"] / 1000 == pytest.approx(intensity[formula], rel=1e-9)


def test_every_emission_leads_to_activity_rows_and_cited_factors(cali):
    emissions = cali.table("emissions")
    assert emissions.join(cali.table("activity"), "series_id", "anti").is_empty()
    cited = cali.table("steps").join(cali.table("factors"), "factor_id").filter(pl.col("citation").str.len_chars() > 5)
    assert emissions.join(cited, "formula_id", "anti").is_empty()
