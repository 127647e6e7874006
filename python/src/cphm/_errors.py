"""The exceptions, and how warnings and notes reach the user."""

import inspect
import logging
import warnings


class Error(ValueError):
    """What was asked cannot be done. The message says why, and the surface and the solver stay usable."""

    __module__ = "cphm"


class NoPathError(Error):
    """No path joins the points: they are on separate parts, or an obstacle or `max_distance` is in the way."""

    __module__ = "cphm"


class Warning(UserWarning):
    """There is something to know before trusting a result."""

    __module__ = "cphm"


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Warning, stacklevel=level)


def note(message: str) -> None:
    logging.getLogger("cphm").info(message)
