package format

import (
	"fmt"
	"regexp"
	"sync"
)

// foreign lists formats that people may bring, but that are not read. Those in
// text have rows of numbers, and could otherwise pass for a table of points.
var foreign = []struct{ start, name string }{
	{`Rar!|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|\(\xb5/\xfd`, "a compressed archive"},
	{`Kaydara FBX|; FBX \d`, "an FBX file"},
	{`BLENDER[-_\d]`, "a Blender file"},
	{`3D Geometry File Format`, "a Rhino file"},
	{`#usda |PXR-USDC`, "a USD file"},
	{`#VRML |#X3D `, "a VRML file"},
	{`ISO-10303`, "a STEP file"},
	{`0\s+SECTION\s`, "a DXF file"},
	{`DRACO`, "a Draco file (draco_decoder -i in.drc -o out.ply converts it)"},
	{`ASTM-E57`, "an E57 file"},
	{`# \.PCD|VERSION \S+\s+FIELDS `, "a PCD file"},
	{`(\d+ *\r?\n){2}((\S+ +){2}\S+ *\r?\n){4}((\S+ +){3}\S+ *\r?\n){4}`, "a PTX scan"},
	{`\$MeshFormat`, "a Gmsh file"},
	{`(\d+\s+)?((Tr|Tt|Qd|Hx|Pr|Py|Oc|Ln)( +\d+){2,9} *\r?(\n|\z))+(\z|[TQHPOL])`, "an openCARP .elem or .surf file, which lists elements and not points (meshtool convert -ofmt=vtk makes a mesh of it)"},
	{`MeshVersionFormatted`, "a Medit file"},
	{`\*(?i:heading|node)\b`, "an Abaqus file"},
	{`ObjectType *= *Image`, "a MetaImage volume"},
	{`(?s:.{128})DICM`, "a DICOM image"},
	{`MATLAB \d\.\d MAT`, "a MATLAB file"},
	{`\x89HDF`, "an HDF5 file"},
	{`\x89PNG|\xff\xd8\xff`, "an image"},
	{`II[*+]\x00|MM\x00[*+]`, "an image in TIFF (if it is a GeoTIFF of heights, gdal_translate -of AAIGrid in.tif out.asc converts it)"},
	{`%PDF`, "a PDF document"},
	{`<\?xml|<!DOCTYPE|<html`, "a web page or an XML document"},
	{`\{\s*"[^"\n]*"\s*:`, "a JSON document"},
	{`version https://git-lfs`, "a Git LFS pointer (git lfs pull fetches the real file)"},
}

var foreignPatterns = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, f := range foreign {
		patterns = append(patterns, regexp.MustCompile(`\A\s*(?:`+f.start+`)`))
	}
	return patterns
})

// refuseForeign names the format of a file that is not read, if it is a well-known one.
func refuseForeign(h *head) error {
	start := latin1(h.raw[:min(len(h.raw), 1<<10)])
	for i, pattern := range foreignPatterns() {
		if pattern.MatchString(start) {
			return fmt.Errorf("this is %s; give the surface as %s", foreign[i].name, supported)
		}
	}
	return nil
}

// latin1 makes a character of each byte, so that patterns can match any of them.
func latin1(data []byte) string {
	characters := make([]rune, len(data))
	for i, c := range data {
		characters[i] = rune(c)
	}
	return string(characters)
}
