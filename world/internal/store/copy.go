package store

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	bolt "go.etcd.io/bbolt"
)

// chunk is how many records are read or written at a time, in bulk.
const chunk = 5000

// Backup writes every durable change to a new file. Any goroutine may call it.
func (s *Store) Backup(path string) error {
	return s.withSnapshot(func(sn *snapshot) error { return create(path, sn.format, sn.Each) })
}

// CopyPages copies the file as it is, with any damage, to a new one that is neither synced nor
// verified. Any goroutine may call it. If the file outgrows its map meanwhile, the writer waits.
func (s *Store) CopyPages(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err = cmp.Or(s.writeTo(file), file.Close()); err != nil {
		os.Remove(path)
	}
	return err
}

// writeTo copies the file page by page, in one transaction.
func (s *Store) writeTo(draft *os.File) error {
	return view(s.db, func(tx *bolt.Tx) error {
		_, err := tx.WriteTo(draft)
		return err
	})
}

// Copy copies a database that no server has open to a new file.
func Copy(from, to string) error {
	if err := Verify(from); err != nil {
		return err
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return publish(to, func(draft *os.File) error {
		_, err := io.Copy(draft, source)
		return err
	})
}

// Records are all the records of a database: a Store, or a Stream.
type Records interface {
	Each(visit func(key, value string) error) error
}

// Each visits every record in order, until visit fails.
func (s *Store) Each(visit func(key, value string) error) error {
	for from := ""; ; {
		records, err := s.Scan(Range{From: from, Limit: chunk / 10})
		if err != nil || len(records) == 0 {
			return err
		}
		for _, r := range records {
			if err := visit(r.Key, r.Value); err != nil {
				return err
			}
		}
		from = records[len(records)-1].Key + "\x00"
	}
}

// Create makes a new database of the records that fill puts. fill may be nil.
func Create(path string, fill func(put func(key, value string) error) error) error {
	return create(path, Format, fill)
}

// Compact writes the records to a new file that has no free space, in their own format.
func (s *Store) Compact(path string) error { return create(path, s.format, s.Each) }

func setFormat(tx *bolt.Tx, format int) error {
	return tx.Bucket(metaBucket).Put(formatKey, []byte(strconv.Itoa(format)))
}

func create(path string, format int, fill func(put func(key, value string) error) error) error {
	return publish(path, func(draft *os.File) error {
		db, err := bolt.Open(draft.Name(), 0o600, &bolt.Options{NoSync: true, NoGrowSync: true})
		if err != nil {
			return err
		}
		err = db.Update(func(tx *bolt.Tx) error {
			for _, name := range [][]byte{metaBucket, recordsBucket, journalBucket} {
				if _, err := tx.CreateBucket(name); err != nil {
					return err
				}
			}
			return setFormat(tx, format)
		})
		if err == nil && fill != nil {
			err = load(db, fill)
		}
		if err == nil && fill != nil { // bbolt has grown the file ahead of its needs
			err = db.View(func(tx *bolt.Tx) error { return draft.Truncate(tx.Size()) })
		}
		return cmp.Or(err, db.Close())
	})
}

func load(db *bolt.DB, fill func(put func(key, value string) error) error) error {
	var changes []change
	size := 0
	flush := func() error {
		slices.SortStableFunc(changes, func(a, b change) int { return strings.Compare(a.key, b.key) })
		err := db.Update(func(tx *bolt.Tx) error { return apply(tx.Bucket(recordsBucket), changes) })
		changes, size = changes[:0], 0
		return err
	}
	err := fill(func(key, value string) error {
		if key == "" || len(key) > MaxKeyBytes {
			return fmt.Errorf("a key is 1 to %d bytes", MaxKeyBytes)
		}
		if changes, size = append(changes, change{key, value}), size+len(value); len(changes) < chunk && size < 16<<20 {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

// publish makes a new file appear at path only once it is written, synced and
// verified. It never replaces a file.
func publish(path string, write func(draft *os.File) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	removeAbandonedDrafts(filepath.Dir(path))
	draft, err := os.CreateTemp(filepath.Dir(path), draftPattern)
	var system *fs.PathError
	if errors.As(err, &system) {
		return fmt.Errorf("cannot write in %s: %w", filepath.Dir(path), system.Err)
	}
	return publishDraft(draft, path, write)
}

// publishDraft is publish with a given empty file in the same folder, which it closes and removes.
func publishDraft(draft *os.File, path string, write func(draft *os.File) error) error {
	defer os.Remove(draft.Name())
	if err := cmp.Or(write(draft), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := Verify(draft.Name()); err != nil {
		return err
	}
	// A link cannot replace a file that a rival has just made, but some file
	// systems have none.
	err := os.Link(draft.Name(), path)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		err = os.Rename(draft.Name(), path)
	}
	return cmp.Or(err, SyncFolder(filepath.Dir(path)))
}

// SyncFolder makes the names in a folder durable.
func SyncFolder(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}
