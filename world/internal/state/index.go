package state

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/btree"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	// Going through fewer contents than this is as quick as an index.
	indexFrom = 64
	// maxIndexes bounds those of one place, as scripts choose their keys.
	maxIndexes = 64
)

// An IndexKey names an index. One key must always go with the same terms.
type IndexKey struct{ Use, Name string }

// An Index finds the contents of a crowded place by terms that come from their fields. It
// is only a cache: what has moved or changed is filed again when the index is next used.
type Index struct {
	postings btree.Map[string, *Entity] // by term, NUL and place in the list
	filed    map[*Entity][]string       // each one's keys in postings
	stale    map[*Entity]bool
	group    store.Group // on which what it has read depends
}

// indexes are those of one place, made under one set of definitions.
type indexes struct {
	byKey   map[IndexKey]*Index
	defined int
}

// IndexOf returns an index of e's things and players, or nil if there are too few to need one.
func IndexOf(e *Entity, key IndexKey, terms func(*Entity) []string) *Index {
	s, things, players := e.state, e.Things(), e.Players()
	if things.Count()+players.Count() < indexFrom {
		if e.inside != nil {
			e.inside.indexes = nil
		}
		return nil
	}
	all := e.inside.indexes
	if all == nil || all.defined != s.defined || len(all.byKey) > maxIndexes {
		all = &indexes{byKey: map[IndexKey]*Index{}, defined: s.defined}
		e.inside.indexes = all
	}
	x := all.byKey[key]
	if x == nil {
		x = &Index{filed: map[*Entity][]string{}, stale: map[*Entity]bool{}}
		all.byKey[key] = x
		for one := range Contents(e) {
			x.stale[one] = true
		}
	}
	for one := range x.stale { // all of these first, as a newcomer may have a leaver's place in the list
		for _, key := range x.filed[one] {
			x.postings.Delete(key)
		}
		delete(x.filed, one)
	}
	for one := range x.stale {
		x.file(one, e, terms)
	}
	if len(x.stale) > 0 {
		x.stale = map[*Entity]bool{} // an emptied map is as slow to go through as a full one
	}
	s.store.See(x.group)
	return x
}

func (x *Index) file(e, place *Entity, terms func(*Entity) []string) {
	if !e.linked || e.location != place {
		return
	}
	x.group = max(x.group, e.group)
	if e.dirty { // its group is not known yet, so the place takes it at the commit
		e.state.stirred = append(e.state.stirred, place)
	}
	for _, term := range terms(e) {
		key := term + "\x00" + listKey(e)
		x.postings.Set(key, e)
		x.filed[e] = append(x.filed[e], key)
	}
}

// listKey sorts things in order of arrival, and then players.
func listKey(e *Entity) string {
	if e.isPlayer {
		return "p" + e.ID()
	}
	return string(binary.BigEndian.AppendUint64(nil, e.order))
}

// InListOrder compares two entities in one place as an Index orders them.
func InListOrder(a, b *Entity) int { return cmp.Compare(listKey(a), listKey(b)) }

// With yields those that have a term, things first and in order of arrival.
func (x *Index) With(term string) iter.Seq[*Entity] { return x.Starting(term + "\x00") }

// Starting yields each one as often as it has a term that starts so.
func (x *Index) Starting(prefix string) iter.Seq[*Entity] {
	return func(yield func(*Entity) bool) {
		x.postings.Ascend(prefix, func(key string, e *Entity) bool { return strings.HasPrefix(key, prefix) && yield(e) })
	}
}

// markStale has the indexes of e's location file it again.
func markStale(e *Entity) {
	if e == nil || !e.linked || e.location.inside.indexes == nil {
		return
	}
	inside := e.location.inside
	for key, x := range inside.indexes.byKey {
		x.stale[e] = true
		if len(x.stale) > inside.things.count+inside.players.count+indexFrom { // nobody is using it
			delete(inside.indexes.byKey, key)
		}
	}
}

// Contents yields e's things, and then its players.
func Contents(e *Entity) iter.Seq[*Entity] {
	return func(yield func(*Entity) bool) {
		for _, list := range [...]List{e.Things(), e.Players()} {
			for one := list.First(); one != nil; one = one.Next() {
				if !yield(one) {
					return
				}
			}
		}
	}
}

// ThingsWhere appends the things in e that pass a test of their fields, or the last most
// of them, and says how many it had to try.
func ThingsWhere(found []*Entity, e *Entity, key IndexKey, most int, test func(*Entity) bool) (_ []*Entity, tried int) {
	things, start := e.Things(), len(found)
	try := func(thing *Entity) bool {
		tried++
		if test(thing) { // even after an index, as a field that names an entity is nil once that is destroyed
			found = append(found, thing)
		}
		return len(found)-start < most
	}
	if things.Count() < indexFrom {
		for thing := things.last; thing != nil && try(thing); {
			thing = thing.prev
		}
	} else {
		x := IndexOf(e, key, func(one *Entity) []string {
			if one.isPlayer || !test(one) {
				return nil
			}
			return []string{""}
		})
		x.postings.Reverse(func(_ string, thing *Entity) bool { return try(thing) })
	}
	slices.Reverse(found[start:])
	return found, tried
}
