"""How the kit reports a fault, and how it gets out of an endless loop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from mincostflow.core.errors import FlowError


class ConformanceError(FlowError, AssertionError):
    """A backend or an algorithm broke a rule. The message has a counterexample."""


class Hang(BaseException):
    """Not an ``Exception``, so that nobody tries the endless case again to make it smaller."""


@contextmanager
def watchdog(seconds: float | None) -> Iterator[None]:
    """Raise ``Hang`` after this much processor time, where signals allow: Unix, main thread.

    Processor time does not run out on a busy machine, and leaves the alarm to pytest-timeout.
    """
    usable = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if seconds is None or not usable:
        yield
        return

    def bark(*_: object) -> None:
        raise Hang(f"did not end within {seconds:g} s")

    before = signal.signal(signal.SIGVTALRM, bark)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
