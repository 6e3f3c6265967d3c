"""From a file to its sheets, with a module for each kind of file."""

import importlib

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.sheet import Sheet


def sheets_of(source: Source) -> list[Sheet]:
    """All sheets that are not empty, hidden ones too. The content tells the kind of file."""
    reader = importlib.import_module(f"{__name__}.{source.container or 'delimited'}")
    return [sheet for sheet in reader.read(source) if sheet.rows]
