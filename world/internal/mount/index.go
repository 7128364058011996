package mount

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/workspace"
)

const (
	stampPrefix = "mtime "
	// A file's time is sought through this many revisions at most, and fewer in a game of very many files.
	maxRevisionsBack = 100
	maxFilesBack     = 50_000
	// maxLead is how many seconds a run of quick saves may push a file's time ahead of the clock.
	maxLead = 600
)

// The index has the running files in order, each with the time at which it last changed.
// Those times are stored, so they outlast a restart. They are brought up to date only when
// a builder looks.
type index struct {
	files    *Files
	revision int // that the rest is of, or 0
	time     int64
	tree     source.Tree
	paths    []string
	stamps   map[string]stamp
}

// A stamp says since when a file has had a text.
type stamp struct {
	digest string
	time   int64
}

// after returns the time for a change made at now, to a file whose time was old. SFTP has
// only whole seconds, and an editor that saw the same time would miss the change.
func after(old, now int64) int64 {
	if now <= old && old < now+maxLead {
		return old + 1
	}
	return now
}

func (x *index) refresh() error {
	e := x.files.engine
	running, revision := e.Scripts.Running()
	if revision == x.revision {
		return nil
	}
	if x.revision == 0 {
		if err := x.loadStamps(); err != nil {
			return err
		}
	}
	changed := map[string]stamp{}
	for path, text := range running.Tree {
		if old, has := x.tree[path]; !has || old != text {
			if digest := workspace.Digest(text); digest != x.stamps[path].digest {
				changed[path] = stamp{digest: digest}
			}
		}
	}
	if err := x.date(changed, running.Tree); err != nil {
		return err
	}
	for path, s := range changed {
		x.put(path, stamp{s.digest, after(x.stamps[path].time, s.time)})
	}
	for path := range x.stamps {
		if _, has := running.Tree[path]; !has {
			delete(x.stamps, path)
			e.Store.Delete(stampPrefix + path)
		}
	}
	x.revision, x.tree, x.paths = revision, running.Tree, running.Tree.Paths()
	return x.commit()
}

func (x *index) loadStamps() error {
	e := x.files.engine
	records, err := e.Store.Scan(store.Range{Prefix: stampPrefix})
	x.stamps = map[string]stamp{}
	for _, r := range records {
		var s stamp
		if _, err := fmt.Sscan(r.Value, &s.digest, &s.time); err == nil { // or else it is dated afresh
			x.stamps[r.Key] = s
		}
	}
	return e.Commit(err)
}

// date gives each of changed the time of the first revision in which it was as it is in tree.
func (x *index) date(changed map[string]stamp, tree source.Tree) error {
	scripts := x.files.engine.Scripts
	_, latest := scripts.Running()
	revisions, err := scripts.History(min(latest-x.revision, maxRevisionsBack, 1+maxFilesBack/(1+len(tree))))
	if len(revisions) == 0 {
		return err
	}
	x.time = after(x.time, revisions[0].Time.Unix())
	var unchanged []string
	for path := range changed {
		unchanged = append(unchanged, path)
	}
	for i, r := range revisions {
		if i > 0 && len(unchanged) > 0 {
			older, _ := scripts.Tree(r.Number) // if it has been pruned, the search ends
			unchanged = slices.DeleteFunc(unchanged, func(path string) bool {
				text, has := older[path]
				return !has || text != tree[path]
			})
		}
		for _, path := range unchanged {
			changed[path] = stamp{changed[path].digest, r.Time.Unix()}
		}
	}
	return err
}

// put must be followed by commit.
func (x *index) put(path string, s stamp) {
	x.stamps[path] = s
	if len(stampPrefix+path) <= store.MaxKeyBytes {
		x.files.engine.Store.Put(stampPrefix+path, fmt.Sprint(s.digest, " ", s.time))
	}
}

func (x *index) commit() error {
	defer x.files.noteChange()
	return x.files.engine.Commit(nil)
}

// withPrefix yields the paths that have a prefix.
func (x *index) withPrefix(prefix string) iter.Seq[string] {
	return func(yield func(string) bool) {
		first, _ := slices.BinarySearch(x.paths, prefix)
		for _, path := range x.paths[first:] {
			if !strings.HasPrefix(path, prefix) || !yield(path) {
				return
			}
		}
	}
}
