"""The ``mincostflow`` command."""

import os
import sys
import warnings
from collections.abc import Sequence

from mincostflow._cli import terminal
from mincostflow._cli.exits import Code

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code. Without ``arguments`` it owns the process."""
    terminal.prepare_streams()
    try:
        code = _run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        code = Code.INTERRUPTED
    if code == Code.INTERRUPTED:
        terminal.aside("interrupted")
    if arguments is None and code in (Code.INTERRUPTED, Code.CLOSED_PIPE):
        # A normal exit would wait for the threads that are still reading or compiling.
        os._exit(code)
    terminal.flush()
    return int(code)


def _run(arguments: Sequence[str]) -> int:
    from mincostflow._cli.app import command

    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: terminal.complain(str(message), "warning")
        try:
            command().main(list(arguments), prog_name="mincostflow")
        except SystemExit as end:
            return int(end.code or 0)
        except OSError as error:
            # The commands report their own errors, so it is the help that could not be printed.
            terminal.complain(f"standard output: {error.strerror}")
            return Code.BAD_INPUT
    return 0
