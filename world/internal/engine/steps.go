package engine

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	stepPrefix    = "z" // then an account's key, a NUL and a number
	maxSteps      = 50  // kept for each account
	maxStepBytes  = 256 << 10
	maxLabelBytes = 200
	// operator is the author of the revisions that the shell makes. An account may have that name too.
	operator = "operator"
)

// A Step is one piece of building, with what it takes to undo it. It is stored as JSON.
type Step struct {
	Label      string     `json:"label"`
	Time       time.Time  `json:"time"`
	Revision   int        `json:"revision,omitempty"` // that it made
	Diff       state.Diff `json:"diff,omitempty"`     // for a revision, the things that it placed
	TooLarge   bool       `json:"too_large,omitempty"`
	Migrations uint32     `json:"migrations,omitempty"` // that there had been

	key string
}

// Steps keeps each account's latest building steps. It works within the task.
type Steps struct{ task *Task }

// Steps returns the building steps that can be undone.
func (t *Task) Steps() Steps { return Steps{t} }

// Key tells a step from the account's others.
func (s Step) Key() string { return s.key }

func isStepKey(key string) bool { return strings.HasPrefix(key, stepPrefix) }

func stepsOf(name string) string { return stepPrefix + name + "\x00" }

// Begin makes what the task changes from now on one step of a session's, if that is anything.
func (st Steps) Begin(s *Session, label string) error {
	t := st.task
	if !t.Role(s).Includes(account.Writer) {
		return nil
	}
	if err := t.runLast(); err != nil {
		return err
	}
	name, recording := s.name, state.Record(t.State())
	t.last = func() error {
		if diff := recording.Diff(); len(diff) > 0 {
			return st.push(name, Step{Label: label, Diff: diff})
		}
		return nil
	}
	return nil
}

// beginRevision makes the revision that is being installed a step of its author's, if that is an account.
func (st Steps) beginRevision(author, summary string) error {
	t := st.task
	a, err := account.Book{Store: t.engine.Store}.Get(author)
	if a == nil || author == operator {
		return err
	}
	recording := state.Record(t.State())
	t.last = func() error {
		number := t.engine.Scripts.revision
		label := fmt.Sprintf("revision %d (%s)", number, summary)
		return st.push(author, Step{Label: label, Revision: number, Diff: recording.Diff().MadeThings()})
	}
	return nil
}

// runLast does now what was to be done just before the commit.
func (t *Task) runLast() error {
	last := t.last
	if t.last = nil; last == nil {
		return nil
	}
	return last()
}

func (st Steps) push(name string, step Step) error {
	db, prefix := st.task.engine.Store, stepsOf(name)
	kept, err := db.Scan(store.Range{Prefix: prefix, KeysOnly: true})
	if err != nil {
		return err
	}
	number := 0
	if len(kept) > 0 {
		number, _ = strconv.Atoi(kept[len(kept)-1].Key)
	}
	if len(kept) >= maxSteps {
		db.Delete(prefix + kept[0].Key)
	}
	if len(step.Label) > maxLabelBytes {
		step.Label = strings.ToValidUTF8(step.Label[:maxLabelBytes], "") + "..."
	}
	if step.Diff.Size() > maxStepBytes { // it is kept even so, or the one before would be undone in its place
		step.Diff, step.TooLarge = nil, true
	}
	step.Time = st.task.Now().UTC().Truncate(time.Second)
	step.Migrations = state.Migrations(st.task.State())
	text, err := json.Marshal(step)
	db.Put(fmt.Sprintf("%s%012d", prefix, number+1), string(text))
	return err
}

// List returns the newest steps of the account with a key, newest first. A limit of 0 is all.
func (st Steps) List(name string, limit int) ([]Step, error) {
	t, prefix := st.task, stepsOf(name)
	records, err := t.engine.Store.Scan(store.Range{Prefix: prefix, Reverse: true, Limit: limit})
	steps := make([]Step, len(records))
	for i, r := range records {
		t.engine.vm.Charge(nil, 200+len(r.Value)/16, 0)
		if err := json.Unmarshal([]byte(r.Value), &steps[i]); err != nil {
			return nil, fmt.Errorf("%w: a building step of %s cannot be read: %w", store.ErrDamaged, name, err)
		}
		steps[i].key = prefix + r.Key
	}
	return steps, err
}

// Forget drops all the steps of the account with a key.
func (st Steps) Forget(name string) error {
	db, prefix := st.task.engine.Store, stepsOf(name)
	kept, err := db.Scan(store.Range{Prefix: prefix, KeysOnly: true})
	for _, r := range kept {
		db.Delete(prefix + r.Key)
	}
	return err
}
