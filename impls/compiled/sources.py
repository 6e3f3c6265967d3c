"""Everything that a function needs compiled with it, and a fingerprint of all that."""

import hashlib
import sys
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from mincostflow.impls.compiled.arrays import VECTORISED, FlatMap

# numba has its own versions of what these packages offer.
_FOREIGN = sys.stdlib_module_names | {"numpy", "numba"}


class Sources:
    """The functions, record classes and exception classes that some values reach.

    The fingerprint covers the bytecode and every constant that compilation freezes, so it changes
    whenever the machine code would, even if no file did.
    """

    def __init__(self, *roots: Any) -> None:
        self.functions: list[FunctionType] = []
        self.classes: list[type] = [tuple]
        self.arrays: list[Any] = []
        """Code has only the address of a large one, so it must outlive the name that it had."""
        self._digest = hashlib.sha256(_compiler_source())
        self._visit((FlatMap, *VECTORISED.values(), *roots))

    @property
    def fingerprint(self) -> str:
        return self._digest.hexdigest()

    def _note(self, *facts: Any) -> None:
        self._digest.update(repr(facts).encode())

    def _visit(self, value: Any) -> None:
        if isinstance(value, FunctionType):
            self._visit_function(value)
        elif isinstance(value, type):
            self._visit_class(value)
        elif isinstance(value, tuple):
            self._visit_class(type(value))
            self._note(len(value))
            for item in value:
                self._visit(item)
        elif isinstance(value, CodeType):
            self._note(value.co_code, value.co_names, value.co_varnames, value.co_argcount)
            self._visit(value.co_consts)
        elif isinstance(value, frozenset):
            self._note(sorted(map(repr, value)))
        elif isinstance(value, int | float | complex | str | bytes | Enum | None):
            self._note(value)
        elif hasattr(value, "tobytes"):
            self.arrays.append(value)
            self._note(*(getattr(value, name, None) for name in ("dtype", "shape", "strides")))
            self._digest.update(value.tobytes())
        elif hasattr(value, "py_func"):
            self._note(getattr(value, "targetoptions", None), getattr(value, "locals", None))
            self._visit(value.py_func)
        else:
            self._note(type(value).__name__, getattr(value, "__name__", None))

    def _visit_class(self, cls: type) -> None:
        self._note(cls.__module__, cls.__qualname__, getattr(cls, "_fields", None))
        if issubclass(cls, Enum):
            self._note(list(cls))
        elif cls not in self.classes and issubclass(cls, BaseException):
            self.classes.append(cls)
        elif cls not in self.classes and (cls is FlatMap or issubclass(cls, tuple)):
            self.classes.append(cls)
            self._visit(tuple(getattr(cls, "_field_defaults", {}).values()))
            for name in sorted(dir(cls)):
                if (name == "__getitem__" or not name.startswith("__")) and method_of(cls, name):
                    self._visit(getattr(cls, name))

    def _visit_function(self, function: FunctionType) -> None:
        self._note(function.__module__, function.__qualname__)
        if function in self.functions or _is_foreign(function):
            return
        self.functions.append(function)
        self._visit((function.__code__, function.__defaults__))
        names = _names(function.__code__)
        frozen = [cell.cell_contents for cell in function.__closure__ or ()]
        frozen += [function.__globals__[name] for name in names if name in function.__globals__]
        modules: list[ModuleType] = []
        for value in frozen:
            if not isinstance(value, ModuleType):
                self._visit(value)
            elif value not in modules:
                modules.append(value)
                frozen += [vars(value)[name] for name in names if name in vars(value)]


def method_of(cls: type, name: str) -> FunctionType | None:
    """The method of this name, if ``cls`` has one that should be compiled."""
    method = getattr(cls, name, None)
    return method if isinstance(method, FunctionType) and not _is_foreign(method) else None


def _is_foreign(function: FunctionType) -> bool:
    package = (function.__module__ or "").partition(".")[0]
    return package in _FOREIGN or function.__name__ in ("_replace", "_asdict")


def _names(code: CodeType) -> list[str]:
    inner = (_names(item) for item in code.co_consts if isinstance(item, CodeType))
    return [*code.co_names, *(name for names in inner for name in names)]


@cache
def _compiler_source() -> bytes:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return sys.version.encode() + b"".join(file.read_bytes() for file in files)
