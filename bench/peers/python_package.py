"""Times the cphm package, for bench/python.go.

    python python_package.py peers MESH VERTEX CORTEX
    python python_package.py repeat MESH VERTEX

`peers` gives it and the peers the same arrays. `repeat` answers each number on its input with the median seconds of so many graph solves.
"""
import functools
import os
import statistics
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import gdist
import numpy as np
from mesh_peers import Floats, set_up

import cphm

T = TypeVar("T")


def timed(runs: int, work: Callable[[], T]) -> tuple[T, float]:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return result, statistics.median(seconds)


def one_source(path: str, source: int) -> None:
    surface = cphm.open(path)
    used, corners = np.unique(surface.faces, return_inverse=True)  # geometry-central refuses a vertex that is in no face
    vertices, faces, source = surface.vertices[used], corners.reshape(-1, 3), int(np.searchsorted(used, source))
    exact = np.loadtxt(os.path.splitext(path)[0] + ".exact.txt", skiprows=1)[used]

    def ours(method: str) -> Callable[[int], Floats]:
        return cphm.Solver(cphm.mesh(vertices, faces), method).distance

    def tvb() -> Callable[[int], Floats]:  # which has no set-up apart from the query
        return lambda source: gdist.compute_gdist(vertices, faces.astype(np.int32), np.array([source], np.int32))

    solvers: dict[str, Callable[[], Callable[[int], Floats]]] = {
        "tvb-gdist": tvb,
        "pygeodesic": functools.partial(set_up, "exact", vertices, faces),
        "cphm exact": functools.partial(ours, "exact"),
        "potpourri3d's heat method": functools.partial(set_up, "heat", vertices, faces),
        "potpourri3d's fast marching": functools.partial(set_up, "marching", vertices, faces),
        "cphm graph": functools.partial(ours, "graph"),
    }
    for title, make in solvers.items():
        query, built = timed(3, make)
        distances, asked = timed(5, functools.partial(query, source))
        errors = 100 * np.abs(distances - exact) / exact.max()
        print(f"{title}: set-up {1000 * built:.0f} ms, a source {1000 * asked:.1f} ms, errors {errors.mean():.3f} / {errors.max():.2f} %")


def sources_by_vertices(path: str, count: int = 200) -> None:
    surface = cphm.open(path)
    used, corners = np.unique(surface.faces, return_inverse=True)
    vertices, faces = surface.vertices[used], corners.reshape(-1, 3)
    sources = np.random.default_rng(0).choice(len(vertices), count, replace=False)

    def loop() -> Floats:
        query = set_up("heat", vertices, faces)
        return np.array([query(int(source)) for source in sources])

    _, slow = timed(3, loop)
    _, quick = timed(3, lambda: cphm.Solver(cphm.mesh(vertices, faces)).matrix(sources, targets="vertices"))
    print(f"{count} sources by all vertices, set-up included: potpourri3d {slow:.2f} s, cphm {quick:.2f} s, a share of {quick / slow:.2f}")


def near_pairs(path: str, radius: float = 10) -> None:
    surface = cphm.open(path)
    vertices, faces = np.array(surface.vertices), surface.faces.astype(np.int32)
    theirs, slow = timed(1, lambda: gdist.local_gdist_matrix(vertices, faces, max_distance=radius))
    ours, quick = timed(3, lambda: cphm.Solver(cphm.mesh(vertices, faces)).matrix(max_distance=radius))
    print(f"cortex, pairs within {radius} mm: tvb-gdist {theirs.nnz} in {slow:.2f} s, cphm {ours.count_nonzero()} in {quick:.2f} s")


def repeat(path: str, source: int) -> None:
    solver = cphm.Solver(cphm.open(path), "graph")
    for line in sys.stdin:
        print(timed(int(line), lambda: solver.distance(source))[1], flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["peers", mesh, vertex, cortex]:
            one_source(mesh, int(vertex))
            sources_by_vertices(mesh)
            if os.path.exists(cortex):
                near_pairs(cortex)
        case ["repeat", mesh, vertex]:
            repeat(mesh, int(vertex))
        case _:
            sys.exit(__doc__)
