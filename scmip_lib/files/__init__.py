"""Files in and out: instances as JSON, and processor tables from spreadsheets."""

from .instances import load, save
from .tables import read_table

__all__ = ["load", "read_table", "save"]
