"""The result of a solve."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _picture, _places
from ._arrays import Floats, Indices
from ._data import Name, absolute
from ._errors import Error
from ._message import Message
from ._places import Places
from ._remote import Remote, call
from ._results import Isoline, Path, Plan, plan_of
from ._surface import Surface

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import PolyData


def read(op: str, of: Surface, at: Places | None, **arguments: Any) -> NDArray[Any]:
    """Returns a value for each place, or for each vertex. One place that is not in a list gets one value."""
    located = None if at is None else _places.locate(of._layout, at, "at")
    values: NDArray[Any] = call(op, at=located and located.message, **arguments)["values"]
    return values[0] if located and located.is_single else values


def filled(distances: Floats, fill: float | None) -> Floats:
    return distances if fill is None else np.where(np.isposinf(distances), distances.dtype.type(fill), distances)[()]


class Field:
    """The distance from some sources, or the travel time. Get one from `Solver.solve`.

    Its methods give a value for each vertex, or for each place of `at`: vertices, points, `InFaces` or a region's name.

    >>> field = cphm.Solver(square, "exact").solve([0, 2])
    >>> field.distance()
    array([0., 1., 0., 1.])
    >>> field.labels(at=[[0.1, 0.2, 0], [0.9, 0.7, 0]])
    array([0, 1])
    """

    def __init__(self, surface: Surface, remote: Remote) -> None:
        reply = remote.make()
        self._surface, self._remote = surface, remote
        self._plan = plan_of(reply)
        self._notes: list[str] = reply.get("notes", [])

    def __repr__(self) -> str:
        return f"<cphm.Field by the {self.method} method>"

    def _repr_png_(self) -> bytes | None:
        return _picture.png(self.plot)

    @property
    def method(self) -> str:
        """The method that solved it."""
        return self._plan.method

    @property
    def plan(self) -> Plan:
        """The method that solved it, with the reason and the settings that held."""
        return self._plan

    @property
    def notes(self) -> list[str]:
        """What was done to make it right, one sentence each."""
        return list(self._notes)

    def distance(self, at: Places | None = None, *, fill: float | None = None) -> Floats:
        """Returns the distance. Where there is no path it is inf, or `fill`."""
        return filled(read("read", self._surface, at, field=self._remote), fill)

    def labels(self, at: Places | None = None) -> Indices:
        """Returns the nearest source, counted from 0 in the order given, or −1 where there is no path."""
        return read("read", self._surface, at, field=self._remote, what="labels")

    def directions(self, at: Places | None = None) -> Floats:
        """Returns the unit vector along which the distance grows. It is zero at a source, and where there is no path."""
        return read("read", self._surface, at, field=self._remote, what="directions")

    def path(self, target: Places) -> Path:
        """Returns the shortest path from one vertex or point to the nearest source, or raises `NoPathError`.

        >>> round(cphm.Solver(square, "exact").solve(0).path([0.3, 0.4, 0.0]).length, 9)
        0.5
        """
        located = _places.locate(self._surface._layout, target, "the target")
        if located.size != 1:
            raise Error(f"a path has one target, not {located.size}; a point is three floats, or [[x, y, z]]")
        reply = call("path", field=self._remote, at=located.message)
        return Path(reply["points"], reply["length"].item())

    def isolines(self, levels: ArrayLike | None = None, *, spacing: float | None = None) -> list[Isoline]:
        """Returns the curves at some levels, or at each multiple of a spacing. The default is those that the window draws.

        >>> [line.level for line in cphm.Solver(square, "exact").solve(0).isolines(spacing=0.6)]
        [0.6, 1.2]
        """
        if levels is not None:
            if spacing is not None:
                raise Error("give levels or a spacing, not both")
            levels = _arrays.finite(_arrays.floats(_arrays.numbers(levels, "the levels")).reshape(-1), "the levels")
            if len(levels) == 0:
                return []
        reply = call("isolines", field=self._remote, levels=levels, spacing=_arrays.positive(spacing, "the spacing"))
        return [Isoline(*line) for line in zip(np.split(reply["points"], reply["ends"][:-1]), reply["levels"].tolist(), strict=True)]

    def plot(self, view: tuple[float, float] = (25, 22), *, up: _picture.Axis | None = None, cmap: str = "viridis") -> Figure:
        """Returns a matplotlib figure with isolines and a colour bar, seen from a yaw and a pitch in degrees.

        A notebook shows a field in this way. It needs no display.
        """

        def drawn() -> tuple[Message, list[Isoline]]:
            reply = call("drawn", field=self._remote)
            known = reply["values"][np.isfinite(reply["values"])]
            return reply, self.isolines() if len(known) and np.ptp(known) else []

        return _picture.figure(drawn, view, up or _picture.usual_up(self._surface._layout), cmap)

    def to_pyvista(self) -> PolyData:
        """Returns the surface as a PyVista mesh, with the array "distance".

        Where there is no path the distance is NaN, and the faces are left out, so that contours and filters work.
        """
        distances = self.distance(fill=np.nan)
        mesh = _picture.polydata(self._surface._layout, ~np.isnan(distances))
        mesh.point_data["distance"] = distances
        mesh.set_active_scalars("distance")
        return mesh

    def save(self, path: Name, *, fill: float | None = None, structure: str | None = None) -> None:
        """Writes the distance at each vertex, in any format that `cphm solve` does; or as .json, a scene that the window opens.

        Unless a name or a formula gives the surface, a scene NAME.json comes with the file NAME-surface.vtp.

        Args:
            fill: is written where there is no path, in place of inf.
            structure: the anatomy that a GIFTI file is of, such as "CortexLeft".
        """
        name, up = os.fsencode(absolute(os.fsdecode(path))), _picture.usual_up(self._surface._layout)
        call("save", field=self._remote, name=name, fill=None if fill is None else repr(float(fill)), structure=structure, what=up)
