"""Solvers."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays, _matrix, _medium, _places
from ._arrays import Floats, Indices
from ._data import DataLike
from ._errors import Error
from ._field import Field, filled, read
from ._message import Message
from ._places import Places, Sources
from ._remote import Remote, call
from ._surface import Surface


class Solver:
    """Computes distance on one surface. It is set up once, never changes, and may be used from several threads.

    Args:
        surface: from `open`, `mesh`, `cloud`, `volume`, `terrain`, `implicit` or `parametric`.
        method: "exact" for a few sources on a mesh, and "graph" for hundreds; "refined", "heat" or "paper" on a grid;
            "polished" for ten digits on a smooth surface; "eikonal" for travel time on the triangles.
            With None or "auto", each call takes the method that suits it,
            as the commands do. `Field.plan` and `cphm.last_plan` say which that was.
        dx: the grid's spacing, in the surface's units. The default gives about 140,000 unknowns.
        source_width: the radius H of the initial heat, in cells. The default is 2.
        time_step: Δt, as a multiple of Δx². The default is 1.
        tolerance: of the graph, from 0.0001 to 0.1. Distances are too long by about a quarter of this share.
        speed: turns distance into travel time; 0 is an obstacle. It is a number, a formula in x, y and z,
            the name of an array or a file, or an array with a value for each vertex or face.
        fibres: the direction in which `speed` holds: three numbers or formulas, a name, or an array of rows of three.
        speed_across: the speed across the fibres, given as `speed` is.
        parameters: values for the other names in those formulas.

    An array is told by its length to be on `surface.vertices`, on `surface.faces`, or on the faces as they were
    given, before repairs and cuts. Where two lengths are the same, give {"vertices": a}, {"faces": a} or {"input_faces": a}.

    >>> cphm.Solver(square, "exact").distance(0).round(3)
    array([0.   , 1.   , 1.414, 1.   ])
    >>> cphm.Solver(square, fibres=[1, 0, 0], speed=2, speed_across=0.5).distance(0, at=[1, 3]).round(3)
    array([0.5, 2. ])
    """

    def __init__(
        self,
        surface: Surface,
        method: str | None = None,
        *,
        dx: float | None = None,
        source_width: float | None = None,
        time_step: float | None = None,
        tolerance: float | None = None,
        speed: DataLike | None = None,
        fibres: DataLike | None = None,
        speed_across: DataLike | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> None:
        if not isinstance(surface, Surface):
            raise TypeError(f"a Solver takes a Surface, not {type(surface).__name__}: get one from cphm.open or cphm.mesh")
        if method is not None and not isinstance(method, str):
            raise TypeError(f'the method is a name, such as "exact", not {type(method).__name__}')
        settings, data = _medium.describe(surface._layout, speed, speed_across, fibres)
        settings = {key: text if key.endswith("From") else _medium.defined(text, parameters) for key, text in settings.items()}
        settings |= {
            "method": method,
            "dx": _arrays.positive(dx, "dx"),
            "sourceWidth": _arrays.positive(source_width, "source_width"),
            "timeStep": _arrays.positive(time_step, "time_step"),
            "tolerance": _arrays.positive(tolerance, "tolerance"),
        }
        self._surface = surface
        self._remote = Remote({"op": "solver", "surface": surface._remote, "settings": settings} | data)
        call("prepare", solver=self._remote)

    def __repr__(self) -> str:
        return f"<cphm.Solver, method={self._remote.request['settings']['method']!r}>"

    @property
    def surface(self) -> Surface:
        """The surface that it measures on."""
        return self._surface

    def distance(
        self,
        sources: Sources,
        at: Places | None = None,
        *,
        max_distance: float | None = None,
        start_times: ArrayLike | None = None,
        signed: bool = False,
        fill: float | None = None,
    ) -> Floats:
        """Returns the distance from the nearest source, or inf where there is no path.

        Args:
            sources: a vertex or several; a point (three floats) or rows of points, each moved to the surface; `InFaces`;
                a `Curve`; the `Boundary`; a `Region`, a mask or a region's name; or a list of any of these.
            at: the vertices, points, `InFaces` or named region to measure at. The default is all of `surface.vertices`.
            max_distance: makes each greater distance inf. On the triangles, the cost then follows the area within it.
            start_times: when each source starts. The result is then the first arrival.
            signed: makes the distance negative inside the regions, or on the left of the curves.
            fill: stands for inf.

        >>> cphm.Solver(square).distance([[0, 0, 0], [1, 1, 0]], max_distance=0.5)
        array([ 0., inf,  0., inf])
        """
        return filled(read("solve", self._surface, at, **self._solve(sources, max_distance, start_times, signed)), fill)

    def solve(
        self, sources: Sources, *, max_distance: float | None = None, start_times: ArrayLike | None = None, signed: bool = False
    ) -> Field:
        """Is `distance`, but returns a `Field`, which also gives labels, directions, paths and isolines.

        >>> cphm.Solver(square, "exact").solve([0, 2], start_times=[0.5, 0]).labels()
        array([0, 1, 1, 1])
        """
        return Field(self._surface, Remote({"op": "solve"} | self._solve(sources, max_distance, start_times, signed)))

    def _solve(self, sources: Sources, max_distance: float | None, start_times: ArrayLike | None, signed: bool) -> Message:
        times = None if start_times is None else _arrays.floats(_arrays.numbers(start_times, "start_times")).reshape(-1)
        found = _places.sources(self._surface._layout, sources)
        return {"solver": self._remote, "sources": found, "maxDistance": _limit(max_distance), "startTimes": times, "signed": bool(signed)}

    def matrix(
        self,
        points: Places | None = None,
        *,
        targets: Places | Literal["vertices"] | None = None,
        max_distance: float | None = None,
        rows: slice | range | None = None,
        dtype: DTypeLike = np.float64,
        sparse: bool | None = None,
    ) -> Any:
        """Returns the distances between all pairs of some vertices, points or `InFaces`. The default is all the vertices.

        Args:
            targets: the columns, if they are not the same points; "vertices" is all of them. Each row takes one solve.
            max_distance: leaves out each greater distance.
            rows: only these rows, as in `slice(0, 1000)`, of a matrix that is too large to hold or is shared among workers.
            dtype: float64 or float32.
            sparse: return a `scipy.sparse.csr_array`, which stores each distance that is not left out, the zeros too.
                The default is to do so under `max_distance`, if SciPy is installed. A NumPy array has inf for the rest.

        >>> cphm.Solver(square).matrix([0, 2]).round(3)
        array([[0.   , 1.414],
               [1.414, 0.   ]])
        >>> cphm.Solver(square).matrix(max_distance=1.2).nnz
        12
        >>> cphm.Solver(square).matrix([0], targets="vertices").round(3)
        array([[0.   , 1.   , 1.414, 1.   ]])
        """
        located = None if points is None else _places.locate(self._surface._layout, points, "the matrix")
        count = len(self._surface.vertices) if located is None else located.size
        to_vertices = isinstance(targets, str) and targets == "vertices"
        others = None if targets is None or to_vertices else _places.locate(self._surface._layout, targets, "the targets")
        columns = len(self._surface.vertices) if to_vertices else others.size if others else count
        chosen, limit, precision = _rows(rows, count), _limit(max_distance), np.dtype(dtype)
        single = bool(precision == np.float32)
        if not single and precision != np.float64:
            raise Error(f"dtype must be float64 or float32, not {precision}")
        if sparse is None:
            sparse = max_distance is not None and _matrix.has_scipy()
        gathered = (_matrix.Sparse if sparse else _matrix.Dense)((len(chosen), columns), precision)
        if chosen and columns:
            form: Message = {"count": count, "first": chosen.start, "end": chosen.stop, "sparse": bool(sparse), "single": single}
            form |= {"columns": columns, "targets": others and others.message, "toVertices": to_vertices}
            call("matrix", gathered.add, solver=self._remote, at=located and located.message, maxDistance=limit, **form)
        return gathered.result()

    def pairs(self, sources: Places, targets: Places, *, max_distance: float | None = None) -> Floats:
        """Returns the distance from each source to the target at the same place in the other list. Repeated points share a solve.

        >>> cphm.Solver(square).pairs([0, 0, 1, 3], [1, 2, 1, 1]).round(3)
        array([1.   , 1.414, 0.   , 1.414])
        """
        given = [_places.locate(self._surface._layout, value, what) for value, what in ((sources, "the sources"), (targets, "the targets"))]
        if given[0].size != given[1].size:
            raise Error(f"there are {given[0].size} sources and {given[1].size} targets: give one of each for each pair")
        if given[0].size == 0:
            return np.empty(0)
        # Distance is symmetric, so the end with fewer different points is solved from.
        (rows, row_of), (columns, column_of) = sorted(map(_places.distinct, given), key=lambda end: end[0].size)
        form: Message = {"at": rows.message, "targets": columns.message, "count": rows.size, "end": rows.size}
        pairs = np.column_stack([row_of, column_of]).astype(np.intp)
        distances: Floats = call("pairs", solver=self._remote, pairs=pairs, maxDistance=_limit(max_distance), **form)["values"]
        return distances

    def region_matrix(
        self, labels: DataLike, by: Literal["min", "mean", "centre"] = "min", *, max_distance: float | None = None
    ) -> tuple[Floats, list[str]]:
        """Returns the distances between all pairs of labelled regions, and the regions' names.

        `labels` is a name, such as "lh.aparc.annot", or a whole number for each vertex or face. An unnamed 0 is no region.
        The distance is between two regions' nearest points ("min"), the "mean" over all pairs of their vertices,
        or that between their "centre" vertices.

        >>> matrix, names = cphm.Solver(square).region_matrix([7, 7, 9, 9])
        >>> names, matrix.round(6).tolist()
        (['7', '9'], [[0.0, 1.0], [1.0, 0.0]])
        """
        if by not in ("min", "mean", "centre"):
            raise Error(f'by must be "min", "mean" or "centre", not {by!r}')
        if by != "min" and _limit(max_distance):
            raise Error(f"by={by!r} needs all the distances: leave out max_distance")
        layout = self._surface._layout
        given: Message
        if isinstance(labels, str | os.PathLike):
            given = {"name": layout.name(labels)}
        else:
            given = {"labels": layout.data(labels, "labels").message()}
        reply = call("regionMatrix", None, solver=self._remote, by=by, maxDistance=_limit(max_distance), **given)
        return reply["values"].reshape(len(reply["names"]), -1), reply["names"]

    @overload
    def sample(self, count: int, sources: Sources | None = None, *, vertices: Literal[False] = False) -> Floats: ...
    @overload
    def sample(self, count: int, sources: Sources | None = None, *, vertices: Literal[True]) -> Indices: ...
    def sample(self, count: int, sources: Sources | None = None, *, vertices: bool = False) -> Floats | Indices:
        """Returns `count` points, each as far as can be from those before it, and from any sources.

        With `vertices`, it chooses among `surface.vertices`, and returns their numbers.

        >>> cphm.Solver(square).sample(1, sources=0, vertices=True)
        array([2])
        >>> cphm.Solver(square).sample(1, sources=0)
        array([[1., 1., 0.]])
        """
        number = _arrays.positive(count, "the number of samples")
        if number != int(number) or not 0 < number < 2**31:
            raise Error(f"the number of samples must be a whole number from 1 to 2³¹, not {count}")
        found = [] if sources is None else _places.sources(self._surface._layout, sources)
        reply = call("sample", solver=self._remote, count=int(number), sources=found, amongVertices=bool(vertices))
        samples: Floats | Indices = reply["vertices" if vertices else "points"]
        return samples

    def polar(
        self, source: Places, at: Places | None = None, *, direction: ArrayLike | None = None, max_distance: float | None = None
    ) -> Floats:
        """Returns geodesic polar coordinates round one vertex or point (the logarithmic map), as u and v. They are NaN with no path.

        The u axis is `direction`, projected onto the surface. The default is x, or y where x is nearly normal to the surface.

        >>> cphm.Solver(square).polar(0, at=[0.25, 0.5, 0.0], direction=[0, 1, 0]).round(6)
        array([ 0.5 , -0.25])
        """
        axis = None if direction is None else _arrays.vector(direction, "the direction")
        return self._polar(source, at, max_distance, direction=axis)

    def transport(self, source: Places, vector: ArrayLike, at: Places | None = None, *, max_distance: float | None = None) -> Floats:
        """Carries a vector from one vertex or point along each shortest path, without turning it. It is zero with no path.

        >>> cphm.Solver(square).transport(0, [0, 2, 0], at=2).round(6) + 0
        array([0., 2., 0.])
        """
        return self._polar(source, at, max_distance, vector=_arrays.vector(vector, "the vector"))

    def _polar(self, source: Places, at: Places | None, max_distance: float | None, **vectors: list[float] | None) -> Floats:
        located = _places.locate(self._surface._layout, source, "the source")
        if located.size != 1:
            raise Error(f"give exactly one source, not {located.size}; a point is three floats, or [[x, y, z]]")
        return read("polar", self._surface, at, solver=self._remote, sources=[located.message], maxDistance=_limit(max_distance), **vectors)


def _limit(max_distance: float | None) -> float:
    return 0 if max_distance is None or np.array_equal(max_distance, math.inf) else _arrays.positive(max_distance, "max_distance")


def _rows(rows: slice | range | None, count: int) -> range:
    if rows is None:
        return range(count)
    if not isinstance(rows, slice | range) or rows.step not in (None, 1):
        raise Error(f"rows must be a slice or a range with no step, as in slice(0, 1000), not {rows!r}")
    return range(count)[rows.start : rows.stop]
