package world

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// Backup writes all that players have been told so far to a new file, synced and
// verified. Play goes on meanwhile.
func (w *World) Backup(file string) error { return w.game.Store.Backup(file) }

// A Database is the path of a database, or of a backup, that no server has open.
type Database string

func (d Database) read(use func(*store.Store) error) error {
	if _, err := os.Stat(string(d)); err != nil {
		return err
	}
	db, err := store.OpenReadOnly(string(d))
	if err != nil {
		return err
	}
	return cmp.Or(use(db), db.Close())
}

// Verify checks every page and checksum, decodes every record, and returns how
// many there are.
func (d Database) Verify() (records int, err error) { return d.Dump(io.Discard) }

// Dump writes everything as JSON Lines, and returns how many records there are.
func (d Database) Dump(out io.Writer) (records int, err error) {
	err = d.read(func(db *store.Store) (err error) {
		records, err = state.Dump(db, out)
		return err
	})
	return records, err
}

// Load makes the database, which must not exist, from a dump.
func (d Database) Load(dump io.Reader) error {
	return store.Create(string(d), func(put func(key, value string) error) error { return state.Load(dump, put) })
}

// CopyTo copies the database to a new file, synced and verified.
func (d Database) CopyTo(file string) error { return store.Copy(string(d), file) }

// Compact rewrites the database without its free space.
func (d Database) Compact() error {
	draft := string(d) + ".compacting"
	os.Remove(draft) // left by a crash
	return d.read(func(db *store.Store) error {
		if err := db.Compact(draft); err != nil {
			return err
		}
		return d.moveIn(draft)
	})
}

// ReplaceWith moves another database, in the same folder, to d. What was there
// is kept, damaged or not, under the name that it returns.
func (d Database) ReplaceWith(other Database) (kept string, err error) {
	old, err := store.OpenReadOnly(string(d))
	switch {
	case errors.Is(err, store.ErrLocked):
		return "", err
	case errors.Is(err, fs.ErrNotExist):
		return "", d.moveIn(string(other))
	case err == nil:
		defer old.Close() // its lock keeps a server from starting meanwhile
	}
	kept = fmt.Sprintf("%s.before-%s", d, time.Now().UTC().Format("20060102-150405.000"))
	// With a link there is no moment at which a crash would leave no database.
	if err := os.Link(string(d), kept); err != nil {
		return "", err
	}
	return kept, d.moveIn(string(other))
}

func (d Database) moveIn(file string) error {
	if err := os.Rename(file, string(d)); err != nil {
		return err
	}
	return store.SyncFolder(filepath.Dir(string(d)))
}
