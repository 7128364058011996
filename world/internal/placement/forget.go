package placement

import "slices"

// Forget drops the placement that made a thing, so that its line would make another.
func (l *Ledger) Forget(thing string) {
	for kind, entries := range l.byKind {
		l.byKind[kind] = slices.DeleteFunc(entries, func(e *entry) bool { return e.Thing == thing })
	}
}

// Made reports whether a line of the running files stands for a thing.
func (l *Ledger) Made(thing string) bool {
	for _, entries := range l.byKind {
		if slices.ContainsFunc(entries, func(e *entry) bool { return e.Listed && e.Thing == thing }) {
			return true
		}
	}
	return false
}
