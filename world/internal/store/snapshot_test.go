package store

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
)

// churn changes, adds and deletes records, in a group that skips the journal if it is large.
func churn(t *testing.T, s *Store, model map[string]string, dice *rand.Rand, count int) {
	for range count {
		key := fmt.Sprint("k", dice.IntN(4000))
		if dice.IntN(4) == 0 {
			delete(model, key)
		} else {
			model[key] = fmt.Sprint(dice.Int(), strings.Repeat("x", dice.IntN(4000)))
		}
		s.Put(key, model[key])
	}
	s.Commit()
	must(t, s.Sync())
}

// The reader stands still while the writer works, so if either waited for the other, as
// when the file outgrows its map, this would never end.
func TestASlowReaderGetsTheRecordsAsTheyWere(t *testing.T) {
	const mapBytes = 8 << 20
	s, err := open(filepath.Join(t.TempDir(), "world.db"), bolt.Options{InitialMmapSize: mapBytes, NoSync: true})
	must(t, err)
	defer s.Close()
	dice, model := rand.New(rand.NewPCG(3, 4)), map[string]string{}
	churn(t, s, model, dice, 2000)
	churn(t, s, model, dice, 400) // a round of folding is then under way
	churn(t, s, model, dice, 20)
	want := expected(maps.Clone(model), Range{})

	in, out := io.Pipe()
	defer in.Close()
	go func() { out.CloseWithError(s.Send(out)) }()
	stream, err := Receive(in)
	must(t, err)
	var got []Record
	must(t, stream.Each(func(key, value string) error {
		if len(got)%100 == 0 {
			churn(t, s, model, dice, []int{50, 400, 2000}[len(got)/100%3])
		}
		got = append(got, Record{key, value})
		return nil
	}))
	if !slices.Equal(got, want) {
		t.Errorf("got %d records, which are not the %d that there were", len(got), len(want))
	}
	must(t, s.db.View(func(tx *bolt.Tx) error {
		if tx.Size() <= mapBytes {
			t.Errorf("the file has only %d bytes", tx.Size())
		}
		return nil
	}))
}

func TestASnapshotKeepsOnlySoMuch(t *testing.T) {
	s := mustOpen(t, filepath.Join(t.TempDir(), "world.db"))
	defer s.Close()
	dice, model := rand.New(rand.NewPCG(5, 6)), map[string]string{}
	churn(t, s, model, dice, 2000)
	err := s.withSnapshot(func(sn *snapshot) error {
		sn.room = 100_000
		churn(t, s, model, dice, 2000)
		if sn.kept.Len() > 0 {
			t.Errorf("it still keeps %d records", sn.kept.Len())
		}
		return sn.Each(func(string, string) error { return errors.New("it gave a record") })
	})
	if !errors.Is(err, errTooSlow) || len(s.writer.snapshots.open) > 0 {
		t.Errorf("got %v, with %d open", err, len(s.writer.snapshots.open))
	}
}
