"""Reads the files that export_test.go wrote into the given folder, with meshio and NumPy."""
import os
import sys

import meshio
import numpy as np
from numpy.testing import assert_array_equal as same

os.chdir(sys.argv[1])
points = np.array([[512345.25, 5412345.5, 0], [1, 0, 1e-9], [1, 1, 0], [0, -1 / 3, 0]])
distances = np.array([0, 1e-7, np.sqrt(2), np.inf])
labels = np.array([0, 1, 1, -1])


def csv(path, header):
    assert open(path).readline() == header + "\n"
    return np.loadtxt(path, delimiter=",", skiprows=1)


for extension in ".ply", ".vtk":
    for name in "labelled", "cloud", "points":
        mesh = meshio.read(name + extension)
        same(mesh.points, points)
        if name != "points":
            same(mesh.point_data["distance"].ravel(), distances)
        if name == "labelled":
            same(mesh.point_data["label"].ravel(), labels)
            same(mesh.cells_dict["triangle"], [[0, 1, 2], [0, 2, 3]])
same(meshio.read("cloud.ply").point_data["quality"], np.float32([0, 1e-7, np.sqrt(2), -1]))

same(csv("labelled.csv", "x,y,z,distance,label"), np.c_[points, distances, labels])
same(csv("cloud.csv", "x,y,z,distance"), np.c_[points, distances])
same(csv("points.csv", "x,y,z"), points)
same(np.loadtxt("points.xyz"), points)
same(meshio.read("points.obj").points, points)
matrix = [distances, [1, 2, 3, 4]]
same(np.loadtxt("matrix.csv", delimiter=","), matrix)
for extension, load in (".npy", np.load), (".txt", np.loadtxt):
    same(load("labelled" + extension), np.c_[distances, labels])
    same(load("cloud" + extension), distances)
    same(load("points" + extension), points)
    same(load("matrix" + extension), matrix)

corners = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 2]])
lines = meshio.read("lines.vtk")
same(lines.points, corners)
same(lines.cells_dict["line"], [[0, 1], [1, 2], [2, 0], [3, 4]])
same(lines.point_data["level"].ravel(), [0.5, 0.5, 0.5, 1.5, 1.5])
same(lines.point_data["line"].ravel(), [0, 0, 0, 1, 1])
same(meshio.read("lines.obj").points, corners)
same(csv("lines.csv", "x,y,z,line,level"), np.c_[corners[[0, 1, 2, 0, 3, 4]], [0] * 4 + [1] * 2, [0.5] * 4 + [1.5] * 2])
