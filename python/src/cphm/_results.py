"""Curves on a surface."""

from typing import NamedTuple

from ._arrays import Floats


class Path(NamedTuple):
    """A shortest path or a tape: its points, n × 3, and its length, or with a speed its travel time."""

    points: Floats
    length: float


class Isoline(NamedTuple):
    """A connected curve at one distance: its points, n × 3, and that level. If it is closed, it ends with its first point."""

    points: Floats
    level: float
