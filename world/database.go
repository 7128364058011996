package world

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/links"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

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

// Verify checks every page and checksum, decodes every record, and looks for any that
// needs another which is missing. It returns how many there are.
func (d Database) Verify() (records int, err error) {
	err = d.read(func(db *store.Store) (err error) {
		records, err = verifyRecords(db)
		return err
	})
	return records, err
}

func verifyRecords(records store.Records) (count int, err error) {
	check := links.NewCheck()
	if count, err = state.Dump(checked{records, check}, io.Discard); err != nil {
		return 0, err
	}
	if err := check.Err(); err != nil {
		return 0, fmt.Errorf("%w; dump the database, mend the dump, and load it", err)
	}
	return count, nil
}

// checked are records that are shown to a check as they are read.
type checked struct {
	records store.Records
	check   *links.Check
}

func (c checked) Each(visit func(key, value string) error) error {
	return c.records.Each(noting(c.check, visit))
}

// noting returns a function that shows a record to check, and then passes it to next.
func noting(check *links.Check, next func(key, value string) error) func(key, value string) error {
	return func(key, value string) error {
		state.NoteLinks(check, key, value)
		if err := account.NoteLinks(check, key, value); err != nil {
			return err
		}
		if err := source.NoteLinks(check, key, value); err != nil {
			return err
		}
		return next(key, value)
	}
}

// Dump writes everything as JSON Lines, and returns how many records there are.
func (d Database) Dump(out io.Writer) (records int, err error) {
	err = d.read(func(db *store.Store) (err error) {
		records, err = state.Dump(db, out)
		return err
	})
	return records, err
}

// Load makes the database, which must not exist, from a dump. It refuses one in which
// a record needs another that is missing.
func (d Database) Load(dump io.Reader) error {
	lines := bufio.NewReader(dump)
	head, err := lines.Peek(store.HeadBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if kind := store.KindOf(head); errors.Is(kind, store.ErrDatabase) || errors.Is(kind, store.ErrCompressed) {
		return fmt.Errorf("this is %w", kind)
	}
	return store.Create(string(d), func(put func(key, value string) error) error {
		check := links.NewCheck()
		err := account.Recount(noting(check, put), func(put func(key, value string) error) error { return state.Load(lines, put) })
		if err != nil {
			return err
		}
		if err := check.Err(); err != nil {
			return fmt.Errorf("%w; put back the missing lines, or remove those that need them", err)
		}
		return nil
	})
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
