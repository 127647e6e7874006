"""Writes, with other tools, files whose meaning rests on a convention of their format."""

import os
import struct
import sys
import warnings

import mrcfile
import nibabel as nib
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

os.chdir(sys.argv[1])
warnings.simplefilter("ignore")
CENTRE = np.array([10.0, -20, 30])


def ball(shape: tuple[int, ...], axes: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """Returns the signed distance to a ball of radius 5 round CENTRE."""
    return np.linalg.norm(np.moveaxis(np.indices(shape), 0, -1) @ axes.T + origin - CENTRE, axis=-1) - 5


def images() -> None:
    turn, spacing, first = np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]), np.array([1, 0.9, 1.1]), np.array([3, -4, 5])
    axes = turn * spacing
    origin = CENTRE - axes @ (first + 8)
    for name, mode, pieces in ("ascii", 0, 1), ("inline", 1, 1), ("appended", 2, 1), ("pieces", 2, 3), ("cells", 2, 2):
        image = vtk.vtkImageData()
        image.SetExtent(*np.ravel([first, first + [17, 16, 15]], "F").tolist())
        image.SetOrigin(*origin)
        image.SetSpacing(*spacing)
        image.SetDirectionMatrix(*turn.ravel())
        on_cells = name == "cells"
        values = ball(tuple(np.array([18, 17, 16]) - on_cells), axes, origin + axes @ (first + on_cells / 2)).ravel("F")
        data = image.GetCellData() if on_cells else image.GetPointData()
        other, own = numpy_to_vtk(values + 1, deep=True), numpy_to_vtk(values, deep=True)
        other.SetName("other")
        own.SetName("distance")
        data.AddArray(other)
        data.SetScalars(own)
        clip = vtk.vtkImageClip()  # cuts out each piece that the writer asks for
        clip.SetInputData(image)
        clip.ClipDataOn()
        writer = vtk.vtkXMLImageDataWriter()
        writer.SetInputConnection(clip.GetOutputPort())
        writer.SetDataMode(mode)
        writer.SetNumberOfPieces(pieces)
        writer.SetFileName(f"ball-{name}.vti")
        writer.Write()


def labels() -> None:
    affine = nib.affines.from_matvec(np.eye(3), CENTRE - 8)
    distance = ball((24, 17, 17), np.eye(3), CENTRE - 8)
    other = np.indices(distance.shape)[0] > 20
    nib.save(nib.Nifti1Pair(distance.astype("f4"), affine), "ball-pair.img")
    for kind in "u1", "i2":
        image = nib.Nifti1Image(3.0 * (distance < 0) + 7 * other, affine)
        image.set_data_dtype(kind)
        nib.save(image, f"label-3-{kind}.nii")
    nib.save(nib.Nifti1Image(np.int32(614454277 * (distance < 0) + 614454278 * other), affine), "label-614454277-large.nii")
    for flags, sign in (1, -1), (5, 1):
        path = f"label-1-imod{flags}.mrc"
        with mrcfile.new(path, (np.int16(distance < 0).T - 128).astype("i1")) as file:
            file.voxel_size, file.header.origin, file.header.nversion = 1, tuple(sign * (CENTRE - 8)), 0
        with open(path, "r+b") as raw:
            raw.seek(152)
            raw.write(struct.pack("<2i", 1146047817, flags))


def cortex() -> None:
    n = 182  # so that there are over 32,767 vertices
    x, y = np.indices((n, n)).reshape(2, -1)
    points, corner = np.c_[x, y, 0 * x], np.flatnonzero((x < n - 1) & (y < n - 1))[:, None]
    faces = np.r_[corner + [0, n, n + 1], corner + [0, n + 1, 1]]
    axes = dict(zip(("xras", "yras", "zras"), np.eye(3), strict=True))
    volume = {"head": [2, 0, 20], "valid": "1  # volume info valid", "filename": "a.mgz", "volume": [256] * 3, "voxelsize": [1] * 3}
    nib.freesurfer.write_geometry("lh.white", points, faces, volume_info=volume | axes | {"cras": [3, -18, 25]})
    nib.save(nib.Nifti1Image(np.float32(x).reshape(-1, 1, 1), np.eye(4)), "overlay.nii")
    colours = np.array([[25, 5, 25, 0], [120, 70, 50, 0], [60, 20, 220, 0]])
    nib.freesurfer.write_annot(
        "lh.aparc.annot", np.where(x < 2, -1, np.where(x < 9, 1, 2)), colours, ["unknown", "corpuscallosum", "precentral"]
    )
    for name, shift in ("lh.own", [0, 0, 2]), ("lh.other", [20, 9, 0]), ("rh.own", [0, 0, 0]):
        np.savetxt(f"{name}.label", np.c_[range(50), points[:50] + shift, [0] * 50], "%g", header="#!ascii label\n50", comments="")


def model() -> None:
    source = vtk.vtkSphereSource()
    source.Update()
    space = vtk.vtkStringArray()
    space.SetName("SPACE")
    space.InsertNextValue("LPS")
    source.GetOutput().GetFieldData().AddArray(space)
    for mode in range(3):
        writer = vtk.vtkXMLPolyDataWriter()
        writer.SetInputData(source.GetOutput())
        writer.SetDataMode(mode)
        writer.SetFileName(f"lps-{mode}.vtp")
        writer.Write()


images()
labels()
cortex()
model()
