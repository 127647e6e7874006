"""Functions, parametric surfaces and terrain, against closed forms."""

import pickle

import numpy as np
import pytest

import cphm


def sphere(p):
    return np.linalg.norm(p, axis=1) - 1


def torus(p):
    return (np.hypot(p[:, 0], p[:, 1]) - 1) ** 2 + p[:, 2] ** 2 - 0.16


@pytest.mark.parametrize(("function", "name", "half"), [(sphere, "sphere", [2, 2, 2]), (torus, "torus", [1.5, 1.5, 0.5])])
def test_a_function_is_called_only_near_its_surface(function, name, half):
    batches = []

    def counted(points):
        batches.append(points.copy())
        return function(points)

    surface = cphm.implicit(counted, [np.negative(half), half])
    asked = np.concatenate(batches)
    full_grid = np.prod([2 * h / np.diff(np.unique(asked[:, k].round(9))).min() + 1 for k, h in enumerate(half)])
    assert len(asked) < full_grid / 10 and len(batches) < 25

    surface = pickle.loads(pickle.dumps(surface))  # a local function could not be pickled
    truth, source = cphm.open(name), [0.9, 0.5, 0.3]
    points = truth.vertices[::40]
    want = cphm.Solver(truth, "polished").distance(source, at=points)
    assert np.abs(cphm.Solver(surface).distance(source, at=points) - want).mean() < 1e-4 * want.max()


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda p: p, "one value for each row"), (lambda p: 1 / 0, "ZeroDivisionError"), (lambda p: p[:, 0] + 9, "does not change sign")],
)
def test_a_bad_function_gets_one_line(function, words):
    with pytest.raises(cphm.Error, match=words):
        cphm.implicit(function, spacing=0.1)


def test_a_volume_takes_a_spacing_and_an_origin():
    x, y, z = np.mgrid[-12:13, -6:7, -12:13]
    ball = cphm.volume(np.sqrt(x**2 + 4 * y**2 + z**2), spacing=[0.1, 0.2, 0.1], origin=[3.8, -1.2, -1.2], level=10)
    assert np.abs(np.linalg.norm(ball.vertices - [5, 0, 0], axis=1) - 1).max() < 2e-3


def test_a_figure_of_eight_is_not_crossed_by_any_method():
    band = cphm.parametric(["sin(u)", "sin(2*u)/2", "v"], [0, 2 * np.pi, 0, 1])
    u = np.linspace(0, np.pi, 100_001)
    lobe = np.hypot(np.diff(np.sin(u)), np.diff(np.sin(2 * u) / 2)).sum()
    for method, share in [("refined", 1e-4), ("polished", 1e-7), ("exact", 1e-3), ("graph", 3e-3)]:
        assert cphm.Solver(band, method).distance([0.0, 0.5], at=[np.pi, 0.5]) == pytest.approx(lobe, rel=share)


def test_parameters_reach_a_speed():
    solver = cphm.Solver(cphm.open("disk"), speed="c + 0*x", parameters={"c": 4}, dx=0.05)
    assert solver.distance([0.0, 0.0, 0.0], at=[[0.8, 0]]) == pytest.approx(0.2, rel=1e-3)
    with pytest.raises(cphm.Error, match="r has no value"):
        cphm.implicit("x^2 + y^2 + z^2 = r")


def test_terrain_has_holes_and_keeps_its_numbering():
    heights = np.ma.masked_array(np.full((5, 7), 100.0))
    heights[2, :4] = np.ma.masked  # a wall with no data, from one side
    ground = cphm.terrain(heights, spacing=[10, 20], origin=[1000, 2000])
    distances = cphm.Solver(ground).distance([1000.0, 2000.0]).reshape(5, 7)
    assert np.isinf(distances[2, :4]).all() and distances[0, 6] == pytest.approx(120)
    assert distances[4, 0] == pytest.approx(2 * (np.hypot(10, 60) + np.hypot(10, 20)))
