"""Meshes a test surface with scikit-image's marching cubes, and moves the vertices onto the surface.

    python marching_cubes.py torus|ellipsoid SPACING OUTPUT.obj

It prints the seconds that this took, without the time to write the file.
"""
import sys
import time

import numpy as np
from numpy.typing import NDArray
from skimage.measure import marching_cubes

Floats = NDArray[np.float64]


def torus(x: Floats, y: Floats, z: Floats) -> Floats:
    return np.asarray((np.hypot(x, y) - 1) ** 2 + z**2 - 0.16)


def ellipsoid(x: Floats, y: Floats, z: Floats) -> Floats:
    return (x / 1.4) ** 2 + y**2 + (z / 0.7) ** 2 - 1


def main(name: str, spacing: float, path: str) -> None:
    f, reach = {"torus": (torus, [1.4, 1.4, 0.4]), "ellipsoid": (ellipsoid, [1.4, 1, 0.7])}[name]
    start = time.perf_counter()
    low = -np.array(reach) - 1.37 * spacing  # the tightest box, with no node on the surface
    x, y, z = (np.arange(first, spacing - first, spacing) for first in low)
    vertices, faces, _, _ = marching_cubes(f(x[:, None, None], y[:, None], z), 0)
    vertices = low + spacing * vertices.astype(float)
    for _ in range(2):  # Newton's method
        slope = np.stack([f(*(vertices + step).T) - f(*(vertices - step).T) for step in 1e-6 * np.eye(3)], axis=1) / 2e-6
        vertices -= slope * (f(*vertices.T) / (slope**2).sum(axis=1))[:, None]
    print(time.perf_counter() - start)
    with open(path, "w") as out:
        np.savetxt(out, vertices, "v %.17g %.17g %.17g")
        np.savetxt(out, faces + 1, "f %d %d %d")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(sys.argv[1], float(sys.argv[2]), sys.argv[3])
