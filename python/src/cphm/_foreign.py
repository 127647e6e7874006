"""Meshes as other packages hold them. They are told by their attributes, so none of the packages is imported."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._data import Data
from ._errors import Error, warn
from ._message import Message


def polygons(faces: Any) -> Message:
    """Returns the corners of each face in turn, and how many each has."""
    if isinstance(faces, np.ndarray) and faces.dtype == object:
        faces = faces.tolist()
    if isinstance(faces, list | tuple) and all(hasattr(face, "__len__") for face in faces) and len(set(map(len, faces))) > 1:
        return _faces(_arrays.numbers([corner for face in faces for corner in face], "the faces"), np.array([len(face) for face in faces]))
    array = _arrays.numbers(faces, "the faces")
    if array.size == 0:
        return _faces(array, array)
    if array.ndim != 2 or array.shape[1] > max(len(array), 4) and len(array) == 3:
        raise Error(f"the faces must have the shape (m, 3), or more columns for polygons, not {array.shape}")
    if array.shape[1] == 4 and len(array) > 2 and (array[:, 0] == 3).all() and not (array[:, 1:] != 3).all():
        raise Error("each face starts with 3, as in VTK's cell arrays: leave that column out, or give cphm.mesh the PyVista object")
    return _faces(array, np.full(len(array), array.shape[1]))


def _faces(corners: NDArray[Any], counts: NDArray[Any]) -> Message:
    if corners.size != counts.sum():
        raise Error("the faces must be lists of the numbers of vertices")
    return {"corners": _arrays.whole(corners, "the faces").astype(np.int32), "counts": counts.astype(np.int32)}


def are_tetrahedra(mesh: Message) -> bool:
    """Tells tetrahedra from quadrilaterals, which are nearly flat, and of which no two share three corners."""
    vertices, corners = mesh["vertices"], mesh["corners"].reshape(-1)
    if (mesh["counts"] != 4).any() or corners.min() < 0 or corners.max() >= len(vertices):
        return False
    cells = corners.reshape(-1, 4)
    sample = vertices[cells[:: 1 + len(cells) // 1000]]
    with np.errstate(all="ignore"):
        sides = sample[:, 1:] - sample[:, :1]
        bulk = np.median(np.abs(np.linalg.det(sides / np.linalg.norm(sides, axis=2).max(axis=1)[:, None, None])))
    if len(cells) == 1 or not bulk > 0.01:
        return bool(bulk > 0.3)
    triples = np.sort(cells, axis=1)[:, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]].reshape(-1, 3)
    return len(triples) - len(np.unique(triples, axis=0)) >= len(cells) / 2


def mesh_of(mesh: Any) -> Message:
    if isinstance(mesh, tuple | list) and len(mesh) >= 2 and np.ndim(mesh[0]) == 2:  # as from nibabel.freesurfer.read_geometry
        return polygons(mesh[1]) | {"vertices": mesh[0]}
    if hasattr(mesh, "get_arrays_from_intent"):
        return _of_gifti(mesh)
    if hasattr(mesh, "extract_surface") and hasattr(mesh, "point_data"):
        return _of_pyvista(mesh)
    if hasattr(mesh, "vertices") and hasattr(mesh, "faces"):
        arrays = _arrays_of(getattr(mesh, "vertex_attributes", {}), len(mesh.vertices), False)
        arrays += _arrays_of(getattr(mesh, "face_attributes", {}), len(mesh.faces), True)
        return polygons(mesh.faces) | {"vertices": mesh.vertices, "arrays": arrays}
    advice = "use cphm.volume" if hasattr(mesh, "dataobj") else "use cphm.open" if isinstance(mesh, str) else "give its vertices and faces"
    raise Error(f"{type(mesh).__name__} is not a mesh of PyVista, trimesh or nibabel: {advice}")


def _of_gifti(image: Any) -> Message:
    points, triangles = (image.get_arrays_from_intent(f"NIFTI_INTENT_{intent}") for intent in ("POINTSET", "TRIANGLE"))
    if not points or not triangles:
        raise Error("the GIFTI image holds no surface: it needs a point set and triangles")
    return polygons(triangles[0].data) | {"vertices": points[0].data}


def _of_pyvista(mesh: Any) -> Message:
    arrays = _arrays_of(mesh.point_data, mesh.n_points, False) + _arrays_of(mesh.cell_data, mesh.n_cells, True)
    given = {"vertices": mesh.points, "arrays": arrays}
    if hasattr(mesh, "GetPolys") and mesh.GetNumberOfPolys() == mesh.n_cells:
        return given | _cells(mesh.GetPolys())
    # Solids, grids and strips become polygons. The vertices and the cells keep their numbers.
    numbered = mesh.copy(deep=False)
    numbered.clear_data()
    numbered.point_data["point"], numbered.cell_data["cell"] = np.arange(mesh.n_points), np.arange(mesh.n_cells)
    skin = numbered.cast_to_unstructured_grid().extract_surface(nonlinear_subdivision=0, **_algorithm(mesh))
    faces = _cells(skin.GetPolys())
    if any(mesh.GetCell(i).GetCellDimension() == 3 for i in range(0, mesh.n_cells, 1 + mesh.n_cells // 100)):
        warn(
            "the cells are solid, and distance runs along their boundary, not through the solid; "
            "so a distance or a time to the far side of a wall can be many times that through the wall"
        )
    if len(faces["counts"]):
        first = skin.GetNumberOfVerts() + skin.GetNumberOfLines()
        faces["corners"] = np.array(skin.point_data["point"][faces["corners"]], dtype=np.int32)
        faces["cellOf"], faces["cells"] = np.array(skin.cell_data["cell"][first:], dtype=np.int32), mesh.n_cells
    return given | faces


def _algorithm(mesh: Any) -> dict[str, str]:
    """Newer releases of PyVista warn unless it is named."""
    return {"algorithm": "dataset_surface"} if "algorithm" in inspect.signature(mesh.extract_surface).parameters else {}


def _cells(cells: Any) -> Message:
    if cells.GetNumberOfCells() == 0:
        return _faces(np.zeros(0), np.zeros(0))
    return _faces(np.asarray(cells.GetConnectivityArray()), np.diff(np.asarray(cells.GetOffsetsArray())))


def _arrays_of(arrays: Mapping[str, Any], count: int, on_faces: bool) -> list[Message]:
    found = []
    for name, values in arrays.items():
        array = np.asarray(values)
        if array.dtype.kind in "biuf" and array.shape[:1] == (count,) and array.size:
            found.append(Data(str(name), _arrays.floats(array.reshape(count, -1)), on_faces, array.dtype.kind != "f").message())
    return found
