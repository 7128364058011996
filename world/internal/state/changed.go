package state

// Changes are the entities that the transaction in progress has changed.
type Changes struct{ state *State }

// ChangesOf returns what s has changed. Read it before Commit.
func ChangesOf(s *State) Changes { return Changes{s} }

// Entities yields those whose fields or location have changed.
func (c Changes) Entities(yield func(*Entity) bool) {
	for _, r := range c.state.dirty {
		if r.entity != nil && r.changed && !yield(r.entity) {
			return
		}
	}
}

// Holders returns those that something has entered or left, perhaps more than once each.
// The caller must not change the list.
func (c Changes) Holders() []*Entity { return c.state.stirred }
