package format

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

var (
	tablePoints  = []r3.Vec{{X: 0.5, Y: 2, Z: -3}, {X: 4, Y: 5.25, Z: 6e-7}}
	tableNormals = []r3.Vec{{X: 0.6, Y: 0.8}, {Z: -1}}
	tables       = []string{
		"0.5 2 -3\n4\t5.25  6e-7",
		"0.5,2,-3,\n,,,\n4, 5.25, 6E-07 # a note\n",
		"sep=;\nx;y;z\n0,5;2;-3\n;;\n4;5,25;6,0E-07\n",
		"0,5 2 -3\n4 5,25 6e-7\n",
		"\"X\",\"Y\",\"Z\"\n\"0,5\",\"2\",\"-3\"\n\"4\",\"5,25\",\"6e-7\"\n",
		"Scan of 12 03 2024\n\nx y z\n0.5 2 -3\n# 1 2 3\nx y z\n4 5.25 6e-7\n",
		"Caf\xe9 scan, part 2\nZ [mm],ID,X [mm],Y [mm]\n-3,7,0.5,2\n6e-7,9,4,5.25\n",
		"//z (m) y (m) x (m)\n-3 2 0.5\n6e-7 5.25 4\n",
		"# format: x y z\n0.5 2 -3\n4 5.25 6e-7\n",
		",x,y,z\n0,0.5,2,-3\n1,4,5.25,6e-7\n",
		",0,1,2\n0,0.5,2,-3\n1,4,5.25,6e-7\n",
		"\"x\" \"y\" \"z\"\n\"1\" 0.5 2 -3\n\"2\" 4 5.25 6e-7\n",
		"Point 1\t0.5\t2\t-3\nPoint 2\t4\t5.25\t6e-7\n",
		"name,x,y,z\n\"tip, left\",0.5,2,-3\n12,4,5.25,6e-7\n",
		"id,Northing,Easting,Elevation\n8,2,0.5,-3\n3,5.25,4,6e-7\n",
		"x,y,height,z\n0.5,2,9,-3\n4,5.25,9,6e-7\n",
		"[[ 0.5 2 -3 ]\n [ 4 5.25 6e-7]]\n",
		"(0.5, 2, -3)\n(4, 5.25, 6e-7)\n",
		"[(0.5, 2, -3), (4, 5.25, 6e-7)]",
		"\"0.5,2,-3\"\r\n\"4,5.25,6e-7\"\r\n",
		"Scan 12 2024\n0.5,2,-3\n4 5.25 6e-7\n",
		"Scan 12 2024\n0.5\t\t2\t-3\n4\t5.25\t\t6e-7\n",
		"0.5|2|-3\n4|5.25|6e-7\n",
		";0,5;2;-3\n;4;5,25;6e-7\n",
		"1\n0.5 2 -3 -99 255 0 0\n1\n4 5.25 6e-7 -98 0 9 0\n",
		"Node ID,u,v,w\n101,0.5,2,-3\n57,4,5.25,6e-7\n",
		"label,l,p,s,defined,selected\n7,0.5,2,-3,1,1\nF-2,4,5.25,6e-7,1,1\n",
		// 3D Slicer's markups have more cells than names.
		"# Markups fiducial file version = 5.6\n# CoordinateSystem = LPS\n# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n" +
			"1,0.5,2,-3,0,0,0,1,1,1,0,F-1,,,2,0\n2,4,5.25,6e-7,0,0,0,1,1,1,0,F-2,,,2,0\n",
		"//X,Y,Z,R,G,B,Scalar field\n2\n0.5,2,-3,9,9,9,1\n4,5.25,6e-7,9,9,9,1\n",
		"Point #0,0.5,2,-3\nPoint #1,4,5.25,6e-7\n",
		"name,x,y,z\ntotal station,0.5,2,-3\nb,4,5.25,6e-7\nTotal,4.5,7.25,-3\n",
		"0.5 2 -3\n4 5.25 6e-7\nGrand total: 4.5 7.25 -3\n",
		"x;y;z;note\n0,5;2;-3;summit\n4;5,25;6e-7;\n4,5;7,25;-3;SUM\n",
		"0.5 2 -3 1 0 0\n4 5.25 6e-7 0 0 1\n",
	}
	tablesWithNormals = []string{
		"0.5 2 -3 0.6 0.8 0\n4 5.25 6e-7 0 0 -1\n",
		"0.5 2 -3 200 100 50 0.6 0.8 0\n4 5.25 6e-7 200 100 50 0 0 -1\n",
		"Normals:0,Normals:1,Normals:2,Points:0,Points:1,Points:2\n0.6,0.8,0,0.5,2,-3\n0,0,-1,4,5.25,6e-7\n",
	}
)

func TestTableDialects(t *testing.T) {
	inSmallPieces(t)
	for i, text := range slices.Concat(tables, tablesWithNormals) {
		var normals []r3.Vec
		if i >= len(tables) {
			normals = tableNormals
		}
		if got := read(t, "a.csv", text); got.Numbered || !slices.Equal(got.Vertices, tablePoints) || !slices.Equal(got.Normals, normals) {
			t.Errorf("got %v and %v from %q", got.Vertices, got.Normals, text)
		}
	}
}

func TestNormalsAreJudgedFromAllThroughATable(t *testing.T) {
	const half = 5000
	first := strings.Repeat("0.5 2 -3 0 0 1\n", half)
	if got := read(t, "a.xyz", first+strings.Repeat("4 5 6 0 0 -1\n", half)).Normals; len(got) != 2*half || got[0].Z != 1 || got[half].Z != -1 {
		t.Errorf("two sheets that face each other have %d normals", len(got))
	}
	for _, color := range []string{"1 0 0", "0.5 0.5 0.5"} {
		if got := read(t, "a.xyz", first+strings.Repeat("4 5 6 "+color+"\n", half)).Normals; len(got) > 0 {
			t.Errorf("blue and %s were taken for normals", color)
		}
	}
}

func TestTableInThePlaneNeedsAHeader(t *testing.T) {
	if got := read(t, "a.csv", "y,x\n1,2\n"); !slices.Equal(got.Vertices, []r3.Vec{{X: 2, Y: 1}}) {
		t.Errorf("got %v", got.Vertices)
	}
}

func TestFirstColumnIsPassedOverOnlyIfItCountsAllRows(t *testing.T) {
	const counted = "1 5 6 7\n2 5 6 8\n"
	if got := read(t, "a", counted); !got.Numbered || got.Vertices[0].X != 5 {
		t.Errorf("got %+v", got)
	}
	if got := read(t, "a", counted+"Total 10 12 15\n"); !got.Numbered || len(got.Vertices) != 2 {
		t.Errorf("got %+v", got)
	}
	if got := read(t, "a", counted+counted); got.Numbered || got.Vertices[0].X != 1 {
		t.Errorf("got %+v", got)
	}
}
