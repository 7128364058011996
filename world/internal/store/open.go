package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"strconv"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// lockWait is long enough for a server that was just killed to let go.
const lockWait = 500 * time.Millisecond

// ErrLocked means that another process has the database open.
var ErrLocked = errors.New("in use by another mudd")

// Open opens the database at path, creating it if there is no such file. A file
// that is not a whole database of a known format is refused and left untouched.
//
// A file of an earlier format is first copied, to a name that Kept returns. It takes
// today's format in the same write as the first group, so the first transaction
// must be the one that upgrades its records.
func Open(path string) (*Store, error) {
	s, err := open(path, bolt.Options{})
	switch {
	case errors.Is(err, errForeign):
		err = fmt.Errorf("%w; move it away, or choose another folder with --data", err)
	case errors.Is(err, ErrDamaged):
		err = fmt.Errorf("%w; restore a backup, or move it away to start a new world", err)
	}
	return s, err
}

// Kept returns the copy that Open made of a file of an earlier format, or "".
func (s *Store) Kept() string { return s.kept }

func (s *Store) keepCopy(path string) error {
	s.kept = fmt.Sprintf("%s.format%d-%s", path, s.format, time.Now().UTC().Format("20060102-150405.000"))
	// The draft has a fixed name, so that one left by a crash does not take up room for good.
	name := path + ".copying"
	os.Remove(name)
	draft, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		err = publishDraft(draft, s.kept, s.writeTo)
	}
	if err != nil {
		return fmt.Errorf("%s must be upgraded from format %d to %d, and cannot be copied first, so it is unchanged: %w", path, s.format, Format, err)
	}
	return nil
}

// OpenScratch is Open for a database that need not outlast the machine's power.
func OpenScratch(path string) (*Store, error) {
	return open(path, bolt.Options{NoSync: true, NoGrowSync: true})
}

// OpenReadOnly is Open for a file that exists, and is not to be changed.
func OpenReadOnly(path string) (*Store, error) { return open(path, bolt.Options{ReadOnly: true}) }

func open(path string, options bolt.Options) (*Store, error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) && !options.ReadOnly {
		if err := Create(path, nil); err != nil && !errors.Is(err, fs.ErrExist) {
			return nil, fmt.Errorf("cannot create %s: %w", path, err)
		}
	}
	verified, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if err := Verify(path); err != nil {
		return nil, err
	}
	options.Timeout, options.FreelistType = lockWait, bolt.FreelistMapType
	// Growing the memory map holds up every read for a moment.
	options.InitialMmapSize = cmp.Or(options.InitialMmapSize, int(max(256<<20, 2*verified.Size())))
	db, err := bolt.Open(path, 0o600, &options)
	if err != nil {
		return nil, explain(path, err)
	}
	s := &Store{db: db, writer: newWriter(db)}
	err = view(db, s.replay)
	// Whoever held the lock may have put another file in its place.
	if locked, _ := os.Stat(path); !os.SameFile(verified, locked) {
		err = bolterrors.ErrTimeout
	}
	if err != nil {
		db.Close()
		return nil, explain(path, err)
	}
	if s.format < Format && !options.ReadOnly {
		if err := s.keepCopy(path); err != nil {
			db.Close()
			return nil, err
		}
		s.writer.upgrading = true
	}
	s.open = s.durable + 1
	go s.writer.run(options.ReadOnly)
	return s, nil
}

// replay loads the journal into the overlay.
func (s *Store) replay(tx *bolt.Tx) error {
	s.format, _ = strconv.Atoi(string(tx.Bucket(metaBucket).Get(formatKey))) // Verify has read it
	return tx.Bucket(journalBucket).ForEach(func(key, sealed []byte) error {
		changes, err := decodeChanges(sealed[:len(sealed)-crc32.Size])
		s.durable = Group(binary.BigEndian.Uint64(key))
		for _, c := range changes {
			s.overlay.Set(c.key, pending{c.value, s.durable})
		}
		s.writer.journaled(batch{group: s.durable, changes: changes})
		return err
	})
}

// Verify reads the whole of a database that no server has open.
func Verify(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Size() == 0 {
		return explain(path, fmt.Errorf("%w: the file is empty", ErrDamaged))
	}
	if kind := kindOfFile(path); kind != nil && !errors.Is(kind, ErrDatabase) {
		return fmt.Errorf("%s is %w", path, kind)
	}
	err = guard(func() error {
		db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: lockWait, ReadOnly: true})
		if err != nil {
			return err
		}
		defer db.Close()
		return db.View(func(tx *bolt.Tx) error { return verify(tx, info.Size()) })
	})
	return explain(path, err)
}

var (
	errForeign = errors.New("not a mudd database")
	errNewer   = errors.New("written by a newer mudd")
)

func verify(tx *bolt.Tx, size int64) error {
	if size < tx.Size() {
		return fmt.Errorf("%w: the file has %d of its %d bytes", ErrDamaged, size, tx.Size())
	}
	meta := tx.Bucket(metaBucket)
	if meta == nil {
		return errForeign
	}
	switch format, err := strconv.Atoi(string(meta.Get(formatKey))); {
	case err != nil || format < 1:
		return fmt.Errorf("%w: it names no format", ErrDamaged)
	case format > Format:
		return fmt.Errorf("%w (format %d; this one reads up to %d)", errNewer, format, Format)
	}
	// The walk comes first: a fault here can be caught, but not one in Check.
	for _, name := range [][]byte{recordsBucket, journalBucket} {
		bucket := tx.Bucket(name)
		if bucket == nil {
			return fmt.Errorf("%w: it has no %s", ErrDamaged, name)
		}
		if err := bucket.ForEach(intact); err != nil {
			return err
		}
	}
	var first error
	for err := range tx.Check() {
		if first == nil {
			first = fmt.Errorf("%w: %w", ErrDamaged, err)
		}
	}
	return first
}

// explain adds the file to an error from opening it, and any way out that also holds for a backup.
func explain(path string, err error) error {
	var system *fs.PathError
	var errno syscall.Errno
	switch {
	case err == nil || errors.As(err, &system):
		return err
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%s is %w; stop that one, or choose another folder with --data", path, ErrLocked)
	case errors.Is(err, errNewer):
		return fmt.Errorf("%s was %w; upgrade mudd", path, err)
	case errors.Is(err, errForeign), errors.Is(err, bolterrors.ErrInvalid):
		return fmt.Errorf("%s is %w", path, errForeign)
	case errors.As(err, &errno):
		return fmt.Errorf("%s: %w", path, err)
	case !errors.Is(err, ErrDamaged):
		err = fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}
