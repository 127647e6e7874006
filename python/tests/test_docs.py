"""The examples in the docstrings, in the manual, and in examples/."""

import doctest
import os
import pathlib
import re
import runpy
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse
from conftest import sheet, write_vtk

import cphm

ROOT = pathlib.Path(__file__).parents[2]


@pytest.mark.parametrize("module", sorted(name for name in sys.modules if name.partition(".")[0] == "cphm"))
def test_docstrings(module):
    square = cphm.mesh([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], [[0, 1, 2], [0, 2, 3]])
    assert doctest.testmod(sys.modules[module], extraglobs={"cphm": cphm, "np": np, "square": square}).failed == 0


def test_the_manual(tmp_path, monkeypatch):
    """Its examples run in order. One that needs the reader's own files is not marked as a session."""
    monkeypatch.chdir(tmp_path)
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(sessions, {}, "python.md", None, 0))
    assert result.failed == 0 and result.attempted > 20


def test_the_manual_names_all_that_is_exported():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    members = [name for owner in (cphm.Surface, cphm.Solver, cphm.Field) for name in vars(owner) if not name.startswith("_")]
    assert [name for name in cphm.__all__ + members if not re.search(rf"[`.]{name}\b", manual)] == []


def test_numpy_is_the_only_dependency():
    script = "import numpy, sys; before = set(sys.modules); import cphm; cphm.open('disk'); print(*set(sys.modules) - before)"
    imported = {name.partition(".")[0] for name in subprocess.check_output([sys.executable, "-c", script], text=True).split()}
    assert imported - sys.stdlib_module_names <= {"cphm", "numpy"}


def test_a_cohort_on_dask(tmp_path):
    import dask
    from distributed import Client

    vertices, faces = sheet(11)
    paths = []
    for size in (1, 2, 3):
        (tmp_path / f"subject-{size}").mkdir()
        paths.append(write_vtk(tmp_path / f"subject-{size}/lh.vtk", size * vertices, faces))
    example = runpy.run_path(os.fspath(ROOT / "python/examples/cohort.py"))
    with dask.config.set(temporary_directory=str(tmp_path)), example["local_cluster"]() as cluster, Client(cluster) as client:
        failures = example["save_matrices"](client, [*paths, tmp_path / "missing.vtk"], 0.45)
        assert all(".0.0.1:" in address for address in [cluster.scheduler_address, *client.nthreads()])
    assert list(failures) == [tmp_path / "missing.vtk"] and "no such file" in failures[tmp_path / "missing.vtk"]
    for size, path in enumerate(paths, 1):
        want = size * np.linalg.norm(vertices[:, None] - vertices, axis=2)
        np.testing.assert_allclose(scipy.sparse.load_npz(f"{path}.npz").toarray(), np.where(want < 0.45, want, 0), atol=1e-6)
