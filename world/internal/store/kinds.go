package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
)

// HeadBytes is how much of a file's start tells what kind of file it is.
const HeadBytes = 64

// These say that a file is easily mistaken for another kind.
var (
	errDump       = errors.New("a dump, not a database or a backup; use mudd load")
	ErrDatabase   = errors.New("a database or a backup, not a dump; use mudd restore")
	ErrCompressed = errors.New("compressed; unpack it first")
)

// KindOf returns the error that names the kind of file that starts with head, or nil.
func KindOf(head []byte) error {
	const boltMagic, magicAt = 0xED0CDAED, 16
	for _, magic := range []string{"\x1f\x8b", "\x28\xb5\x2f\xfd", "\xfd7zXZ", "BZh", "PK\x03\x04"} {
		if bytes.HasPrefix(head, []byte(magic)) {
			return ErrCompressed
		}
	}
	if len(head) >= magicAt+4 && binary.NativeEndian.Uint32(head[magicAt:]) == boltMagic {
		return ErrDatabase
	}
	if bytes.Contains(bytes.ReplaceAll(head, []byte{0}, nil), []byte(`"mudd_dump"`)) { // in UTF-16 too
		return errDump
	}
	return nil
}

// kindOfFile is KindOf for a file. It is nil for one that cannot be read.
func kindOfFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, HeadBytes))
	return KindOf(head)
}
