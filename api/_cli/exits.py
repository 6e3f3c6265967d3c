"""How the command ends: its exit codes, and errors in words."""

import os
import traceback
from collections.abc import Iterable
from enum import IntEnum

from mincostflow.core.errors import CertificateError, FlowError, InvariantError


class Code(IntEnum):
    """The exit codes. A status has the one of its name."""

    OPTIMAL = 0
    UNVERIFIED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNBOUNDED = 4
    STOPPED = 5
    INTERRUPTED = 130
    CLOSED_PIPE = 141


FAILURES = (Code.UNVERIFIED, Code.BAD_INPUT)


def code_of_batch(codes: Iterable[Code]) -> Code:
    """The lowest code that is not 0, so that a status never hides an error."""
    return min(filter(None, codes), default=Code.OPTIMAL)


def code_of_error(error: Exception) -> Code:
    failed_check = isinstance(error, CertificateError | InvariantError)
    return Code.UNVERIFIED if failed_check else Code.BAD_INPUT


def in_words(error: Exception) -> str:
    if os.environ.get("MINCOSTFLOW_TRACEBACK"):
        traceback.print_exception(error)
    if isinstance(error, FlowError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory for this problem"
    return f"unexpected {type(error).__name__}: {error}. Set MINCOSTFLOW_TRACEBACK=1 to see where."
