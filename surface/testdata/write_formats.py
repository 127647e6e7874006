"""Writes the same things in each encoding, with other tools' writers, into the given folder.

    mesh/    one torus, as reference.obj has it; those named *-arrays also hold `height` at vertices and `tag` at faces
    data/    the torus's `height`, and in labels* its two halves, `north` and `south`
    solid/   a cube of side 2 in cells of each type, or in *-flat a square
    volume/  label 7 on a ball of radius 6 about (10, -20, 30)
    cloud/   the torus's vertices
    other/   files that those refer to
"""
import base64
import gzip
import itertools
import json
import os
import struct
import sys

import laspy
import meshio
import mrcfile
import nibabel as nib
import numpy as np
import trimesh
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints, vtkStringArray
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkStaticCleanUnstructuredGrid, vtkStripper
from vtkmodules.vtkFiltersSources import vtkCellTypeSource
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter, vtkXMLUnstructuredGridWriter

os.chdir(sys.argv[1])
for folder in "mesh", "data", "solid", "volume", "cloud", "other":
    os.mkdir(folder)

# Multiples of 1/16 survive float32, and text of six digits.
u, v = np.indices((8, 6)).reshape(2, -1) * [[np.pi / 4], [np.pi / 3]] + 0.1
points = np.round(16 * np.c_[(3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v)]) / 16
grid = np.arange(48).reshape(8, 6)
a, b, c, d = (np.roll(grid, shift, (0, 1)).ravel() for shift in [(0, 0), (-1, 0), (-1, -1), (0, -1)])
faces = np.int32(np.r_[np.c_[a, b, c], np.c_[a, c, d]])
height = np.float32(points[:, 2])
tag = np.int32(points[faces].sum(1)[:, 0] > 0) + 1
half = np.int32(height < 0)
meshio.Mesh(points, [("triangle", faces)]).write("other/reference.obj")


def gifti(path, arrays, **options):
    image = nib.GiftiImage(**options)
    for values, intent, settings in arrays:
        image.add_gifti_data_array(nib.gifti.GiftiDataArray(values, intent, **settings))
    image.to_filename(path)


def write_brain():
    for encoding, ordering in itertools.product(["ASCII", "B64BIN", "B64GZ"], "CF"):
        settings = {"encoding": encoding, "ordering": ordering}
        gifti(f"mesh/{encoding}-{ordering}.gii", [(faces, "triangle", settings), (np.float32(points), "pointset", settings)])
        gifti(f"data/{encoding}.func.gii", [(height, "shape", {"encoding": encoding})])
    with gzip.open("mesh/zipped.gii.gz", "wb") as zipped:
        zipped.write(open("mesh/B64GZ-C.gii", "rb").read())

    # nibabel reads external and big-endian data, but writes neither.
    open("other/gifti.dat", "wb").write(points.astype(">f4").tobytes() + faces.astype(">i4").tobytes())
    array = ('<DataArray Intent="NIFTI_INTENT_{}" DataType="NIFTI_TYPE_{}" ArrayIndexingOrder="RowMajorOrder" Dimensionality="2" Dim0="{}"'
             ' Dim1="3" Encoding="ExternalFileBinary" Endian="BigEndian" ExternalFileName="../other/gifti.dat" ExternalFileOffset="{}">'
             "<Data/></DataArray>")
    arrays = array.format("POINTSET", "FLOAT32", 48, 0) + array.format("TRIANGLE", "INT32", 96, 48 * 12)
    open("mesh/external.gii", "w").write(f'<?xml version="1.0"?><GIFTI Version="1.0" NumberOfDataArrays="2">{arrays}</GIFTI>')
    assert (nib.load("mesh/external.gii").darrays[1].data == faces).all()

    table = nib.gifti.GiftiLabelTable()
    for key, name in enumerate(["north", "south"]):
        table.labels.append(nib.gifti.GiftiLabel(key, key, 0, 1 - key, 1))
        table.labels[-1].label = name
    gifti("data/labels.label.gii", [(half, "label", {})], labeltable=table)
    nib.freesurfer.write_annot("data/labels.annot", half, np.array([[0, 0, 255, 0], [255, 0, 0, 0]]), ["north", "south"])
    nib.freesurfer.write_geometry("mesh/lh.white", points, faces)
    nib.freesurfer.write_morph_data("data/lh.height", height)
    for name in "height.mgh", "height.mgz":
        nib.MGHImage(height[:, None, None], np.eye(4)).to_filename("data/" + name)
    nib.Nifti1Image(height.reshape((24, 1, 2), order="F"), np.eye(4)).to_filename("data/height.nii")
    np.save("data/height.npy", height)
    np.savetxt("data/height.txt", height)
    np.savetxt("data/height.csv", height, header="height", comments="")
    np.savetxt("data/row.csv", height[None], delimiter=",")


def vtk_array(name, values):
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


def write_with(writer, data, path):
    writer.SetInputData(data)
    writer.SetFileName(path)
    assert writer.Write()


def write_vtk():
    poly, cells, text = model.vtkPolyData(), model.vtkCellArray(), vtkStringArray()
    poly.SetPoints(vtkPoints())
    poly.GetPoints().SetData(vtk_array("points", points))
    poly.GetPoints().GetData().GetRange(-1)  # gives it a METADATA block
    for face in faces:
        cells.InsertNextCell(3, face.tolist())
    poly.SetPolys(cells)
    strips = vtkStripper()
    strips.SetInputData(poly)
    strips.Update()
    write_with(vtkDataSetWriter(), strips.GetOutput(), "mesh/strips.vtk")
    write_with(vtkXMLPolyDataWriter(), strips.GetOutput(), "mesh/strips.vtp")

    text.SetName("notes")
    for i in range(48):
        text.InsertNextValue("a note " * i)
    pairs = vtk_array("two columns", np.int64(faces[:48, :2]))
    pairs.SetComponentName(1, "second")
    for array in text, pairs, vtk_array("height", height):
        poly.GetPointData().AddArray(array)
    poly.GetCellData().SetScalars(vtk_array("tag", tag))
    poly.GetFieldData().AddArray(vtk_array("time", np.array([1.5])))
    append = vtkAppendFilter()
    append.SetInputData(poly)
    append.Update()
    for kind, data, xml in ("vtp", poly, vtkXMLPolyDataWriter), ("vtu", append.GetOutput(), vtkXMLUnstructuredGridWriter):
        for version, binary in itertools.product([42, 51], [1, 2]):
            writer = vtkDataSetWriter()
            writer.SetFileVersion(version)
            writer.SetFileType(binary)
            write_with(writer, data, f"mesh/{kind}-{version}-{binary}-arrays.vtk")
        modes, compressors = ["Ascii", "Binary", "Appended", "Raw"], ["None", "ZLib", "LZ4", "LZMA"]
        for n, (mode, compressor) in enumerate(itertools.product(modes, compressors)):
            writer, wide, big = xml(), (n + n // 4 + (kind == "vtu")) % 2, n % 3 == 0
            getattr(writer, "SetDataModeTo" + mode.replace("Raw", "Appended"))()
            getattr(writer, "SetCompressorTypeTo" + compressor)()
            writer.SetEncodeAppendedData(mode != "Raw")
            writer.SetHeaderType(64 if wide else 32)
            writer.SetByteOrder(0 if big else 1)
            writer.SetBlockSize(384)
            if mode != "Ascii" or compressor == "None":
                write_with(writer, data, f"mesh/{mode}-{compressor}-arrays.{kind}")

    for name in ("TETRA HEXAHEDRON WEDGE PYRAMID PENTAGONAL_PRISM HEXAGONAL_PRISM QUADRATIC_TETRA QUADRATIC_HEXAHEDRON "
                 "TRIQUADRATIC_HEXAHEDRON QUADRATIC_WEDGE QUADRATIC_PYRAMID QUAD QUADRATIC_TRIANGLE QUADRATIC_QUAD").split():
        source = vtkCellTypeSource()
        source.SetCellType(getattr(model, "VTK_" + name))
        blocks = 1 if name == "PENTAGONAL_PRISM" else 2  # its blocks do not meet face to face
        source.SetBlocksDimensions(blocks, blocks, blocks)
        source.Update()
        vtk_to_numpy(source.GetOutput().GetPoints().GetData())[:] *= 2 / blocks
        flat = "-flat" * (source.GetCellDimension() == 2)
        merged = vtkStaticCleanUnstructuredGrid()  # the source repeats the points that prisms share
        merged.SetInputData(source.GetOutput())
        merged.Update()
        write_with(vtkXMLUnstructuredGridWriter(), merged.GetOutput(), f"solid/{name}{flat}.vtu")
    source.SetCellType(model.VTK_TETRA)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetNumberOfPieces(2)
    writer.SetFileName("solid/pieces.vtu")
    writer.Write()
    lattice = model.vtkStructuredGrid()
    lattice.SetDimensions(3, 3, 3)
    lattice.SetPoints(vtkPoints())
    lattice.GetPoints().SetData(vtk_array("points", np.indices((3, 3, 3), float).reshape(3, -1).T[:, ::-1].copy()))
    write_with(vtkDataSetWriter(), lattice, "solid/structured.vtk")

    mesh = meshio.Mesh(points, [("triangle", faces)], point_data={"height": height}, cell_data={"tag": [tag]})
    for binary in False, True:
        for version in "4.2", "5.1":
            meshio.vtk.write(f"mesh/meshio-{version}-{binary}-arrays.vtk", mesh, version, binary=binary)
        for compression in None, "zlib", "lzma":
            meshio.vtu.write(f"mesh/meshio-{compression}-{binary}-arrays.vtu", mesh, binary=binary, compression=compression)


def write_models():
    # The file holds the torus moved, and a transform that puts it back exactly.
    back = np.array([[0, -2, 0, 1], [2, 0, 0, 2], [0, 0, 2, 3], [0, 0, 0, 1.0]])
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.Trimesh(trimesh.transform_points(points, np.linalg.inv(back)), faces, process=False), transform=back)
    scene.export("mesh/trimesh.glb")
    scene.export("mesh/trimesh.3mf")
    open("mesh/embedded.gltf", "wb").write(trimesh.exchange.gltf.export_gltf(scene, embed_buffers=True)["model.gltf"])
    mesh = trimesh.Trimesh(points, faces, process=False, vertex_attributes={"height": height}, face_attributes={"tag": tag})
    for encoding in "ascii", "binary":
        mesh.export(f"mesh/{encoding}-arrays.ply", encoding=encoding)

    # No writer here quantises, or has sparse accessors: the positions are padded int16, and the first is put in afterwards.
    quantised = np.int16(np.c_[16 * points, np.zeros(48)])
    first, quantised[0] = quantised[0].copy(), 99
    views = [quantised.tobytes(), np.uint8(faces).tobytes(), first.tobytes(), bytes(4)]
    starts = np.cumsum([0] + [len(view) for view in views]).tolist()
    open("other/a buffer.bin", "wb").write(b"".join(views))
    sparse = {"count": 1, "indices": {"bufferView": 3, "componentType": 5123}, "values": {"bufferView": 2}}
    document = {
        "asset": {"version": "2.0"}, "extensionsRequired": ["KHR_mesh_quantization"], "scenes": [{"nodes": [0]}],
        "nodes": [{"children": [1], "translation": [1, 0, 0], "rotation": [0, 0, 1, 0]},
                  {"mesh": 0, "translation": [1, 0, 0], "scale": [-1 / 16, -1 / 16, 1 / 16]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [{"bufferView": 0, "componentType": 5122, "count": 48, "type": "VEC3", "sparse": sparse},
                      {"bufferView": 1, "componentType": 5121, "count": 288, "type": "SCALAR"}],
        "bufferViews": [{"buffer": 0, "byteOffset": start, "byteLength": len(view)} for start, view in zip(starts, views, strict=False)],
    }
    document["bufferViews"][0]["byteStride"] = 8
    inline = "data:application/octet-stream;base64," + base64.b64encode(b"".join(views)).decode()
    for name, uri in ("external", "../other/a%20buffer.bin"), ("quantised", inline):
        open(f"mesh/{name}.gltf", "w").write(json.dumps(document | {"buffers": [{"uri": uri, "byteLength": starts[-1]}]}))

    for version, kind in ("1.2", 0), ("1.2", 3), ("1.3", 5), ("1.4", 6), ("1.4", 8):
        header = laspy.LasHeader(version=version, point_format=kind)
        header.scales, header.offsets = np.array([1 / 16, 1 / 32, 1 / 64]), np.array([100.0, -7, 0])
        header.vlrs.append(laspy.VLR("test", 1, record_data=b"before the points"))
        cloud = laspy.LasData(header)
        cloud.x, cloud.y, cloud.z = np.insert(points, 5, [9, 9, 9], axis=0).T
        cloud.classification, cloud.synthetic = np.insert(2 + half, 5, 7), np.insert(half, 5, 0)
        cloud.withheld = np.arange(len(points) + 1) == 5
        cloud.write(f"cloud/{kind}.las")


def ball(affine, shape=(20, 18, 16)):
    """Returns the labels, and the affine moved so that they have the ball at their middle."""
    affine = np.array(affine, float)
    affine = nib.affines.from_matvec(affine, [10, -20, 30] - affine @ (np.array(shape) // 2))
    offsets = nib.affines.apply_affine(affine, np.moveaxis(np.indices(shape), 0, -1)) - [10, -20, 30]
    labels = 7 * np.uint8(np.linalg.norm(offsets, axis=-1) < 6)
    labels[0, 0, 0] = 9
    return labels, affine


def write_volumes():
    labels, affine = ball(nib.eulerangles.euler2mat(0.4, -0.3, 0.2) @ np.diag([0.8, 0.9, -1]))
    for version, (kind, pair) in enumerate([(nib.Nifti1Image, nib.Nifti1Pair), (nib.Nifti2Image, nib.Nifti2Pair)], 1):
        kind(labels, affine).to_filename(f"volume/sform{version}.nii")
        image = kind(np.int16(labels), None, kind.header_class(endianness=">"))
        image.set_data_dtype(">i2")
        image.set_qform(affine, 1)
        image.to_filename(f"volume/qform{version}.nii.gz")
        pair(np.float32(labels), affine).to_filename(f"other/pair{version}.hdr")
    scaled = bytearray(nib.Nifti1Image(2 * labels + 2, affine).to_bytes())
    scaled[112:120] = struct.pack("<2f", 0.5, -1)
    open("volume/scaled.nii", "wb").write(scaled)
    colours = np.zeros(labels.shape, [(channel, "u1") for channel in "RGBA"])
    colours["R"], colours["A"] = labels, 255
    nib.Nifti1Image(colours, affine).to_filename("volume/rgba.nii.gz")
    nib.MGHImage(labels, affine).to_filename("volume/uchar.mgh")
    nib.MGHImage(np.float32(labels), affine).to_filename("volume/float.mgz")

    # The columns run along y, the rows along z, and the sections along x.
    labels, affine = ball([[0, 0, 1], [0.8, 0, 0], [0, 1, 0]])
    for kind in "i1", "<i2", ">f4", "<u2", "<f2":
        with mrcfile.new(f"volume/{kind[-2:]}.mrc", labels.T.astype(kind)) as volume:
            volume.header.mapc, volume.header.mapr, volume.header.maps = 2, 3, 1
            volume.voxel_size = 1, 0.8, 1
            volume.set_extended_header(np.zeros(12, "u1"))
            if kind == "i1":
                volume.header.nxstart, volume.header.nystart, volume.header.nzstart = -35, 21, 2
            else:
                volume.header.origin = tuple(affine[:3, 3])

    labels, affine = ball(np.diag([0.8, 0.9, 1]))
    image = model.vtkImageData()
    image.SetDimensions(labels.shape)
    image.SetSpacing(0.8, 0.9, 1)
    image.SetOrigin(affine[:3, 3])
    image.GetPointData().SetScalars(vtk_array("labels", np.int16(labels.ravel("F"))))
    writer = vtkDataSetWriter()
    writer.SetFileTypeToBinary()
    write_with(writer, image, "volume/image.vtk")


write_brain()
write_vtk()
write_models()
write_volumes()
