package world

import (
	"io"

	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// Backup writes all that players have been told so far to a new file, synced and
// verified. Play goes on meanwhile.
func (w *World) Backup(file string) error { return w.game.Store.Backup(file) }

// CopyPages copies the database's file as it is, with any damage, to show whether it would
// open. The copy is neither synced nor verified, so it is no backup. Saving may have to wait
// for it, if the database is growing.
func (w *World) CopyPages(file string) error { return w.game.Store.CopyPages(file) }

// WriteSnapshot writes what Backup would to a stream, for [ReadSnapshot]. It needs no
// room on the disk. Play goes on however slow out is, but it fails if 128 MiB of what it
// has yet to write is changed meanwhile.
func (w *World) WriteSnapshot(out io.Writer) error { return w.game.Store.Send(out) }

// A Snapshot is a running world's database, on its way from [World.WriteSnapshot]. Only
// one of its methods may be called, and only once.
type Snapshot struct{ stream *store.Stream }

// ReadSnapshot starts to read a snapshot.
func ReadSnapshot(in io.Reader) (*Snapshot, error) {
	stream, err := store.Receive(in)
	if err != nil {
		return nil, err
	}
	return &Snapshot{stream}, nil
}

// Verify is [Database.Verify], but for the pages, which a snapshot does not have.
func (s *Snapshot) Verify() (records int, err error) { return verifyRecords(s.stream) }

// Dump is [Database.Dump].
func (s *Snapshot) Dump(out io.Writer) (records int, err error) { return state.Dump(s.stream, out) }

// CopyTo is [Database.CopyTo].
func (s *Snapshot) CopyTo(file string) error { return s.stream.CopyTo(file) }
