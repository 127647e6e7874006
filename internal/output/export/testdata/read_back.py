"""Reads the files that export_test.go wrote into the given folder, with other tools' readers."""
import csv as csv_module
import os
import sys

import meshio
import nibabel as nib
import numpy as np
import trimesh
from numpy.testing import assert_array_equal as same
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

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


def vtk(reader, path):
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def array(data, name):
    return vtk_to_numpy(data.GetArray(name))


triangles = [[0, 1, 2], [0, 2, 3]]
same(array(vtk(vtkUnstructuredGridReader(), "labelled.vtk").GetPointData(), "label"), labels)
same(array(vtk(vtkUnstructuredGridReader(), "lines.vtk").GetPointData(), "line"), [0, 0, 0, 1, 1])
assert vtk(vtkXMLPolyDataReader(), "cloud.vtp").GetNumberOfVerts() == 4
poly = vtk(vtkXMLPolyDataReader(), "labelled.vtp")
same(vtk_to_numpy(poly.GetPoints().GetData()), points)
same(vtk_to_numpy(poly.GetPolys().GetConnectivityArray()).reshape(-1, 3), triangles)
same(vtk_to_numpy(poly.GetPointData().GetScalars()), distances)
same(array(poly.GetPointData(), "label"), np.int32(labels), strict=True)
same(array(poly.GetPointData(), "input_distance"), [4, 3, 2, np.nan])
same(array(poly.GetCellData(), '<a "tag" & more>'), np.int32([-7, 300]), strict=True)
same(array(poly.GetCellData(), "RGB"), np.uint8([[0, 1, 2], [3, 4, 255]]), strict=True)

columns = np.float32([distances, labels])
for extension in ".gii", ".func.gii", ".shape.gii":
    image = nib.load("labelled" + extension)
    same([a.data for a in image.darrays], columns)
    assert image.meta["AnatomicalStructurePrimary"] == "CortexLeft" and image.darrays[0].meta["Name"] == "distance"
    same(nib.load("cloud" + extension).agg_data(), columns[0])
same(nib.freesurfer.read_morph_data("labelled.curv"), columns[0])
for extension in ".mgh", ".mgz":
    same(nib.load("labelled" + extension).get_fdata(), columns.T[:, None, None])
    same(nib.load("cloud" + extension).get_fdata(), columns[0, :, None, None])

for extension in ".ply", ".vtk", ".stl":
    mesh = meshio.read("mesh" + extension)
    same(np.float32(mesh.points[mesh.cells_dict["triangle"]]), np.float32(points[triangles]))

names = ["'=1+1", 'tip, "left"', "-5", "' @é"]
assert [row["name"] for row in csv_module.DictReader(open("named.csv", encoding="utf-8"))] == names
header, row = csv_module.reader(open("named-matrix.csv", encoding="utf-8"))
assert header == ["name", *names] and row[0] == names[0]
same(np.float64(row[1:]), distances)

(coloured,) = trimesh.load("colors.glb", process=False).dump()
same(coloured.vertices, [[5e6, 0, 0], [5e6 + 0.125, 0, 0], [5e6, 1, 0], [5e6, 0, 1]])
same(coloured.faces, triangles)
(coloured,) = trimesh.load("colors.glb", process=False).geometry.values()
assert np.allclose(coloured.visual.vertex_attributes["color"][:2], [[1, 0, 0], [0.2158605] * 3])  # sRGB's 128
mapped, isolines = sorted(trimesh.load("map.glb", process=False).geometry.values(), key=lambda g: not hasattr(g, "faces"))
texture = np.asarray(mapped.visual.material.baseColorTexture)[::-1]  # trimesh counts v from the bottom
u, v = np.int32(mapped.visual.uv * 2).T
same(texture[v, u, :3], [[255, 0, 0], [128] * 3, [128] * 3, [160] * 3])
same(isolines.vertices, corners[[0, 1, 1, 2, 2, 0, 3, 4]])
