"""Which format a file has."""

import re

from mincostflow._files.loading import Source
from mincostflow._files.paths import extension
from mincostflow._plugins.registry import unknown
from mincostflow.core.errors import InputError, brief

FORMATS = ("dimacs", "csv", "tsv", "xlsx", "json")
_SPREADSHEETS = ("xlsx", "xls", "ods", "parquet")
_ONLY_READ = ("xls", "ods", "parquet", "lgf", "tntp")

_DIMACS = ("", "min", "max", "asn", "sol", "dimacs", "dmx", "net", "in", "out", "txt", "flow")
_BY_EXTENSION = {"xlsm": "xlsx", "tab": "tsv"} | {name: name for name in FORMATS}
_BY_EXTENSION |= dict.fromkeys(_DIMACS, "dimacs")
_OPENING = 1 << 16
_PROBLEM_LINE = re.compile(r"(?i)[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+(\s|$)")
_DIMACS_LINE = re.compile(r"(?i)[ \t]*[pnasf]([ \t]|$)")
_MARKUP = re.compile(r"(?i)\s*(<(\?xml|!doctype|html|head|meta|style|table|div)|mime-version:)")
_TABLE_LINE = re.compile(r"[,;\t|]|\S +[-$]?[0-9]|^@")
_COMMENT = re.compile(r"(?i)\s*(c(\s|$)|[#%]|$)")


def named(format: str, *, reading: bool = False) -> str:
    name = format.lower().lstrip(".") if isinstance(format, str) else ""
    if name in _ONLY_READ:
        if reading:
            return name
        raise InputError(f"{name} files can be read but not written. Write .xlsx or .csv instead.")
    if not name or name not in _BY_EXTENSION:
        raise unknown("format", format, [*FORMATS, *(_ONLY_READ if reading else ())])
    return _BY_EXTENSION[name]


def for_writing(name: str) -> str:
    if extension(name) in _ONLY_READ:
        return named(extension(name))
    if extension(name) not in _BY_EXTENSION:
        raise InputError(
            f"cannot tell a format from the extension {brief(extension(name))} of {name}. Use "
            ".min, .sol, .csv, .tsv, .xlsx or .json, or name the format."
        )
    return _BY_EXTENSION[extension(name)]


def of(source: Source) -> str:
    """The content decides where it is plain, since DIMACS files come with any extension."""
    if source.container:
        return source.container
    opening = source.opening(_OPENING)
    lines = [line for line in opening.splitlines() if not _COMMENT.match(line)]
    by_name = _BY_EXTENSION.get(extension(source.name), "dimacs")
    if any(map(_PROBLEM_LINE.match, lines[:1])):
        return "dimacs"
    if extension(source.name) in _SPREADSHEETS and _MARKUP.match(opening):
        raise InputError(
            f"{source.name} is a web page or XML under a spreadsheet's name. Open it in a "
            "spreadsheet program, and save it as .xlsx."
        )
    if opening.lower().startswith("%%matrixmarket"):
        raise InputError(
            f"{source.name} is in the Matrix Market format, which does not say whether its numbers "
            "are costs or capacities. Load it with scipy.io.mmread, and give the matrix to "
            "mincostflow.transport or mincostflow.assignment."
        )
    if by_name != "dimacs":
        return by_name
    if opening.lstrip().startswith(("{", "[")):
        return "json"
    if any(map(_PROBLEM_LINE.match, lines)) or any(map(_DIMACS_LINE.match, lines[:1])):
        return "dimacs"
    return "csv" if any(map(_TABLE_LINE.search, lines)) else "dimacs"
