package source

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/mudd/mudd/world/internal/store"
)

func newHistory(t *testing.T) *History {
	db, err := store.OpenScratch(filepath.Join(t.TempDir(), "world.db"))
	must(t, err)
	t.Cleanup(func() { db.Close() })
	return NewHistory(db)
}

func stored(t *testing.T, h *History, prefix string) (count, bytes int) {
	records, err := h.store.Scan(store.Range{Prefix: prefix})
	must(t, err)
	for _, r := range records {
		bytes += len(r.Key) + len(r.Value)
	}
	return len(records), bytes
}

func TestASmallEditAddsLittle(t *testing.T) {
	h, tree := newHistory(t), Tree{}
	for n := range 3000 {
		tree[fmt.Sprintf("zones/%d/rooms.lua", n)] = fmt.Sprint(n)
	}
	var sizes []int
	for n := range 11 {
		tree["zones/7/rooms.lua"] = fmt.Sprint("edit ", n)
		_, err := h.Add(tree, Revision{})
		must(t, err)
		_, size := stored(t, h, manifestPrefix)
		sizes = append(sizes, size)
	}
	each := (sizes[10] - sizes[0]) / 10
	t.Logf("a whole list is %d bytes, and an edit adds %d", sizes[0], each)
	if each > 100 {
		t.Errorf("an edit adds %d bytes", each)
	}
}

// Edits come between the steps of pruning, and often bring back a text that is about to be dropped.
func TestPruningKeepsWhatIsNeededAndNoMore(t *testing.T) {
	const keep = 150
	h, random := newHistory(t), rand.New(rand.NewPCG(1, 2))
	trees := []Tree{{}}
	edit := func() {
		tree, name := maps.Clone(trees[len(trees)-1]), fmt.Sprint(random.IntN(8), ".lua")
		if tree[name] = fmt.Sprint(random.IntN(600)); random.IntN(5) == 0 {
			delete(tree, name)
		}
		_, err := h.Add(tree, Revision{})
		must(t, err)
		if trees = append(trees, tree); len(trees) < 100 { // as format 1 has them: each one whole
			for n := max(len(trees)-2, 1); n < len(trees); n++ {
				files, err := h.putTexts(trees[n], nil)
				must(t, errors.Join(err, h.putManifest(manifestKey(n), files)))
			}
		}
		h.store.Commit()
	}
	prune := func(between func()) {
		for done := false; !done; between() {
			var err error
			done, err = h.Prune(keep)
			must(t, err)
			h.store.Commit()
		}
	}
	check := func(oldest int) {
		t.Helper()
		fresh := NewHistory(h.store) // which remembers no text
		for n := 1; n < len(trees); n++ {
			tree, err := fresh.Tree(n)
			if n < oldest && !errors.Is(err, ErrPruned) || n >= oldest && (err != nil || !maps.Equal(tree, trees[n])) {
				t.Fatalf("revision %d is %v, %v; it was %v", n, tree, err, trees[n])
			}
		}
	}
	folder := Tree{"base.lua": "only the folder has this"}
	must(t, h.SetFed(folder))
	for range 300 {
		edit()
	}
	check(1)
	for range 10 {
		oldest := len(trees) - keep
		prune(func() { edit(); edit(); edit() })
		must(t, h.store.Sync())
		check(oldest)
	}
	prune(func() {})
	check(len(trees) - keep)

	needed := map[string]bool{folder["base.lua"]: true}
	for _, tree := range trees[len(trees)-keep:] {
		for _, text := range tree {
			needed[text] = true
		}
	}
	if count, _ := stored(t, h, textPrefix); count != len(needed) {
		t.Errorf("%d texts are stored, and %d needed", count, len(needed))
	}
	if fed, err := NewHistory(h.store).Fed(); err != nil || !maps.Equal(fed, folder) {
		t.Errorf("the folder is %v, %v", fed, err)
	}
	list, err := h.List(0)
	if err != nil || len(list) != len(trees)-1 || list[keep-1].Pruned || !list[keep].Pruned {
		t.Errorf("the list has %d revisions, or marks the wrong ones: %v", len(list), err)
	}
}
