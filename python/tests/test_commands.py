"""The package gives what the commands give, to the last bit."""

import io
import json
import pathlib
import shlex
import warnings

import numpy as np
import pytest
import scipy.sparse
from conftest import command, sheet, write_vtk

import cphm

VERTICES, FACES = sheet(21, 0.1)
FACES = np.vstack([[[0, 0, 1]], FACES])  # which is dropped, so that the file's faces are not the surface's
CENTRES = VERTICES[FACES].mean(axis=1)
SPEED, CELL_SPEED = 1 + VERTICES[:, 0], 1 + CENTRES[:, 1]
PARCELS = (1 + (VERTICES[:, 0] > 0.3) + 2 * (VERTICES[:, 1] > 0.6)).astype(int)
TAGS = (np.linalg.norm(CENTRES[:, :2] - 0.5, axis=1) < 0.2).astype(int)
FIBRES = np.column_stack([np.ones(len(FACES)), CENTRES[:, 0], np.zeros(len(FACES))])
POINTS = np.random.default_rng(1).permutation(CENTRES[1:])[:6] + [0, 0, 0.005]
LOOP = [[0.2, 0.2, 0], [0.8, 0.2, 0], [0.5, 0.8, 0], [0.2, 0.2, 0]]
LOOP_FLAG = "--source-polyline " + ":".join(",".join(map(str, p)) for p in LOOP)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    write_vtk(folder / "hills.vtk", VERTICES, FACES, {"speed": SPEED, "parcel": PARCELS}, {"tag": TAGS, "fibre": FIBRES})
    np.savetxt(folder / "points.txt", POINTS)
    np.save(folder / "cell_speed.npy", CELL_SPEED)
    np.save(folder / "both.npy", np.column_stack([SPEED, SPEED / 3]))
    return folder


@pytest.fixture(autouse=True)
def enter(folder, monkeypatch):
    monkeypatch.chdir(folder)


@pytest.fixture(params=["file", "arrays"])
def hills(request):
    return cphm.open("hills.vtk") if request.param == "file" else cphm.mesh(VERTICES, FACES)


def saved(line):
    command(*shlex.split(line), "-o", "result.npy")
    return np.load("result.npy")


def stats():
    return json.loads(pathlib.Path("stats.json").read_text(encoding="utf-8"))


def printed(line):
    return [np.loadtxt(io.StringIO(part.replace(",", " ")), ndmin=2) for part in command(*shlex.split(line)).split("\n\n")]


@pytest.mark.parametrize(
    "flags, options, sources, asked",
    [
        ("--source-vertex 5", {}, 5, {}),
        ("--source-vertex 5 --source 0.9,0.8,0 --method exact", {"method": "exact"}, [5, (0.9, 0.8, 0)], {}),
        ("--source-vertex 5 --method graph --tolerance 0.01", {"method": "graph", "tolerance": 0.01}, 5, {}),
        ("--source-vertex 5 --method graph --max-distance 0.4", {"method": "graph"}, 5, {"max_distance": 0.4}),
        ("--source-vertex 5 --max-distance 0.4", {}, 5, {"max_distance": 0.4}),
        ("--source-vertex 5 --dx 0.02 --source-width 3 --time-step 2", {"dx": 0.02, "source_width": 3, "time_step": 2}, 5, {}),
        ("--source-boundary --method heat --dx 0.02", {"method": "heat", "dx": 0.02}, cphm.Boundary(), {}),
        ("--source-region parcel=4 --method exact", {"method": "exact"}, PARCELS == 4, {}),
        ("--source-region tag --method exact", {"method": "exact"}, TAGS, {}),
        (LOOP_FLAG + " --signed", {}, cphm.Curve(LOOP), {"signed": True}),
        ("--source-vertex 0 --source-vertex 440 --start-times 0,0.5 --dx 0.02", {"dx": 0.02}, [0, 440], {"start_times": [0, 0.5]}),
        (" ".join(f"--source-vertex {99 * i}" for i in range(5)) + " --start-times 0,.1,.2,.3,.4", {}, range(0, 400, 99),
         {"start_times": [0, 0.1, 0.2, 0.3, 0.4]}),
        ("--source-vertex 5 --speed 1+x --dx 0.02", {"speed": "1+x", "dx": 0.02}, 5, {}),
        ("--source-vertex 5 --speed 0.00002 --dx 0.02", {"speed": 2e-5, "dx": 0.02}, 5, {}),
        ("--source-vertex 5 --speed-from speed", {"speed": SPEED}, 5, {}),
        ("--source-vertex 5 --speed-from cell_speed.npy", {"speed": CELL_SPEED}, 5, {}),
        ("--source-vertex 5 --speed-from cell_speed.npy", {"speed": CELL_SPEED[1:]}, 5, {}),
        ("--source-vertex 5 --speed-from cell_speed.npy", {"speed": "cell_speed.npy"}, 5, {}),
        ("--source-vertex 5 --fibres-from fibre --speed 2 --speed-across 0.5", {"fibres": FIBRES, "speed": 2, "speed_across": 0.5}, 5, {}),
        ("--source-vertex 5 --fibres 1,x,0 --speed-from both.npy",
         dict(fibres=(1, "x", 0), speed=SPEED, speed_across=SPEED / 3), 5, {}),
    ],
)
def test_solve(flags, options, sources, asked):
    want = saved("solve hills.vtk --stats stats.json " + flags)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        np.testing.assert_array_equal(cphm.Solver(cphm.mesh(VERTICES, FACES), **options).distance(sources, **asked), want)
    assert [str(warning.message) for warning in caught] == stats()["warnings"]


def test_names_of_the_files_own_arrays():
    solver = cphm.Solver(cphm.open("hills.vtk").exclude("tag"), speed="speed", fibres="cell:fibre", speed_across="0.5")
    want = saved("solve hills.vtk --exclude tag --source-region parcel=1 --speed-from speed --fibres-from fibre --speed-across 0.5")
    np.testing.assert_array_equal(solver.distance("parcel=1"), want)


def test_cuts(hills):
    want = saved("solve hills.vtk --exclude tag --keep parcel=1 --keep parcel=2 --source-vertex 0 --method exact")
    cut = hills.exclude(TAGS).keep(PARCELS == 1, np.flatnonzero(PARCELS == 2))
    np.testing.assert_array_equal(cphm.Solver(cut, "exact").distance(0), want)
    assert np.isinf(want).any()


def test_one_solver_chooses_for_each_call(hills):
    solver = cphm.Solver(hills)
    for _ in range(2):
        np.testing.assert_array_equal(solver.distance(0, max_distance=0.5), saved("solve hills.vtk --source-vertex 0 --max-distance 0.5"))
        np.testing.assert_array_equal(solver.matrix(POINTS), saved("matrix hills.vtk --at points.txt"))
        np.testing.assert_array_equal(solver.sample(7, 0), saved("sample hills.vtk -n 7 --source-vertex 0"))


def test_matrices(hills):
    solver = cphm.Solver(hills, "graph")
    command(*"matrix hills.vtk --vertices --method graph --max-distance 0.3 -o near.npz".split())
    want, got = scipy.sparse.load_npz("near.npz"), solver.matrix(max_distance=0.3)
    for part in ("indptr", "indices", "data"):
        np.testing.assert_array_equal(getattr(got, part), getattr(want, part))
    want = saved("matrix hills.vtk --vertices --method graph --rows 7:400 --float32")
    np.testing.assert_array_equal(solver.matrix(rows=slice(7, 400), dtype="f4"), want, strict=True)
    np.testing.assert_array_equal(cphm.Solver(hills, dx=0.03).matrix(POINTS), saved("matrix hills.vtk --at points.txt --dx 0.03"))


def test_a_large_matrix_takes_the_graph():
    write_vtk("large.vtk", *sheet(40, 0.1))
    np.testing.assert_array_equal(cphm.Solver(cphm.open("large.vtk")).matrix(), saved("matrix large.vtk --vertices --method graph"))


@pytest.mark.parametrize("by", ["min", "mean", "centre"])
def test_region_matrix(by):
    want, solver = saved(f"matrix hills.vtk --regions parcel --by {by}"), cphm.Solver(cphm.open("hills.vtk"))
    for labels in ("parcel", PARCELS):
        matrix, names = solver.region_matrix(labels, by)
        np.testing.assert_array_equal(matrix, want)
        assert names == ["1", "2", "3", "4"]


def test_what_a_field_gives(hills):
    field, flags = cphm.Solver(hills, "exact").solve([0, 440]), "hills.vtk --source-vertex 0 --source-vertex 440 --method exact"
    (table,) = printed(f"solve {flags} --at points.txt --labels")
    np.testing.assert_allclose(np.column_stack([field.distance(POINTS), field.labels(POINTS)]), table, rtol=1e-8)
    np.testing.assert_allclose(field.path([0.4, 0.5, 0]).points, printed(f"path {flags} --to 0.4,0.5,0")[0], atol=1e-8)
    for more, lines in {"": field.isolines(), "--spacing 0.3": field.isolines(spacing=0.3), "--levels 0.2": field.isolines(0.2)}.items():
        for line, want in zip(lines, printed(f"isolines {flags} {more}"), strict=True):
            np.testing.assert_allclose(line.points, want, atol=1e-8)


def test_polar(hills):
    want = printed("solve hills.vtk --source-vertex 220 --polar 1,1,0")[0][:, -2:]
    np.testing.assert_allclose(cphm.Solver(hills).polar(220, direction=[1, 1, 0]), want, atol=1e-8)


def test_tape(hills):
    (want,) = printed("tape hills.vtk --via 0.2,0.2,0 --via 0.8,0.2,0 --via 0.5,0.8,0 --tighten --stats stats.json")
    tape = hills.tape(LOOP[:3], tighten=True)
    np.testing.assert_allclose(tape.points, want, atol=1e-8)
    assert [tape.length] == stats()["lengths"]


def test_smooth_surfaces_and_clouds():
    directions = np.random.default_rng(2).normal(size=(1500, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    np.savetxt("cloud.xyz", directions)
    formula = "x^2+2*y^2+z^2=1"
    surfaces = [("torus", cphm.open("torus")), (f"--implicit {formula}", cphm.implicit(formula)), ("cloud.xyz", cphm.cloud(directions))]
    for name, surface in surfaces:
        want = saved(f"solve {name} --source 0.9,0.1,0.4 --dx 0.06")
        np.testing.assert_array_equal(cphm.Solver(surface, dx=0.06).distance([0.9, 0.1, 0.4]), want)


def test_volumes():
    import nibabel

    i, j, k = np.mgrid[:20, :24, :28]
    radius = np.sqrt((i - 9) ** 2 + (j - 11) ** 2 + (k - 15) ** 2)
    affine = np.array([[0, 2, 0, 5], [-1, 0, 0, 7], [0, 0, 1.5, -3], [0, 0, 0, 1]])
    for values, flag, option in [(radius, "--level 7", {"level": 7}), ((radius < 7) * (1 + (k > 15)), "--label 2", {"label": 2})]:
        image = nibabel.Nifti1Image(values.astype(np.float32), affine)
        image.to_filename("volume.nii")
        want = saved(f"solve volume.nii {flag} --source 27,-2,30 --method exact")
        for surface in (cphm.open("volume.nii", **option), cphm.volume(values, affine, **option), cphm.volume(image, **option)):
            np.testing.assert_array_equal(cphm.Solver(surface, "exact").distance([27.0, -2, 30]), want)


def test_a_cortex(shared):
    pial, annot, cortex = (shared / "data/brain" / name for name in ("lh.pial", "lh.aparc.annot", "lh.cortex.label"))
    surface = cphm.open(pial).keep(cortex)
    want = saved(f"solve {pial} --keep {cortex} --source-region {annot}=precentral --method exact")
    np.testing.assert_array_equal(cphm.Solver(surface, "exact").distance(f"{annot}=precentral"), want)
    (precentral,) = (value for value, name in surface.label_names(annot).items() if name == "precentral")
    assert (want[(surface.data(annot) == precentral) & np.isfinite(want)] == 0).all()
    assert surface.units == "mm"


def test_version():
    assert command("--version") == f"cphm {cphm.__version__}\n"
