package shape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Proxy is a mesh that is the surface, or lies close along a smooth one. Its
// surface points are on the true surface, each with the nearest face of the mesh.
type Proxy struct {
	Mesh   *trimesh.Mesh
	smooth Smooth
	slack  float64 // true points further than this from the mesh are on a cusp or sheet that it lacks
	sheets *Proxy  // see Flat
	uv     [][3]r2.Vec
	// HasDetail is set if a smooth surface has creases, or bends so tightly that a grid for this mesh may miss it.
	HasDetail bool
}

func newProxy(m *trimesh.Mesh, smooth Smooth, t Tessellation, edge float64) Proxy {
	return Proxy{Mesh: m, smooth: smooth, slack: slackPerEdge * edge, uv: t.UV, HasDetail: t.HasDetail}
}

// slackPerEdge is a proxy's slack, as a share of its edges. It is well above the gap between a mesh and a surface that it resolves.
const slackPerEdge = 0.25

// IsSmooth reports whether the mesh only approximates the surface.
func (s Proxy) IsSmooth() bool { return s.smooth != nil }

// Smooth returns the true surface, or nil if that is the mesh.
func (s Proxy) Smooth() Smooth { return s.smooth }

// IsParametric reports whether the surface's points have coordinates u and v.
func (s Proxy) IsParametric() bool { return s.uv != nil }

// near returns a point on or beside a face as the start of a search on a smooth surface.
func (s Proxy) near(p trimesh.SurfacePoint) Foot {
	foot := Foot{At: p.At}
	if s.uv != nil {
		p.At = s.Mesh.ClosestOnFace(p.Face, p.At)
		for k, weight := range s.Mesh.Barycentric(p) {
			foot.UV = r2.Add(foot.UV, r2.Scale(weight, s.uv[p.Face][k]))
		}
	}
	return foot
}

// Foot returns the point of a smooth surface at or beside a point of a face.
func (s Proxy) Foot(p trimesh.SurfacePoint) Foot { return s.smooth.Closest(p.At, s.near(p)) }

// Closest returns the closest point to x on the whole surface.
func (s Proxy) Closest(x r3.Vec) trimesh.SurfacePoint {
	if s.sheets != nil {
		return s.Mesh.Descend(s.sheets.Closest(x).Face, x)
	}
	near := s.Mesh.Closest(x)
	if s.uv != nil && vec.Chord(near.At, x) < s.slack {
		near, _ = s.nearestSheet(x, near)
	}
	if near = s.Polish(x, near); s.smooth != nil && vec.Chord(near.At, x) > s.slack/100 {
		return s.Polish(x, near) // a search from afar may stop at seven digits, which is enough for a grid but not for a polished distance
	}
	return near
}

// Descend returns the closest point to x on the sheet through a face.
func (s Proxy) Descend(face int32, x r3.Vec) trimesh.SurfacePoint {
	return s.Polish(x, s.Mesh.Descend(face, x))
}

// Polish turns the mesh's closest point to x into the surface's. On a smooth surface, any point within a cell of it will do.
func (s Proxy) Polish(x r3.Vec, near trimesh.SurfacePoint) trimesh.SurfacePoint {
	if s.smooth == nil {
		return near
	}
	at := s.smooth.Closest(x, s.near(near)).At
	beside := s.Mesh.Descend(near.Face, at)
	if !(vec.Chord(at, beside.At) <= s.slack) {
		return s.Mesh.Descend(near.Face, x)
	}
	return trimesh.SurfacePoint{At: at, Face: beside.Face}
}

// Follow returns the surface points along a polyline of the mesh, which starts in a face. Each segment must be short, or lie in a face.
func (s Proxy) Follow(face int32, polyline []r3.Vec) []trimesh.SurfacePoint {
	points := make([]trimesh.SurfacePoint, len(polyline))
	for i, p := range polyline {
		face = s.Mesh.Descend(face, p).Face
		points[i] = trimesh.SurfacePoint{At: p, Face: face}
	}
	return points
}

// Project moves such a polyline onto the true surface, in place.
func (s Proxy) Project(face int32, polyline []r3.Vec) {
	if s.smooth != nil {
		for i, p := range s.Follow(face, polyline) {
			polyline[i] = s.Foot(p).At
		}
	}
}

// From returns the surface point that stands for a point of another mesh of the same surface.
// Where sheets cross, it takes the one that is most nearly parallel to that point's face.
func (s Proxy) From(other *trimesh.Mesh, p trimesh.SurfacePoint) trimesh.SurfacePoint {
	if other != s.Mesh {
		a, b, c := other.Triangle(p.Face)
		normal, most := other.Normal(p.Face), -1.0
		for _, near := range [...]r3.Vec{p.At, other.Centroid(p.Face), a, b, c} {
			face := s.Mesh.Descend(s.Mesh.Closest(near).Face, p.At).Face
			if cosine := math.Abs(r3.Dot(normal, s.Mesh.Normal(face))); cosine > most {
				p.Face, most = face, cosine
			}
		}
	}
	return s.Polish(p.At, p)
}

// Normal returns a unit normal of the surface at a surface point.
func (s Proxy) Normal(point trimesh.SurfacePoint) r3.Vec {
	if s.smooth == nil {
		return s.Mesh.Normal(point.Face)
	}
	return s.Foot(point).Normal
}

// Lift carries a short geodesic of the mesh, of the given length, over to the
// true surface. It starts at a true point; Lift returns its true end and length.
func (s Proxy) Lift(start r3.Vec, last trimesh.SurfacePoint, length float64) (r3.Vec, float64) {
	if s.smooth == nil {
		return last.At, length
	}
	foot := s.Foot(last)
	return foot.At, s.arc(start, foot, length)
}

// arc returns the length on the true surface of a geodesic of the mesh, which has the given length there.
func (s Proxy) arc(start r3.Vec, foot Foot, length float64) float64 {
	end, normal := foot.At, foot.Normal
	chord := vec.Chord(start, end)
	if chord == 0 {
		return 0
	}
	// The circular arc that is tangent to the surface at its end: chord·asin(sine)/sine.
	sine := r3.Dot(normal, r3.Sub(end, start)) / chord
	square := sine * sine
	arc := chord * (1 + square*(1.0/6+square*(3.0/40+square*15.0/336)))
	// Over a crease or a tight bend the path is no arc, and the mesh's length is closer. On a smooth patch the two
	// differ by less than this share of the length, plus the little that the ends move to reach the surface.
	maxGap := length*(0.002+square/50) + s.slack/8
	if math.Abs(arc-length) > maxGap {
		return length
	}
	return arc
}

// ToBoundary returns the point of the true boundary beside a surface point near a boundary edge of the mesh.
func (s Proxy) ToBoundary(point trimesh.SurfacePoint, edge [2]trimesh.SurfacePoint) trimesh.SurfacePoint {
	if s.smooth == nil {
		return point
	}
	// The edge runs the way that its face is wound, so this points out of the face.
	outward := r3.Cross(r3.Sub(edge[1].At, edge[0].At), s.Mesh.Normal(point.Face))
	point.At = s.smooth.Closest(r3.Add(point.At, r3.Scale(0.1, outward)), s.near(point)).At
	return point
}
