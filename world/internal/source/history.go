package source

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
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
}

// A manifest holds the digest of each file. A text is stored once, by digest.
type manifest map[string]string

// A History is the revisions in a store. It works in the store's transaction.
type History struct {
	store   *store.Store
	digests map[string]digested // by path, of the last text seen there
}

type digested struct{ text, digest string }

// NewHistory returns the history kept in db.
func NewHistory(db *store.Store) *History { return &History{db, map[string]digested{}} }

func numberKey(n int) string { return string(binary.BigEndian.AppendUint64(nil, uint64(n))) }

// List returns the newest revisions, newest first. A limit of 0 is all.
func (h *History) List(limit int) ([]Revision, error) {
	records, err := h.store.Scan(store.Range{Prefix: revisionPrefix, Reverse: true, Limit: limit})
	list := make([]Revision, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		err = json.Unmarshal([]byte(records[i].Value), &list[i])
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

// Tree returns the files of a revision. Revision 0 has none.
func (h *History) Tree(number int) (Tree, error) {
	tree, err := h.read(manifestPrefix + numberKey(number))
	if tree == nil && err == nil && number != 0 {
		latest, _ := h.Latest()
		err = fmt.Errorf("there is no revision %d; the newest is %d", number, latest)
	}
	return tree, err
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
	return r.Number, h.write(manifestPrefix+numberKey(r.Number), tree)
}

// Fed returns the folder as it was last taken in: the base for Merge.
func (h *History) Fed() (Tree, error) { return h.read(fedKey) }

// SetFed records what Fed returns.
func (h *History) SetFed(folder Tree) error { return h.write(fedKey, folder) }

func (h *History) write(key string, tree Tree) error {
	files := manifest{}
	for name, text := range tree {
		known := h.digests[name]
		if known.digest == "" || known.text != text {
			sum := sha256.Sum256([]byte(text))
			known = digested{text, hex.EncodeToString(sum[:16])}
			h.digests[name] = known
		}
		files[name] = known.digest
		if has, err := h.store.Has(textPrefix + known.digest); err != nil {
			return err
		} else if !has {
			h.store.Put(textPrefix+known.digest, "="+text) // a value cannot be empty
		}
	}
	text, err := json.Marshal(files)
	h.store.Put(key, string(text))
	return err
}

func (h *History) read(key string) (Tree, error) {
	text, err := h.store.Get(key)
	if text == "" {
		return nil, err
	}
	var files manifest
	if err := json.Unmarshal([]byte(text), &files); err != nil {
		return nil, err
	}
	tree := Tree{}
	for name, digest := range files {
		if h.digests[name].digest != digest {
			text, err := h.store.Get(textPrefix + digest)
			if err != nil {
				return nil, err
			}
			if text == "" {
				return nil, fmt.Errorf("%w: the text of %s is missing", store.ErrDamaged, name)
			}
			h.digests[name] = digested{text[1:], digest}
		}
		tree[name] = h.digests[name].text
	}
	return tree, nil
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
