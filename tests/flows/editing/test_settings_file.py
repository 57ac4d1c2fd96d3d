import tomllib

import pytest

from ingei.flows.editing import saving
from ingei.flows.editing.settings_file import SettingsFile
from ingei.flows.intake import scaffold
from ingei.flows.intake.scaffold import Wanted
from ingei.flows.store import accepting
from ingei.schemas.accepted import Accepted

SETTINGS = """\
name = "t # no comment" # of the name
title = '''it's
[not a header]'''
years = [ # of the list
  2020,  # dropped
  # above
  2022  # base year, Acuerdo 14
]
territories = [76001, # Cali
  "76520"] # both

[[sources]]
kind = "activity"
path = "d.csv"

[[accepted]]
id = "ed6cdbe1" # of the id
reason = "first" # by Ana

# Left out on purpose
# [[sources]]

[[sources]]
kind = "activity"
path = "e.csv"
# the end"""


@pytest.fixture(params=["\n", "\r\n"], ids=["lf", "crlf"])
def edited(request, tmp_path):
    """The text after an edit, having checked that its line ends are all as they were."""

    def edit(change, text=SETTINGS):
        path = tmp_path / "inventory.toml"
        path.write_bytes(text.replace("\n", request.param).encode())
        change(path)
        after = path.read_text("utf-8")
        assert path.read_bytes() == after.replace("\n", request.param).encode()
        assert list(tmp_path.iterdir()) == [path]
        return after

    return edit


def test_accepting_again_changes_only_the_reason(edited):
    after = edited(lambda path: accepting.write(path, Accepted(id="ed6cdbe1", code="no_data", reason='a "b"\\')))
    assert after == SETTINGS.replace('"first"', r'"a \"b\"\\"')


def test_a_new_acceptance_goes_at_the_end(edited):
    after = edited(lambda path: accepting.write(path, Accepted(id="00000000", code="jump", reason="sí")))
    assert after == SETTINGS + '\n\n[[accepted]]\ncode = "jump"\nid = "00000000"\nreason = "sí"\n'


def test_new_years_and_territories_keep_every_comment(edited):
    after = edited(lambda path: scaffold.start(path.parent, Wanted(["76001", "19"], ["2021-2022"])))
    assert after == (
        SETTINGS.replace("  2020,", "  # 2020,")
        .replace("  2022  # base year, Acuerdo 14\n", "  2022,  # base year, Acuerdo 14\n  2021,\n")
        .replace('  "76520"] # both', '  # "76520",\n  "19",\n] # both')
    )


def saved(action):
    def change(path):
        settings = SettingsFile(path)
        action(settings)
        settings.save()

    return change


def test_a_new_setting_stands_above_the_sections(edited):
    after = edited(saved(lambda settings: settings.set("boundaries", "m.json")))
    assert after == SETTINGS.replace("# both\n", '# both\nboundaries = "m.json"\n')


def test_an_entry_is_taken_out_with_its_own_sections(edited):
    text = '[[s]] # one\na = [\n 1, # uno\n]\n[other]\nb = 1\n[s.columns]\nc = 2\n[[ "s" ]]\na = 3\n'
    after = edited(saved(lambda settings: settings.take_out_entry("s", 0, ["## why"])), text)
    assert after == (
        '## why\n# [[s]] # one\n# a = [\n#  1, # uno\n# ]\n[other]\nb = 1\n# [s.columns]\n# c = 2\n[[ "s" ]]\na = 3\n'
    )


@pytest.mark.parametrize(
    "text",
    ["s = [{a = 1}, {a = 2}] # z\n", "s = [\n  {a = 1} # x\n  , {a = 2} # y\n] # z\n", "s = [{a=1},{a=2},]# z\n"],
)
@pytest.mark.parametrize(("number", "left"), [(0, 2), (1, 1)])
def test_a_list_of_inline_tables_is_edited_too(edited, text, number, left):
    def change(settings):
        settings.take_out_entry("s", number, ["## why"])
        settings.add_entry("s", {"a": 3})
        settings.change_entry("s", 1, "a", 4)

    after = edited(saved(change), text)
    assert tomllib.loads(after) == {"s": [{"a": left}, {"a": 4}]}
    assert all(comment in after for comment in ("# x", "# y", "# z") if comment in text)


def test_an_interrupted_save_leaves_the_file_as_it_was(tmp_path):
    (path := tmp_path / "inventory.toml").write_text("mine")
    with pytest.raises(KeyboardInterrupt), saving.draft_of(path) as draft:
        draft.write_text("ha")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
