"""One line on a terminal that says what a long run is doing."""

import sys
import time
from typing import TYPE_CHECKING

from mincostflow._engine.job import Progress
from mincostflow._wording import printable

if TYPE_CHECKING:
    from rich.live import Live

_QUIET_SECONDS = 0.5
_COMPILING = "compiling for this machine (once; later runs start at once)"


class ProgressLine:
    """Any thread may say what it is doing. The main thread draws, by calling ``tick``."""

    def __init__(self, total: int = 1) -> None:
        self.done, self._total = 0, total
        self._doing: dict[str, str] = {}
        self._began = time.monotonic()
        self._wanted = sys.stderr.isatty()
        self._live: Live | None = None

    def doing(self, name: str, activity: str) -> None:
        self._doing[name] = activity

    def solving(self, name: str, progress: Progress) -> None:
        counts = "".join(f", {count} {what}" for what, count in progress.counts.items())
        self.doing(name, _COMPILING if progress.compiling else f"solving{counts}")

    def finished(self, name: str) -> None:
        self._doing.pop(name, None)
        self.done += 1

    def tick(self) -> None:
        seconds = time.monotonic() - self._began
        if not self._wanted or seconds < _QUIET_SECONDS:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            console = Console(stderr=True)
            self._live = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._live.start()
        line = Text(f"{seconds:.0f} s  {self._words()}", no_wrap=True, overflow="ellipsis")
        self._live.update(line, refresh=True)

    def _words(self) -> str:
        running = list(self._doing.copy().items())
        name, activity = min(running, key=lambda pair: pair[1] != _COMPILING, default=("", ""))
        share = f"{self.done} of {self._total} files done  " if self._total > 1 else ""
        return f"{share}{activity}  {printable(name)}"

    def clear(self) -> None:
        """Take the line away, before something is printed. The next tick brings it back."""
        if self._live:
            self._live.stop()
            self._live = None
