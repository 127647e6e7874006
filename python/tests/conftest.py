import os
import pathlib
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import cphm
from cphm import _program

SHARED = pathlib.Path(__file__).parents[3] / "shared"


def sheet(n, height=0.0):
    """The vertices and faces of a unit square, with n vertices along each side, and hills of some height."""
    x, y = (a.ravel() for a in np.meshgrid(np.linspace(0, 1, n), np.linspace(0, 1, n)))
    low = (np.arange(n - 1) + n * np.arange(n - 1)[:, None]).ravel()
    faces = np.stack([low, low + 1, low + n + 1, low, low + n + 1, low + n], axis=1).reshape(-1, 3)
    return np.column_stack([x, y, height * np.sin(7 * x) * np.cos(5 * y)]), faces


def write_vtk(path, vertices, faces, at_points=None, on_cells=None):
    with open(path, "w") as file:
        print(f"# vtk DataFile Version 3.0\ntest\nASCII\nDATASET POLYDATA\nPOINTS {len(vertices)} double", file=file)
        np.savetxt(file, vertices)
        print(f"POLYGONS {len(faces)} {4 * len(faces)}", file=file)
        np.savetxt(file, np.insert(faces, 0, 3, axis=1), "%d")
        for title, arrays in ((f"POINT_DATA {len(vertices)}", at_points), (f"CELL_DATA {len(faces)}", on_cells)):
            if arrays:
                print(f"{title}\nFIELD data {len(arrays)}", file=file)
                for name, values in arrays.items():
                    kind = "int" if values.dtype.kind == "i" else "double"
                    print(name, values.size // len(values), len(values), kind, file=file)
                    np.savetxt(file, values, "%.17g")
    return path


def command(*arguments):
    """Runs the command line of the program that the package carries."""
    done = subprocess.run([_program.EXECUTABLE, *map(str, arguments)], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def start_python(script, *arguments, **options):
    """Starts a Python that has np, cphm and sheet."""
    prelude = f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r})\nimport numpy as np, cphm\nfrom conftest import sheet\n"
    line = [sys.executable, "-c", prelude + textwrap.dedent(script), *map(str, arguments)]
    return subprocess.Popen(line, **{"stdout": subprocess.PIPE, "text": True} | options)


@pytest.fixture(scope="session")
def flat():
    return cphm.mesh(*sheet(11))


@pytest.fixture(scope="session")
def exact(flat):
    return cphm.Solver(flat, "exact")


@pytest.fixture
def shared():
    if not SHARED.exists():
        pytest.skip("needs the public data in ../shared")
    return SHARED
