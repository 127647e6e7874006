"""Pictures, saved files, and the other calls of a job in a notebook."""

import ast
import io
import json
import pathlib
import subprocess
import sys

import nibabel
import numpy as np
import PIL.Image
import pytest
import pyvista
from conftest import command, sheet, start_python, write_vtk

import cphm

VERTICES, FACES = sheet(9)
STRAIGHT = np.linalg.norm(VERTICES[:, None] - VERTICES, axis=2)


def colourful(png):
    return (np.ptp(np.array(PIL.Image.open(io.BytesIO(png)))[..., :3], axis=2) > 48).mean()


def test_the_tour(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, pictures = {}, []
    for cell in json.loads((pathlib.Path(__file__).parents[1] / "examples/tour.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(statements, []), "tour", "exec"), names)
            shown = eval(ast.unparse(last), names)
            pictures += [shown._repr_png_()] if hasattr(shown, "_repr_png_") else []
    assert colourful(pictures[0]) == 0 and colourful(pictures[1]) > 0.2 and colourful((tmp_path / "torus.png").read_bytes()) > 0.2
    assert names["matrix"].shape == (6, len(names["surface"].vertices))
    np.testing.assert_array_equal(pyvista.read("torus.vtp")["distance"], names["field"].distance())
    np.testing.assert_allclose(np.loadtxt(io.StringIO(command("solve", "torus.json"))), names["field"].distance(), atol=1e-8)


def test_with_no_matplotlib_it_says_what_to_install():
    script = "sys.modules['matplotlib'] = None; print(cphm.mesh(*sheet(3))._repr_png_())"
    out, err = start_python(script, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True).communicate(timeout=60)
    assert out.strip() == "None" and "pip install matplotlib" in err


@pytest.mark.parametrize("method", ["exact", "graph"])
def test_sources_by_targets_and_pairs(method, tmp_path):
    solver, random = cphm.Solver(cphm.mesh(VERTICES, FACES), method), np.random.default_rng(1)
    a, b = random.integers(81, size=(2, 40))
    np.testing.assert_allclose(solver.matrix(a[:5], targets="vertices"), STRAIGHT[a[:5]], rtol=2e-3)
    np.testing.assert_allclose(solver.matrix(a, targets=VERTICES[b], rows=slice(3, 9)), STRAIGHT[np.ix_(a, b)][3:9], rtol=2e-3, atol=1e-9)
    near = np.where(STRAIGHT <= 0.4, STRAIGHT, np.inf)
    np.testing.assert_allclose(solver.matrix(a, targets=b[:7], max_distance=0.4, sparse=False), near[np.ix_(a, b[:7])], rtol=2e-3)
    np.testing.assert_allclose(solver.pairs(a, b % 4), STRAIGHT[a, b % 4], rtol=2e-3)
    np.testing.assert_allclose(solver.pairs(VERTICES[a], b, max_distance=0.4), near[a, b], rtol=2e-3, atol=1e-9)
    np.savetxt(tmp_path / "a.txt", VERTICES[a[:3]])
    line = ["matrix", write_vtk(tmp_path / "sheet.vtk", VERTICES, FACES), "--at", tmp_path / "a.txt", "--method", method]
    printed = command(*line, "--to", "vertices", "--max-distance", 0.4, "--fill", -1)
    np.testing.assert_allclose(np.loadtxt(io.StringIO(printed), delimiter=","), np.nan_to_num(near[a[:3]], posinf=-1), rtol=2e-3, atol=1e-9)


@pytest.mark.parametrize("method", ["exact", "graph", "eikonal"])
def test_start_times_may_be_negative(method):
    field = cphm.Solver(cphm.mesh(VERTICES, FACES), method).solve([0, 80], start_times=[-2, -1.5], max_distance=0.1)
    np.testing.assert_allclose(field.distance(), np.minimum(STRAIGHT[0] - 2, STRAIGHT[80] - 1.5), atol=3e-3)
    assert field.path(8).length == pytest.approx(-1, abs=3e-3) and field.plan.max_distance == 0.1


def test_vertex_samples_and_a_region_to_measure_at(tmp_path):
    top = VERTICES[:, 1] == 1
    solver = cphm.Solver(cphm.open(write_vtk(tmp_path / "sheet.vtk", VERTICES, FACES, at_points={"tag": top * 7})))
    assert sorted(solver.sample(4, vertices=True)) == [0, 8, 72, 80] and sorted(solver.sample(81, vertices=True)) == list(range(81))
    np.testing.assert_allclose(solver.distance(0, at="tag=7"), STRAIGHT[0, top])


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_cloud_gives_its_faces(noise):
    random = np.random.default_rng(0)
    points = random.normal(size=(3000, 3))
    points *= (1 + noise * random.normal(size=(3000, 1))) / np.linalg.norm(points, axis=1, keepdims=True)
    assert cphm.cloud(points).to_pyvista().area == pytest.approx(4 * np.pi, rel=0.01 + 10 * noise)


def test_fill_and_structure_suit_the_next_tool(tmp_path):
    field = cphm.Solver(cphm.mesh(VERTICES, FACES)).solve(0, max_distance=0.7)
    field.save(tmp_path / "d.func.gii", fill=0, structure="CORTEX_LEFT")
    written = nibabel.load(tmp_path / "d.func.gii")
    assert written.meta["AnatomicalStructurePrimary"] == "CortexLeft"
    np.testing.assert_allclose(written.agg_data(), np.where(STRAIGHT[0] <= 0.7, STRAIGHT[0], 0), rtol=1e-6)
    contours = field.to_pyvista().contour([0.3])
    np.testing.assert_allclose(np.linalg.norm(contours.points, axis=1), 0.3, atol=0.01)
    assert contours.n_points > 4
    with pytest.raises(cphm.Error, match="no structure"):
        field.save(tmp_path / "d.func.gii", structure="CortexLfet")
    for extension in "csv npy txt ply vtk vtp shape.gii curv mgh mgz glb stl obj".split():
        field.save(tmp_path / f"d.{extension}")
        assert (tmp_path / f"d.{extension}").stat().st_size > 100


def test_a_saved_scene_brings_its_arrays(tmp_path):
    solver = cphm.Solver(cphm.mesh(VERTICES, FACES).exclude([40]), speed={"faces": np.linspace(1, 2, len(FACES) - 6)})
    field = solver.solve([VERTICES[:, 0] == 0, cphm.InFaces(100, [0.2, 0.3, 0.5]), cphm.Curve([7, 8])], start_times=[0, -0.1, 0.1])
    field.save(tmp_path / "work.json")
    np.testing.assert_allclose(np.loadtxt(io.StringIO(command("solve", tmp_path / "work.json"))), field.distance(), atol=1e-8)


def test_python_runs_the_program():
    line = [sys.executable, "-m", "cphm", "tape", "disk", "--via", "0,0,0", "--via", "0.5,0,0", "--lengths"]
    assert ",0.5," in subprocess.check_output(line, text=True)
