package store

import (
	"bytes"
	"strings"

	bolt "go.etcd.io/bbolt"
)

// Get returns the value of key, or "" if it has none.
func (s *Store) Get(key string) (value string, err error) {
	if p, ok := s.overlay.Get(key); ok {
		s.See(p.group)
		return p.value, nil
	}
	return s.folded(key)
}

// folded is Get for a key that is not in the overlay.
func (s *Store) folded(key string) (value string, err error) {
	err = view(s.db, func(tx *bolt.Tx) (err error) {
		if sealed := tx.Bucket(recordsBucket).Get([]byte(key)); sealed != nil {
			value, err = unseal([]byte(key), sealed)
		}
		return err
	})
	return value, err
}

// Has reports whether key has a value, without reading it.
func (s *Store) Has(key string) (has bool, err error) {
	if p, ok := s.overlay.Get(key); ok {
		s.See(p.group)
		return p.value != "", nil
	}
	err = view(s.db, func(tx *bolt.Tx) error {
		has = tx.Bucket(recordsBucket).Get([]byte(key)) != nil
		return nil
	})
	return has, err
}

// A Range selects keys for Scan.
type Range struct {
	Prefix  string
	From    string // the first key after Prefix to consider; "" is the very first
	Reverse bool
	Limit   int // 0 is no limit
	// KeysOnly spares reading the values, which are then not to be used.
	KeysOnly bool
}

// A Record is a key, less the prefix it was found by, and its value.
type Record struct{ Key, Value string }

// Scan returns the records in r, in order.
func (s *Store) Scan(r Range) (found []Record, err error) {
	start := r.Prefix + r.From
	if r.Reverse && r.From == "" {
		start = r.Prefix + strings.Repeat("\xff", MaxKeyBytes)
	}
	full := func() bool { return r.Limit > 0 && len(found) >= r.Limit }
	err = view(s.db, func(tx *bolt.Tx) error {
		disk := seek(tx.Bucket(recordsBucket).Cursor(), r, start)
		// takeUpTo takes the records that come before key, or all if key is "".
		takeUpTo := func(key string) {
			for ; disk.key != nil && err == nil && !full() && (key == "" || disk.before(key)); disk.next() {
				var value string
				if !r.KeysOnly {
					value, err = unseal(disk.key, disk.value)
				}
				found = append(found, Record{string(disk.key[len(r.Prefix):]), value})
			}
		}
		walk := s.overlay.Ascend
		if r.Reverse {
			walk = s.overlay.Descend
		}
		walk(start, func(key string, p pending) bool {
			if !strings.HasPrefix(key, r.Prefix) {
				return false
			}
			if takeUpTo(key); err != nil || full() {
				return false
			}
			if string(disk.key) == key {
				disk.next()
			}
			if s.See(p.group); p.value != "" {
				found = append(found, Record{key[len(r.Prefix):], p.value})
			}
			return !full()
		})
		takeUpTo("")
		return err
	})
	return found, err
}

// A cursor walks the folded records of a range. Past the last, key is nil.
type cursor struct {
	bolt       *bolt.Cursor
	prefix     []byte
	reverse    bool
	key, value []byte
}

func seek(b *bolt.Cursor, r Range, start string) *cursor {
	c := &cursor{bolt: b, prefix: []byte(r.Prefix), reverse: r.Reverse}
	key, value := b.Seek([]byte(start))
	switch {
	case r.Reverse && key == nil:
		key, value = b.Last()
	case r.Reverse && string(key) != start:
		key, value = b.Prev()
	}
	c.land(key, value)
	return c
}

func (c *cursor) next() {
	if c.reverse {
		c.land(c.bolt.Prev())
	} else {
		c.land(c.bolt.Next())
	}
}

func (c *cursor) land(key, value []byte) {
	if c.key, c.value = key, value; !bytes.HasPrefix(key, c.prefix) {
		c.key = nil
	}
}

func (c *cursor) before(key string) bool {
	if c.reverse {
		return string(c.key) > key
	}
	return string(c.key) < key
}
