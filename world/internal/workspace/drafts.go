package workspace

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	maxDrafts     = 2000     // of one builder
	maxDraftBytes = 64 << 20 // in all of those, with the texts that they started from
)

// A Draft is a builder's text for a file, which has not gone live.
type Draft struct {
	Path     string    `json:"-"`
	Base     *string   `json:"-"` // the text that it started from, or nil for a new file
	Text     string    `json:"-"`
	Size     int       `json:"size"` // of Text
	BaseSize int       `json:"base_size"`
	Digest   string    `json:"digest"` // of Text
	Time     time.Time `json:"time"`
	Problems []Problem `json:"problems"`
	Clashed  bool      `json:"clashed,omitempty"` // with another builder's change, so it goes live only when it is saved again
}

// Digest tells texts apart.
func Digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:16])
}

// Drafts returns the builder's drafts, in order of path.
func (w Workspace) Drafts() (drafts []Draft, err error) {
	err = w.transact(func(r *records) {
		drafts = r.list("")
		for i := range drafts {
			r.addTexts(&drafts[i])
		}
	})
	return drafts, err
}

// List is Drafts for the paths that have a prefix, but it leaves out Base and Text.
func (w Workspace) List(prefix string) (drafts []Draft, err error) {
	err = w.transact(func(r *records) { drafts = r.list(prefix) })
	return drafts, err
}

// Draft returns the builder's draft of one file, or nil.
func (w Workspace) Draft(path string) (draft *Draft, err error) {
	err = w.transact(func(r *records) {
		if draft = r.draft(path); draft != nil {
			r.addTexts(draft)
		}
	})
	return draft, err
}

// Peek is Draft, but it leaves out Base and Text.
func (w Workspace) Peek(path string) (draft *Draft, err error) {
	err = w.transact(func(r *records) { draft = r.draft(path) })
	return draft, err
}

// Discard drops the builder's draft of a file, if there is one.
func (w Workspace) Discard(path string) error {
	running := w.running()
	return w.transact(func(r *records) {
		r.discard(path)
		if TextOf(running, path) == nil {
			r.set(copyRecord, path, "")
		}
	})
}

func (r *records) discard(path string) {
	for _, kind := range []string{draftRecord, textRecord, baseRecord, sentRecord} {
		r.set(kind, path, "")
	}
}

func (r *records) list(prefix string) []Draft {
	found, err := r.store.Scan(store.Range{Prefix: r.prefix + draftRecord + prefix})
	r.fail(err)
	drafts := make([]Draft, len(found))
	for i, record := range found {
		drafts[i] = r.decode(prefix+record.Key, record.Value)
	}
	return drafts
}

func (r *records) draft(path string) *Draft {
	if record := r.get(draftRecord, path); record != "" {
		return new(r.decode(path, record))
	}
	return nil
}

func (r *records) decode(path, record string) Draft {
	draft := Draft{Path: path}
	if err := json.Unmarshal([]byte(record), &draft); err != nil {
		r.fail(fmt.Errorf("%w: the draft of %s: %w", store.ErrDamaged, path, err))
	}
	return draft
}

func (r *records) addTexts(d *Draft) {
	d.Base = r.text(baseRecord, d.Path)
	if text := r.text(textRecord, d.Path); text != nil {
		d.Text = *text
	} else {
		r.fail(fmt.Errorf("%w: the text of the draft of %s is missing", store.ErrDamaged, d.Path))
	}
}

func (r *records) putDraft(d *Draft) {
	record, _ := json.Marshal(d) // it holds only plain data
	r.set(draftRecord, d.Path, string(record))
}

// keep stores the texts of edits as drafts, all or none.
func (w Workspace) keep(edits []Edit, problems []Problem, clashed bool) error {
	edits = slices.DeleteFunc(slices.Clone(edits), func(e Edit) bool { return e.Text == nil })
	return w.transact(func(r *records) {
		for _, e := range edits {
			d := &Draft{Path: e.Path, Size: len(*e.Text), BaseSize: length(e.Base), Digest: Digest(*e.Text),
				Time: w.Engine.Now().UTC().Truncate(time.Second), Problems: problems, Clashed: clashed}
			if old := r.draft(e.Path); old != nil && !d.Time.After(old.Time) {
				d.Time = old.Time.Add(time.Second) // editors tell by this that a file has changed
			}
			r.putDraft(d)
			r.setText(textRecord, e.Path, e.Text)
			r.setText(baseRecord, e.Path, e.Base)
			if e.upload != nil {
				r.noteKept(e, clashed && !hasMarks(e.Path, *e.Text))
			}
		}
		drafts, bytes := r.list(""), 0
		for _, d := range drafts {
			bytes += d.Size + d.BaseSize
		}
		if len(drafts) > maxDrafts || bytes > maxDraftBytes {
			r.fail(fmt.Errorf("%v; and it was not kept as a draft, as the limit is %d drafts and %d MiB: discard some",
				problems[0], maxDrafts, maxDraftBytes>>20))
		}
	})
}

// explain replaces the problems of drafts, by path.
func (w Workspace) explain(problems map[string][]Problem) error {
	return w.transact(func(r *records) {
		for path, list := range problems {
			if d := r.draft(path); d != nil {
				d.Problems = list
				r.putDraft(d)
			}
		}
	})
}

func hasMarks(path, text string) bool { return source.HasLines(path) && source.HasClash(text) }

func length(text *string) int {
	if text == nil {
		return 0
	}
	return len(*text)
}
