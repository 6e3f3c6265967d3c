"""Machine code in memory: loading it and calling it."""

import ctypes
import hashlib
import json
import pickle
import threading
from dataclasses import dataclass
from functools import cache
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from mincostflow.impls.compiled.frames import RECORD, Frame, Shape, word_count

# numba's calling convention: a status, from (result, exception, arguments...). A call through
# ctypes releases the GIL.
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 4)
_RETURNED = (0, -2)

# llvmlite shares one context between all threads.
LLVM_LOCK = threading.RLock()


class _Raised(ctypes.Structure):
    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int32))


@dataclass(frozen=True)
class Kernel:
    """A compiled function from the words of its arguments to the words of its result."""

    address: int
    result: Shape
    owner: object

    def __call__(self, frame: Frame) -> Any:
        arguments = (ctypes.c_int64 * len(frame.words))(*frame.words)
        words = (ctypes.c_int64 * word_count(self.result))()
        unused, raised = ctypes.c_int64(), ctypes.POINTER(_Raised)()
        status = _ENTRY(self.address)(ctypes.byref(unused), ctypes.byref(raised), arguments, words)
        if status in _RETURNED:
            return frame.rebuild(self.result, iter(words))
        if not raised:
            raise RuntimeError(f"compiled code failed with status {status}")
        kind, reasons, *_ = pickle.loads(ctypes.string_at(raised[0].pickled, raised[0].size))
        raise kind(*(reasons or ()))


@cache
def _host() -> tuple[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_host_cpu_name(), features


def cache_key(fingerprint: str) -> str:
    """The name of the code that some sources compile to on this processor."""
    facts = (fingerprint, llvmlite.__version__, llvm.get_process_triple(), _host())
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:40]


def target_machine() -> Any:
    """A new description of this processor. An execution engine takes over the one it is given."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    cpu, features = _host()
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(
        cpu, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


def serialise(code: bytes, symbol: str, result: Shape, classes: list[type]) -> bytes:
    """An object file, with what ``load`` needs to call it. Classes go by their place in a list."""
    header = json.dumps([symbol, result], default=classes.index)
    return header.encode() + b"\n" + code


def load(payload: bytes, classes: list[type]) -> Kernel:
    """The kernel that ``serialise`` wrote."""

    def shape(stored: list[Any]) -> Shape:
        if stored[0] == RECORD:
            return RECORD, classes[stored[1]], *map(shape, stored[2:])
        return tuple(stored)

    header, _, code = payload.partition(b"\n")
    symbol, result = json.loads(header)
    with LLVM_LOCK:
        empty = llvm.parse_assembly("")
        engine = llvm.create_mcjit_compiler(empty, target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return Kernel(engine.get_function_address(symbol), shape(result), engine)
