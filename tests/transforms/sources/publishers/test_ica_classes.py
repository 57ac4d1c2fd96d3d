import pytest
from reading_support import read

CLASSES = "TERNERAS,TERNEROS,HEMBRAS 1 - 2 AÑOS,MACHOS 1 - 2 AÑOS,HEMBRAS 2 - 3 AÑOS,MACHOS 2 - 3 AÑOS,HEMBRAS > 3 AÑOS,MACHOS > 3 AÑOS"


def herd(heifers, total, label="TOTAL BOVINOS"):
    return read("ica-livestock", f"CODIGO,{CLASSES},{label}\n76001,300,300,300,300,{heifers},50,750,100,{total}")


@pytest.mark.parametrize("label", ["TOTAL BOVINOS", "TOTAL"])
def test_a_negative_class_in_a_row_that_adds_up_leaves_the_herd_right(label):
    result = herd(-100, 2000, label)
    assert (result.total, result.warnings) == (pytest.approx(2000), ["negative_class"])
    assert result.sums("item")["cattle_female_2_3"] == 0
    assert result.sums("item")["cattle_female_over_3"] == pytest.approx(750 * 2000 / 2100)


def test_a_row_that_does_not_add_up_is_refused_and_a_sound_one_is_clean():
    assert "row 2: the quantity -100 is negative" in herd(-100, 2200).error
    assert herd(100, 2200).clean_total == 2200
