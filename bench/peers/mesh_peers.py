"""Distances from one vertex of a manifold mesh, by the peers on PyPI.

    python mesh_peers.py exact|heat|marching MESH VERTEX

`exact` is pygeodesic's MMP. The others are geometry-central's, through potpourri3d.
It prints what cgal_reference does: a distance for each vertex, and on stderr the seconds of set-up and query.
"""
import sys
import time
from collections.abc import Callable

import numpy as np
import potpourri3d
from numpy.typing import NDArray
from pygeodesic import geodesic

Floats = NDArray[np.float64]


def set_up(method: str, vertices: Floats, faces: NDArray[np.int64]) -> Callable[[int], Floats]:
    if method == "exact":
        mmp = geodesic.PyGeodesicAlgorithmExact(vertices, faces)
        return lambda source: mmp.geodesicDistances(np.array([source]), None)[0]
    if method == "heat":
        heat = potpourri3d.MeshHeatMethodDistanceSolver(vertices, faces)
        heat.compute_distance(0)  # it factors its matrices in the first query
        return lambda source: heat.compute_distance(source)
    marching = potpourri3d.MeshFastMarchingDistanceSolver(vertices, faces)
    return lambda source: marching.compute_distance([[(source, [])]])


def main(method: str, path: str, source: int) -> None:
    vertices, faces = potpourri3d.read_mesh(path)
    used, corners = np.unique(faces, return_inverse=True)  # geometry-central refuses a vertex that is in no face
    distances = np.full(len(vertices), np.inf)
    start = time.perf_counter()
    query = set_up(method, vertices[used], corners.reshape(-1, 3))
    ready = time.perf_counter()
    distances[used] = query(int(np.searchsorted(used, source)))
    print(f"setup {ready - start:.6f} query {time.perf_counter() - ready:.6f}", file=sys.stderr)
    np.savetxt(sys.stdout, distances, "%.12g")


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in ("exact", "heat", "marching"):
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
