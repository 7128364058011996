package datadir

import (
	"fmt"
	"os"

	"github.com/mudd/mudd/world"
)

// A Size is a number of bytes. It prints in megabytes.
type Size int64

// SizeOf returns the size of a database's file, or 0 if there is none.
func SizeOf(db world.Database) Size {
	info, err := os.Stat(string(db))
	if err != nil {
		return 0
	}
	return Size(info.Size())
}

func (s Size) String() string { return fmt.Sprintf("%.1f MB", float64(s)/1e6) }
