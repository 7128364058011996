package store

import (
	"errors"
	"slices"
	"strconv"
	"sync"

	"github.com/tidwall/btree"
	bolt "go.etcd.io/bbolt"
)

const (
	// A snapshot reads this much in one of bbolt's transactions.
	stepRecords = 1000
	stepBytes   = 1 << 20

	mostKeptBytes = 128 << 20 // by one snapshot
	keptOverhead  = 64        // for each record
)

var errTooSlow = errors.New("the game changed too much while the copy was being read; try again with a faster reader or disk")

// A snapshot is the durable records as they were at one moment, read once and in order.
//
// It does not hold one of bbolt's transactions open. That would keep the writer from
// reusing any page, and stop it altogether when the file outgrew its memory map. Instead
// the writer gives it the old value of each record that it has yet to read.
type snapshot struct {
	db     *bolt.DB
	format int

	mutex sync.Mutex
	from  string                    // the first key that is still to be read
	kept  btree.Map[string, string] // these stand in for the records; "" is no record
	room  int                       // bytes that kept may still take
	done  bool
	err   error
}

// snapshots are those that are open. The writer holds the mutex through each commit.
type snapshots struct {
	sync.Mutex
	open []*snapshot
}

// withSnapshot calls use with the records as they are now. Any goroutine may call it.
func (s *Store) withSnapshot(use func(*snapshot) error) error {
	sn, all := &snapshot{db: s.db, room: mostKeptBytes}, &s.writer.snapshots
	defer all.remove(sn)
	if err := all.add(sn); err != nil {
		return err
	}
	return use(sn)
}

func (all *snapshots) add(sn *snapshot) error {
	all.Lock()
	defer all.Unlock()
	all.open = append(all.open, sn)
	return view(sn.db, sn.readJournal)
}

func (all *snapshots) remove(sn *snapshot) {
	all.Lock()
	defer all.Unlock()
	all.open = slices.DeleteFunc(all.open, func(other *snapshot) bool { return other == sn })
}

func (sn *snapshot) readJournal(tx *bolt.Tx) (err error) {
	if sn.format, err = strconv.Atoi(string(tx.Bucket(metaBucket).Get(formatKey))); err != nil {
		return err
	}
	return tx.Bucket(journalBucket).ForEach(func(key, sealed []byte) error {
		entry, err := unseal(key, sealed)
		if err != nil {
			return err
		}
		changes, err := decodeChanges([]byte(entry))
		for _, c := range changes {
			sn.keep(c.key, c.value)
		}
		return err
	})
}

func (sn *snapshot) keep(key, value string) {
	if old, replaced := sn.kept.Set(key, value); replaced {
		sn.room += keptSize(key, old)
	}
	sn.room -= keptSize(key, value)
}

func keptSize(key, value string) int { return len(key) + len(value) + keptOverhead }

// preserve is called by the writer before it makes changes to the records.
func (sn *snapshot) preserve(records *bolt.Bucket, changes []change) {
	sn.mutex.Lock()
	defer sn.mutex.Unlock()
	for _, c := range changes {
		if sn.done || sn.err != nil {
			return
		}
		if _, kept := sn.kept.Get(c.key); kept || c.key < sn.from {
			continue
		}
		old := ""
		if sealed := records.Get([]byte(c.key)); sealed != nil {
			old, sn.err = unseal([]byte(c.key), sealed)
		}
		sn.keep(c.key, old)
		if sn.room < 0 {
			sn.err = errTooSlow
			sn.kept.Clear()
		}
	}
}

// Each visits every record in order, until visit fails.
func (sn *snapshot) Each(visit func(key, value string) error) error {
	for !sn.done {
		stored, last, err := sn.readStep()
		if err != nil {
			return err
		}
		records, err := sn.asTheyWere(stored, last)
		if err != nil {
			return err
		}
		for _, r := range records {
			if err := visit(r.Key, r.Value); err != nil {
				return err
			}
		}
	}
	return nil
}

// readStep returns the next records as they are now, and whether they are the last.
func (sn *snapshot) readStep() (stored []Record, last bool, err error) {
	err = view(sn.db, func(tx *bolt.Tx) error {
		cursor := tx.Bucket(recordsBucket).Cursor()
		key, sealed := cursor.Seek([]byte(sn.from))
		for size := 0; key != nil && size < stepBytes && len(stored) < stepRecords; key, sealed = cursor.Next() {
			value, err := unseal(key, sealed)
			if err != nil {
				return err
			}
			stored = append(stored, Record{string(key), value})
			size += len(value)
		}
		last = key == nil
		return nil
	})
	return stored, last, err
}

// asTheyWere lays what has been kept over one step's records, and moves on past them.
func (sn *snapshot) asTheyWere(stored []Record, last bool) (records []Record, err error) {
	sn.mutex.Lock()
	defer sn.mutex.Unlock()
	if sn.done = last; !last {
		sn.from = stored[len(stored)-1].Key + "\x00"
	}
	for {
		key, value, ok := sn.kept.Min()
		if !ok || !last && key >= sn.from {
			return append(records, stored...), sn.err
		}
		sn.kept.Delete(key)
		sn.room += keptSize(key, value)
		for ; len(stored) > 0 && stored[0].Key <= key; stored = stored[1:] {
			if stored[0].Key != key {
				records = append(records, stored[0])
			}
		}
		if value != "" {
			records = append(records, Record{key, value})
		}
	}
}
