package source

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/aymanbagabas/go-udiff"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	revisionPrefix = "r"
	manifestPrefix = "f"
	textPrefix     = "b"
	fedKey         = "mfolder"
)

// A Revision is one numbered state of the whole tree.
type Revision struct {
	Number  int       `json:"number"`
	Time    time.Time `json:"time"`
	Author  string    `json:"author"`
	Summary string    `json:"summary"`
	Pruned  bool      `json:"pruned,omitempty"` // its files are no longer kept
}

// A History is the revisions in a store. It works in the store's transaction.
type History struct {
	store   *store.Store
	digests map[string]digested // by path, of the last text seen there
	pruning *pruning            // nil unless Prune is under way
}

type digested struct{ text, digest string }

// NewHistory returns the history kept in db.
func NewHistory(db *store.Store) *History { return &History{store: db, digests: map[string]digested{}} }

func numberKey(n int) string { return string(binary.BigEndian.AppendUint64(nil, uint64(n))) }

// List returns the newest revisions, newest first. A limit of 0 is all.
func (h *History) List(limit int) ([]Revision, error) {
	records, err := h.store.Scan(store.Range{Prefix: revisionPrefix, Reverse: true, Limit: limit})
	if err != nil {
		return nil, err
	}
	oldest, err := h.oldest()
	list := make([]Revision, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		err = json.Unmarshal([]byte(records[i].Value), &list[i])
		list[i].Pruned = list[i].Number < oldest
	}
	return list, err
}

// Latest returns the newest revision's number, or 0 if there is none.
func (h *History) Latest() (int, error) {
	list, err := h.List(1)
	if len(list) == 0 {
		return 0, err
	}
	return list[0].Number, err
}

// Tree returns the files of a revision. Revision 0 has none. The error for one that has
// been pruned wraps ErrPruned.
func (h *History) Tree(number int) (Tree, error) {
	files, err := h.wholeManifest(number)
	switch {
	case err != nil:
		return nil, err
	case files != nil || number == 0:
		return h.getTexts(files)
	}
	if oldest, _ := h.oldest(); number > 0 && number < oldest {
		return nil, fmt.Errorf("revision %d has been %w; the oldest whose files are kept is %d", number, ErrPruned, oldest)
	}
	latest, _ := h.Latest()
	return nil, fmt.Errorf("there is no revision %d; the newest is %d", number, latest)
}

// Add stores tree as the next revision, and returns its number.
func (h *History) Add(tree Tree, r Revision) (int, error) {
	latest, err := h.Latest()
	if err != nil {
		return 0, err
	}
	r.Number, r.Time = latest+1, r.Time.UTC().Truncate(time.Second)
	text, err := json.Marshal(r)
	if err != nil {
		return 0, err
	}
	h.store.Put(revisionPrefix+numberKey(r.Number), string(text))
	previous, err := h.getManifest(manifestKey(latest))
	if err != nil {
		return 0, err
	}
	files, err := h.putTexts(tree, previous)
	if err != nil {
		return 0, err
	}
	if previous != nil && latest%wholeEvery != 0 {
		err = h.putManifest(manifestKey(latest), previous.relativeTo(files))
	}
	return r.Number, errors.Join(err, h.putManifest(manifestKey(r.Number), files))
}

// Fed returns the folder as it was last taken in: the base for Merge.
func (h *History) Fed() (Tree, error) {
	files, err := h.getManifest(fedKey)
	if err != nil {
		return nil, err
	}
	return h.getTexts(files)
}

// SetFed records what Fed returns.
func (h *History) SetFed(folder Tree) error {
	files, err := h.putTexts(folder, nil)
	if err != nil {
		return err
	}
	return h.putManifest(fedKey, files)
}

// Changed returns the paths at which two trees differ, in order.
func Changed(a, b Tree) (paths []string) {
	for name := range a {
		if !same(a, b, name) {
			paths = append(paths, name)
		}
	}
	for name := range b {
		if _, both := a[name]; !both {
			paths = append(paths, name)
		}
	}
	slices.Sort(paths)
	return paths
}

func same(a, b Tree, name string) bool {
	x, inA := a[name]
	y, inB := b[name]
	return inA == inB && x == y
}

// Summary names the files that differ, in a line.
func Summary(a, b Tree) string {
	paths := Changed(a, b)
	if len(paths) > 4 {
		return fmt.Sprintf("%s and %d more", strings.Join(paths[:3], ", "), len(paths)-3)
	}
	return strings.Join(paths, ", ")
}

// Diff returns the changes from a to b as a unified diff.
func Diff(a, b Tree) string {
	var diff strings.Builder
	for _, name := range Changed(a, b) {
		if strings.HasSuffix(name, ".ans") {
			fmt.Fprintf(&diff, "The art in %s differs.\n", name)
		} else {
			diff.WriteString(udiff.Unified("a/"+name, "b/"+name, a[name], b[name]))
		}
	}
	return diff.String()
}
