package study

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
)

// Table is the outcome of a study.
type Table struct {
	Title string
	Vary  Variable
	Slope float64 // of the reference line in a plot against Δx; 0 means 1
	Rows  []Row
}

// Row is one solve. Its errors are relative to the largest exact value.
type Row struct {
	Dx, SourceWidth     float64
	Unknowns            int
	MaxError, MeanError float64
	Order               float64 // of the max error since the row before; NaN if there is none
	Elapsed             time.Duration
	Timings             []solver.Timing
	Warnings            []string
}

func (t *Table) add(row Row, each func(Row)) {
	row.Order = math.NaN()
	if n := len(t.Rows); n > 0 && t.Rows[n-1].Dx != row.Dx {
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
func (t Table) Save(path string) error {
	if err := CheckName(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if format(path) == "csv" {
			return t.writeCSV(w)
		}
		return t.writePlot(w, format(path))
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
		records = append(records, []string{
			number(row.Dx, -1), strconv.Itoa(row.Unknowns), number(row.MaxError, 6), number(row.MeanError, 6),
			number(row.Order, 5), number(row.Elapsed.Seconds(), 4), number(row.SourceWidth, -1),
		})
	}
	if t.Vary != SourceWidth {
		for i, record := range records {
			records[i] = record[:len(record)-1]
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
