package export

import (
	"archive/zip"
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sync/atomic"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
)

const indexWidth = 4 // of a column's number, in bytes

// maxHeld is how many bytes of rows wait in memory. That spares short rows three calls of the system each.
var maxHeld int64 = 64 << 20

// spooledRow is a row's columns and then its distances: held in memory, or else at an offset in the scratch file.
type spooledRow struct {
	offset, entries int64
	held            []byte
}

// saveNPZ writes compressed sparse rows, as scipy.sparse.save_npz does. A zero is an entry like any other.
// The archive must start with their number, so the rows wait, in a scratch file if they are many.
func (m Rows) saveNPZ(ctx context.Context, path string) error {
	if err := m.checkSparseRoom(path); err != nil {
		return err
	}
	return atomicfile.Scratch(path, func(scratch *os.File) error {
		rows, err := m.spool(scratch)
		if err != nil {
			return err
		}
		return atomicfile.Write(path, func(w io.Writer) error { return m.writeArchive(ctx, w, scratch, rows) })
	})
}

// checkSparseRoom estimates the size from the first rows, unless even a full matrix would fit.
// The scratch file doubles what is needed, so the estimate may be twice too high and still not refuse wrongly.
func (m Rows) checkSparseRoom(path string) error {
	perEntry := float64(m.End-m.First) * float64(indexWidth+m.width())
	if checkRoom(path, 2*perEntry*float64(m.Size)) == nil {
		return nil
	}
	var entries atomic.Int64
	rows := min(minRowsAtOnce, m.End-m.First)
	err := m.Compute(m.First, m.First+rows, func(row solver.Row) error {
		entries.Add(int64(len(sparse(row).Columns)))
		return nil
	})
	if err != nil {
		return err
	}
	return checkRoom(path, perEntry*float64(entries.Load())/float64(rows))
}

// sparse returns a row with its finite entries alone.
func sparse(row solver.Row) solver.Row {
	if row.Columns != nil {
		return row
	}
	finite := solver.Row{Index: row.Index}
	for column, d := range row.Distances {
		if !math.IsInf(d, 1) {
			finite.Columns, finite.Distances = append(finite.Columns, int32(column)), append(finite.Distances, d)
		}
	}
	return finite
}

func (m Rows) spool(scratch io.WriterAt) ([]spooledRow, error) {
	var size atomic.Int64
	rows := make([]spooledRow, m.End-m.First)
	return rows, m.Compute(m.First, m.End, func(row solver.Row) error {
		b := spareBuffers.Get().(*buffers)
		defer spareBuffers.Put(b)
		row = sparse(row)
		b.bytes = m.appendBinary(appendInts(b.bytes[:0], binary.LittleEndian, row.Columns...), row.Distances)
		offset := size.Add(int64(len(b.bytes))) - int64(len(b.bytes))
		spooled := &rows[row.Index-m.First]
		if spooled.offset, spooled.entries = offset, int64(len(row.Columns)); offset < maxHeld {
			spooled.held = slices.Clone(b.bytes)
			return nil
		}
		_, err := scratch.WriteAt(b.bytes, offset)
		return err
	})
}

func (m Rows) writeArchive(ctx context.Context, w io.Writer, scratch io.ReaderAt, rows []spooledRow) error {
	order, entries := binary.LittleEndian, int64(0)
	starts := order.AppendUint64(nil, 0)
	for _, row := range rows {
		entries += row.entries
		starts = order.AppendUint64(starts, uint64(entries))
	}
	archive := zip.NewWriter(w)
	var s stream
	begin := func(name, numberType, shape string, content []byte) {
		if s.err == nil {
			s.w, s.err = archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store})
		}
		s.text(string(npyHeader(numberType, shape)) + string(content))
	}
	buffer := make([]byte, 1<<16)
	gather := func(skipped, width int64) {
		entry := bufio.NewWriterSize(s.w, len(buffer)) // the checksum is far quicker on long pieces
		defer func() {
			if s.err == nil {
				s.err = entry.Flush()
			}
		}()
		for _, row := range rows {
			if s.err == nil {
				s.err = ctx.Err()
			}
			switch {
			case s.err != nil:
			case row.offset < maxHeld:
				_, s.err = entry.Write(row.held[skipped*row.entries:][:width*row.entries])
			default:
				_, s.err = io.CopyBuffer(entry, io.NewSectionReader(scratch, row.offset+skipped*row.entries, width*row.entries), buffer)
			}
		}
	}
	begin("format", "|S3", "", []byte("csr"))
	begin("shape", "<i8", "2,", order.AppendUint64(order.AppendUint64(nil, uint64(len(rows))), uint64(m.Size)))
	begin("indptr", "<i8", fmt.Sprintf("%d,", len(rows)+1), starts)
	begin("indices", "<i4", fmt.Sprintf("%d,", entries), nil)
	gather(0, indexWidth)
	begin("data", m.numberType(), fmt.Sprintf("%d,", entries), nil)
	gather(indexWidth, int64(m.width()))
	if s.err != nil {
		return s.err
	}
	return archive.Close()
}
