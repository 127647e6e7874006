"""What calls return, besides arrays."""

from typing import NamedTuple

from ._arrays import Floats
from ._message import Message


class Plan(NamedTuple):
    """The method that computed a result, the reason for it, and the settings that held. One that the method has no use for is None."""

    method: str
    reason: str
    dx: float | None
    source_width: float | None
    time_step: float | None
    tolerance: float | None
    max_distance: float | None


def plan_of(reply: Message) -> Plan:
    plan = reply["plan"]
    return Plan(*(plan.get(key) for key in ("method", "reason", "dx", "sourceWidth", "timeStep", "tolerance", "maxDistance")))


class Path(NamedTuple):
    """A shortest path or a tape: its points, n × 3, and its length, or with a speed its travel time."""

    points: Floats
    length: float


class Isoline(NamedTuple):
    """A connected curve at one distance: its points, n × 3, and that level. If it is closed, it ends with its first point."""

    points: Floats
    level: float
