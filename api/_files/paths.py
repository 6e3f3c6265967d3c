"""The names of files, and the error for one that the system refuses."""

import errno
import os

from mincostflow.core.errors import InputError, brief

Path = str | os.PathLike[str]


class FileError(InputError, OSError):
    """A file cannot be opened, read or written. Callers may catch it as either base."""

    @classmethod
    def of(cls, cause: OSError, what: str) -> "FileError":
        why = cause.strerror or cause
        if os.name == "nt" and cause.errno == errno.EINVAL and cause.filename:
            why = 'there is no such file, and on Windows no name can hold any of <>:"|?*'
        error = cls(f"{what}: {why}")
        error.errno = cause.errno
        return error


def path_text(path: Path) -> str:
    try:
        name = os.fsdecode(path)
    except TypeError:
        name = ""
    if not name or "\0" in name:
        raise InputError(f"expected the path of a file, not {brief(path)}")
    return name


def extension(name: str) -> str:
    """The extension in lower case, without its dot and any ``.gz`` after it."""
    return os.path.splitext(name.lower().removesuffix(".gz"))[1][1:]
