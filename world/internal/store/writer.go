package store

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"
)

const (
	foldAfterBytes = 512 << 10 // of journal, which is then two pages deep
	bulkBytes      = 2 << 20   // a group this large skips the journal
	busyFoldStep   = 64        // records folded beside a group, at least
	idleFoldStep   = 1024      // records folded, or entries trimmed, in one step
	idleAfter      = 20 * time.Millisecond
	retryAfter     = 250 * time.Millisecond
)

type batch struct {
	group   Group
	changes []change
	bytes   int
}

// The writer owns bbolt's write transactions. It folds in rounds: a round takes
// the newest value of each key in the journal, writes those in key order over
// many commits, and then trims the entries that it covered.
type writer struct {
	db            *bolt.DB
	batches       chan batch
	reports       chan Report
	stop, stopped chan struct{}
	unsynced      error // why the file, as it was found, may not be on the disk
	snapshots     snapshots

	oldest, newest Group             // the journal's ends; oldest is 0 before any
	unfolded       map[string]string // journaled since the round began
	unfoldedBytes  int
	round          []change // still to fold, sorted
	through        Group    // the last group that the round covers
	upgrading      bool     // the next group raises the file's format
}

func newWriter(db *bolt.DB) *writer {
	return &writer{
		db:       db,
		batches:  make(chan batch, 1),
		reports:  make(chan Report),
		stop:     make(chan struct{}),
		stopped:  make(chan struct{}),
		unsynced: syncAsFound(db),
		unfolded: map[string]string{},
	}
}

// syncAsFound saves what a killed server left unsynced: its last commit, or the
// name of a new file. Both can be read, but a power cut would take them back, and
// the next commit reuses the pages of the one before.
func syncAsFound(db *bolt.DB) error {
	if db.NoSync || db.IsReadOnly() {
		return nil
	}
	_ = SyncFolder(filepath.Dir(db.Path())) // a database may be in a folder that cannot be listed
	return db.Sync()
}

func (w *writer) run(readOnly bool) {
	defer close(w.stopped)
	if readOnly {
		return
	}
	var next batch // kept until it has been written
	var err error
	timer := time.NewTimer(0)
	for {
		if !w.folding() && w.unfoldedBytes >= foldAfterBytes {
			w.beginRound()
		}
		switch {
		case err != nil:
			timer.Reset(retryAfter)
		case w.folding():
			timer.Reset(idleAfter)
		default:
			timer.Stop()
		}
		select {
		case next = <-w.batches:
		case <-timer.C:
		case <-w.stop:
			return
		}

		var report Report
		began := time.Now()
		switch {
		case w.unsynced != nil:
			report.Err, w.unsynced = w.unsynced, syncAsFound(w.db)
		case next.group == 0:
			report = w.write(next, idleFoldStep)
		case err != nil: // a full disk may still have room for the group alone
			report = w.write(next, 0)
		case next.bytes >= bulkBytes:
			report = w.writeThrough(next)
		default: // folding at twice the rate of new changes keeps the overlay bounded
			report = w.write(next, max(busyFoldStep, 2*len(next.changes)))
		}
		report.took = time.Since(began)
		if err = report.Err; err == nil {
			next = batch{}
		}
		select {
		case w.reports <- report:
		case <-w.stop:
			return
		}
	}
}

func (w *writer) folding() bool {
	return len(w.round) > 0 || w.oldest != 0 && w.oldest <= w.through
}

func (w *writer) beginRound() {
	w.round = inKeyOrder(w.unfolded)
	w.through, w.unfolded, w.unfoldedBytes = w.newest, map[string]string{}, 0
}

func inKeyOrder(values map[string]string) []change {
	changes := make([]change, 0, len(values))
	for key, value := range values {
		changes = append(changes, change{key, value})
	}
	slices.SortFunc(changes, func(a, b change) int { return strings.Compare(a.key, b.key) })
	return changes
}

// write journals b, if it has a group, and advances the round by step records,
// all in one commit.
func (w *writer) write(b batch, step int) Report {
	fold := w.round[:min(step, len(w.round))]
	keep := w.oldest
	if step > 0 && len(fold) == len(w.round) && w.folding() {
		keep = min(w.oldest+idleFoldStep, w.through+1)
	}
	if err := w.commit(keep, b, fold); err != nil {
		return Report{Err: err}
	}
	w.oldest, w.round = keep, w.round[len(fold):]
	if len(w.round) == 0 {
		w.round = nil
	}
	if b.group != 0 {
		w.journaled(b)
	}
	return Report{durable: b.group, folded: fold, through: w.through}
}

// writeThrough folds b and the whole journal in one commit. Journaling a large group
// would leave as many pages free, and bbolt lists every free page in every commit.
func (w *writer) writeThrough(b batch) Report {
	newest := map[string]string{}
	for _, c := range slices.Concat(w.round, inKeyOrder(w.unfolded), b.changes) {
		newest[c.key] = c.value
	}
	fold := inKeyOrder(newest)
	if err := w.commit(b.group, batch{group: b.group}, fold); err != nil {
		return Report{Err: err}
	}
	w.oldest, w.newest, w.through = b.group, b.group, b.group
	w.round, w.unfolded, w.unfoldedBytes = nil, map[string]string{}, 0
	return Report{durable: b.group, folded: fold, through: w.through}
}

// commit trims the journal's entries before keep, appends b if it has a group, and
// writes fold to the records.
func (w *writer) commit(keep Group, b batch, fold []change) error {
	w.snapshots.Lock()
	defer w.snapshots.Unlock()
	err := guard(func() error {
		return w.db.Update(func(tx *bolt.Tx) error {
			// With a large map, bbolt would grow even a small file by 16 MiB at a time.
			w.db.AllocSize = int(min(max(tx.Size()/8, 16<<10), 16<<20))
			journal := tx.Bucket(journalBucket)
			journal.FillPercent = 1 // it is only appended to
			for g := w.oldest; g != 0 && g < keep; g++ {
				if err := journal.Delete(journalKey(g)); err != nil {
					return err
				}
			}
			if b.group != 0 {
				key := journalKey(b.group)
				if err := journal.Put(key, seal(key, encodeChanges(b.changes))); err != nil {
					return err
				}
			}
			if b.group != 0 && w.upgrading {
				if err := setFormat(tx, Format); err != nil {
					return err
				}
			}
			for _, sn := range w.snapshots.open {
				sn.preserve(tx.Bucket(recordsBucket), fold)
			}
			return apply(tx.Bucket(recordsBucket), fold)
		})
	})
	if err == nil && b.group != 0 {
		w.upgrading = false
	}
	return err
}

func (w *writer) journaled(b batch) {
	if w.newest = b.group; w.oldest == 0 {
		w.oldest = b.group
	}
	for _, c := range b.changes {
		w.unfolded[c.key] = c.value
		w.unfoldedBytes += len(c.key) + len(c.value)
	}
}

func apply(records *bolt.Bucket, changes []change) (err error) {
	records.FillPercent = 0.8 // keys arrive in order
	for _, c := range changes {
		if key := []byte(c.key); c.value == "" {
			err = records.Delete(key)
		} else {
			err = records.Put(key, seal(key, []byte(c.value)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
