package powercut_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/internal/powercut"
	"github.com/mudd/mudd/world/internal/store"
)

// market is a database of format 1, in which no timer is due.
const market = "../../../cmd/mudd/testdata/market.db.gz"

type nobody struct{}

func (nobody) Send([]netcore.Output) {}

// A migrationWatch is a log that closes its channel when a migration has finished.
type migrationWatch chan struct{}

func (finished migrationWatch) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("migration finished")) {
		close(finished)
	}
	return len(line), nil
}

// upgrade runs the game in dir until the library's migration of quests has finished.
func upgrade(dir string) error {
	var dump strings.Builder
	if _, err := world.Database(database(dir)).Dump(&dump); err != nil {
		return err
	}
	finished := make(migrationWatch)
	if strings.Contains(dump.String(), `{"number":1,"done":true,`) {
		close(finished)
	}
	w, err := world.Open(world.Config{Database: database(dir), Library: scripts.Library(), Logger: slog.New(slog.NewTextHandler(finished, nil))})
	if err != nil {
		return err
	}
	if err := w.Start(nobody{}); err != nil {
		return errors.Join(err, w.Close())
	}
	select {
	case <-finished:
		return w.Close()
	case <-time.After(patience):
		return errors.Join(errors.New("the migration did not finish"), w.Close())
	}
}

func unpackMarket(t *testing.T) (dir string) {
	packed, err := os.Open(market)
	must(t, err)
	defer packed.Close()
	unpacked, err := gzip.NewReader(packed)
	must(t, err)
	data, err := io.ReadAll(unpacked)
	must(t, err)
	dir = t.TempDir()
	must(t, os.WriteFile(database(dir), data, 0o600))
	return dir
}

func formatOf(t *testing.T, path string) (format string) {
	t.Helper()
	db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true})
	must(t, err)
	defer db.Close()
	must(t, db.View(func(tx *bolt.Tx) error {
		format = string(tx.Bucket([]byte("mudd")).Get([]byte("format")))
		return nil
	}))
	return format
}

func dumpOf(t *testing.T, path string) string {
	t.Helper()
	var dump strings.Builder
	_, err := world.Database(path).Dump(&dump)
	must(t, err)
	return dump.String()
}

// upgradeAudit returns a check of what an interrupted upgrade has left in a folder.
// The check returns the format that it found, and finishes the upgrade.
func upgradeAudit(t *testing.T) func(t *testing.T, dir string) string {
	undisturbed := unpackMarket(t)
	before := dumpOf(t, database(undisturbed))
	must(t, upgrade(undisturbed))
	after := recordsOf(t, database(undisturbed))

	return func(t *testing.T, dir string) string {
		format := formatOf(t, database(dir))
		old, err := filepath.Glob(database(dir) + ".format1-*")
		must(t, err)
		if format == "1" {
			old = append(old, database(dir))
		} else if len(old) == 0 {
			t.Error("there is no copy of format 1")
		}
		for _, path := range old {
			if formatOf(t, path) != "1" || dumpOf(t, path) != before {
				t.Errorf("%s is not the database as it was", path)
			}
		}
		must(t, upgrade(dir))
		if got := recordsOf(t, database(dir)); !maps.Equal(got, after) {
			t.Errorf("the upgrade ended with\n%q\nand not\n%q", got, after)
		}
		return format
	}
}

// recordsOf returns the records, with the indexes that a dump leaves out.
func recordsOf(t *testing.T, path string) map[string]string {
	db, err := store.OpenReadOnly(path)
	must(t, err)
	defer db.Close()
	records := map[string]string{}
	must(t, db.Each(func(key, value string) error {
		records[key] = value
		return nil
	}))
	return records
}

func TestAPowerCutDuringTheUpgradeLosesNothing(t *testing.T) {
	dir, check := unpackMarket(t), upgradeAudit(t)
	trace := powercut.Record(t, dir, child(dir, "upgrade"))
	image, dice := t.TempDir(), rand.New(rand.NewPCG(5, 6))
	formats := map[string]int{}
	for _, at := range slices.Concat(span(0, len(trace.Steps)), stepsOf(trace, powercut.EndSync)) {
		t.Run(fmt.Sprint("before step ", at), func(t *testing.T) {
			trace.Cut(t, at, dice, image)
			formats[check(t, image)]++
		})
	}
	if formats["1"] == 0 || formats["2"] == 0 {
		t.Errorf("the cuts did not fall on both sides of the upgrade: %v", formats)
	}
}

// After each kill the server starts again, and the power fails at some point of that run.
func TestAKillDuringTheUpgradeLosesNothing(t *testing.T) {
	dir, check := unpackMarket(t), upgradeAudit(t)
	first := powercut.Record(t, dir, child(dir, "upgrade"))
	image, dice := t.TempDir(), rand.New(rand.NewPCG(7, 8))
	for at, step := range first.Steps {
		if step.Kind == powercut.EndSync || step.Kind == powercut.Say {
			continue // a kill just before leaves the same files
		}
		t.Run(fmt.Sprint("before step ", at), func(t *testing.T) {
			trace := first.Restart(t, at, child(dir, "upgrade"))
			check(t, dir)
			files, err := os.ReadDir(dir)
			must(t, err)
			for _, file := range files {
				if name := file.Name(); name != "world.db" && !strings.HasPrefix(name, "world.db.format1-") {
					t.Errorf("%s is left behind", name)
				}
			}
			trace.Cut(t, at+dice.IntN(len(trace.Steps)-at+1), dice, image)
			check(t, image)
		})
	}
}
