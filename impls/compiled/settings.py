"""numba's version and settings, found where numba finds them but without importing it."""

import os
import sys
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

_FILE = ".numba_config.yaml"

# Any other setting is taken to change the code, including those of future versions.
_IRRELEVANT = ("CACHE_", "COLOR_SCHEME", "CUDA", "DISABLE_JIT", "NUM_THREADS", "THREADING_LAYER")


def bears_on_code(name: str) -> bool:
    return not any(word in name for word in _IRRELEVANT)


def given() -> dict[str, str]:
    """What the user has set, by its name in ``numba.config``. The environment beats the file."""
    settings = {}
    if os.path.isfile(_FILE):
        with suppress(ImportError):
            import yaml

            listed = yaml.safe_load(Path(_FILE).read_text()) or {}
            for name, value in listed.items():
                if value is not None:
                    settings[name.upper()] = str(int(value) if isinstance(value, bool) else value)
    for name in list(os.environ):
        if name.startswith("NUMBA_"):
            settings[name.removeprefix("NUMBA_")] = os.environ[name]
    return settings


def switch(name: str, default: bool) -> bool:
    """A setting that is 0 or 1. Like numba, this ignores a value that is no number."""
    try:
        return bool(int(given()[name]))
    except (KeyError, ValueError):
        return default


def jit_is_disabled() -> bool:
    loaded = sys.modules.get("numba.core.config")
    return bool(getattr(loaded, "DISABLE_JIT", False)) or switch("DISABLE_JIT", False)


@cache
def version() -> str:
    """A text that differs between releases. ``importlib.metadata`` would double a cache hit."""
    spec = PathFinder.find_spec("numba")
    if spec and spec.origin:
        with suppress(OSError):
            return Path(spec.origin).with_name("_version.py").read_text()
    import numba

    return str(numba.__version__)
