package world_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/world"
)

func TestAChangeThatNobodyIsToldOfReachesTheDisk(t *testing.T) {
	h := startHost(t, inTempDir(t, world.Config{Starter: gameOf(`
		local cellar = mud.room("cellar")
		function cellar:drip() self.floor = "w" .. "et" end
		mud.on("load", function() mud.get("cellar"):after(0.05, "drip") end)`)}))
	waitUntil(t, "the timer's change is saved", func() bool {
		stats := h.Stats()
		return stats.Timers == 1 && stats.UnsavedBytes == 0
	})
	backup := filepath.Join(t.TempDir(), "backup.db")
	must(t, h.Backup(backup))
	var dump strings.Builder
	_, err := world.Database(backup).Dump(&dump)
	must(t, err)
	if !strings.Contains(dump.String(), `"floor":"wet"`) {
		t.Errorf("the backup lacks the change:\n%s", dump.String())
	}
}
