"""The ways to make a surface."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _foreign, _function, _medium
from ._data import Name, absolute
from ._errors import Error, warn
from ._message import Message
from ._remote import Remote, call
from ._surface import Surface

Label = int | str | Iterable[int | str]


def open(
    path: Name, *, level: float = 0, label: Label | None = None, open_ends: bool = False, join: float = 0, repair: bool = True
) -> Surface:
    """Reads a mesh, a point cloud, a volume or terrain, or takes a built-in surface by its name.

    The formats are OBJ, PLY, STL, OFF, glTF, 3MF, VTK, GIFTI, FreeSurfer, XYZ, CSV, LAS, ASC, NIfTI, MGH, MRC, NRRD and NPY.
    `join` and `repair` are those of `mesh`, and the other options those of `volume`.

    >>> round(cphm.open("sphere").area, 1)
    12.6
    """
    options = _options(level, label, open_ends, join, repair)
    if isinstance(path, str) and path in call("builtin")["names"]:
        if options != _options():
            raise Error(f"{path} is a built-in surface, and takes no options; a file of that name is ./{path}")
        return _made(op="builtin", name=path.encode())
    remote = Remote({"op": "open", "name": os.fsencode(absolute(os.fsdecode(path))), "options": options})
    remote.request = {"op": "restore", "input": remote.make()["input"], "options": options}
    return Surface(remote)


def mesh(vertices: Any, faces: ArrayLike | None = None, *, join: float = 0, repair: bool = True) -> Surface:
    """Returns the surface of some vertices, n × 3, and faces, which count them from 0. Faces may have more than three corners.

    In place of the two, it takes a mesh of PyVista or trimesh, with its arrays, or nibabel's GIFTI image or FreeSurfer geometry.
    Unwelded faces, thin cracks and T-junctions are joined, and so are gaps up to `join` wide; `Surface.notes` says so.
    `repair=False` keeps a mesh's deliberate cuts: it welds and stitches nothing, unless no two faces share a vertex.

    >>> cphm.mesh([[0, 0, 0], [2, 0, 0], [2, 1, 0], [0, 1, 0]], [[0, 1, 2, 3]]).area
    2.0
    """
    given = _foreign.mesh_of(vertices) if faces is None else _foreign.polygons(faces) | {"vertices": vertices}
    if len(given["counts"]) == 0:
        raise Error("the mesh has no faces; for points alone, use cphm.cloud")
    given["vertices"] = _arrays.points(given["vertices"], "the vertices")
    if _foreign.are_tetrahedra(given):
        warn(
            "the faces have four corners and look like tetrahedra, but are taken for quadrilaterals, so the distances will mean nothing: "
            "give the triangles of the boundary, or a PyVista grid"
        )
    return _made(op="mesh", options=_options(join=join, repair=repair), **given)


def cloud(points: ArrayLike, normals: ArrayLike | None = None) -> Surface:
    """Returns the surface that some points, n × 3, sample. They may be noisy and uneven, and the surface may be open.

    Normals, whichever way they face, keep apart two sheets that are closer than the points' spacing.

    >>> points = np.random.default_rng(0).normal(size=(3000, 3))
    >>> round(cphm.cloud(points / np.linalg.norm(points, axis=1, keepdims=True)).area)
    13
    """
    given = None if normals is None else _arrays.points(normals, "the normals")
    return _made(op="cloud", vertices=_arrays.points(points, "the points"), normals=given)


def volume(
    values: Any,
    affine: ArrayLike | None = None,
    *,
    spacing: ArrayLike | None = None,
    origin: ArrayLike | None = None,
    level: float = 0,
    label: Label | None = None,
    open_ends: bool = False,
) -> Surface:
    """Returns the surface where a 3-D array passes through a `level`, or round one or more values of a label map, or round a mask.

    `values[i, j, k]` lies at `affine @ [i, j, k, 1]`, as in nibabel, whose image it takes in place of the two.
    With no affine, it lies at `origin + [i, j, k] * spacing`.
    A mask is smoothed, and is closed where it meets the faces of the array, unless it has `open_ends`.

    >>> x, y, z = np.mgrid[-12:13, -12:13, -12:13]
    >>> ball = cphm.volume(np.sqrt(x**2 + y**2 + z**2), np.diag([0.1, 0.1, 0.1, 1]), level=10)
    >>> round(ball.area, 1)
    12.6
    """
    if hasattr(values, "dataobj"):
        values, affine = values.dataobj, values.affine if affine is None else affine
    if spacing is not None or origin is not None:
        if affine is not None:
            raise Error("the affine already gives the spacing and the origin: give one or the others")
        steps = _per_axis(1 if spacing is None else spacing, 3, "the spacing")
        affine = np.column_stack([np.diag(steps), _per_axis(0 if origin is None else origin, 3, "the origin")])
    array = _arrays.numbers(values, "the volume")
    if array.ndim == 2:
        raise Error(f"the volume must have three dimensions, not the shape {array.shape}; for a grid of heights, use cphm.terrain")
    if array.ndim < 3 or any(size != 1 for size in array.shape[3:]):
        raise Error(f"the volume must have three dimensions, not the shape {array.shape}")
    matrix = np.eye(4) if affine is None else _arrays.floats(_arrays.numbers(affine, "the affine"))
    if matrix.shape not in ((4, 4), (3, 4)) or len(matrix) == 4 and not np.allclose(matrix[3], [0, 0, 0, 1]) or not matrix[:3, :3].any():
        raise Error(f"the affine must be 4 × 4, with three axes and an origin as its columns, and 0, 0, 0, 1 last; not {matrix.tolist()}")
    options = _options(level, label, open_ends)
    if (
        level == 0
        and array.size
        and max(array.max(), -float(array.min())) >= 2**24
        and array.dtype != np.float32
        and (array % 1 == 0).all()
    ):
        array, options["label"] = _large_labels(array, options["label"]), ""
    samples = np.array(array.reshape(array.shape[:3]).T, dtype=np.float32, order="C")
    return _made(op="volume", samples=samples, size=array.shape[:3], frame=_arrays.floats(matrix[:3].T), options=options)


def _large_labels(array: NDArray[Any], names: str) -> NDArray[Any]:
    """Returns the mask of some labels that are too large for the samples' float32 to tell apart."""
    labels = [str(int(value)) for value in np.unique(array) if value]
    wanted = [name.strip() for name in names.split(",")] if names else labels
    if array.min() < 0 and not names:
        return array
    if not set(wanted) <= set(labels) or not names and len(labels) > 1:
        raise Error(f"{f'there is no label {names}' if names else 'pick one as the label'}; the labels are {', '.join(labels[:40])}")
    return np.isin(array, np.array([int(name) for name in wanted], array.dtype))


def implicit(
    formula: str | _function.Function,
    bounds: ArrayLike | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    spacing: float | None = None,
) -> Surface:
    """Returns the surface where a formula in x, y and z is zero, or where an equation holds, or where a function is zero.

    `bounds` is the lower and the upper corner of a box that holds the surface, and may cut it open. The default is −2 to 2.
    `parameters` gives values to the formula's other names.

    A function maps an n × 3 array of points to n values, as a neural distance field does. It is called a few times, with large
    batches of nodes of a grid, and only near its zeros. `spacing` is about that grid's: by default, 1/256 of the side of a cubic box.
    The surface interpolates those values, and does not keep the function.

    >>> round(cphm.implicit("z = 0", bounds=[[0, 0, -1], [2, 3, 1]]).area, 3)
    6.0
    >>> round(cphm.implicit("x^2 + y^2 + z^2 = r^2", parameters={"r": 0.5}).area, 1)
    3.1
    >>> round(cphm.implicit(lambda p: np.linalg.norm(p, axis=1) - 1, spacing=0.05).area, 1)
    12.6
    """
    box = np.array([[-2] * 3, [2] * 3]) if bounds is None else _arrays.numbers(bounds, "the bounds")
    if box.shape not in ((6,), (2, 3)) or not box.any():
        raise Error(f"the bounds must be two corners, [[x0, y0, z0], [x1, y1, z1]], not {box.tolist()}")
    corners = [_arrays.number(x, "each bound") for x in box.flat]
    if callable(formula):
        if parameters or not all(low < high for low, high in zip(corners[:3], corners[3:], strict=True)):
            raise Error("parameters go only with a formula" if parameters else f"the bounds {box.tolist()} need the lower corner first")
        return _made(**_function.sample(formula, np.reshape(corners, (2, 3)), _arrays.positive(spacing, "spacing")))
    if not isinstance(formula, str) or not formula.strip():
        raise Error(f'the formula must be text, such as "x^2 + y^2 + z^2 = 1", or a function, not {formula!r}')
    if spacing is not None:
        raise Error("spacing goes only with a function: a formula is not sampled")
    return _made(op="implicit", formula=_medium.defined(formula, parameters), bounds=None if bounds is None else corners)


def parametric(formulas: str | Sequence[str], domain: str | ArrayLike, *, parameters: Mapping[str, float] | None = None) -> Surface:
    """Returns the surface that three formulas in u and v sweep out. They are a list, or one text with semicolons between them.

    `domain` is u0, u1, v0, v1: numbers, or a text that may use pi and tau. Sides that meet are joined, and sheets that cross stay apart.
    On this surface, a source or a target may be given as two floats, u and v.

    >>> tube = cphm.parametric("r*cos(u); r*sin(u); v", "0, tau, 0, 1", parameters={"r": 2})
    >>> cphm.Solver(tube).distance([0.1, 0.5], at=[[2 * np.pi - 0.1, 0.5]]).round(4)
    array([0.4])
    """
    text = formulas if isinstance(formulas, str) else "; ".join(map(str, formulas))
    if not text.strip():
        raise Error('the formulas must be text, such as "cos(u); sin(u); v"')
    if not isinstance(domain, str):
        domain = ", ".join(repr(_arrays.number(x, "each end of the domain")) for x in _arrays.numbers(domain, "the domain").flat)
    return _made(op="parametric", formula=_medium.defined(text, parameters), domain=_medium.defined(domain, parameters))


def terrain(heights: ArrayLike, spacing: ArrayLike = 1, origin: ArrayLike = (0, 0)) -> Surface:
    """Returns the surface of a 2-D array of heights, with no smoothing. NaN, or a masked value, is a hole.

    `heights[i, j]` lies over x = origin[0] + i·spacing[0] and y = origin[1] + j·spacing[1], and is vertex `i * heights.shape[1] + j`.
    A source or a target may be given as two floats, x and y, and is then dropped vertically onto the terrain.

    >>> slope = cphm.terrain([[0, 0], [30, 30], [60, 60]], spacing=40)
    >>> cphm.Solver(slope).distance([0.0, 0.0], at=[[80, 0]]).round(6)
    array([100.])
    """
    if isinstance(heights, np.ma.MaskedArray):
        heights = np.where(np.ma.getmaskarray(heights), np.nan, heights.data)
    array = _arrays.floats(_arrays.numbers(heights, "the heights"))
    if array.ndim != 2:
        raise Error(f"the heights must have two dimensions, not the shape {array.shape}")
    frame = np.array([_per_axis(origin, 2, "the origin"), _per_axis(spacing, 2, "the spacing")])
    if not frame[1].all():
        raise Error("the spacing must not be zero")
    return _made(op="terrain", samples=array.reshape(-1), size=[*array.shape, 1], frame=frame)


def _per_axis(value: ArrayLike, axes: int, what: str) -> list[float]:
    array = _arrays.numbers(value, what)
    if array.shape not in ((), (axes,)):
        raise Error(f"{what} must be one number or {axes}, not an array of the shape {array.shape}")
    return [_arrays.number(x, what) for x in np.broadcast_to(array, axes)]


def _options(level: float = 0, label: Label | None = None, open_ends: bool = False, join: float = 0, repair: bool = True) -> Message:
    if label is None or isinstance(label, str):
        names = label or ""
    else:
        names = ",".join(map(str, label if isinstance(label, Iterable) else [label]))
    if not isinstance(repair, bool | np.bool_):
        raise Error(f"repair must be True or False, not {repair!r}")
    numbers = {"level": _arrays.number(level, "level"), "join": _arrays.number(join, "join")}
    return numbers | {"label": names, "openEnds": bool(open_ends), "noRepair": not repair}


def _made(**request: Any) -> Surface:
    remote = Remote(request)
    remote.make()
    return Surface(remote)
