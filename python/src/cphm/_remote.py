"""Objects that live in the program: surfaces, solvers and fields."""

import threading
from collections.abc import Callable
from typing import Any

from . import _program
from ._errors import note, warn
from ._message import Message
from ._program import Program
from ._results import Plan, plan_of

_latest = threading.local()


def last_plan() -> Plan | None:
    """Returns the plan of this thread's latest solve, matrix or samples, or None before the first.

    A `Field` has its own. This is for the calls that return a plain array.

    >>> distances = cphm.Solver(square).distance(0)
    >>> cphm.last_plan()[:2]
    ('exact', 'the surface is a mesh')
    """
    return getattr(_latest, "plan", None)


class _Handle:
    """An object's number in one run of the program, which frees the object when this is collected."""

    def __init__(self, program: Program) -> None:
        self.number, self.made, self.making = program.reserve(self), False, threading.Lock()


class Remote:
    """An object, as the request that makes it.

    The request holds all that is needed, and names no file. So the object can be made
    again wherever it is next used: after a fork or a crash, or from a pickle.
    """

    def __init__(self, request: Message) -> None:
        self.request = request
        self._handles: dict[Program, _Handle] = {}

    def __reduce__(self) -> tuple[type["Remote"], tuple[Message]]:
        return Remote, (self.request,)

    def make(self) -> Message:
        """Makes the object for the first time, and returns the reply."""
        program = _program.current()
        return _report(self._make(program, self._handle(program)))

    def number(self, program: Program) -> int:
        handle = self._handle(program)
        with handle.making:
            if not handle.made:
                self._make(program, handle)
        return handle.number

    def _handle(self, program: Program) -> _Handle:
        for other in list(self._handles):
            if other.ended is not None:
                self._handles.pop(other, None)
        return self._handles.get(program) or self._handles.setdefault(program, _Handle(program))

    def _make(self, program: Program, handle: _Handle) -> Message:
        reply = program.call(_numbered(self.request, program) | {"makes": handle.number})
        handle.made = True
        return reply


def call(op: str, on_rows: Callable[[Message], None] | None = None, **arguments: Any) -> Message:
    """Asks the program, and passes its notes and warnings on."""
    program = _program.current()
    return _report(program.call(_numbered(arguments, program) | {"op": op}, on_rows))


def _numbered(request: Message, program: Program) -> Message:
    return {key: value.number(program) if isinstance(value, Remote) else value for key, value in request.items()}


def _report(reply: Message) -> Message:
    if "plan" in reply:
        _latest.plan = plan_of(reply)
    for message in reply.get("notes", ()):
        note(message)
    for message in reply.get("warnings", ()):
        warn(message)
    return reply
