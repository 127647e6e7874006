package atomicfile

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// drafts are the files that are being written, and have yet to take their names.
var drafts = struct {
	sync.Mutex
	open      map[*os.File]bool
	abandoned bool
}{open: map[*os.File]bool{}}

// Abandon removes what has been written of every unfinished file, and lets no more begin.
// It is for a program that is about to exit without waiting for them.
func Abandon() {
	drafts.Lock()
	defer drafts.Unlock()
	drafts.abandoned = true
	for draft := range drafts.open {
		remove(draft)
	}
}

func (d destination) createDraft() (*os.File, error) {
	drafts.Lock()
	defer drafts.Unlock()
	if drafts.abandoned {
		return nil, errors.New("the program is ending")
	}
	folder, _ := filepath.Split(d.path)
	draft, err := os.OpenFile(folder+".cphm-"+rand.Text()+".tmp", os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		drafts.open[draft] = true
	}
	return draft, err
}

func discard(draft *os.File) {
	drafts.Lock()
	defer drafts.Unlock()
	remove(draft)
}

// remove ignores errors, since the draft may have been closed and renamed.
func remove(draft *os.File) {
	_ = draft.Close() // Windows removes no open file
	_ = retry(func() error { return os.Remove(draft.Name()) }, isHeld)
	delete(drafts.open, draft)
}

// retry repeats an operation, for up to two seconds, while its failure is one that may pass.
func retry(operation func() error, mayPass func(error) bool) error {
	err := operation()
	for pause := time.Millisecond; mayPass(err) && pause < 2*time.Second; pause *= 2 {
		time.Sleep(pause)
		err = operation()
	}
	return err
}
