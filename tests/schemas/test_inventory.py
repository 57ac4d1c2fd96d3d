import pytest

from ingei.schemas import inventory as inventories
from support import inventory, refusal

ROW = "76001,2020,livestock,sheep,10,head"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ('teritories = ["76"]', "Did you mean 'territories'"),
        ("[climate]\nmean_temperature = 20", "Did you mean 'mean_temperature_c'"),
        ('gwp = "AR7"', "gwp: unknown value 'AR7'"),
        ('territories = ["03"]', "there is no department 03"),
        ('factors = ["ipcc2006"]', "Did you mean 'ipcc-2006'"),
        ("gwp = ", "not valid TOML"),
        ('[[waste.sites]]\nname = "Nowhere"', "no activity row has the site 'Nowhere'"),
    ],
)
def test_a_bad_setting_is_named(settings, expected):
    assert expected in refusal(ROW, settings)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_as_notepad_saves_them(tmp_path, encoding):
    path = inventory(tmp_path, ROW, 'title = "Bogotá"\nterritories = [5001]') / "inventory.toml"
    path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    loaded = inventories.load(path)
    assert (loaded.title, loaded.territories, loaded.gwp) == ("Bogotá", ["05001"], "AR5")
