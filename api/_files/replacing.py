"""Writing a file so that nothing is lost: the old one stays whole until the new one is."""

import contextlib
import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from mincostflow._files.paths import FileError, Path, path_text
from mincostflow._files.pipes import to_a_pipe
from mincostflow.core.errors import InputError

IN_USE = "another program may have it open. Close it there, or give another name"
"""Windows lets no file be replaced while a program, such as Excel, has it open."""

_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of ``path`` if the block ends without an exception.

    A symbolic link is followed, and permissions are kept. ``-`` is standard output. That, a pipe
    and a device cannot be replaced, so they are written directly.
    """
    name = path_text(path)
    try:
        with _opened(name) as file:
            yield file
    except (BrokenPipeError, FileError):
        raise
    except OSError as error:
        raise FileError.of(error, f"cannot write {name}") from error


def refuse_overwrite(target: Path, inputs: Iterable[Path | None]) -> None:
    """Raise ``InputError`` if ``target`` is one of the input files, under whatever name."""
    name = path_text(target)
    if name == "-" or not os.path.isfile(name):
        return
    for given in (path_text(path) for path in inputs if path is not None):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.fstat(0) if given == "-" else os.stat(given), os.stat(name)):
                raise InputError(f"{name} is also an input. Give the output another name.")


def _opened(name: str) -> contextlib.AbstractContextManager[BinaryIO]:
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", name)
    if name == "-" and hasattr(sys.stdout, "buffer"):
        return _standard_output()
    if numbered or name in _STREAMS:
        # Opening it by name would empty a file that the shell is appending to.
        sys.stdout.flush()
        return open(int(numbered[1]) if numbered else _STREAMS[name], "wb", closefd=False)
    try:
        old = os.stat(name)
    except FileNotFoundError:
        if not os.path.basename(name):
            raise
        return _beside(os.path.realpath(name), None)
    if not stat.S_ISREG(old.st_mode):
        return open(name, "wb")
    if not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    return _beside(os.path.realpath(name), old)


@contextlib.contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    with to_a_pipe():
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()


def draft_in(folder: str) -> str:
    """A new name in the folder, in lower case.

    ``tempfile`` is no help: on Windows it tries 2³¹ names in a folder that denies access.
    """
    return os.path.join(folder, f".mincostflow-{os.urandom(8).hex()}.tmp")


@contextlib.contextmanager
def _beside(target: str, old: os.stat_result | None) -> Iterator[BinaryIO]:
    draft = draft_in(os.path.dirname(target))
    mode = 0o666 if old is None else 0o600
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if old is not None:
            _inherit(draft, old)
        _replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        raise


def _replace(draft: str, target: str) -> None:
    try:
        os.replace(draft, target)
    except PermissionError as error:
        if sys.platform == "win32":
            error.strerror = IN_USE
        raise


def _inherit(draft: str, old: os.stat_result) -> None:
    """Only root may give a file away, and some file systems have neither owners nor modes."""
    for owner in (-1, old.st_uid) if hasattr(os, "chown") else ():
        with contextlib.suppress(OSError):
            os.chown(draft, owner, old.st_gid)
    with contextlib.suppress(OSError):
        os.chmod(draft, stat.S_IMODE(old.st_mode))
