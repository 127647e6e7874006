"""Reads the polar coordinates of polar_test.go with other tools."""
import os
import sys

import meshio
import nibabel
import numpy as np
import trimesh
import vtk
from vtk.util.numpy_support import vtk_to_numpy

os.chdir(sys.argv[1])
want = np.array([[0, 0], [0.5, -1], [1, 0.25], [np.nan, np.nan]])
table = np.genfromtxt("polar.csv", delimiter=",", names=True)
found = [np.c_[table["u"], table["v"]], np.load("polar.npy")[:, 2:], np.loadtxt("polar.txt")[:, 2:]]
for name in "polar.ply", "polar.vtk":
    data = meshio.read(name).point_data
    found.append(np.c_[data["u"], data["v"]])
reader = vtk.vtkXMLPolyDataReader()
reader.SetFileName("polar.vtp")
reader.Update()
found.append(np.column_stack([vtk_to_numpy(reader.GetOutput().GetPointData().GetArray(name)) for name in "uv"]))
found.append(np.column_stack([array.data for array in nibabel.load("polar.func.gii").darrays[2:]]))
found.append(nibabel.load("polar.mgz").get_fdata().reshape(4, 4)[:, 2:])
for uv in found:
    np.testing.assert_array_equal(uv, want)
np.testing.assert_array_equal(trimesh.load("polar.obj", process=False).visual.uv[:3], want[:3])
