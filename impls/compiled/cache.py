"""Compiled code on disk. Whatever goes wrong here costs a recompilation and nothing else."""

import contextlib
import hashlib
import os
from pathlib import Path

SHIPPED = Path(__file__).with_name("kernels")
"""The folder that building the package fills."""

_SEAL_BYTES = 32


def folders() -> list[Path]:
    """Where to keep compiled code, best first."""
    if chosen := os.environ.get("MINCOSTFLOW_CACHE"):
        return [Path(chosen)]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "mincostflow")]
    named = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    home = named or os.path.expanduser("~/.cache")
    personal = [Path(home, "mincostflow")] if os.path.isabs(home) else []
    return [*personal, Path(__file__).parent / "__pycache__"]


def _seal(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


def fetch(key: str, only: Path | None = None) -> bytes | None:
    """What was stored under ``key``, if it is still whole."""
    for folder in [only] if only else folders():
        with contextlib.suppress(OSError):
            content = (folder / f"{key}.code").read_bytes()
            if content[:_SEAL_BYTES] == _seal(key, content[_SEAL_BYTES:]):
                return content[_SEAL_BYTES:]
    return None


def store(key: str, payload: bytes, only: Path | None = None) -> Path | None:
    """Keep ``payload`` in the first folder that takes it, if any. Readers see all or none of it."""
    for folder in [only] if only else folders():
        # Not by ``tempfile``. On Windows that tries 2³¹ names in a folder that denies access, and
        # what it makes is closed to other accounts.
        draft = folder / f"{os.urandom(8).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_seal(key, payload) + payload)
            draft.replace(folder / f"{key}.code")
            return folder
        except OSError:
            continue
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
    return None
