"""Geodesic distance and travel time on meshes, point clouds, volumes and implicit surfaces.

>>> import cphm
>>> surface = cphm.open("sphere")  # or a file; or cphm.mesh(V, F), cloud(P), volume(A, affine), implicit("…")
>>> solver = cphm.Solver(surface)
>>> solver.distance([0.0, 0.0, 1.0], at=[[1, 0, 0], [0, 0, -1]]).round(2)
array([1.57, 3.14])

All the numerics are in the cphm program, which this package carries and runs beside Python.
"""

from ._errors import Error, NoPathError, Warning
from ._field import Field
from ._make import cloud, implicit, mesh, open, parametric, terrain, volume
from ._places import Boundary, Curve, InFaces, Region
from ._remote import last_plan
from ._results import Isoline, Path, Plan
from ._solver import Solver
from ._surface import Surface

__version__ = "1.2.0"

__all__ = [
    "Boundary",
    "Curve",
    "Error",
    "Field",
    "InFaces",
    "Isoline",
    "NoPathError",
    "Path",
    "Plan",
    "Region",
    "Solver",
    "Surface",
    "Warning",
    "cloud",
    "implicit",
    "last_plan",
    "mesh",
    "open",
    "parametric",
    "terrain",
    "volume",
]
