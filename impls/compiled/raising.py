"""The exception that compiled code raised, as Python would have raised it."""

import ctypes
import operator
import pickle
from collections.abc import Callable
from typing import Any, NamedTuple

import llvmlite.binding as llvm

_BOX = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p)
_FREE = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)

# numba's words for a division by zero, which are not Python's.
_DIVISIONS: dict[str, Callable[[int, int], Any]] = {
    "division by zero": operator.truediv,
    "integer division by zero": operator.floordiv,
    "integer divmod by zero": divmod,
    "integer modulo by zero": operator.mod,
}


class Raised(ctypes.Structure):
    """numba's record of an exception. ``box`` makes a tuple of the ``count`` run-time arguments."""

    _fields_ = (
        ("pickled", ctypes.c_void_p),
        ("size", ctypes.c_int32),
        ("values", ctypes.c_void_p),
        ("box", ctypes.c_void_p),
        ("count", ctypes.c_int32),
    )


class Spelling(NamedTuple):
    """Stands before arguments that are not all positional. The named ones follow it."""

    ends_starred: bool
    names: tuple[str, ...]

    def call(self, kind: Any, arguments: list[Any]) -> Any:
        named, plain = zip(self.names, arguments, strict=False), arguments[len(self.names) :]
        if self.ends_starred:
            plain[-1:] = plain[-1]
        return kind(*plain, **dict(named))


def exception_of(raised: Raised, classes: list[type]) -> BaseException:
    """Uses up ``raised``. ``classes`` are those that the code names."""
    kind, arguments, place = pickle.loads(ctypes.string_at(raised.pickled, raised.size))
    if raised.count:
        from llvmlite import ir

        values = iter(_BOX(raised.box)(raised.values))
        _FREE(llvm.address_of_symbol("NRT_Free"))(ctypes.addressof(raised))
        arguments = [next(values) if isinstance(a, ir.Value) else a for a in arguments]
    if kind is None:
        return RuntimeError("No active exception to reraise")
    if kind is ZeroDivisionError and place is None and arguments[0] in _DIVISIONS:
        try:
            _DIVISIONS[arguments[0]](1, 0)
        except ZeroDivisionError as error:
            return error.with_traceback(None)
    if kind not in classes:
        # A class of a script or a function is pickled by value, so another process gets a copy.
        name = operator.attrgetter("__module__", "__name__")
        kind = next((cls for cls in classes if name(cls) == name(kind)), kind)
    is_spelt = arguments and isinstance(arguments[0], Spelling)
    made: BaseException = arguments[0].call(kind, arguments[1:]) if is_spelt else kind(*arguments)
    return made
