"""What an xls knows of its cells and calamine does not tell: errors, percentages, raised marks."""

import io
from typing import Any

import xlrd

from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import formats

_RAISED = 1  # a font's escapement


class Book:
    def __init__(self, content: bytes) -> None:
        self.book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO(), ragged_rows=True
        )
        self.percent_styles = {
            index for index, style in enumerate(self.book.xf_list) if self._is_percent(style.format_key)
        }

    def _is_percent(self, key: int) -> bool:
        number_format = self.book.format_map.get(key)
        return formats.is_percent(number_format.format_str or "") if number_format else False

    def _unmarked(self, text: str, changes: list[tuple[int, int]]) -> str:
        """`changes` has the position at which each font starts."""
        runs = [formats.Run(text[: changes[0][0]], False)]
        ends = [start for start, _ in changes[1:]] + [len(text)]
        for (start, font), end in zip(changes, ends, strict=True):
            runs.append(formats.Run(text[start:end], self.book.font_list[font].escapement == _RAISED))
        return formats.without_footnote_marks(runs)

    def _restored(self, sheet: Any, row: int) -> dict[int, str]:
        found = {}
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                found[column] = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
            elif kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in self.percent_styles:
                found[column] = cells.stored_percentage(sheet.cell_value(row, column))
            elif kind == xlrd.XL_CELL_TEXT and sheet.rich_text_runlist_map.get((row, column)):
                found[column] = self._unmarked(sheet.cell_value(row, column), sheet.rich_text_runlist_map[row, column])
        return found

    def restore(self, name: str, rows: cells.Values, looks: cells.Looks) -> None:
        """Write into `rows` what calamine left out of them, and into `looks` what is hidden."""
        sheet = self.book.sheet_by_name(name)
        for row in range(min(sheet.nrows, len(rows))):
            for column, text in self._restored(sheet, row).items():
                if column < len(rows[row]):
                    rows[row][column] = text
        looks.hidden_rows = [row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden]
        looks.hidden_columns = [column for column, about in sheet.colinfo_map.items() if about.hidden]
