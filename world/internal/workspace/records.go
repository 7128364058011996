package workspace

import "github.com/mudd/mudd/world/internal/store"

// The kinds of record that a builder has for a path.
const (
	draftRecord = "d" // a Draft, as JSON, less its texts
	textRecord  = "t" // its Text
	baseRecord  = "b" // its Base
	copyRecord  = "c" // what the builder's own copy of the file started from; see copies.go
	sentRecord  = "s" // what that becomes when the draft goes live
)

// KeyPrefix starts the key of every record that is kept for a builder, and of no other.
func KeyPrefix(author string) string { return "y" + author + "\x00" }

// records reads and writes one builder's, in a transaction. It keeps the first error.
type records struct {
	store  *store.Store
	prefix string
	err    error
}

// transact runs use as one transaction, which is taken back if it fails.
func (w Workspace) transact(use func(*records)) error {
	r := &records{store: w.Engine.Store, prefix: KeyPrefix(w.Author)}
	use(r)
	return w.Engine.Commit(r.err)
}

func (r *records) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *records) get(kind, path string) string {
	value, err := r.store.Get(r.prefix + kind + path)
	r.fail(err)
	return value
}

// set removes the record if value is "". It writes nothing unless that is a change.
func (r *records) set(kind, path, value string) {
	if r.get(kind, path) != value {
		r.store.Put(r.prefix+kind+path, value)
	}
}

func (r *records) text(kind, path string) *string {
	if value := r.get(kind, path); value != "" {
		return new(value[1:])
	}
	return nil
}

func (r *records) setText(kind, path string, text *string) {
	if text == nil {
		r.set(kind, path, "")
	} else {
		r.set(kind, path, "="+*text) // a value cannot be empty
	}
}
