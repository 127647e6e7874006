"""The progress bar."""

import contextlib
import os
import sys
import threading
import time

_DELAY, _PAUSE = 0.5, 0.1  # seconds before the bar appears, and between drawings
_WIDTH = 30


class Bar:
    """A line on standard error that shows how far a long call has come, and is rubbed out at its end."""

    def __init__(self, stage: str) -> None:
        self._stage, self._fraction = stage, 0.0
        self._began = time.monotonic()
        self._due = self._began + _DELAY
        self._drawn = 0  # characters

    def update(self, stage: str | None, fraction: float) -> None:
        if stage is not None:
            self._stage, self._fraction = stage, min(max(fraction, 0), 1)
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _PAUSE
        if _is_wanted():
            filled = "#" * round(self._fraction * _WIDTH)
            line = f"{self._stage:<12} {self._fraction:4.0%} |{filled:<{_WIDTH}}| {now - self._began:.0f} s"
            self._drawn = max(self._drawn, len(line))
            _draw(f"\r{line:<{self._drawn}}")

    def clear(self) -> None:
        if self._drawn:
            _draw("\r" + " " * self._drawn + "\r")


def _is_wanted() -> bool:
    if setting := os.environ.get("CPHM_PROGRESS"):
        return setting != "0"
    # The bars of several threads or workers would overwrite one another.
    processes = sys.modules.get("multiprocessing")
    if threading.current_thread() is not threading.main_thread() or processes is not None and processes.parent_process() is not None:
        return False
    with contextlib.suppress(AttributeError, ValueError):
        return type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return False


def _draw(text: str) -> None:
    with contextlib.suppress(AttributeError, OSError, ValueError):  # a bar that cannot be drawn is no reason to stop
        sys.stderr.write(text)
        sys.stderr.flush()
