"""One error for a pipe whose reader has gone, on every system."""

import contextlib
import errno
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def to_a_pipe() -> Iterator[None]:
    """Raise ``BrokenPipeError`` for a write to a closed pipe, which Windows calls ``EINVAL``."""
    try:
        yield
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, "Broken pipe") from error
        raise
