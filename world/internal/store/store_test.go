package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustOpen(t *testing.T, path string) *Store {
	t.Helper()
	s, err := Open(path)
	must(t, err)
	return s
}

func expected(model map[string]string, r Range) (want []Record) {
	keys := slices.Sorted(maps.Keys(model))
	if r.Reverse {
		slices.Reverse(keys)
	}
	for _, key := range keys {
		rest, ok := strings.CutPrefix(key, r.Prefix)
		skipped := r.From != "" && (r.Reverse && rest > r.From || !r.Reverse && rest < r.From)
		if ok && !skipped && (r.Limit == 0 || len(want) < r.Limit) {
			want = append(want, Record{rest, model[key]})
		}
	}
	return want
}

// The values are large, so that many rounds of folding overlap the reads,
// rollbacks and restarts.
func TestBehavesLikeAMap(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(t.TempDir(), "world.db")
	s := mustOpen(t, path)
	committed := map[string]string{}
	prefix := func() string { return string(rune('a' + dice.IntN(3))) }
	for turn := range 1200 {
		model := maps.Clone(committed)
		for range dice.IntN(8) {
			key := fmt.Sprint(prefix(), dice.IntN(150))
			if dice.IntN(3) == 0 {
				s.Delete(key)
				delete(model, key)
			} else {
				model[key] = fmt.Sprint(turn, strings.Repeat("x", dice.IntN(9000)))
				s.Put(key, model[key])
			}
		}
		if dice.IntN(150) == 0 { // a group that skips the journal
			model["abulk"] = fmt.Sprint(turn, strings.Repeat("x", bulkBytes))
			s.Put("abulk", model["abulk"])
		}
		r := Range{Prefix: prefix(), Reverse: dice.IntN(2) == 0, Limit: dice.IntN(6)}
		if dice.IntN(2) == 0 {
			r.From = fmt.Sprint(dice.IntN(150))
		}
		got, err := s.Scan(r)
		must(t, err)
		if !slices.Equal(got, expected(model, r)) {
			t.Fatalf("turn %d: wrong scan of %+v", turn, r)
		}
		key := fmt.Sprint(prefix(), dice.IntN(150))
		if value, err := s.Get(key); err != nil || value != model[key] {
			t.Fatalf("turn %d: Get(%q) = %.10q, %v", turn, key, value, err)
		}
		if dice.IntN(4) == 0 {
			s.Rollback()
		} else {
			s.Commit()
			committed = model
		}
		switch n := dice.IntN(100); {
		case n == 0:
			must(t, s.Close())
			s = mustOpen(t, path)
		case n < 10:
			must(t, s.Sync())
		case n < 20:
			s.Flush()
		}
	}
	must(t, s.Close())
}

func TestFoldingEmptiesTheOverlayAndTheJournal(t *testing.T) {
	s := mustOpen(t, filepath.Join(t.TempDir(), "world.db"))
	defer s.Close()
	for i := range 3000 {
		s.Put(fmt.Sprint("k", i), strings.Repeat("v", 500))
	}
	s.Commit()
	must(t, s.Sync())
	for s.overlay.Len() > 0 {
		s.Accept(<-s.Reports())
	}
	must(t, s.db.View(func(tx *bolt.Tx) error {
		if j, r := tx.Bucket(journalBucket).Stats().KeyN, tx.Bucket(recordsBucket).Stats().KeyN; j != 0 || r != 3000 {
			t.Errorf("%d journal entries and %d records, want 0 and 3000", j, r)
		}
		return nil
	}))
}

func TestABulkWriteLeavesFewPagesFree(t *testing.T) {
	s := mustOpen(t, filepath.Join(t.TempDir(), "world.db"))
	defer s.Close()
	for i := range 100 {
		s.Put(fmt.Sprint("k", i), strings.Repeat("v", 100_000))
	}
	s.Commit()
	must(t, s.Sync())
	for s.overlay.Len() > 0 {
		s.Accept(<-s.Reports())
	}
	if stats := s.db.Stats(); stats.FreePageN+stats.PendingPageN > 100 {
		t.Errorf("%d pages are free, and every commit would list them", stats.FreePageN+stats.PendingPageN)
	}
}

func TestAReaderDependsOnWhatItRead(t *testing.T) {
	s := mustOpen(t, filepath.Join(t.TempDir(), "world.db"))
	defer s.Close()
	s.Put("old", "1")
	s.Put("gone", "1")
	s.Commit()
	must(t, s.Sync())
	s.Delete("gone")
	s.Commit()
	for key, waits := range map[string]bool{"old": false, "never": false, "gone": true} {
		_, err := s.Get(key)
		must(t, err)
		if got := s.Commit() > s.Durable(); got != waits {
			t.Errorf("reading %q waits for the disk: %v, want %v", key, got, waits)
		}
	}
}

func TestBadFilesAreRefusedAndUntouched(t *testing.T) {
	good := filepath.Join(t.TempDir(), "world.db")
	s := mustOpen(t, good)
	s.Put("key", strings.Repeat("needle", 9000))
	s.Commit()
	must(t, s.Close())
	whole, err := os.ReadFile(good)
	must(t, err)

	edited := func(edit func(*bolt.Tx) error) []byte {
		path := filepath.Join(t.TempDir(), "edited.db")
		must(t, os.WriteFile(path, whole, 0o600))
		db, err := bolt.Open(path, 0o600, nil)
		must(t, err)
		must(t, errors.Join(db.Update(edit), db.Close()))
		data, err := os.ReadFile(path)
		must(t, err)
		return data
	}
	pages := 2 * os.Getpagesize()
	for _, c := range []struct {
		want string
		data []byte
	}{
		{"the file is empty", nil},
		{"not a mudd database", bytes.Repeat([]byte("some text "), 5000)},
		{"not a mudd database", edited(func(tx *bolt.Tx) error { return tx.DeleteBucket(metaBucket) })},
		{"format 3; this one reads up to 2", edited(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(formatKey, []byte("3")) })},
		{"of its", whole[:2*pages]},
		{"fails its checksum", bytes.Replace(whole, []byte("needle"), []byte("noodle"), 1)},
		{"damaged", append(bytes.Clone(whole[:pages]), bytes.Repeat([]byte{0xa5}, len(whole)-pages)...)},
	} {
		path := filepath.Join(t.TempDir(), "world.db")
		must(t, os.WriteFile(path, c.data, 0o600))
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, c.data) {
			t.Errorf("%s: the file was changed", c.want)
		}
	}
}
