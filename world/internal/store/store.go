// Package store is an ordered map of strings on disk, with transactions that
// never wait for the disk. It is the only importer of bbolt.
//
// One goroutine uses a Store. Its changes go to an overlay in memory and join
// the open Group. Flush hands that group to a writer, which appends it to a
// journal with one sync and sends a Report. The writer also folds the journal
// into the records, a few sorted keys at a time, because scattered updates cost
// bbolt a page each.
//
// Invariants:
//   - Groups become durable whole and in order. At most one is with the writer.
//   - The overlay holds every change that has not been folded, so a read never
//     depends on how far the writer has come.
//   - The journal is trimmed from its old end, and only once folded, so replaying
//     it over the records always gives the last durable state.
//   - While the writer runs, no read transaction but that of CopyPages lasts long.
package store

import (
	"time"

	"github.com/tidwall/btree"
	bolt "go.etcd.io/bbolt"

	"github.com/mudd/mudd/world/internal/timing"
)

// A Group numbers the transactions that are synced together.
type Group uint64

// A change is a new value for a key. The empty value deletes it.
type change struct{ key, value string }

// A pending value is in the overlay, waiting to be folded.
type pending struct {
	value string
	group Group
}

// A Store is an open database. There is always one transaction in progress.
type Store struct {
	db      *bolt.DB
	writer  *writer
	format  int
	kept    string
	overlay btree.Map[string, pending]

	open    Group
	durable Group
	changes []change  // of the open group, the current transaction's last
	undo    []pending // what each change of the current transaction replaced
	bytes   int       // in changes
	syncing int       // bytes with the writer
	seen    Group

	syncTimes timing.Histogram
}

// Format returns the format that the file had when it was opened.
func (s *Store) Format() int { return s.format }

// Put sets key to value. An empty value deletes the key.
func (s *Store) Put(key, value string) {
	old, _ := s.overlay.Set(key, pending{value, s.open})
	s.undo = append(s.undo, old)
	s.changes = append(s.changes, change{key, value})
	s.bytes += len(key) + len(value)
	s.seen = s.open
}

// Delete removes key.
func (s *Store) Delete(key string) { s.Put(key, "") }

// See notes that the transaction read something that g changed. Get and Scan do
// so themselves; a cache above the store must call it.
func (s *Store) See(g Group) { s.seen = max(s.seen, g) }

// Seen returns the newest group that the transaction has read from or written to.
func (s *Store) Seen() Group { return s.seen }

// Commit ends the transaction. What it wrote and what it read are safe from a
// crash once the returned group is durable.
func (s *Store) Commit() Group {
	seen := min(s.seen, s.Committed())
	clear(s.undo)
	s.undo, s.seen = s.undo[:0], 0
	return seen
}

// Rollback ends the transaction and takes back its changes.
func (s *Store) Rollback() {
	s.undoTo(0)
	s.Commit()
}

// Savepoint returns a function that takes back what the transaction changes from now on.
func (s *Store) Savepoint() (rollBack func()) {
	count := len(s.undo)
	return func() { s.undoTo(count) }
}

func (s *Store) undoTo(count int) {
	for i := len(s.undo) - 1; i >= count; i-- {
		last := s.changes[len(s.changes)-1]
		s.changes = s.changes[:len(s.changes)-1]
		s.bytes -= len(last.key) + len(last.value)
		if old := s.undo[i]; old.group == 0 {
			s.overlay.Delete(last.key)
		} else {
			s.overlay.Set(last.key, old)
		}
	}
	clear(s.undo[count:])
	s.undo = s.undo[:count]
}

// Committed returns the newest group that holds a change. An empty group is
// never synced, so nothing may wait for a later one.
func (s *Store) Committed() Group {
	if len(s.changes) == 0 {
		return s.open - 1
	}
	return s.open
}

// Filling returns the group that changes made now will join.
func (s *Store) Filling() Group { return s.open }

// Durable returns the newest group that has been synced.
func (s *Store) Durable() Group { return s.durable }

// Backlog returns how many bytes are committed but not yet durable. The caller
// bounds it by starting no more transactions.
func (s *Store) Backlog() int { return s.bytes + s.syncing }

// Flush hands the open group to the writer, unless it is empty or the writer
// still has the one before. Call it between transactions.
func (s *Store) Flush() {
	if len(s.changes) == 0 || s.durable != s.open-1 {
		return
	}
	s.writer.batches <- batch{s.open, s.changes, s.bytes}
	s.open++
	s.changes, s.syncing, s.bytes = make([]change, 0, min(len(s.changes), 64)), s.bytes, 0
}

// A Report is the writer's news. Every one must be passed to Accept.
type Report struct {
	// Err is why a write failed. The writer tries again until it succeeds.
	Err error

	durable Group
	took    time.Duration
	folded  []change
	through Group // folded holds the newest values up to this group
}

// Reports returns the channel on which the writer reports.
func (s *Store) Reports() <-chan Report { return s.writer.reports }

// Accept takes in a report. Call it between transactions.
func (s *Store) Accept(r Report) {
	if r.durable > s.durable {
		s.durable, s.syncing = r.durable, 0
		s.syncTimes.Add(r.took)
	}
	for _, c := range r.folded {
		if p, ok := s.overlay.Get(c.key); ok && p.group <= r.through {
			s.overlay.Delete(c.key)
		}
	}
}

// SyncTimes returns how long the groups have taken to write and sync.
func (s *Store) SyncTimes() timing.Histogram { return s.syncTimes }

// Sync waits until everything committed is durable, or a write has failed.
func (s *Store) Sync() error {
	for s.Backlog() > 0 {
		s.Flush()
		r := <-s.Reports()
		s.Accept(r)
		if r.Err != nil {
			return r.Err
		}
	}
	return nil
}

// Close syncs what was committed and releases the file.
func (s *Store) Close() error {
	err := s.Sync()
	close(s.writer.stop)
	<-s.writer.stopped
	if closeErr := s.db.Close(); err == nil {
		err = closeErr
	}
	return err
}
