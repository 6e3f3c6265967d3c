"""The values that calamine reads from a sheet of an xlsx or ods workbook."""

import inspect
from typing import Any


def stored_values(book: Any, title: str) -> Any:
    """The rows of a sheet of a ``CalamineWorkbook``, from the cell A1 on."""
    # Our own survey finds the merged cells. Since 0.12, calamine warns unless it is told so.
    can_skip = "load_merged_cells" in inspect.signature(book.get_sheet_by_name).parameters
    options = {"load_merged_cells": False} if can_skip else {}
    return book.get_sheet_by_name(title, **options).to_python(skip_empty_area=False)
