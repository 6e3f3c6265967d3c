"""The backend that refuses whatever another backend might get silently wrong."""

import sys
from fractions import Fraction
from typing import Any

from mincostflow._plugins.wrapping import Bounds, Handle, Operation, WrappingBackend
from mincostflow.adt import Backend
from mincostflow.adt.laws import LOCALES, Law
from mincostflow.core.errors import brief
from mincostflow.testing._failures import ConformanceError

_OWN_MODULES = (__name__, Handle.__module__, "mincostflow.adt.")
_REMEMBERED = ("next_edge", "next_around", "degree")
_ABSTRACTIONS = {locale.name: locale.abstraction for locale in LOCALES}


def strict_backend() -> Backend:
    """Make a slow backend that catches an algorithm's misuse of containers.

    Returns:
        A backend whose containers raise ``ConformanceError`` for a handle that was updated before,
            a key out of range, a value that is not exact or is beyond the limit, and a call whose
            precondition does not hold. The message names the line at fault.

    Examples:
        >>> old = mcf.testing.strict_backend().total_map(3, 0)
        >>> new = old.set(1, 5)
        >>> try:
        ...     old[1]
        ... except mcf.testing.ConformanceError as error:
        ...     print("stale" in str(error), new[1])
        True 5
    """
    return _Strict()


class _Strict(WrappingBackend):
    name = "strict"

    def total_map(self, keys: int, default: int, limit: int | None = None) -> Any:
        if fault := _value_fault(default, limit):
            raise ConformanceError(f"{_caller()}: total_map: the default {fault}")
        return super().total_map(keys, default, limit)

    def perform(self, handle: Handle, operation: Operation, arguments: tuple[Any, ...]) -> Any:
        # A precondition reads the whole container, and a graph is asked the same again and again.
        question = (operation.name, *arguments) if operation.name in _REMEMBERED else None
        if question in handle.known and not handle.updated_at:
            return handle.known[question]
        if fault := _staleness(handle, arguments) or _misuse(handle, operation, arguments):
            raise ConformanceError(f"{_caller()}: {operation.data_type}.{operation.name}: {fault}")
        result = super().perform(handle, operation, arguments)
        if question:
            handle.known[question] = result
        if not operation.updates:
            return result
        handle.updated_at = _caller()
        # A derived update that had nothing to do gives back the handle that has just gone stale.
        return handle.successor(result.container)


def _caller() -> str:
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OWN_MODULES):
        frame = frame.f_back
    return f"{frame.f_code.co_filename}, line {frame.f_lineno}"


def _staleness(handle: Handle, arguments: tuple[Any, ...]) -> str | None:
    for given in (handle, *arguments):
        if isinstance(given, Handle) and given.updated_at:
            return (
                f"a stale handle: this {type(given).__name__} was updated at {given.updated_at}. "
                "Rebind the result of each update, and use only that"
            )
    return None


def _misuse(handle: Handle, operation: Operation, arguments: tuple[Any, ...]) -> str | None:
    law, bounds = operation.law, handle.bounds
    if law is None:
        return None
    names = list(operation.signature.parameters)[1:]
    # The keys and values of a derived operation are checked as they reach the basic ones.
    basic = operation.definition is None
    for kind, name, given in zip(law.arguments, names, arguments, strict=False):
        if kind == "values" and len(given) != bounds.keys:
            return f"{len(given)} values for {bounds.keys} keys"
        if basic and kind == "key" and (fault := _key_fault(given, name, bounds)):
            return f"the {name} {fault}"
        stored = basic and kind == "value" and law.updates
        if stored and (fault := _value_fault(given, bounds.limit)):
            return f"the {name} {fault}"
    if law.requires is not Law.requires:
        model, *plain = map(_abstraction, (handle, *arguments))
        if not law.requires(model, *plain):
            return f"its precondition does not hold for {brief(tuple(plain))} on {brief(model)}"
    return None


def _abstraction(given: Any) -> Any:
    if not isinstance(given, Handle):
        return given
    name = _ABSTRACTIONS[type(given).__name__]
    if name not in given.known:
        given.known[name] = getattr(given.container, name)()
    return given.known[name]


def _key_fault(key: Any, name: str, bounds: Bounds) -> str | None:
    count = bounds.edges if name == "edge" else bounds.keys
    if isinstance(key, int) and 0 <= key < count:
        return None
    return f"{brief(key)} is not in range({count})"


def _value_fault(value: Any, limit: int | None) -> str | None:
    if not isinstance(value, int | Fraction):
        return f"{brief(value)} is a {type(value).__name__}, not an exact Python number"
    if limit is not None and not -limit <= value <= limit:
        return f"{brief(value)} is beyond the declared limit of {brief(limit)}"
    return None
