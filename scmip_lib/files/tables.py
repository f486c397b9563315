"""A network from a table of processors."""

import unicodedata
import warnings
from collections.abc import Mapping

from ..errors import InputError, expect, suggestion
from ..network import Network, Processor
from .cells import Cell, Row, as_name, as_number, evident_mark, expect_mark, readings
from .delimited import check_lengths, split_rows
from .disk import PathLike, decode, read_bytes
from .header import Headings, best_header, find_columns
from .instances import OPTIONAL, REQUIRED
from .workbook import sheet_rows

NAMES = REQUIRED[:3]
UNLIMITED = ("inf", "infinity", "∞", "unlimited")


def read_table(
    path: PathLike,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Headings | None = None,
) -> Network:
    """Read a network from a CSV, TSV or xlsx file with a row for each processor.

    The columns are name, from, to, capacity, velocity and length, and optionally holding_cost
    and buffer. An option is needed only where the file is ambiguous, and the error says which.

    Parameters
    ----------
    sheet
        The name of the sheet, if several hold such a table.
    encoding
        The code page of a text file, if it is not the Western one.
    decimal
        "." or ",", which settles whether 1,234 is above a thousand.
    columns
        Other headings, as in ``{"capacity": "Rate"}``. None says that there is no such column.
    """
    if decimal is not None:
        expect_mark(decimal)
    headings = _checked({} if columns is None else columns)
    data = read_bytes(path)
    try:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("This is an old xls file, or has a password. Save it as plain xlsx.")
        if data.startswith(b"PK\x03\x04"):
            rows, separator = sheet_rows(data, sheet, headings), None
        elif sheet is None:
            rows, separator = split_rows(decode(data, encoding), headings)
        else:
            raise InputError("This is a text file, which has no sheets. Leave `sheet` out.")
        network = _network(rows, separator, headings, decimal)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    spellings: dict[str, str] = {}
    for vertex in network.vertices:
        essence = "".join(unicodedata.normalize("NFKC", vertex).casefold().split()).rstrip(".,;:")
        twin = spellings.setdefault(essence, vertex)
        if twin != vertex:
            warnings.warn(
                f"{path}: {twin!r} and {vertex!r} are two vertices. If you mean one, spell them "
                "alike.",
                stacklevel=2,
            )
    return network


def _checked(columns: Headings) -> Headings:
    expect(columns, Mapping, 'Give columns as {"capacity": "its heading"}.')
    for key, heading in columns.items():
        if key not in REQUIRED + OPTIONAL:
            raise InputError(f"A table has no {key!r}. {suggestion(key, REQUIRED + OPTIONAL)}")
        if not isinstance(heading, str) and (heading is not None or key in REQUIRED):
            raise InputError(f"The heading of {key!r} is {heading!r}. Give it as text.")
    return columns


def _network(
    rows: list[Row], separator: str | None, headings: Headings, decimal: str | None
) -> Network:
    count, header = best_header(rows, headings)
    if header is None or count < 2:
        raise InputError(
            f"No row is a header with the columns {', '.join(REQUIRED)}. Add one, with commas, "
            "semicolons or tabs between the cells, or name your own headings with `columns`."
        )
    columns = find_columns(header, headings)
    body = [r for r in rows if r.number > header.number and any(c.text for c in r.cells.values())]
    if not body:
        raise InputError("There are no processors below the header. Add a row for each.")
    last = max(k for k, cell in header.cells.items() if cell.text)
    if separator:
        check_lengths(header, body, separator, last in [columns[key] for key in REQUIRED])
    records = {r.number: {key: r.cells.get(k, Cell()) for key, k in columns.items()} for r in body}
    numeric = [cell for record in records.values() for k, cell in record.items() if k not in NAMES]
    evident = evident_mark(numeric, "." if separator == "," else None)

    processors, first_row = [], dict[str, int]()
    for row in body:
        for k, cell in row.cells.items():
            if k > last and readings(cell.text):
                raise InputError(
                    f"Row {row.number} has the number {cell.text} in a column with no heading. "
                    "Give the column one, or look for a decimal comma that splits a cell."
                )
        processor = _processor(row.number, records[row.number], decimal, evident)
        if first_row.setdefault(processor.name, row.number) != row.number:
            raise InputError(
                f"Duplicate name: rows {first_row[processor.name]} and {row.number} are both "
                f"called {processor.name!r}. Rename one."
            )
        processors.append(processor)
    return Network(processors)


def _processor(
    number: int, record: dict[str, Cell], decimal: str | None, evident: str | None
) -> Processor:
    values: dict = {}
    for key, cell in record.items():
        try:
            if cell.unreadable:
                raise InputError(cell.unreadable)
            if not cell.text and key in REQUIRED:
                raise InputError(
                    "The cell is empty. Fill it in, or delete the row if it holds units, a total "
                    "or a note."
                )
            if key in NAMES:
                values[key] = as_name(cell)
            elif cell.text and not (key == "buffer" and cell.text.lower() in UNLIMITED):
                values[key] = as_number(cell, decimal, evident)
        except InputError as error:
            optional = " It may also be left empty." if key in OPTIONAL else ""
            raise InputError(f"Row {number}, column {key!r}: {error}{optional}") from None
    try:
        options = {key: values[key] for key in OPTIONAL if key in values}
        return Processor(*(values[key] for key in REQUIRED), **options)
    except InputError as error:
        raise InputError(f"Row {number}: {error}") from None
