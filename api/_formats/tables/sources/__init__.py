"""From a file to its sheets, with a module for each kind of file."""

from dataclasses import replace

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources import delimited, lgf, tntp

_OPENING = 1 << 16


def sheets_of(source: Source) -> list[Sheet]:
    """All sheets that are not empty, hidden ones too. The content tells the kind of file."""
    sheets = _binary(source) if source.container else _textual(source)
    return [
        replace(sheet, file=source.name, position=position if len(sheets) > 1 else None)
        for position, sheet in enumerate(sheets, 1)
        if sheet.rows
    ]


def _textual(source: Source) -> list[Sheet]:
    opening = source.opening(_OPENING)
    for graph_format in (lgf, tntp):
        if graph_format.OPENING.match(opening):
            sheets: list[Sheet] = graph_format.read(source)
            return sheets
    return delimited.read(source)


def _binary(source: Source) -> list[Sheet]:
    from mincostflow._formats.tables.sources import guarding, parquet
    from mincostflow._formats.tables.sources.workbooks import ods, xls, xlsx

    if source.container == "xlsx":
        # Its survey bounds all that calamine allocates, which saves starting a process.
        return guarding.here(xlsx.read, source)
    readers = {"xls": xls.read, "ods": ods.read, "parquet": parquet.read}
    return guarding.apart(readers[str(source.container)], source)
