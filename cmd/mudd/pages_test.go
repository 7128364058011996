package main

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"testing"
)

// loseFreePages empties a database's list of free pages, which a server reads only as it starts.
func loseFreePages(t *testing.T, path string) {
	const pageSizeAt, freeListAt, transactionAt, countAt = 24, 48, 64, 10 // in bbolt's pages
	order, meta := binary.NativeEndian, []byte(loadFile(t, path))
	pageSize := uint64(order.Uint32(meta[pageSizeAt:]))
	if other := meta[pageSize:]; order.Uint64(other[transactionAt:]) > order.Uint64(meta[transactionAt:]) {
		meta = other
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	defer file.Close()
	_, err = file.WriteAt([]byte{0, 0}, int64(order.Uint64(meta[freeListAt:])*pageSize+countAt))
	must(t, err)
}

func TestARunningServersPagesAreChecked(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"game.lua": `
mud.game{ name = "Still", start = "hall" }
mud.room("hall", { name = "Hall", desc = "Bare." })`}))
	s.operate("ban", "mallory") // which leaves nothing to be written
	holds(t, s.operate("verify"), "records are whole", "!not checked")
	loseFreePages(t, filepath.Join(s.data, "world.db"))
	failsWith(t, "unreachable", "verify", "--data", s.data)
	failsWith(t, "running as before", "restart", "--data", s.data)

	// Its records are whole, so a backup is the way out.
	file := filepath.Join(t.TempDir(), "copy.db")
	s.operate("backup", file)
	succeeds(t, "verify", file)
}
