// Package migration keeps track of a game's calls of mud.migrate.
//
// Migrations are numbered as they first appear, and each entity stores the number of
// the last that it has had, in the transaction that runs it. So each runs exactly
// once on an entity, in order, whether the sweep over all entities or a login gets
// there first, and whenever the server is killed. How far the sweep has come is
// stored too, but only to spare going over entities again.
//
// A migration may leave the files unfinished, and come back. An entity that a later one
// takes past it meanwhile gets a mark, to say that it is still owed.
package migration

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	skippedPrefix = "s"
	prefix        = "u"
	pageSize      = 256
	maxFailures   = 10_000 // that are remembered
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
	Of     string `json:"of"` // the definition that it is for
}

// A Plan is the unfinished migrations of a program, in order.
type Plan struct {
	// Doubts are for builders to hear of.
	Doubts []string

	store   *store.Store
	state   *state.State
	pending []*Migration
	absent  []uint32 // the numbers of unfinished migrations that the files lack
	page    []string // what the sweep is to look at next
}

// NewPlan numbers the migrations that are new, as part of the transaction. In a new
// database they have nothing to do. renamed is what this load has carried over.
func NewPlan(db *store.Store, s *state.State, declared []program.Migration, newDatabase bool, renamed []state.Renaming) (*Plan, error) {
	plan := &Plan{store: db, state: s}
	known, err := readProgress(db)
	if err != nil {
		return nil, err
	}
	for _, d := range declared {
		was, seen := known[d.Name]
		delete(known, d.Name)
		m := &Migration{Migration: d, progress: was}
		switch {
		case !seen && newDatabase:
			m.Done, m.Of = true, d.Definition
		case !seen:
			m.Number, m.Of = s.NewMigration(), d.Definition
		case s.CurrentID(m.Of) != d.Definition && m.Done:
			plan.Doubts = append(plan.Doubts, fmt.Sprintf("%v: the migration %q has already run, on %s; to run it on %s, give it a new name",
				d.Place, d.Name, m.Of, d.Definition))
			m.Of = d.Definition
		case len(renamed) > 0 || s.CurrentID(m.Of) != d.Definition:
			// Entities may now stand elsewhere in the order, and things that were stranded
			// while it ran may have come back.
			m.After, m.Of, m.Done = "", d.Definition, m.Done && !gainsThings(s, m, renamed)
		}
		if m.progress != was {
			plan.save(m)
		}
		if !m.Done {
			plan.pending = append(plan.pending, m)
		}
	}
	for _, left := range known {
		if !left.Done {
			plan.absent = append(plan.absent, left.Number)
		}
	}
	slices.SortFunc(plan.pending, func(a, b *Migration) int { return cmp.Compare(a.Number, b.Number) })
	return plan, nil
}

func readProgress(db *store.Store) (map[string]progress, error) {
	records, err := db.Scan(store.Range{Prefix: prefix})
	known := map[string]progress{}
	for _, r := range records {
		var p progress
		if json.Unmarshal([]byte(r.Value), &p) != nil {
			return nil, fmt.Errorf("%w: the progress of the migration %q cannot be read", store.ErrDamaged, r.Key)
		}
		known[r.Key] = p
	}
	return known, err
}

func gainsThings(s *state.State, m *Migration, renamed []state.Renaming) bool {
	return m.Number > 0 && !s.Definition(m.Definition).Room &&
		slices.ContainsFunc(renamed, func(r state.Renaming) bool { return s.Inherits(r.New, m.Definition) })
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
		if e.Exists() && e.IsA(m.Definition) && (e.Migrated() < m.Number || p.skipped(e, m)) {
			return m
		}
	}
	return nil
}

func skippedKey(number uint32, e *state.Entity) string {
	return string(binary.BigEndian.AppendUint32([]byte(skippedPrefix), number)) + e.ID()
}

func (p *Plan) skipped(e *state.Entity, m *Migration) bool {
	if e.Migrated() == m.Number {
		return false
	}
	has, _ := p.store.Has(skippedKey(m.Number, e)) // a damaged file has failed the entity's own read
	return has
}

// Begin records, as part of the transaction, that e is having a migration.
func (p *Plan) Begin(e *state.Entity, m *Migration) {
	if e.Migrated() > m.Number {
		p.store.Delete(skippedKey(m.Number, e))
		return
	}
	for _, number := range p.absent {
		if e.Migrated() < number && number < m.Number {
			p.store.Put(skippedKey(number, e), "s")
		}
	}
	e.SetMigrated(m.Number)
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
