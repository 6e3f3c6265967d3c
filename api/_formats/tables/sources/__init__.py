"""From a file to its sheets, with a module for each kind of file."""

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources import delimited


def sheets_of(source: Source) -> list[Sheet]:
    """All sheets that are not empty, hidden ones too. The content tells the kind of file."""
    sheets = _binary(source) if source.container else delimited.read(source)
    return [sheet for sheet in sheets if sheet.rows]


def _binary(source: Source) -> list[Sheet]:
    from mincostflow._formats.tables.sources import guarding, parquet
    from mincostflow._formats.tables.sources.workbooks import ods, xls, xlsx

    if source.container == "xlsx":
        # Its survey bounds all that calamine allocates, which saves starting a process.
        return guarding.here(xlsx.read, source)
    readers = {"xls": xls.read, "ods": ods.read, "parquet": parquet.read}
    return guarding.apart(readers[str(source.container)], source)
