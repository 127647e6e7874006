"""Pictures by matplotlib, and meshes for PyVista. Both packages are optional."""

from __future__ import annotations

import importlib
import io
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._data import Layout
from ._errors import Error, warn
from ._message import Message
from ._results import Isoline

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import PolyData

Axis = Literal["x", "y", "z"]

_BARE, _UNREACHED, _INK, _SOURCE = (0.85, 0.87, 0.91), (0.7, 0.7, 0.7), (0.1, 0.1, 0.15, 0.8), (0.94, 0.16, 0.24, 1)


def _optional(name: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from error


def usual_up(layout: Layout) -> Axis:
    """Is y for the formats of computer graphics, as in the window."""
    return "y" if layout.info["format"].upper() in ("OBJ", "PLY", "OFF", "GLTF") else "z"


def png(plot: Callable[[], Figure]) -> bytes | None:
    """Returns a picture for a notebook, which shows the plain text instead if there is none."""
    try:
        figure = plot()
    except ImportError as error:
        warn(str(error))
        return None
    file = io.BytesIO()
    figure.savefig(file, format="png", bbox_inches="tight")
    return file.getvalue()


def figure(drawn: Callable[[], tuple[Message, Sequence[Isoline]]], view: tuple[float, float], up: Axis, cmap: str) -> Figure:
    """Draws a mesh, with a field's colours and isolines if the program's reply has them. It needs no display."""
    made: Figure = _optional("matplotlib.figure", "a picture").Figure(figsize=(6.4, 4.8), dpi=110)
    from matplotlib import cm, collections, colors

    reply, isolines = drawn()
    turn = _camera(view, up)
    faces = reply["faces"]
    corners = (reply["vertices"] @ turn)[faces]
    size = float(np.linalg.norm(np.ptp(corners, axis=(0, 1))))
    axes = made.add_axes((0, 0, 0.85, 1), aspect="equal")
    axes.set_axis_off()
    fills = np.tile(_BARE, (len(faces), 1))
    if "values" in reply:
        values = reply["values"][faces].mean(axis=1)
        reached = np.isfinite(values)
        known = reply["values"][np.isfinite(reply["values"])]
        scale = cm.ScalarMappable(colors.Normalize(known.min(), known.max()) if len(known) else None, cmap)
        fills = np.where(reached[:, None], scale.to_rgba(np.where(reached, values, 0))[:, :3], _UNREACHED)
        made.colorbar(scale, cax=made.add_axes((0.88, 0.2, 0.025, 0.6)), label=reply["names"][0])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = np.abs(normals @ (-0.3, 0.4, 0.866)) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    fills = np.column_stack([fills * (0.55 + 0.45 * facing[:, None]), np.ones(len(faces))])

    # matplotlib paints in order, so the isolines' pieces and the markers go into the same list as the faces, just in front of their own.
    lift = 1.5 * float(np.median(np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)))
    pieces = [np.stack([line.points[:-1], line.points[1:], line.points[1:]], axis=1) @ turn for line in isolines]
    rim = size / 110 * np.array([(np.cos(angle), np.sin(angle), 0) for angle in np.linspace(0, 2 * np.pi, 17)])
    disc = np.stack([np.zeros((16, 3)), rim[:-1], rim[1:]], axis=1)
    markers = [source @ turn + disc + (0, 0, size / 30) for source in reply.get("sources", ())]
    lines = np.concatenate([np.empty((0, 3, 3)), *pieces, *markers]) + (0, 0, lift)
    inks = np.concatenate([fills, np.repeat([_INK, _SOURCE], [sum(map(len, pieces)), sum(map(len, markers))], axis=0)])
    triangles = np.concatenate([corners, lines])
    order = np.argsort(triangles[:, :, 2].mean(axis=1))
    painted = collections.PolyCollection([], color=inks[order], linewidth=0.6, joinstyle="round", rasterized=True)
    painted.set_verts(triangles[order, :, :2])  # type: ignore[arg-type]  # an array is far quicker than a list
    axes.add_collection(painted)
    axes.autoscale_view()
    return made


def _camera(view: tuple[float, float], up: Axis) -> Floats:
    """Returns the window's turntable view, as columns for right, up and towards the eye."""
    if up not in ("x", "y", "z"):
        raise Error(f'up must be "x", "y" or "z", not {up!r}')
    yaw, pitch = np.radians(view)
    top, side = np.eye(3)["xyz".index(up)], np.eye(3)[int(up == "x")]
    level = np.cos(yaw) * np.cross(side, top) + np.sin(yaw) * side
    back, right = np.cos(pitch) * level + np.sin(pitch) * top, np.cross(top, level)
    return np.column_stack([right, np.cross(back, right), back])


def polydata(layout: Layout, is_kept: NDArray[np.bool_] | None = None) -> PolyData:
    """Returns all the vertices, and the faces whose vertices are all kept."""
    faces = slice(None) if is_kept is None else is_kept[layout.faces].all(axis=1)
    mesh: PolyData = _optional("pyvista", "to_pyvista").PolyData.from_regular_faces(layout.vertices.copy(), layout.faces[faces].copy())
    for name, values in layout.arrays.items():
        if len(values) == len(layout.vertices):
            mesh.point_data[name] = values.copy()
        elif len(values) == len(layout.faces):
            mesh.cell_data[name] = values[faces].copy()
    return mesh
