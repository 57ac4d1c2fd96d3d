import pytest

pytestmark = pytest.mark.xdist_group("report")


def test_an_allocated_sector_names_its_proxy_and_claims_no_equation(filled):
    method = filled.text("sector-2-method")
    assert "Departmental Population 1,000" in method
    assert "multiplied" not in method


def test_the_summary_and_the_plan_give_the_allocated_share(filled):
    assert "78.1 % was allocated" in filled.text("summary")  # 1,000 of 1,280 t
    assert "1,000 78.1 %" in filled.text("improvement")
