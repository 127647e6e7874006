"""What may be given, against closed forms on a flat square; and what bad input gets."""

import logging
import os
import pathlib
import sys

import numpy as np
import pytest
from conftest import sheet, write_vtk

import cphm

V, F = sheet(11)
FROM_CORNER = np.linalg.norm(V, axis=1)


def from_corner(surface):
    return cphm.Solver(surface, "exact").distance(0)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        np.ma.masked_array,
        lambda a: tuple(map(tuple, a)),
        lambda a: list(a),
        lambda a: np.repeat(a, 2, axis=0)[::2],
        lambda a: a[::-1].copy()[::-1],
        *(lambda a, dtype=dtype: a.astype(dtype) for dtype in ("u1", "i2", "u8", ">i4", "f2", "f4", ">f8", np.longdouble, object)),
    ],
)
def test_any_dtype_order_or_list(convert):
    whole = np.rint(10 * V)
    solver = cphm.Solver(cphm.mesh(convert(whole), convert(F)), "exact")
    np.testing.assert_allclose(solver.distance(convert(whole[:1]), at=convert(whole)), 10 * FROM_CORNER, atol=1e-12)


def test_input_is_copied_and_arrays_are_read_only():
    vertices = V.copy()
    surface = cphm.mesh(vertices, F)
    vertices *= 2
    np.testing.assert_array_equal(surface.vertices, V)
    np.testing.assert_array_equal(surface.faces, F)
    with pytest.raises(ValueError, match="read-only"):
        surface.vertices[0] = 1


def test_polygons_and_plane_vertices():
    surface = cphm.mesh([[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]], [[0, 1, 2, 3], [1, 4, 2]])
    assert surface.area == 1.5 and sorted(surface.input_faces) == [0, 0, 1]
    assert cphm.Solver(surface, speed=[1, 4], method="eikonal").distance(1, at=[0, 4]) == pytest.approx([1, 0.25])


def test_repairs(caplog):
    loose = V[F].reshape(-1, 3), np.arange(F.size).reshape(-1, 3)
    with caplog.at_level(logging.INFO, "cphm"):
        welded = cphm.mesh(loose[0], np.vstack([loose[1], loose[1][:1]]))
    assert welded.notes and caplog.messages == welded.notes
    np.testing.assert_allclose(from_corner(welded), FROM_CORNER[F].ravel(), atol=1e-12)
    np.testing.assert_array_equal(welded.vertices[welded.faces], V[F][welded.input_faces])
    halves = np.vstack([V, V + [1, 0, 0]]), np.vstack([F, F + 121])
    assert from_corner(cphm.mesh(*halves))[131] == pytest.approx(2)
    with pytest.warns(cphm.Warning, match="2 separate parts") as caught:
        assert np.isfinite(from_corner(cphm.mesh(*halves, repair=False))).sum() == 121
    assert caught[0].filename == __file__


def test_kinds_of_source(exact):
    def to(*points):
        return np.min([np.linalg.norm(V - p, axis=1) for p in points], axis=0)

    for sources, want in [
        (np.uint8(120), to(V[120])),
        ({0, 10, 120}, to(V[0], V[10], V[120])),
        (np.array([0.0, 120.0]), to(V[0], V[120])),
        ((0.33, 0.5, 0.1), to([0.33, 0.5, 0])),
        ([[0, 1, 0]], to([0, 1, 0])),
        ([0, np.array([0.5, 0.51, 0]), [10, 120]], to(V[0], [0.5, 0.51, 0], V[10], V[120])),
        (cphm.InFaces([3, 150], [[0.2, 0.3, 0.5], [0, 0.5, 0.5]]), to([0.2, 0.3, 0.5] @ V[F[3]], [0, 0.5, 0.5] @ V[F[150]])),
        (cphm.Curve([0, 10]), V[:, 1]),
        ([cphm.Curve([[0, 0, 0], [0, 1, 0]]), 10], np.minimum(V[:, 0], to(V[10]))),
        (cphm.Boundary(), np.minimum(V, 1 - V)[:, :2].min(axis=1)),
        (V[:, 0] < 0.35, np.maximum(V[:, 0] - 0.3, 0)),
        ((V[:, 0] < 0.35).astype(float).tolist(), np.maximum(V[:, 0] - 0.3, 0)),
        (V[F].mean(axis=1)[:, 0] < 0.3, np.maximum(V[:, 0] - 0.3, 0)),
        (cphm.Region(np.flatnonzero(V[:, 0] < 0.35)), np.maximum(V[:, 0] - 0.3, 0)),
    ]:
        np.testing.assert_allclose(exact.distance(sources), want, atol=1e-9, err_msg=str(sources))


def test_places_to_read_at(exact):
    field = exact.solve(0)
    assert field.method == "exact"
    assert field.distance(120) == pytest.approx(2**0.5) and np.ndim(field.distance(120)) == 0
    assert field.distance([]).shape == field.distance(np.zeros((0, 3))).shape == (0,)
    np.testing.assert_allclose(field.distance(V[:, 0] == 0), np.linspace(0, 1, 11))
    np.testing.assert_allclose(field.distance(cphm.InFaces([5, 9], [1, 0, 0])), FROM_CORNER[F[[5, 9], 0]])
    np.testing.assert_allclose(field.directions([0.3, 0.4, 0.0]), [0.6, 0.8, 0], atol=1e-12)
    np.testing.assert_allclose(exact.polar(60), (V - V[60])[:, :2], atol=1e-9)
    np.testing.assert_allclose(exact.transport(60, [1, 2, 3]), np.tile([1, 2, 0], (121, 1)), atol=1e-9)
    with pytest.warns(cphm.Warning, match="three vertices"):
        field.distance([0, 0, 1])


def test_a_vertex_that_is_cut_away_is_nowhere(flat):
    solver = cphm.Solver(flat.exclude([120]), "exact")
    assert solver.distance(0, at=120) == np.inf
    with pytest.warns(cphm.Warning, match="not joined"):
        assert solver.matrix([0, 120, 10])[0].tolist() == [0, np.inf, pytest.approx(1)]
    with pytest.raises(cphm.NoPathError):
        solver.solve(0).path(120)
    with pytest.raises(cphm.Error, match="vertex 120 is in no face"):
        solver.surface.tape([0, 120])


def test_matrix_forms(exact, monkeypatch):
    want = np.linalg.norm(V[:, None] - V, axis=2)
    near = np.where(want < 0.25, want, np.inf)
    np.testing.assert_allclose(exact.matrix(), want, atol=1e-12)
    np.testing.assert_allclose(exact.matrix(rows=range(100, 999)), want[100:], atol=1e-12)
    np.testing.assert_allclose(exact.matrix(max_distance=np.inf, sparse=True).toarray(), want, atol=1e-12)
    sparse = exact.matrix(range(121), max_distance=0.25)
    assert sparse.nnz == np.isfinite(near).sum()
    np.testing.assert_allclose(sparse.toarray(), np.where(want < 0.25, want, 0), atol=1e-12)
    assert exact.matrix([]).shape == (0, 0) and exact.matrix(rows=slice(500, 600), max_distance=1).shape == (0, 121)
    monkeypatch.setitem(sys.modules, "scipy", None)
    np.testing.assert_allclose(exact.matrix(max_distance=0.25), near, atol=1e-12)


def test_an_array_that_could_be_on_either_is_refused():
    surface = cphm.mesh([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
    with pytest.raises(cphm.Error, match="say which"):
        cphm.Solver(surface, speed=[2, 2, 1, 1])
    assert cphm.Solver(surface, speed={"faces": [2, 2, 1, 1]}).distance(0, at=1) == pytest.approx(0.5)


def test_names_follow_the_working_folder(tmp_path, monkeypatch):
    odd = os.fsdecode(b"\xe9 = x:y") if sys.platform == "linux" else "é = x"
    for size, name in enumerate(["a", odd], 1):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        write_vtk("sphere", size * V, F, {"tag": np.arange(121)})
        np.save("speed.npy", np.full(121, size))
        surface = cphm.open(pathlib.Path("sphere"))
        assert surface.area == pytest.approx(size**2)
        np.testing.assert_array_equal(surface.arrays["tag"], np.arange(121, dtype=np.int64), strict=True)
        assert cphm.Solver(surface, speed="speed.npy").distance(0, at=10) == pytest.approx(1)


def test_trimesh():
    import trimesh

    mesh = trimesh.Trimesh(V, F, process=False, vertex_attributes={"speed": np.full(121, 2)})
    assert cphm.Solver(cphm.mesh(mesh), speed="speed").distance(0, at=10) == pytest.approx(0.5)


def test_nibabel(tmp_path):
    import nibabel

    arrays = [nibabel.gifti.GiftiDataArray(V.astype("f4"), "pointset"), nibabel.gifti.GiftiDataArray(F.astype("i4"), "triangle")]
    nibabel.freesurfer.write_geometry(tmp_path / "lh.flat", V, F)
    for mesh in (nibabel.GiftiImage(darrays=arrays), nibabel.freesurfer.read_geometry(tmp_path / "lh.flat")):
        np.testing.assert_allclose(from_corner(cphm.mesh(mesh)), FROM_CORNER, atol=1e-6)


def test_pyvista():
    import pyvista

    triangles = pyvista.PolyData.from_regular_faces(V, F)
    with_line = pyvista.PolyData(V, faces=triangles.faces, lines=[2, 0, 1])
    quads = pyvista.StructuredGrid(*V.T.reshape(3, 11, 11).transpose(0, 2, 1))
    for mesh in (triangles, triangles.strip(), with_line, triangles.cast_to_unstructured_grid(), quads):
        mesh.cell_data["number"] = np.arange(mesh.n_cells)
        surface = cphm.mesh(mesh)
        np.testing.assert_allclose(from_corner(surface), FROM_CORNER, atol=1e-12)
        np.testing.assert_array_equal(surface.arrays["number"], surface.input_faces)
        for face, cell in list(zip(surface.faces, surface.input_faces, strict=True))[::17]:
            assert set(face) <= set(mesh.get_cell(cell).point_ids)
    with pytest.warns(cphm.Warning, match="not through the solid"):
        cube = cphm.mesh(pyvista.ImageData(dimensions=(3, 3, 3)).to_tetrahedra())
    assert cube.area == pytest.approx(24) and from_corner(cube)[26] == pytest.approx(20**0.5)


@pytest.mark.parametrize(
    "call, message",
    [
        ("cphm.open('missing.ply')", "missing.ply: no such file"),
        ("cphm.open('sphear')", "built-in names are sphere"),
        ("cphm.open('sphere', level=1)", "takes no options"),
        ("cphm.open('.')", "is a folder"),
        ("cphm.open(cphm.__file__)", "__init__.py: "),
        ("cphm.mesh(V)", "give its vertices and faces"),
        ("cphm.mesh(V.T, F)", r"shape \(n, 3\), not \(3, 121\)"),
        ("cphm.mesh(V, F.T)", r"shape \(m, 3\)"),
        ("cphm.mesh(V, F.ravel())", r"shape \(m, 3\)"),
        ("cphm.mesh(V, np.insert(F, 0, 3, axis=1))", "starts with 3"),
        ("cphm.mesh(V, F + 1)", "there are 121 vertices, counted from 0"),
        ("cphm.mesh(V, F + 2**32)", "whole numbers"),
        ("cphm.mesh(V, F + 0.5)", "whole numbers"),
        ("cphm.mesh(V, [])", "no faces"),
        ("cphm.mesh(V, [[0, 1]])", "at least 3 corners"),
        ("cphm.mesh(V * np.nan, F)", "vertex 0 is .* must be finite"),
        ("cphm.mesh(np.ma.masked_equal(V, 1), F)", "vertex 10 is .* must be finite"),
        ("cphm.mesh(V * 1j, F)", "real numbers"),
        ("cphm.mesh(V * 0, F)", "area"),
        ("cphm.mesh([[0, 0, 0], [1]], F)", "rows of one length"),
        ("cphm.mesh(V, F, join=-1)", "gap to join"),
        ("cphm.cloud(V[:2])", "points"),
        ("cphm.cloud(V, V[:5])", "121 points but 5 normals"),
        ("cphm.volume(V)", "three dimensions"),
        ("cphm.volume(np.zeros((0, 4, 4)))", "at least 2 samples"),
        ("cphm.volume(np.ones((4, 4, 4)), level=2)", "no surface"),
        ("cphm.volume(np.ones((4, 4, 4)), np.eye(3))", "4 × 4"),
        ("cphm.volume(np.arange(64).reshape(4, 4, 4) % 3, label=5)", "the labels are 1, 2"),
        ("cphm.implicit('x +')", "x \\+|formula|end"),
        ("cphm.implicit('z', [1, 1, 1, 0, 0, 0])", "lower corner first"),
        ("flat.exclude()", "at least one region"),
        ("flat.keep([0])", "leaves no triangle"),
        ("flat.keep('cortex')", 'no file "cortex"'),
        ("flat.keep(np.ones(7, bool))", "121 vertices and 200 faces"),
        ("flat.keep(np.arange(121) % 5)", "is no mask"),
        ("flat.tape([0])", "two"),
        ("flat.tape([0, 10, 60], closed=True, tighten=True)", "shrinks"),
        ("cphm.Solver(flat, 'quick')", "unknown method"),
        ("cphm.Solver(flat, dx=0)", "dx must be above 0"),
        ("cphm.Solver(flat, dx=np.nan)", "dx must be a finite number"),
        ("cphm.Solver(flat, dx=1e-9)", "unknowns|memory|too"),
        ("cphm.Solver(flat, tolerance=5)", "from 0.0001 to 0.1"),
        ("cphm.Solver(flat, 'exact', speed='2+x')", "cannot take a speed"),
        ("cphm.Solver(flat, speed='thickness.gii')", "names no file and no array"),
        ("cphm.Solver(flat, speed='')", "speed is empty"),
        ("cphm.Solver(flat, speed=-V[:, 0])", "at vertex 1,.* not negative"),
        ("cphm.Solver(flat, speed=np.ones(5))", r"shape \(5,\)"),
        ("cphm.Solver(flat, speed=lambda p: 1)", "real numbers"),
        ("cphm.Solver(flat, speed={'cells': V})", "just one of the keys"),
        ("cphm.Solver(flat, fibres=V)", "need a speed across"),
        ("cphm.Solver(flat, fibres=V, speed='1+x', speed_across=V[:, 0])", "number or data too"),
        ("exact.distance(121)", "there is no vertex 121"),
        ("exact.distance(-1)", "there is no vertex -1"),
        ("exact.distance(2**70)", "whole numbers"),
        ("exact.distance(0.5)", "whole numbers"),
        ("exact.distance([0, 0, -1])", "for a point, write"),
        ("exact.distance([])", "no source"),
        ("exact.distance(None)", "not None"),
        ("exact.distance(True)", "mask"),
        ("exact.distance([np.nan, 0, 0])", "must be finite"),
        ("exact.distance(V[:, 0] > 5)", "region"),
        ("exact.distance(cphm.Curve([]))", "no points"),
        ("exact.distance(cphm.InFaces(200, [1, 0, 0]))", "there is no face 200"),
        ("exact.distance(cphm.InFaces(0, [1, 1, 0]))", "add up to 1"),
        ("exact.distance(0, at=np.zeros((2, 4)))", "shape"),
        ("exact.distance(0, at=[[1e200, 0, 0]])", "finite"),
        ("cphm.Solver(cphm.mesh(*sheet(3, 1))).distance([[0, 1], [2, 3]])", "has no z"),
        ("exact.distance(0, max_distance=0)", "above 0"),
        ("exact.distance([0, 1], start_times=[0])", "1 start times for 2 sources"),
        ("exact.distance(0, start_times=[np.nan])", "start"),
        ("exact.distance(0, signed=True)", "curve"),
        ("exact.solve(0).path([1, 2])", "one target"),
        ("exact.solve(0).isolines([9])", "no isoline"),
        ("exact.solve(0).isolines(spacing=1e-9)", "too many isolines"),
        ("exact.matrix(rows=slice(0, 9, 2))", "no step"),
        ("exact.matrix(dtype=int)", "float64 or float32"),
        ("exact.matrix(np.zeros(10**6, int) + 5)", "fit in"),
        ("exact.region_matrix(V[:, 0])", "no regions"),
        ("exact.region_matrix(F[:, 0], 'mean', max_distance=1)", "needs all the distances"),
        ("exact.sample(2.5)", "whole number"),
        ("exact.sample(0)", "above 0"),
        ("exact.polar([0, 1])", "exactly one source"),
        ("exact.polar(0, direction=[0, 0, 1])", "along the surface"),
    ],
)
def test_bad_input(flat, exact, call, message):
    with pytest.raises(cphm.Error, match=message) as raised:
        eval(call)
    assert "internal error" not in str(raised.value)
    assert exact.distance(0, at=10) == pytest.approx(1)


def test_an_unused_setting_warns(flat):
    with pytest.warns(cphm.Warning, match="ignored source_width"):
        cphm.Solver(flat, "exact", source_width=3)


@pytest.mark.parametrize("hits", [[1], [1, 2], [0, 1, 2], [0, 1, 2, 3]])
def test_the_result_of_where_is_vertices(hits):
    solver = cphm.Solver(cphm.mesh([[0, 0, 0], [5, 0, 0], [5, 5, 0], [0, 5, 0]], [[0, 1, 2, 3]]))
    where = np.where(np.isin(np.arange(4), hits))
    assert np.array_equal(solver.distance(where), solver.distance(hits))
    assert np.array_equal(solver.distance(0, at=where), solver.distance(0)[hits])


def test_tetrahedra_get_a_warning_and_bent_quadrilaterals_none(recwarn):
    corners = [[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    cphm.mesh([[0, 0, 0], [1, 0, 0.4], [2, 0, 0], [0, 1, 0.4], [1, 1, 0], [2, 1, 0.4]], [[0, 1, 4, 3], [1, 2, 5, 4]])
    assert not recwarn.list
    with pytest.warns(cphm.Warning, match="tetrahedra"):
        cphm.mesh(corners, [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]])


def test_large_labels_stay_apart():
    values = np.zeros((16, 10, 10), np.int32)
    values[2:8, 2:8, 2:8], values[8:14, 2:8, 2:8] = 614454277, 614454278
    assert cphm.volume(values, label=614454278).vertices[:, 0].min() > 7
    with pytest.raises(cphm.Error, match="614454277, 614454278"):
        cphm.volume(values)


def test_points_far_from_the_surface_get_a_warning():
    solver = cphm.Solver(cphm.mesh([[1000, 0, 0], [5000, 0, 0], [5000, 5000, 0]], [[0, 1, 2]]))
    with pytest.warns(cphm.Warning, match="multiplied by 1000"):
        solver.matrix([[2, 1, 0], [4, 1, 0], [4, 3, 0]])
