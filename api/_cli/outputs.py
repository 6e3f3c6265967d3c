"""Where results go. A path that cannot work is refused before the work, not after."""

import contextlib
import os
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mincostflow._cli.inputs import STANDARD_STREAM, stem_of
from mincostflow._files.replacing import IN_USE, draft_in, refuse_overwrite
from mincostflow._formats import detection
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError

_NAME = "{name}"


class Target(NamedTuple):
    path: str
    format: str

    @property
    def is_stream(self) -> bool:
        """Whether this is where the command prints."""
        return self.path in (STANDARD_STREAM, "/dev/stdout", "/dev/fd/1")


def target_at(path: str, to: str | None, inputs: Sequence[str]) -> Target:
    """Where and how to write a network or a solution."""
    _require_writable(path, inputs)
    format = detection.for_writing(path) if to is None else detection.named(to)
    if format == "xlsx":
        need("xlsxwriter", "Writing a workbook")
    return Target(path, format)


def targets_for(
    files: Sequence[str], output: str, to: str | None, inputs: Sequence[str]
) -> list[Target]:
    """A target for each file. ``output`` is a file, a folder, or a pattern with ``{name}``."""
    if os.path.isdir(output):
        format = detection.named(to or "json")
        output = os.path.join(output, f"{_NAME}.{'sol' if format == 'dimacs' else format}")
    elif len(files) > 1 and _NAME not in output:
        raise InputError(
            f"{len(files)} results cannot share {output}. Give a folder that exists, "
            f'or a pattern such as -o "{_NAME}.sol".'
        )
    paths = [output.replace(_NAME, stem_of(file)) for file in files]
    _require_distinct(files, paths)
    # Comparing each target with each input would take minutes in a large batch.
    known = {_identity(0 if given == STANDARD_STREAM else given): [given] for given in inputs}
    return [target_at(path, to, known.get(_identity(path), [])) for path in paths]


def _require_distinct(files: Sequence[str], paths: Sequence[str]) -> None:
    """Refuse two paths that name one file, as ``Plan.sol`` and ``plan.sol`` do on many disks."""
    alike: dict[tuple[object, str], list[tuple[str, str]]] = {}
    for file, path in zip(files, paths, strict=True):
        folder, name = os.path.split(os.path.realpath(path))
        folded = unicodedata.normalize("NFD", name).casefold()
        earlier = alike.setdefault((_identity(folder) or folder, folded), [])
        for other_file, other_name in earlier:
            if name == other_name or _are_one_name(folder, name, other_name):
                raise InputError(f"{other_file} and {file} would both be written to {path}.")
        earlier.append((file, name))


def _are_one_name(folder: str, name: str, other: str) -> bool:
    """Only the disk knows whether it tells case apart, or two spellings of an accent."""
    prefix = draft_in(folder)
    with contextlib.suppress(OSError), _empty_file(prefix + name):
        return os.path.exists(prefix + other)
    return False


@contextlib.contextmanager
def _empty_file(path: str) -> Iterator[None]:
    open(path, "xb").close()
    try:
        yield
    finally:
        os.unlink(path)


def _identity(file: str | int) -> tuple[int, int] | None:
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_dev, status.st_ino


def require_drawable(path: str, inputs: Sequence[str]) -> None:
    # This import is where a missing matplotlib is reported.
    from mincostflow._presenting.pictures.figure import format_of

    format_of(path)
    _require_writable(path, inputs)


def _require_writable(path: str, inputs: Sequence[str]) -> None:
    refuse_overwrite(path, inputs)
    if path != STANDARD_STREAM and (obstacle := _obstacle(path)):
        raise InputError(f"cannot write {path}: {obstacle}")


def _obstacle(path: str) -> str | None:
    if os.path.isdir(path):
        return "it is a folder. Name a file."
    if os.path.exists(path) and not os.access(path, os.W_OK):
        return "the file is read-only."
    if os.path.exists(path) and not os.path.isfile(path):
        return None
    folder = os.path.dirname(os.path.realpath(path)) if os.path.basename(path) else path
    if not os.path.isdir(folder):
        return f"there is no folder {os.path.dirname(path) or folder}."
    try:
        with _empty_file(draft_in(folder).ljust(len(os.path.realpath(path)), "x")):
            os.lstat(path)
    except FileNotFoundError as error:
        # The folder exists, so only a path that Windows finds too long leaves no trial file.
        return None if error.filename == path else "the path is too long."
    except OSError as error:
        return f"{error.strerror}."
    return f"{IN_USE}." if sys.platform == "win32" and _is_locked(path) else None


def _is_locked(path: str) -> bool:
    try:
        open(path, "ab").close()
    except PermissionError:
        return True
    return False
