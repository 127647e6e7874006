package format

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// 3D Slicer writes its models and its markups in either RAS or LPS coordinates, and says which in each file.

// spaceComment matches a model's comment or title, or the header of an .fcsv file, where 0 is RAS and 1 is LPS.
var spaceComment = regexp.MustCompile(`\bSPACE=(RAS|LPS)|# *CoordinateSystem *= *(RAS|LPS|0|1)\b`)

var spaces = map[string]shape.Space{"RAS": shape.RAS, "0": shape.RAS, "LPS": shape.LPS, "1": shape.LPS}

// statedSpace returns the space that a file names in its first lines, if any.
func statedSpace(data []byte) shape.Space {
	match := spaceComment.FindSubmatch(data[:min(len(data), 512)])
	if match == nil {
		return ""
	}
	return spaces[string(match[1])+string(match[2])]
}

// space returns the space that the field data of a .vtp or .vtu file names, if any. It is a string that ends in NUL.
func (d *vtkXML) space() shape.Space {
	for _, a := range slices.Concat(d.Fields, d.GridFields) {
		if a.Name != "SPACE" {
			continue
		}
		a.Type = "UInt8"
		if codes, err := d.numbers(&a, len("RAS")+1, 1); err == nil {
			return spaces[string([]byte{byte(codes[0]), byte(codes[1]), byte(codes[2])})]
		}
	}
	return ""
}

var markupsKey = regexp.MustCompile(`"markups"\s*:\s*\[`)

func isMarkups(h *head) bool {
	return opensAsMap(h) && markupsKey.Match(h.text) && !gltfKey.Match(h.text)
}

type markups struct {
	Type, CoordinateSystem string
	ControlPoints          []struct {
		Label, PositionStatus string
		Position              json.RawMessage // "" until the point is placed
	}
}

// readMarkups reads the control points of an .mrk.json file, in the space of its first list.
func readMarkups(_ context.Context, f *file) (*Content, error) {
	var document struct{ Markups []markups }
	if err := json.Unmarshal(toUTF8(f.data), &document); err != nil {
		return nil, damaged("the markups file", err)
	}
	c := &Content{}
	for _, list := range document.Markups {
		space, known := spaces[cmp.Or(list.CoordinateSystem, "LPS")]
		if !known {
			return nil, fmt.Errorf("the coordinate system %.20q is neither LPS nor RAS; save the markups again", list.CoordinateSystem)
		}
		c.File.Space, c.Closed = cmp.Or(c.File.Space, space), list.Type == "ClosedCurve" && len(document.Markups) == 1
		for _, point := range list.ControlPoints {
			if point.PositionStatus != "" && point.PositionStatus != "defined" {
				c.note("left out the point %.60q, which has not been placed", point.Label)
				continue
			}
			var xyz gltfNumbers
			if err := json.Unmarshal(point.Position, &xyz); err != nil || len(xyz) != 3 {
				return nil, fmt.Errorf("the position of the point %.60q is not three numbers; place it, and save the markups again", point.Label)
			}
			if space != c.File.Space {
				xyz[0], xyz[1] = -xyz[0], -xyz[1]
			}
			c.Vertices, c.Names = append(c.Vertices, r3.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}), append(c.Names, point.Label)
		}
	}
	return c, checkPoints(c.Vertices)
}
