package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"runtime/debug"

	bolt "go.etcd.io/bbolt"
)

// Format is the version of the file's layout, records included.
const Format = 2

// MaxKeyBytes is the longest key.
const MaxKeyBytes = 1024

var (
	metaBucket    = []byte("mudd")
	recordsBucket = []byte("records")
	journalBucket = []byte("journal")
	formatKey     = []byte("format")

	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// ErrDamaged is wrapped by every error that means the file's bytes are wrong.
var ErrDamaged = errors.New("the database is damaged")

// seal appends a checksum of key and value to value. bbolt has none for data.
func seal(key, value []byte) []byte {
	return binary.BigEndian.AppendUint32(value, checksum(key, value))
}

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value)
}

func intact(key, sealed []byte) error {
	end := len(sealed) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(sealed[end:]) != checksum(key, sealed[:end]) {
		return fmt.Errorf("%w: record %.60q fails its checksum", ErrDamaged, key)
	}
	return nil
}

func unseal(key, sealed []byte) (string, error) {
	if err := intact(key, sealed); err != nil {
		return "", err
	}
	return string(sealed[:len(sealed)-crc32.Size]), nil
}

func journalKey(g Group) []byte { return binary.BigEndian.AppendUint64(nil, uint64(g)) }

// encodeChanges lays out a journal entry: each key and value after its length.
func encodeChanges(changes []change) []byte {
	size := crc32.Size // for the seal
	for _, c := range changes {
		size += len(c.key) + len(c.value) + 2*binary.MaxVarintLen32
	}
	entry := make([]byte, 0, size)
	for _, c := range changes {
		entry = append(binary.AppendUvarint(entry, uint64(len(c.key))), c.key...)
		entry = append(binary.AppendUvarint(entry, uint64(len(c.value))), c.value...)
	}
	return entry
}

func decodeChanges(entry []byte) (changes []change, err error) {
	next := func() string {
		length, n := binary.Uvarint(entry)
		if n <= 0 || length > uint64(len(entry)-n) {
			err = fmt.Errorf("%w: a journal entry is cut short", ErrDamaged)
			return ""
		}
		text := string(entry[n:][:length])
		entry = entry[n:][length:]
		return text
	}
	for len(entry) > 0 && err == nil {
		changes = append(changes, change{next(), next()})
	}
	return changes, err
}

// view is db.View for a file that may be garbled.
func view(db *bolt.DB, read func(*bolt.Tx) error) error {
	return guard(func() error { return db.View(read) })
}

// guard turns bbolt's panics and faults on a garbled page into errors.
func guard(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrDamaged, cause)
		}
	}()
	return do()
}
