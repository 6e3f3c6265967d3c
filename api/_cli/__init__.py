"""The ``mincostflow`` command."""

import os
import signal
import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code. Without ``arguments`` it owns the process."""
    # A KeyboardInterrupt inside an import can surface as any error. Nothing is at stake yet, so
    # until the imports are done Ctrl-C just ends the process.
    guarded = arguments is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if guarded:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from mincostflow._cli import app, terminal
    from mincostflow._cli.exits import Code

    terminal.prepare_streams()
    try:
        if guarded:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        code = app.run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        code = Code.INTERRUPTED
    if code == Code.INTERRUPTED:
        terminal.aside("interrupted")
    if arguments is None and code in (Code.INTERRUPTED, Code.CLOSED_PIPE):
        # A normal exit would wait for the threads that are still reading or compiling.
        os._exit(code)
    terminal.flush()
    return int(code)
