package workspace

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	draftPrefix   = "y"
	maxDrafts     = 500      // of one builder
	maxDraftBytes = 64 << 20 // in all of those, with the texts that they started from
)

// A Draft is a builder's text for a file, which has not gone live.
type Draft struct {
	Path     string
	Base     *string // the text that it started from, or nil for a new file
	Text     string
	Time     time.Time
	Problems []Problem
	Clashed  bool // with another builder's change, so it goes live only when it is saved again
}

// A storedDraft holds its texts as bytes, since art is not UTF-8.
type storedDraft struct {
	Base     []byte    `json:"base"`
	Text     []byte    `json:"text"`
	Time     time.Time `json:"time"`
	Problems []Problem `json:"problems"`
	Clashed  bool      `json:"clashed,omitempty"`
}

func draftKey(author, path string) string { return draftPrefix + author + "\x00" + path }

// Drafts returns the builder's drafts, in order of path.
func (w Workspace) Drafts() ([]Draft, error) {
	records, err := w.Engine.Store.Scan(store.Range{Prefix: draftKey(w.Author, "")})
	drafts := make([]Draft, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		drafts[i], err = decodeDraft(records[i].Key, records[i].Value)
	}
	return drafts, w.Engine.Commit(err)
}

// Draft returns the builder's draft of one file, or nil.
func (w Workspace) Draft(path string) (*Draft, error) {
	text, err := w.Engine.Store.Get(draftKey(w.Author, path))
	if err = w.Engine.Commit(err); err != nil || text == "" {
		return nil, err
	}
	draft, err := decodeDraft(path, text)
	return &draft, err
}

func decodeDraft(path, record string) (Draft, error) {
	var stored storedDraft
	if err := json.Unmarshal([]byte(record), &stored); err != nil {
		return Draft{}, fmt.Errorf("%w: the draft of %s: %w", store.ErrDamaged, path, err)
	}
	draft := Draft{Path: path, Text: string(stored.Text), Time: stored.Time, Problems: stored.Problems, Clashed: stored.Clashed}
	if stored.Base != nil {
		draft.Base = new(string(stored.Base))
	}
	return draft, nil
}

// Discard drops the builder's draft of a file, if there is one.
func (w Workspace) Discard(path string) error {
	has, err := w.Engine.Store.Has(draftKey(w.Author, path))
	if has {
		w.Engine.Store.Delete(draftKey(w.Author, path))
	}
	return w.Engine.Commit(err)
}

// keep stores the texts of edits as drafts, all or none.
func (w Workspace) keep(edits []Edit, problems []Problem, clashed bool) error {
	others, err := w.Drafts()
	if err != nil {
		return err
	}
	count, bytes := 0, 0
	for _, d := range others {
		if !slices.ContainsFunc(edits, func(e Edit) bool { return e.Path == d.Path }) {
			count, bytes = count+1, bytes+len(d.Text)+length(d.Base)
		}
	}
	for _, e := range edits {
		if e.Text == nil {
			continue
		}
		count, bytes = count+1, bytes+len(*e.Text)+length(e.Base)
		if count > maxDrafts || bytes > maxDraftBytes {
			return w.Engine.Commit(fmt.Errorf("%v; and it was not kept as a draft, as the limit is %d drafts and %d MiB: discard some",
				problems[0], maxDrafts, maxDraftBytes>>20))
		}
		stored := storedDraft{Text: []byte(*e.Text), Time: w.Engine.Now().UTC().Truncate(time.Second), Problems: problems, Clashed: clashed}
		if e.Base != nil {
			stored.Base = append([]byte{}, *e.Base...) // an empty file is not a missing one
		}
		record, _ := json.Marshal(stored) // it holds only plain data
		w.Engine.Store.Put(draftKey(w.Author, e.Path), string(record))
	}
	return w.Engine.Commit(nil)
}

func length(text *string) int {
	if text == nil {
		return 0
	}
	return len(*text)
}
