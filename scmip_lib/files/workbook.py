"""The rows of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from typing import Any

from ..errors import InputError, suggestion
from .cells import Cell, Row, tidy
from .header import Headings, best_header

MOST_BYTES = 200_000_000
RETYPE = "Format the column as text, and type the name again."


def sheet_rows(data: bytes, sheet: str | None, headings: Headings) -> list[Row]:
    """Return the rows of the sheet asked for, or of the only visible one with a table."""
    sheets, hidden = _read(data)
    if sheet is not None:
        if not isinstance(sheet, str) or sheet not in sheets:
            raise InputError(f"There is no sheet {sheet!r}. {suggestion(sheet, sheets)}")
        return sheets[sheet]
    counts = {name: best_header(sheets[name], headings)[0] for name in sheets if name not in hidden}
    tables = [name for name, count in counts.items() if count >= 4]
    if len(tables) > 1:
        raise InputError(
            f"The sheets {', '.join(map(repr, tables))} each hold a table of processors. "
            f"Choose one, as in sheet={tables[0]!r}."
        )
    return sheets[max(counts, key=counts.__getitem__)] if counts else []


def _read(data: bytes) -> tuple[dict[str, list[Row]], set[str]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise InputError("The workbook is too large. Copy the table into a new one.")
            # Programs that cannot calculate store 0 for each formula, and set this flag.
            stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and charts.
            values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data))
        sheets = {s.title: _rows(s, formulas[s.title], bool(stale)) for s in values.worksheets}
    except InputError:
        raise
    except Exception as error:  # Damage surfaces from zip, zlib, XML and openpyxl in many types.
        raise InputError(
            f"This is not an xlsx workbook, or it is damaged ({error!s:.80}). "
            "Save it again as xlsx or CSV."
        ) from None
    return sheets, {s.title for s in values.worksheets if s.sheet_state != "visible"}


def _rows(values: Any, formulas: Any, stale: bool) -> list[Row]:
    grid: dict[int, dict[int, Cell]] = defaultdict(dict)
    # Only the stored cells: one formatted cell far away would make iter_rows visit billions.
    for (row, column), source in sorted(values._cells.items()):
        uncalculated = source.data_type == "n" and (
            source.value is None or (stale and source.value == 0)
        )
        if uncalculated and formulas.cell(row, column).data_type == "f":
            cure = "Open the file in a spreadsheet program, recalculate it and save it."
            grid[row][column - 1] = Cell("=…", unreadable=f"The formula has no result. {cure}")
        elif source.value is not None:
            grid[row][column - 1] = _cell(source)
    for merged in values.merged_cells.ranges:  # A cell merged downward holds for all its rows.
        first = grid[merged.min_row].get(merged.min_col - 1, Cell())
        for row in range(merged.min_row + 1, merged.max_row + 1):
            grid[row][merged.min_col - 1] = first
    return [Row(number, grid[number]) for number in sorted(grid)]


def _cell(source: Any) -> Cell:
    value, text = source.value, tidy(str(source.value))
    if source.data_type == "e":
        return Cell(text, unreadable=f"{text} is a spreadsheet's error. Mend its formula.")
    if source.data_type == "d":
        return Cell(
            text,
            unreadable=f"The spreadsheet has made a date or a time of this cell ({text}). "
            "Format the column as text or as numbers, and type the cell again.",
        )
    if isinstance(value, str | bool):
        return Cell(text.upper() if isinstance(value, bool) else text)
    number, layout = float(value), source.number_format
    if number.is_integer() and abs(number) < 1e15 and re.fullmatch("0+|General|@", layout):
        return Cell(f"{int(number):0{layout.count('0')}d}", number)
    if not number.is_integer() and layout in ("General", "@"):
        return Cell(text, number)
    return Cell(text, number, f"The number {text} may be displayed as something else. {RETYPE}")
