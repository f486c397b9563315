"""A DataFrame whose names stay text, in a notebook and in a CSV file."""

import csv
import re

import pandas as pd

from ..display import NO_MATHS, without_maths


class Table(pd.DataFrame):
    """A DataFrame in every way, except that a notebook never typesets its text as maths."""

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    def _repr_html_(self) -> str | None:
        markup = super()._repr_html_()
        if markup is None:
            return None
        return f'<div class="{NO_MATHS}">{without_maths(markup)}</div>'  # pandas escapes HTML.


def as_csv(frame: pd.DataFrame, decimal: str) -> str:
    """Return the text of a CSV file in which a spreadsheet finds no formula."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    safe = frame.astype(object).map(_inert).rename(columns=_inert).infer_objects()
    # Quoted text stays in one cell even where the spreadsheet expects the other separator.
    text = safe.to_csv(
        index=False, sep=";" if decimal == "," else ",", decimal=decimal,
        quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n",
    )  # fmt: skip
    return text if text.isascii() else "\ufeff" + text  # Excel needs the mark to see UTF-8.


def _inert(value: object) -> object:
    is_formula = isinstance(value, str) and re.match(r"[\t\r\n]|\s*[=+\-@＝＋－＠]", value)
    return f"'{value}" if is_formula else value
