"""Pickling a backend or an algorithm as Python pickles a function: by where it is defined."""

import sys
from collections.abc import Iterable
from typing import Any

# Another machine has another main module, so what is defined there must travel by value.
_SCRIPTS = ("__main__", "__mp_main__")


def by_reference(thing: object, members: Iterable[object]) -> tuple[Any, ...] | None:
    """For ``__reduce_ex__``, if ``thing`` is a global of a module that defines one of ``members``.

    Its members may then be lambdas, and unpickling gives that very object.
    """
    from pkgutil import resolve_name

    for member in members:
        home = getattr(member, "__module__", "")
        if home in sys.modules and home not in _SCRIPTS:
            for name, value in list(vars(sys.modules[home]).items()):
                if value is thing:
                    return resolve_name, (f"{home}:{name}",)
    return None
