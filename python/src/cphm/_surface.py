"""Surfaces."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, NDArray

from . import _arrays, _picture, _places
from ._arrays import Floats, Indices
from ._data import DataLike, Layout, Name
from ._errors import Error
from ._remote import Remote, call
from ._results import Path

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import PolyData


class Surface:
    """A surface in space. It may be open, non-manifold, or in several parts.

    Get one from `open`, `mesh`, `cloud`, `volume` or `implicit`. It never changes, and its arrays are read-only.
    A pickle of it holds the geometry, and needs no file.

    >>> square
    <cphm.Surface of 4 vertices and 2 faces>
    """

    def __init__(self, remote: Remote) -> None:
        if not isinstance(remote, Remote):
            raise TypeError("get a Surface from cphm.open, mesh, cloud, volume or implicit")
        self._remote = remote
        self._known: Layout | None = None

    def __reduce__(self) -> tuple[type[Surface], tuple[Remote]]:
        return Surface, (self._remote,)

    def __repr__(self) -> str:
        return f"<cphm.Surface of {len(self.vertices)} vertices and {len(self.faces)} faces>"

    def _repr_png_(self) -> bytes | None:
        return _picture.png(self.plot)

    @property
    def _layout(self) -> Layout:
        if self._known is None:
            self._known = Layout(self._remote)
        return self._known

    @property
    def vertices(self) -> Floats:
        """A mesh's vertices or a cloud's points, n × 3, in the input's order. Other surfaces have those of a mesh close to them."""
        return self._layout.vertices

    @property
    def faces(self) -> Indices:
        """The triangles that are measured on, m × 3, as numbers of `vertices`: after repairs and cuts, or a cloud's mesh."""
        return self._layout.faces

    @property
    def input_faces(self) -> Indices:
        """For each of `faces`, the number of the input's face that it is a piece of, or −1 if a repair added it."""
        return self._layout.input_faces

    @property
    def arrays(self) -> Mapping[str, NDArray[Any]]:
        """The input's own arrays, by name. Each has a value or a row for each of `vertices`, or for each of `faces`."""
        return MappingProxyType(self._layout.arrays)

    @property
    def area(self) -> float:
        """The area of the triangles that are measured on."""
        return float(self._layout.info["area"])

    @property
    def units(self) -> str | None:
        """The unit of length, such as "mm", if the file tells it."""
        return self._layout.info["units"] or None

    @property
    def notes(self) -> list[str]:
        """What was repaired or ignored in the input, one sentence each."""
        return list(self._layout.info["notes"] or ())

    def data(self, name: Name) -> NDArray[Any]:
        """Returns the data of a name, with a value or a row for each of `vertices`, or for each of `faces`.

        The name is ARRAY, FILE or FILE:ARRAY, as in "lh.thickness". With =LABEL after it, the data is 1 where it has that label.
        """
        return self._layout.data(name, "the data").array()

    def label_names(self, name: Name) -> dict[int, str]:
        """Returns the name of each label of some data, such as "lh.aparc.annot", by its value."""
        return self._layout.data(name, "the data").labels

    def exclude(self, *regions: DataLike) -> Surface:
        """Returns a mesh without some regions, and without each triangle that has a corner in one.

        A region is a name, a mask or a list of vertices. The vertices keep their numbers, and one that is cut away has the distance inf.

        >>> square.exclude([3]).faces
        array([[0, 1, 2]])
        """
        return self._cut(regions, keep=False)

    def keep(self, *regions: DataLike) -> Surface:
        """Is `exclude`, for all that is in none of the regions.

        >>> square.keep(square.vertices[:, 0] >= square.vertices[:, 1]).area
        0.5
        """
        return self._cut(regions, keep=True)

    def _cut(self, regions: tuple[DataLike, ...], keep: bool) -> Surface:
        if not regions:
            raise Error("give at least one region")
        found = [self._layout.region(region.where if isinstance(region, _places.Region) else region) for region in regions]
        remote = Remote({"op": "cut", "surface": self._remote, "regions": found, "keep": keep})
        remote.make()
        return Surface(remote)

    def tape(self, via: ArrayLike, *, closed: bool = False, tighten: bool = False) -> Path:
        """Returns the shortest way through two or more points or vertices, in order.

        If `closed`, it returns to the first. `tighten` lets the inner points slip, or all of them if it is closed,
        until it is locally shortest: that gives a girth.

        >>> square.tape([0, 1, 2, 3], closed=True).length
        4.0
        """
        at = _places.positions(self._layout, via, "a tape")
        reply = call("tape", surface=self._remote, at=at, closed=bool(closed), tighten=bool(tighten))
        return Path(reply["points"], reply["length"].item())

    def straight(self, point: ArrayLike, direction: ArrayLike, length: float) -> Path:
        """Returns the geodesic that leaves a point or vertex in a direction, and runs for a length, or to the boundary.

        >>> cphm.open("sphere").straight([1.0, 0.0, 0.0], [0, 1, 1], np.pi).points[-1].round(9) + 0
        array([-1.,  0.,  0.])
        """
        located, way = _places.locate(self._layout, point, "a straight tape"), _arrays.vector(direction, "the direction")
        if located.size != 1 or not any(way):
            raise Error("a straight tape needs exactly one point or vertex, and a direction that is not zero")
        reply = call("tape", surface=self._remote, at=located.message, vector=way, length=_arrays.positive(length, "the length"))
        return Path(reply["points"], reply["length"].item())

    def uv(self, points: ArrayLike | None = None) -> Floats:
        """Returns the u and v, n × 2, of some points of a parametric surface, or of its `vertices`.

        >>> cphm.open("torus").uv([[0, 1, 0.4]]).round(4)
        array([[1.5708, 1.5708]])
        """
        given = self.vertices if points is None else _arrays.finite(_arrays.points(points, "the points"), "the points")
        return _arrays.floats(call("uv", surface=self._remote, vertices=given)["values"].reshape(-1, 2))

    def remeshed(self, edge: float) -> Surface:
        """Returns a smooth surface with finer triangles, on which "exact", "graph" and "eikonal" measure.

        >>> len(cphm.open("sphere").remeshed(0.02).faces) > 50_000
        True
        """
        remote = Remote({"op": "remesh", "surface": self._remote, "meshEdge": _arrays.positive(edge, "the edge")})
        remote.make()
        return Surface(remote)

    def girth(self, point: ArrayLike, normal: ArrayLike, *, tighten: bool = False) -> Path:
        """Returns the section through a point or vertex, by the plane with this normal; or with `tighten`, a tape pulled round it.

        >>> round(cphm.open("sphere").girth([1.0, 0.0, 0.0], [0, 0, 1]).length, 3)
        6.283
        """
        located = _places.locate(self._layout, point, "a girth")
        plane = _arrays.vector(normal, "the normal")
        if located.size != 1 or not any(plane):
            raise Error("a girth needs exactly one point or vertex, and a normal that is not zero")
        reply = call("tape", surface=self._remote, at=located.message, direction=plane, tighten=bool(tighten))
        return Path(reply["points"], reply["length"].item())

    def plot(self, view: tuple[float, float] = (25, 22), *, up: _picture.Axis | None = None) -> Figure:
        """Returns a matplotlib figure of the surface, seen from a yaw and a pitch in degrees. A notebook shows a surface in this way."""
        return _picture.figure(lambda: (call("drawn", surface=self._remote), []), view, up or _picture.usual_up(self._layout), "viridis")

    def to_pyvista(self) -> PolyData:
        """Returns `vertices`, `faces` and `arrays` as a PyVista mesh."""
        return _picture.polydata(self._layout)
