package study

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// Table is the outcome of a study.
type Table struct {
	Title   string
	Vary    Variable
	Against string // what the errors were taken against, in words
	Rows    []Row
}

// Row is one solve. Its errors are relative to the largest exact value.
type Row struct {
	Method                    solver.Method // or "", for a fixed problem
	Dx, SourceWidth, TimeStep float64
	Unknowns                  int
	MaxError, MeanError       float64           // over several grids, the geometric means
	Trials                    []scenes.Accuracy // the errors on each of several grids, or nil
	Order                     float64           // of the max error since the row before; NaN if there is none
	Elapsed                   time.Duration
	Timings                   []solver.Timing
	Warnings                  []string
}

// Norm is a way to make one error of those at all the points.
type Norm int

// The norms.
const (
	Max Norm = iota
	Mean
)

func (n Norm) of(r Row) float64 { return [...]float64{r.MaxError, r.MeanError}[n] }

// errors has one for each grid.
func (r Row) errors(n Norm) (all []float64) {
	for _, trial := range r.Trials {
		all = append(all, [...]float64{trial.Max, trial.Mean}[n])
	}
	if all == nil {
		return []float64{n.of(r)}
	}
	return all
}

// Spread is the least and the greatest error of the row's grids.
func (r Row) Spread(n Norm) (least, most float64) {
	return slices.Min(r.errors(n)), slices.Max(r.errors(n))
}

// Order is the slope of the least-squares line through a method's errors against Δx, on logarithmic axes. It is NaN if there is none.
func (t Table) Order(method solver.Method, n Norm) float64 {
	var x, y []float64
	for _, row := range t.Rows {
		if row.Method == method && n.of(row) > 0 {
			x, y = append(x, math.Log(row.Dx)), append(y, math.Log(n.of(row)))
		}
	}
	if len(x) < 2 || slices.Min(x) == slices.Max(x) {
		return math.NaN()
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return slope
}

// Orders puts each method's fitted orders into words.
func (t Table) Orders() (sentences []string) {
	for _, method := range t.methods() {
		if order, title := t.Order(method, Max), "Fitted order"; !math.IsNaN(order) {
			if len(t.methods()) > 1 {
				title += " of " + string(method)
			}
			sentences = append(sentences, fmt.Sprintf("%s: %.2f for the max error, and %.2f for the mean.", title, order, t.Order(method, Mean)))
		}
	}
	return sentences
}

// seconds is the time of the row's stages. Unlike Elapsed, it counts a set-up that was shared with an earlier row.
func (r Row) seconds() (sum float64) {
	for _, timing := range r.Timings {
		sum += timing.Duration.Seconds()
	}
	return sum
}

// methods lists those of the rows, in order.
func (t Table) methods() (methods []solver.Method) {
	for _, row := range t.Rows {
		methods = append(methods, row.Method)
	}
	return slices.Compact(methods)
}

func (t *Table) add(row Row, each func(Row)) {
	row.Order = math.NaN()
	if n := len(t.Rows); n > 0 && t.Rows[n-1].Dx != row.Dx && t.Rows[n-1].Method == row.Method {
		last := t.Rows[n-1]
		row.Order = math.Log(last.MaxError/row.MaxError) / math.Log(last.Dx/row.Dx)
	}
	t.Rows = append(t.Rows, row)
	if each != nil {
		each(row)
	}
}

func format(path string) string { return strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".") }

// CheckName reports whether Save knows the extension.
func CheckName(path string) error {
	switch format(path) {
	case "csv", "png", "svg", "pdf":
		return nil
	}
	return fmt.Errorf("%s: a study is written as .csv, .png, .svg or .pdf", path)
}

// Save writes the table as CSV, or its plot as PNG, SVG or PDF, by the extension.
func (t Table) Save(path string) error { return Plot{Table: t}.Save(path) }

// Save is [Table.Save], with this plot of the table.
func (p Plot) Save(path string) error {
	if err := CheckName(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if format(path) == "csv" {
			return p.writeCSV(w)
		}
		return p.write(w, format(path))
	})
}

func (t Table) writeCSV(w io.Writer) error {
	number := func(x float64, digits int) string {
		if math.IsNaN(x) {
			return ""
		}
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	records := make([][]string, 1+len(t.Rows))
	column := func(name string, value func(Row) string) {
		records[0] = append(records[0], name)
		for i, row := range t.Rows {
			records[i+1] = append(records[i+1], value(row))
		}
	}
	column("dx", func(r Row) string { return number(r.Dx, -1) })
	column("unknowns", func(r Row) string { return strconv.Itoa(r.Unknowns) })
	column("max_error", func(r Row) string { return number(r.MaxError, 6) })
	column("mean_error", func(r Row) string { return number(r.MeanError, 6) })
	column("order", func(r Row) string { return number(r.Order, 5) })
	column("seconds", func(r Row) string {
		if len(t.methods()) > 1 {
			return number(r.seconds(), 4)
		}
		return number(r.Elapsed.Seconds(), 4)
	})
	if t.Vary != Dx {
		column([...]string{SourceWidth: "source_width", TimeStep: "time_step"}[t.Vary], func(r Row) string { return number(t.Vary.Of(r), -1) })
	}
	if len(t.methods()) > 1 {
		column("method", func(r Row) string { return string(r.Method) })
	}
	if len(t.Rows) > 0 && t.Rows[0].Trials != nil {
		for n, name := range [...]string{Max: "max_error", Mean: "mean_error"} {
			column(name+"_least", func(r Row) string { return number(slices.Min(r.errors(Norm(n))), 6) })
			column(name+"_most", func(r Row) string { return number(slices.Max(r.errors(Norm(n))), 6) })
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
