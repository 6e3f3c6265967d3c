"""Results to standard output and errors to standard error, always as plain text."""

import codecs
import contextlib
import io
import os
import sys

from mincostflow._files.pipes import to_a_pipe
from mincostflow._presenting.wording import printable

_ASCII = {"→": "->", "←": "<-", "…": "...", "×": "x", "−": "-", "≤": "<=", "≥": ">="}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_ASCII.get(sign) or ascii(sign)[1:-1] for sign in missing), error.end


codecs.register_error("mincostflow", _spell_out)


def prepare_streams() -> None:
    """Let both streams take any character, whatever their encoding, even if they are closed."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mincostflow")


def say(text: str) -> None:
    """Print lines whose labels and file names are already printable."""
    try:
        with to_a_pipe():
            print(text, flush=True)
    except OSError as error:
        error.filename = "standard output"
        raise


def aside(text: str) -> None:
    """Like ``say``, to standard error. If that fails there is nobody left to tell."""
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def complain(message: str, kind: str = "error") -> None:
    aside(f"{kind}: {printable(message)}")


def flush() -> None:
    """Drop what a broken stream still holds, or Python would report it again at exit."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
