"""Travel time, signed distance and the logarithmic map on a manifold mesh, by the peers on PyPI.

    python field_peers.py time MESH VERTEX RATIO FIBRES    fim-python; FIBRES has "x y z" for each face
    python field_peers.py signed MESH VERTEX...            potpourri3d's signed heat method, from a loop of edges
    python field_peers.py polar MESH VERTEX STRATEGY       potpourri3d's logarithmic map, with u along the x axis

It prints a row for each vertex, and on stderr the seconds of set-up and query.
"""
import contextlib
import sys
import time
from collections.abc import Callable

import numpy as np
import potpourri3d
from numpy.typing import NDArray

with contextlib.redirect_stdout(None):  # it says that there is no GPU
    from fimpy.solver import create_fim_solver

Floats = NDArray[np.float64]
Faces = NDArray[np.int64]
Query = Callable[[], Floats]


def travel_time(vertices: Floats, faces: Faces, source: str, ratio: str, path: str) -> Callable[[], Query]:
    fibres = np.loadtxt(path)
    tensors = np.eye(3) + (float(ratio) ** 2 - 1) * fibres[:, :, None] * fibres[:, None, :]

    def set_up() -> Query:
        solver = create_fim_solver(vertices, faces, tensors, precision=np.float64, device="cpu", use_active_list=True)
        return lambda: solver.comp_fim(np.array([int(source)]), np.array([0.0]))

    return set_up


def signed(vertices: Floats, faces: Faces, *loop: str) -> Callable[[], Query]:
    curve: list[tuple[int, list[float]]] = [(int(vertex), []) for vertex in loop]

    def set_up() -> Query:
        solver = potpourri3d.MeshSignedHeatSolver(vertices, faces)
        return lambda: -solver.compute_distance([curve])  # it is positive on the left

    return set_up


def polar(vertices: Floats, faces: Faces, source: str, strategy: str) -> Callable[[], Query]:
    def set_up() -> Query:
        solver = potpourri3d.MeshVectorHeatSolver(vertices, faces)

        def query() -> Floats:
            x, y, _ = (axis[int(source)] for axis in solver.get_tangent_frames())
            u = np.array([x[0], y[0]]) / np.hypot(x[0], y[0])
            return np.asarray(solver.compute_log_map(int(source), strategy) @ np.array([u, [-u[1], u[0]]]).T)

        return query

    return set_up


TASKS: dict[str, Callable[..., Callable[[], Query]]] = {"time": travel_time, "signed": signed, "polar": polar}


def main(task: str, path: str, *arguments: str) -> None:
    set_up = TASKS[task](*potpourri3d.read_mesh(path), *arguments)
    start = time.perf_counter()
    query = set_up()
    ready = time.perf_counter()
    values = query()
    print(f"setup {ready - start:.6f} query {time.perf_counter() - ready:.6f}", file=sys.stderr)
    np.savetxt(sys.stdout, values, "%.12g")


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    main(*sys.argv[1:])
