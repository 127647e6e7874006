"""Sources, and the places at which a field is read."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Indices
from ._data import DataLike, Layout, Name
from ._errors import Error, warn
from ._message import Message
from ._remote import call


@dataclass(frozen=True, eq=False)
class InFaces:
    """Points in faces. Unlike a position in space, one says which of two sheets that touch is meant.

    `faces` is one or more numbers of `Surface.faces`, and `barycentric` has the weights of each one's three corners.

    >>> solver = cphm.Solver(square, "exact")
    >>> solver.distance(cphm.InFaces(0, [0.5, 0.5, 0]), at=[0, 1])
    array([0.5, 0.5])
    """

    faces: ArrayLike
    barycentric: ArrayLike


@dataclass(frozen=True, eq=False)
class Curve:
    """One source, all along a polyline through some points or vertices. To close it, repeat the first.

    >>> cphm.Solver(square, "exact").distance(cphm.Curve([0, 1])).round(6)
    array([0., 0., 1., 1.])
    """

    points: ArrayLike


@dataclass(frozen=True, eq=False)
class Region:
    """One source, all over a region: a list of vertices, a mask, or a name such as "lh.aparc.annot=precentral".

    A mask or a name is a region without this wrapper too.

    >>> cphm.Solver(square, "exact").distance(cphm.Region([0, 1, 2])).round(3)
    array([0.   , 0.   , 0.   , 0.707])
    """

    where: DataLike


@dataclass(frozen=True)
class Boundary:
    """One source, all along the surface's boundary, with its holes and the edges of any cut.

    >>> cphm.Solver(square, "exact").distance(cphm.Boundary(), at=[[0.5, 0.25, 0]]).round(6)
    array([0.25])
    """


Places: TypeAlias = ArrayLike | InFaces | Name | Region
Source: TypeAlias = Places | DataLike | Curve | Region | Boundary
Sources: TypeAlias = Source | Sequence[Source]


class Located(NamedTuple):
    message: Message
    size: int
    is_single: bool  # it was given as one vertex or point, and not as a list of one


def locate(layout: Layout, value: Places, what: str) -> Located:
    """Understands whole numbers or a mask as vertices, and three floats or rows of three numbers as points.

    Two coordinates are u and v on a parametric surface, and elsewhere x and y.
    """
    if isinstance(value, InFaces):
        return _in_faces(layout, value)
    if isinstance(value, str | os.PathLike | Region):
        region = layout.region(value.where if isinstance(value, Region) else value)
        vertices = np.union1d(region.get("vertices", []), layout.faces[region.get("faces", [])]).astype(np.intp)
        if len(vertices) == 0:
            raise Error(f"the region of {what} has no vertex")
        return Located({"vertices": vertices}, len(vertices), False)
    array, count = _arrays.numbers(value, what), len(layout.vertices)
    if array.ndim > 1 or array.dtype.kind == "f" and (array.shape == (3,) or array.shape == (2,) and layout.info["takesPairs"]):
        rows = np.atleast_2d(array)
        points = _arrays.finite(_arrays.points(rows, f"the points of {what}"), f"the points of {what}")
        if rows.shape[1] == 2 and len(rows):
            points = call("pointsAt", surface=layout.remote, vertices=_arrays.floats(rows))["points"]
        return Located({"points": points}, len(points), array.ndim == 1)
    if array.dtype == bool or layout.is_mask(array):
        if array.shape != (count,):
            raise Error(f"the mask of {what} has the shape {array.shape}, but the surface has {count} vertices")
        array = np.flatnonzero(array)
    elif array.shape == (3,) and (array.min() < 0 or len(set(array.tolist())) < 3):
        advice = f"{array.tolist()} is taken for three vertices; for a point, write {[array.tolist()]} or give floats"
        if array.min() < 0:
            raise Error(advice)
        warn(advice)
    return Located({"vertices": _arrays.indices(array, count, "vertex", "vertices")}, array.size, array.ndim == 0)


def distinct(located: Located) -> tuple[Located, Indices]:
    """Returns the different places, and the number among them of each that was given."""
    rows = np.column_stack(list(located.message.values()))
    _, first, numbers = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return Located({key: array[first] for key, array in located.message.items()}, len(first), False), numbers.reshape(-1)


def _in_faces(layout: Layout, value: InFaces) -> Located:
    given, weights = _arrays.numbers(value.faces, "the faces"), _arrays.numbers(value.barycentric, "the barycentric coordinates")
    faces = _arrays.indices(given, len(layout.faces), "face", "faces")
    if weights.shape not in ((3,), (len(faces), 3)):
        raise Error(f"the barycentric coordinates must have the shape ({len(faces)}, 3) or (3,), not {weights.shape}")
    return Located({"faces": faces, "barycentric": _arrays.floats(np.broadcast_to(weights, (len(faces), 3)))}, len(faces), given.ndim == 0)


def positions(layout: Layout, value: ArrayLike, what: str) -> Message:
    """Is `locate`, for a curve or a tape."""
    if isinstance(value, InFaces):
        raise Error(f"{what} goes through points or vertices, and not InFaces")
    return locate(layout, value, what).message


def sources(layout: Layout, value: Sources) -> list[Message]:
    if isinstance(value, int | np.integer) and not isinstance(value, bool) and 0 <= value < len(layout.vertices):
        return [{"vertices": np.array([value], np.intp)}]  # the usual source in a loop is spared the slower checks below
    if isinstance(value, Boundary):
        return [{"kind": "boundary"}]
    if isinstance(value, Curve):
        return [{"kind": "curve"} | positions(layout, value.points, "a curve")]
    if isinstance(value, Region):
        return [layout.region(value.where)]
    if isinstance(value, str | os.PathLike | Mapping):
        return [layout.region(value)]
    if isinstance(value, InFaces):
        return [_in_faces(layout, value).message]
    if isinstance(value, list | tuple) and not _is_one_array(value):
        return [message for item in value for message in sources(layout, item)]
    array = _arrays.numbers(value, "the sources")
    if array.ndim == 2 and array.dtype == bool:
        return [layout.region(mask) for mask in array]
    return [layout.region(array) if layout.is_mask(array) else locate(layout, array, "the sources").message]


def _is_one_array(items: Sequence[object]) -> bool:
    """Tells a list of vertices, or of points, from a list of sources of other kinds."""
    if all(isinstance(item, int | float | np.number | np.bool_) for item in items):
        return True
    return all(isinstance(item, list | tuple) and len(item) in (2, 3) or getattr(item, "shape", ()) in ((2,), (3,)) for item in items)
