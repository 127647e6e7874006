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

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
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
	Method              solver.Method // or "", for a fixed problem
	Dx, SourceWidth     float64
	Unknowns            int
	MaxError, MeanError float64
	Order               float64 // of the max error since the row before; NaN if there is none
	Elapsed             time.Duration
	Timings             []solver.Timing
	Warnings            []string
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
	records := [][]string{{"dx", "unknowns", "max_error", "mean_error", "order", "seconds", "source_width"}}
	for _, row := range t.Rows {
		seconds := row.Elapsed.Seconds()
		if len(t.methods()) > 1 {
			seconds = row.seconds()
		}
		records = append(records, []string{
			number(row.Dx, -1), strconv.Itoa(row.Unknowns), number(row.MaxError, 6), number(row.MeanError, 6),
			number(row.Order, 5), number(seconds, 4), number(row.SourceWidth, -1),
		})
	}
	if t.Vary != SourceWidth {
		for i, record := range records {
			records[i] = record[:len(record)-1]
		}
	}
	if len(t.methods()) > 1 {
		records[0] = append(records[0], "method")
		for i, row := range t.Rows {
			records[i+1] = append(records[i+1], string(row.Method))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
