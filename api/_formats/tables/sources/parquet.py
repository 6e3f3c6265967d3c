"""A Parquet file as a sheet of cells. Its column names are row 0, so row 1 is the first record."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.codes import Cell, Coded, Grid, Unreadable
from mincostflow._formats.tables.cells.sheet import Sheet, trimmed
from mincostflow._formats.tables.headers import role_of
from mincostflow._formats.tables.sources.values import cell_of
from mincostflow._runtime.extras import need
from mincostflow.core.errors import brief
from mincostflow.core.model import limits
from mincostflow.core.numbers.integers import Array

_PURPOSE = "Reading a Parquet file"
_NESTED = Unreadable("the column holds lists or records. Give each value a column of its own.")
_BYTES = Unreadable("the cell holds bytes that are not UTF-8 text.")
_UNNAMED_INDEX = "__index_level_"


def read(source: Source) -> list[Sheet]:
    arrow, parquet = need("pyarrow", _PURPOSE), need("pyarrow.parquet", _PURPOSE)
    data, has_wide_integers = source.data, False
    try:
        first = parquet.ParquetFile(arrow.BufferReader(data))
    except NotImplementedError as error:
        if "more than 64 bits" not in str(error):
            raise
        # Arrow rejects the schema that Polars adds for Int128. Under another key it is not seen.
        data, has_wide_integers = b"ARROW:unseen".join(data.rsplit(b"ARROW:schema", 1)), True
        first = parquet.ParquetFile(arrow.BufferReader(data))
    _require_size(first.metadata, source.name)
    schema = first.schema_arrow
    names = [field.name for field in schema if not _is_nested(arrow, field.type)]
    # As a dictionary, a text that fills many rows is held once.
    file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=names)
    table = file.read(list(dict.fromkeys(names)), use_threads=False)
    limits.require("cells", table.num_rows * len(schema), source.name)
    limits.require("unpacked", table.nbytes, source.name)
    columns = [
        (field.name, _column(arrow, column, _meaning(arrow, field, has_wide_integers)))
        for field, column in zip(table.schema, table.columns, strict=True)
    ]
    nested = _filled(_NESTED, table.num_rows)
    columns += [(field.name, nested) for field in schema if _is_nested(arrow, field.type)]
    grid = Grid.of_columns(_as_pandas_shows(columns, schema.pandas_metadata or {}, table.num_rows))
    return [Sheet(source.name, grid, first_number=0)]


def _meaning(arrow: Any, field: Any, has_wide_integers: bool) -> Callable[[Any], object]:
    """What each stored value stands for, in the types that only pandas and Polars know."""
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(metadata[b"ARROW:extension:metadata"])["freq"]
    else:
        frequency = getattr(field.type, "freq", None)
    if frequency:
        period = need("pandas", "Reading periods in a Parquet file").Period
        return lambda ordinal: str(period(ordinal=ordinal, freq=frequency))
    if has_wide_integers and field.type == arrow.binary(16):
        return lambda bytes_: int.from_bytes(bytes_, "little", signed=True)
    if field.type in (arrow.float16(), arrow.float32()):
        # The float32 nearest to 0.1 means 0.1, as it does in an array.
        narrow = np.float16 if field.type == arrow.float16() else np.float32
        return lambda value: float(str(narrow(value)))
    return lambda value: value


def _is_nested(arrow: Any, kind: Any) -> bool:
    return bool(arrow.types.is_nested(getattr(kind, "storage_type", kind)))


def _filled(cell: Cell, rows: int) -> Coded[Cell]:
    return Coded([cell], np.zeros(rows, np.int32))


def _require_size(metadata: Any, name: str) -> None:
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(abs(group.num_rows) for group in groups))
    limits.require("cells", rows * max(metadata.num_columns, 1), name)
    limits.require("unpacked", sum(abs(group.total_byte_size) for group in groups), name)


def _column(arrow: Any, column: Any, meaning: Callable[[Any], object]) -> Coded[Cell]:
    """A column that cannot be read is an error only where it is used."""
    if column.null_count == len(column):
        return _filled("", len(column))
    try:
        return _coded(arrow, column).mapped(lambda v: "" if v is None else _cell(meaning(v)))
    except (KeyError, ValueError) as error:
        why = f"the column cannot be read ({brief(str(error), 90)})."
        return _filled(Unreadable(why), len(column))


def _coded(arrow: Any, column: Any) -> Coded[Any]:
    if hasattr(column.type, "freq"):
        column = arrow.chunked_array([chunk.storage for chunk in column.chunks])
    try:
        encoded = column.dictionary_encode().combine_chunks()
    except NotImplementedError:
        return Coded(column.to_pylist(), np.arange(len(column)))
    encoded.validate(full=True)
    values = [*_values(arrow, encoded.dictionary), None]
    return Coded(values, _indices(encoded.indices.cast(arrow.int32())))


def _indices(array: Any) -> Array:
    """A null is -1. Arrow's own ways to numpy import pandas, which takes longer than reading."""
    valid, data = array.buffers()
    rows = slice(array.offset, array.offset + len(array))
    indices = np.frombuffer(data, np.int32, rows.stop)[rows]
    if not array.null_count:
        return indices
    filled = np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")[rows]
    return np.where(filled, indices, -1)


def _values(arrow: Any, distinct: Any) -> list[Any]:
    try:
        values: list[Any] = distinct.to_pylist()
    except (OverflowError, ValueError):
        # Python has no year 10000, and no nanoseconds.
        values = distinct.cast(arrow.string()).to_pylist()
    return values


def _cell(value: object) -> Cell:
    if isinstance(value, float) and not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if isinstance(value, np.floating):
        return _cell(float(value))
    if isinstance(value, bytes):
        try:
            value = value.decode()
        except UnicodeError:
            return _BYTES
    return cell_of(value)


def _as_pandas_shows(
    columns: list[tuple[str, Coded[Cell]]], metadata: dict[str, Any], rows: int
) -> list[tuple[str, Coded[Cell]]]:
    """pandas stores its index last, or as a range in its metadata. Here it comes first.

    One without a name is left out, unless it may be the labels of a table of nodes.
    """
    index = metadata.get("index_columns", [])
    first = [each for each in columns if each[0] in index]
    others = [(trimmed(name), column) for name, column in columns if name not in index]
    for span in (each for each in index if isinstance(each, dict)):
        numbers = range(span["start"], span["stop"], span["step"])[: rows + 1]
        if len(numbers) == rows:
            column = Coded(list(map(cell_of, numbers)), np.arange(rows))
            first.append((_UNNAMED_INDEX if span["name"] is None else str(span["name"]), column))
    roles = {role_of(name) for name, _ in others}
    may_be_labels = len(others) == 1 or ("node" not in roles and roles & {"supply", "demand"})
    named = [("" if name.startswith(_UNNAMED_INDEX) else trimmed(name), c) for name, c in first]
    return [each for each in named if each[0] or (may_be_labels and "tail" not in roles)] + others
