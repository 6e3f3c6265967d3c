"""Compiling a kernel while its caller goes on without it.

Our own kernels are compiled in another process. That takes nothing from this one's interpreter, and
fills the cache for the next even if this one ends first. A thread compiles those of other packages,
since importing their modules anew could do anything.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from typing import Any

from mincostflow.impls.compiled import machine
from mincostflow.impls.compiled.frames import Shape
from mincostflow.impls.compiled.sources import Sources

_MOST_PROCESSES = 2
"""Each takes a core and some hundreds of megabytes."""

_DETACHED: dict[str, Any] = {"start_new_session": True}
"""Keeps the terminal's Ctrl-C from the other process, so that it still fills the cache."""
if sys.platform == "win32":
    _DETACHED = {"creationflags": subprocess.CREATE_NO_WINDOW}

_PROGRAM = f"""
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
import {__name__} as background
background._serve()
"""


def compiling(function: Any, shape: Shape) -> Future[machine.Kernel]:
    """Start on a kernel without bounds checks."""
    future: Future[machine.Kernel] = Future()

    def work() -> None:
        try:
            sources = Sources(function, shape, False)
            kernel = _from_another_process(function, shape, sources)
            future.set_result(kernel or _from_this_process(function, shape, sources))
        except Exception as error:
            future.set_exception(error)

    _guard_exit()
    threading.Thread(target=work, name="mincostflow-compiler", daemon=True).start()
    return future


@cache
def _guard_exit() -> None:
    """A thread that is inside LLVM would crash when the process's exit takes LLVM down."""
    atexit.register(machine.LLVM_LOCK.acquire)


@cache
def _turns(process: int) -> threading.Semaphore:
    """A forked child gets one of its own."""
    return threading.Semaphore(_MOST_PROCESSES)


def _from_another_process(function: Any, shape: Shape, sources: Sources) -> machine.Kernel | None:
    # In a frozen or an embedding program, the executable is not Python.
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    if not (sources.are_ours and is_python):
        return None
    command = [sys.executable, "-P", *["-O"] * sys.flags.optimize, "-c", _PROGRAM]
    with _turns(os.getpid()), suppress(OSError, pickle.PicklingError, AttributeError):
        request = pickle.dumps(sys.path) + pickle.dumps((function, shape))
        done = subprocess.run(command, input=request, capture_output=True, **_DETACHED)
        # The fingerprints differ if this process has changed our code.
        _, is_same, payload = done.stdout.partition(sources.fingerprint.encode())
        if is_same and done.returncode == 0:
            return machine.load(payload, sources)
    return None


def _serve() -> None:
    """The other process. It answers with the fingerprint and the code."""
    from mincostflow.impls.compiled.compiler import compile_kernel

    function, shape = pickle.load(sys.stdin.buffer)
    sources = Sources(function, shape, False)
    if payload := compile_kernel(function, shape, False, sources)[1]:
        sys.stdout.buffer.write(sources.fingerprint.encode() + payload)


def _from_this_process(function: Any, shape: Shape, sources: Sources) -> machine.Kernel:
    from mincostflow.impls.compiled.compiler import compile_kernel

    return compile_kernel(function, shape, False, sources)[0]
