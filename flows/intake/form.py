"""The workbook that `init` writes to be filled in: an `activity` source whose unfilled lines count for nothing."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from ingei.flows.intake import form_lists
from ingei.flows.intake.form_lists import Line, Sheet, Wording
from ingei.schemas.messages import message

HEADER_ROW = 3  # from 0: a title, a line of instructions and a gap stand above
LAST_ROW = 2000  # lists and checks reach this far
MOST_YEARS_LAID_OUT = 3
PLACES_COLUMN = 1  # of the hidden sheet, from 0: they are its second list


class Column(NamedTuple):
    field: str
    header: str  # its key in the catalogue
    width: int


_WHAT = (
    Column("activity", "form_activity", 25),
    Column("item", "form_item", 26),
    Column("category", "form_category", 34),
    Column("quantity", "form_quantity", 15),
    Column("unit", "form_unit", 12),
    Column("technology", "form_technology", 24),
)
_LAST = (Column("help", "form_help", 62), Column("site", "form_site", 18), Column("note", "form_note", 30))
_YEAR = Column("year", "form_year", 8)
COLUMNS = {
    "territory": (Column("place", "form_municipality", 24), _YEAR, *_WHAT, *_LAST),
    "organisation": (
        Column("place", "form_facility", 20),
        _YEAR,
        Column("month", "form_month", 7),
        *_WHAT,
        Column("scope", "form_scope", 9),
        *_LAST,
    ),
}


class _Form:
    def __init__(self, book: Any, kind: str, places: Sequence[str], years: Sequence[int], language: str) -> None:
        self.book, self.kind, self.places, self.years = book, kind, places, years
        self.wording = Wording(language)
        self.sheets = form_lists.sheets(kind)
        self.pages = [book.add_worksheet(self.wording.of(sheet)) for sheet in self.sheets]
        self.lists = book.add_worksheet(self.text("form_lists"))
        self.lists.hide()
        self.list_count = 0
        line = {"valign": "vcenter", "bottom": 1, "bottom_color": "#D9D9D9"}
        self.styles = {
            "title": book.add_format({"bold": True, "font_size": 14}),
            "header": book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E5F"}),
            "cell": book.add_format(line | {"align": "left"}),
            "quantity": book.add_format(line | {"bg_color": "#FFF8DC", "num_format": "#,##0.00"}),
            "help": book.add_format(line | {"italic": True, "font_color": "#595959", "text_wrap": True}),
        }

    def text(self, key: str) -> str:
        return message(key).in_language(self.wording.language)

    def add_list(self, name: str, values: Sequence[object]) -> str:
        """A named range on the hidden sheet: a list typed into a cell's rule cannot exceed 255 characters."""
        column = self.list_count
        self.list_count += 1
        self.lists.write_column(0, column, values)
        cells = xl_range_abs(0, column, max(len(values) - 1, 0), column)
        self.book.define_name(name, f"='{self.lists.name}'!{cells}")
        return f"={name}"

    def add_shared_lists(self) -> None:
        """An activity's items, units and technologies are named after its place in `activities`."""
        activities = list(dict.fromkeys(activity for sheet in self.sheets for activity in sheet.activities))
        self.add_list("activities", [self.wording.activity(activity) for activity in activities])
        self.add_list("places", self.places)
        for number, activity in enumerate(activities, start=1):
            self.add_list(f"item_{number}", self.wording.items(activity))
            self.add_list(f"unit_{number}", self.wording.units(activity))
            self.add_list(f"technology_{number}", self.wording.technologies(activity))

    def columns(self, sheet: Sheet) -> list[Column]:
        unused = set() if sheet.categories else {"category"}
        if not any(self.wording.technologies(activity) for activity in sheet.activities):
            unused.add("technology")
        return [column for column in COLUMNS[self.kind] if column.field not in unused]

    def cells(self, line: Line, year: int) -> dict[str, object]:
        wording = self.wording
        return {
            "place": self.places[0] if len(self.places) == 1 else None,
            "year": year,
            "activity": wording.activity(line.activity),
            "item": wording.item(line.activity, line.item),
            "category": line.category and wording.category(line.category),
            "technology": line.technology and wording.technology(line.activity, line.technology),
            "unit": wording.unit(line.unit),
            "scope": line.scope,
            "help": wording.of(line),
        }

    def rules(self, number: int, sheet: Sheet, fields: list[str]) -> dict[str, dict[str, object]]:
        """A word that is not listed only draws a question: the user's own factors may define it."""
        activity_cell = f"${xl_col_to_name(fields.index('activity'))}{HEADER_ROW + 2}"
        sources: dict[str, object] = {
            "activity": self.add_list(f"activities_{number}", list(map(self.wording.activity, sheet.activities))),
            "category": self.add_list(f"categories_{number}", self.wording.categories(sheet)),
            "scope": [1, 2, 3],
            "month": list(range(1, 13)),
        }
        for name in ("item", "unit", "technology"):
            sources[name] = f'=INDIRECT("{name}_"&MATCH({activity_cell},activities,0))'
        if self.places and self.kind == "territory":
            sources["place"] = "=places"
        unlisted = {"validate": "list", "error_type": "warning", "error_message": self.text("form_not_listed")}
        rules = {name: unlisted | {"source": source} for name, source in sources.items()}
        number_only = {"validate": "decimal", "criteria": ">=", "value": 0}
        rules["quantity"] = number_only | {"error_message": self.text("form_not_a_number")}
        if self.kind == "territory":
            rules["place"] = rules.get("place", {"validate": "any"}) | {"input_message": self.text("form_about_place")}
        return rules

    def write_sheet(self, number: int) -> None:
        sheet, page = self.sheets[number], self.pages[number]
        columns = self.columns(sheet)
        rules = self.rules(number, sheet, [column.field for column in columns])
        rows = [self.cells(line, year) for year in self.years[-MOST_YEARS_LAID_OUT:] for line in sheet.lines]
        page.write_string(0, 0, self.wording.of(sheet), self.styles["title"])
        page.write_string(1, 0, self.text("form_about_bills" if self.kind == "organisation" else "form_about_figures"))
        for index, column in enumerate(columns):
            page.set_column(index, index, column.width)
            page.write_string(HEADER_ROW, index, self.text(column.header), self.styles["header"])
            style = self.styles.get(column.field, self.styles["cell"])
            page.write_column(HEADER_ROW + 1, index, [cells.get(column.field) for cells in rows], style)
            if column.field in rules:
                page.data_validation(HEADER_ROW + 1, index, LAST_ROW, index, rules[column.field])
        page.freeze_panes(HEADER_ROW + 1, 0)
        page.set_landscape()
        page.fit_to_pages(1, 0)


def write(path: Path, kind: str, places: Sequence[str], years: Sequence[int], language: str) -> None:
    """`places` are the municipalities to choose from, or an organisation's facility. A single one is filled in."""
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with path.open("xb") as file, xlsxwriter.Workbook(file, options) as book:
        form = _Form(book, kind, places, years, language)
        form.add_shared_lists()
        for number in range(len(form.sheets)):
            form.write_sheet(number)
