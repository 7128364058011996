// Package migration keeps track of a game's calls of mud.migrate.
//
// Migrations are numbered as they first appear, and each entity stores the number of
// the last that it has had, in the transaction that runs it. So each runs exactly
// once on an entity, in order, whether the sweep over all entities or a login gets
// there first, and whenever the server is killed. How far the sweep has come is
// stored too, but only to spare going over entities again.
package migration

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	prefix      = "u"
	pageSize    = 256
	maxFailures = 10_000 // that are remembered
)

// A Migration is one that has not yet reached every entity.
type Migration struct {
	program.Migration
	progress
	// Failed stops the sweep, until the next load.
	Failed   bool
	failedOn map[string]bool
}

// Fail notes that the migration has failed on e, so that it is not tried again at each
// of a player's commands.
func (m *Migration) Fail(e *state.Entity) {
	if m.failedOn == nil || len(m.failedOn) >= maxFailures {
		m.failedOn = map[string]bool{}
	}
	m.failedOn[e.ID()] = true
}

// FailedOn reports whether Fail has been called for e.
func (m *Migration) FailedOn(e *state.Entity) bool { return m.failedOn[e.ID()] }

type progress struct {
	Number uint32 `json:"number"`
	After  string `json:"after,omitempty"` // the sweep has passed this id
	Done   bool   `json:"done,omitempty"`
}

// A Plan is the unfinished migrations of a program, in order.
type Plan struct {
	store   *store.Store
	state   *state.State
	pending []*Migration
	page    []string // what the sweep is to look at next
}

// NewPlan numbers the migrations that are new, as part of the transaction. In a new
// database they have nothing to do. afresh starts the sweeps again, for when
// entities may have come to stand elsewhere in the order.
func NewPlan(db *store.Store, s *state.State, declared []program.Migration, newDatabase, afresh bool) (*Plan, error) {
	plan := &Plan{store: db, state: s}
	for _, d := range declared {
		m := &Migration{Migration: d}
		text, err := db.Get(prefix + m.Name)
		switch {
		case err != nil:
			return nil, err
		case text == "" && newDatabase:
			m.Done = true
		case text == "":
			m.Number = s.NewMigration()
		case json.Unmarshal([]byte(text), &m.progress) != nil:
			return nil, fmt.Errorf("%w: the progress of the migration %q cannot be read", store.ErrDamaged, m.Name)
		}
		if text == "" || afresh && m.After != "" {
			m.After = ""
			plan.save(m)
		}
		if !m.Done {
			plan.pending = append(plan.pending, m)
		}
	}
	slices.SortFunc(plan.pending, func(a, b *Migration) int { return cmp.Compare(a.Number, b.Number) })
	return plan, nil
}

func (p *Plan) save(m *Migration) {
	text, _ := json.Marshal(m.progress) // it holds nothing that could fail
	p.store.Put(prefix+m.Name, string(text))
}

// Pending returns the unfinished migrations, in order. p may be nil.
func (p *Plan) Pending() []*Migration {
	if p == nil {
		return nil
	}
	return p.pending
}

// Sweeping reports whether Advance has work to do.
func (p *Plan) Sweeping() bool { return len(p.Pending()) > 0 && !p.pending[0].Failed }

// Owed returns the next migration that e must have, or nil.
func (p *Plan) Owed(e *state.Entity) *Migration {
	for _, m := range p.Pending() {
		if e.Migrated() < m.Number && e.Exists() && e.IsA(m.Definition) {
			return m
		}
	}
	return nil
}

// Advance takes the first migration's sweep one step, as part of the transaction. It
// returns an entity that the migration is owed to, which it returns again until that
// has had it. Or it returns nil, and whether the migration has now finished.
func (p *Plan) Advance() (e *state.Entity, finished bool) {
	m := p.pending[0]
	if len(p.page) == 0 {
		p.page = p.state.Instances(m.Definition, m.After, pageSize)
		if p.state.Err() != nil {
			p.page, m.Failed = nil, true
			return nil, false
		}
	}
	if len(p.page) == 0 {
		m.After, m.Done, p.pending = "", true, p.pending[1:]
		p.save(m)
		return nil, true
	}
	e = p.state.Get(p.page[0])
	if p.state.Err() != nil {
		m.Failed = true
		return nil, false
	}
	if e != nil && p.Owed(e) == m {
		return e, false
	}
	m.After, p.page = p.page[0], p.page[1:]
	if len(p.page) == 0 {
		p.save(m)
	}
	return nil, false
}
