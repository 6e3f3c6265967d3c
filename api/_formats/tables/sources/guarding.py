"""Running another library's parser on a file that may be damaged.

Those parsers believe the sizes and links that a file states. A few wrong bytes make xlrd loop for
ever, and make calamine or Arrow take all memory or abort. Only a process of its own contains that.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow.core.errors import FlowError, InputError, brief
from mincostflow.core.model import limits

Reader = Callable[[Source], list[Sheet]]

_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import _serve; _serve()"
)
# What a library or a start-up file prints comes before this.
_ANSWER = b"\0answer\0"
# Thread pools and Arrow's own allocators reserve memory that they never use.
_FRUGAL = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
_OUT_OF_MEMORY = (b"memory allocation of", b"bad_alloc", b"MemoryError", b"failed to map segment")
_LONGEST_WAIT = 10**6


def here(read: Reader, source: Source) -> list[Sheet]:
    """Read in this process. However the parser fails, the error is ours."""
    try:
        return read(source)
    # A deprecation that the caller's filters make an error says nothing about the file.
    except (FlowError, MemoryError, KeyboardInterrupt, SystemExit, DeprecationWarning):
        raise
    # Zip, XML and Rust code each fail in their own ways, and a Rust panic is no Exception.
    except BaseException as error:
        raise _damaged(source, brief(str(error) or type(error).__name__, 90)) from None


def apart(read: Reader, source: Source) -> list[Sheet]:
    """Read in a new process, within the limits on memory and time."""
    if getattr(sys, "frozen", False) or not sys.executable:
        return here(read, source)
    seconds = min(limits.limit("seconds"), _LONGEST_WAIT)
    request = read, source, limits.limit("memory"), seconds
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-W", "ignore::DeprecationWarning", "-c", _CHILD],
            input=pickle.dumps(sys.path) + pickle.dumps(request),
            capture_output=True,
            env=os.environ | _FRUGAL,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise limits.exceeded("seconds", source.name) from None
    except OSError as error:
        raise InputError(f"cannot start a process to read {source.name}: {error}") from None
    answer = child.stdout.partition(_ANSWER)[2]
    if child.returncode or not answer:
        if any(sign in child.stderr for sign in _OUT_OF_MEMORY):
            raise limits.exceeded("memory", source.name)
        said = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _damaged(source, f"its reader ended with code {child.returncode}: {brief(said, 90)}")
    result: list[Sheet] | FlowError = pickle.loads(answer)
    if isinstance(result, FlowError):
        raise result
    return result


def _damaged(source: Source, why: str) -> InputError:
    return InputError(
        f"{source.name} is damaged, or is not in the {source.container} format ({why}). "
        "Save it again."
    )


def _serve() -> None:
    read, source, memory, seconds = pickle.load(sys.stdin.buffer)
    _confine(memory, seconds)
    result: list[Sheet] | FlowError
    try:
        result = here(read, source)
    except FlowError as error:
        # A library that is there may have no room to load.
        if any(sign in str(error.__cause__).encode() for sign in _OUT_OF_MEMORY):
            raise
        result = error
    sys.stdout.flush()
    sys.stdout.buffer.writelines([_ANSWER, pickle.dumps(result)])
    sys.stdout.flush()
    # A parser's threads can hang or abort an orderly exit.
    os._exit(0)


def _confine(memory: int, seconds: int) -> None:
    """The limit on processor time ends a child whose parent was killed."""
    if sys.platform != "win32":
        import resource

        most = {
            resource.RLIMIT_DATA: memory,
            resource.RLIMIT_CPU: 2 * seconds + 1,
            resource.RLIMIT_CORE: 0,
        }
        for kind, amount in most.items():
            # This fails where the system's own limit is lower, which then holds.
            with contextlib.suppress(ValueError, OverflowError, OSError):
                resource.setrlimit(kind, (amount, amount))
