package pipe

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// request has the arguments of every operation. The Python side has checked their shapes.
type request struct {
	Op                     string
	ID                     int // of the call, or of what is to be cancelled or released
	Makes                  int // the number to keep the new object under
	Surface, Solver, Field int
	Sizes                  []int // of the arrays, in bytes
	arrays                 [][]byte

	// To make a surface.
	Name              ref // of a file, some data or a built-in. A path need not be valid text, so this is bytes
	Input             ref
	Options           surface.Options
	Formula           string
	Domain            string
	MeshEdge          float64
	Known             ref // the places of the Samples, if the volume has no others
	Bounds            [6]float64
	Vertices, Normals ref
	Corners, Counts   ref // of each face in turn, and how many each has
	CellOf            ref // for each face, its place in the arrays on cells
	Cells             int
	Arrays            []data
	Samples           ref
	Size              [3]int
	Frame             ref // the volume's three axes, and its origin
	Regions           []places
	Keep              bool

	// To make a solver.
	Settings      scenes.Settings
	Speed, Fibres *data

	// To ask.
	Sources           []places
	StartTimes        ref
	Signed            bool
	MaxDistance       float64
	At                *places // nil for all the vertices
	What              string
	Direction, Vector *scenes.Point
	Levels            ref
	Spacing           float64
	Length            float64 // of a straight tape, whose direction is the Vector
	Closed, Tighten   bool
	Count             int
	First, End        int
	Sparse, Single    bool
	Labels            *data
	Targets           *places // of a matrix's columns, if they are not the points of At
	Columns           int
	ToVertices        bool
	Pairs             ref // for each, its source and its target
	AmongVertices     bool
	Fill, Structure   string
	By                runner.Measure
}

// ref is one of a request's arrays, counted from 1. Zero is none.
type ref int

// element is what an array may hold.
type element interface {
	byte | int32 | int | float32 | float64 | r2.Vec | r3.Vec | [2]int | [3]int32 | [3]float64
}

// view returns one of a request's arrays, without copying it.
func view[T element](r *request, a ref) []T {
	if a == 0 || len(r.arrays[a-1]) == 0 {
		return nil
	}
	bytes := r.arrays[a-1]
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), len(bytes)/sizeOf[T]())
}

func sizeOf[T element]() int { return int(unsafe.Sizeof(*new(T))) }

func readRequest(in io.Reader) (*request, error) {
	const maxHeader = 1 << 27 // less than any four letters stand for
	var length uint32
	if err := binary.Read(in, binary.NativeEndian, &length); err != nil {
		return nil, err
	}
	if length > maxHeader {
		return nil, errors.New("a message is too long")
	}
	header, r := make([]byte, length), new(request)
	if _, err := io.ReadFull(in, header); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(header, r); err != nil {
		return nil, err
	}
	for _, size := range r.Sizes {
		if err := memory.Check(size, 1, "bytes"); err != nil {
			return nil, err
		}
		bytes := make([]byte, size)
		if _, err := io.ReadFull(in, bytes); err != nil {
			return nil, err
		}
		r.arrays = append(r.arrays, bytes)
	}
	return r, nil
}

// reply has the answers of every operation.
type reply struct {
	ID       int      `json:"id"`
	Last     bool     `json:"last,omitempty"`
	Stage    string   `json:"stage,omitempty"`
	Fraction float64  `json:"fraction,omitempty"`
	Error    string   `json:"error,omitempty"`
	NoPath   bool     `json:"noPath,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Arrays   []array  `json:"arrays,omitempty"`

	Plan  solver.Plan  `json:"plan,omitzero"`
	Names []string     `json:"names,omitempty"`
	Info  *info        `json:"info,omitempty"`
	Data  []dataHeader `json:"data,omitempty"`
}

// array is one that a reply carries.
type array struct {
	Name  string `json:"name"`
	Type  string `json:"type"` // as NumPy names it
	Shape []int  `json:"shape"`
	bytes []byte
}

// add puts an array in a reply, without copying it.
func add[T element](r *reply, name string, values []T) {
	a := array{Name: name, Type: "float64", Shape: []int{len(values)}}
	a.bytes = unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*sizeOf[T]())
	switch any(values).(type) {
	case []byte:
		a.Type = "uint8"
	case []int32:
		a.Type = "int32"
	case []int:
		a.Type = "intp"
	case []float32:
		a.Type = "float32"
	case [][3]int32:
		a.Type, a.Shape = "int32", append(a.Shape, 3)
	case []r2.Vec:
		a.Shape = append(a.Shape, 2)
	case []r3.Vec, [][3]float64:
		a.Shape = append(a.Shape, 3)
	}
	r.Arrays = append(r.Arrays, a)
}

func (r *reply) write(out *bufio.Writer) error {
	header, err := json.Marshal(r)
	if err != nil { // a call must be answered all the same
		return (&reply{ID: r.ID, Last: r.Last, Error: err.Error()}).write(out)
	}
	// The writer keeps its first error, for Flush to return.
	_, _ = out.Write(binary.NativeEndian.AppendUint32(nil, uint32(len(header))))
	_, _ = out.Write(header)
	for _, a := range r.Arrays {
		_, _ = out.Write(a.bytes)
	}
	return out.Flush()
}
