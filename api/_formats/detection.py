"""Which format a file has."""

import re

from mincostflow._files.loading import Source
from mincostflow._files.paths import extension
from mincostflow._registry import unknown
from mincostflow.core.errors import InputError, brief

FORMATS = ("dimacs", "csv", "tsv", "xlsx", "json")

_DIMACS = ("", "min", "max", "asn", "sol", "dimacs", "dmx", "net", "in", "out", "txt", "flow")
_BY_EXTENSION = {"xlsm": "xlsx", "tab": "tsv"} | {name: name for name in FORMATS}
_BY_EXTENSION |= dict.fromkeys(_DIMACS, "dimacs")
_OPENING = 1 << 16
_PROBLEM_LINE = re.compile(r"(?i)[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+(\s|$)")
_DIMACS_LINE = re.compile(r"(?i)[ \t]*[pnasf]([ \t]|$)")
_COMMENT = re.compile(r"(?i)\s*(c(\s|$)|[#%]|$)")


def named(format: str) -> str:
    name = format.lower().lstrip(".") if isinstance(format, str) else ""
    if not name or name not in _BY_EXTENSION:
        raise unknown("format", format, list(FORMATS))
    return _BY_EXTENSION[name]


def for_writing(name: str) -> str:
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
    if by_name != "dimacs":
        return by_name
    if opening.lstrip().startswith(("{", "[")):
        return "json"
    if any(map(_PROBLEM_LINE.match, lines)) or any(map(_DIMACS_LINE.match, lines[:1])):
        return "dimacs"
    return "csv" if any(re.search(r"[,;\t|]", line) for line in lines) else "dimacs"
