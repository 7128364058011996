package luaapi

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/names"
	"github.com/mudd/mudd/world/internal/state"
)

// naming binds the functions that find things by what players call them.
type naming struct{ *API }

func (a naming) register() {
	a.addToMud(a.wrap(functions{"capital": a.capital, "fit": a.fit, "named": a.named}))
	a.entityMethods.add(a.wrap(functions{"contents_named": a.contentsNamed}))
}

const (
	maxKnownNames = 4096
	maxLabelBytes = 1000 // of each part; the rest is not compared
	// probeLimit is how far an index is read to find the rarest of some words.
	probeLimit = 200
	// maxMisses is how many entries of an index may fail to fit, beyond as many as are wanted.
	maxMisses = 1000
)

var (
	aliasesKey lua.LValue = lua.LString("aliases")
	longKey    lua.LValue = lua.LString("long")
)

// dialect returns how the game's language names things.
func (a naming) dialect() *names.Dialect {
	if c := a.catalog(); c != a.dialectFor {
		translate := func(word string) []string { return c.Words(catalog.Word, word) }
		a.dialectFor, a.knownDialect, a.knownNames = c, names.NewDialect(translate, c.Endings(), c.Spellings()), nil
	}
	return a.knownDialect
}

// textToFold returns argument n, and pays for folding it.
func (a naming) textToFold(l *lua.LState, n int) string {
	text := l.CheckString(n)
	a.vm.Charge(l, 20+4*len(text), 32*len(text))
	return text
}

// capital is mud.capital.
func (a naming) capital(l *lua.LState) int {
	text := l.CheckString(1)
	a.vm.Charge(l, 5+len(text)/16, len(text))
	at := markup.LeadingCodes(text)
	first, size := utf8.DecodeRuneInString(text[at:])
	if upper := unicode.ToTitle(first); upper != first {
		text = text[:at] + string(upper) + text[at+size:]
	}
	return push(l, lua.LString(text))
}

// nameOf returns the name of what has these fields. id stands in for a missing name.
func (a naming) nameOf(l *lua.LState, field func(lua.LValue) lua.LValue, id string) *names.Name {
	aliases := field(aliasesKey)
	label := names.Label{Name: cmp.Or(lua.LVAsString(field(nameKey)), id), Aliases: lua.LVAsString(aliases), Long: lua.LVAsString(field(longKey))}
	if list, ok := asTable(l, aliases); ok {
		list.each(func(_, alias lua.LValue) {
			if len(label.Aliases) < maxLabelBytes {
				label.Aliases += " " + lua.LVAsString(alias)
			}
		})
	}
	return a.prepare(label)
}

func (a naming) prepare(label names.Label) *names.Name {
	for _, text := range [...]*string{&label.Name, &label.Aliases, &label.Long} {
		if len(*text) > maxLabelBytes {
			*text = strings.Clone((*text)[:maxLabelBytes])
		}
	}
	dialect := a.dialect() // which forgets the names that were prepared for another
	name := a.knownNames[label]
	if name == nil {
		if a.knownNames == nil || len(a.knownNames) >= maxKnownNames {
			a.knownNames = map[names.Label]*names.Name{}
		}
		name = dialect.New(label)
		a.knownNames[label] = name
	}
	return name
}

func (a naming) nameOfEntity(l *lua.LState, e *state.Entity) *names.Name {
	return a.nameOf(l, e.Field, e.Kind().ID)
}

// fit is mud.fit.
func (a naming) fit(l *lua.LState) int {
	query := a.dialect().NewQuery(a.textToFold(l, 1))
	a.vm.Charge(l, 20, 0)
	var name *names.Name
	if e := state.EntityOf(l.Get(2)); e != nil {
		name = a.nameOfEntity(l, e)
	} else if text, ok := l.Get(2).(lua.LString); ok {
		name = a.prepare(names.Label{Name: string(text)})
	} else {
		name = a.nameOf(l, tableArg(l, 2).get, "")
	}
	return push(l, lua.LNumber(name.LooseFit(query)))
}

// A match is one of a place's contents that fits a query.
type match struct {
	entity *state.Entity
	fit    names.Fit
}

// search returns the contents that fit, in the order of the place's list. It keeps only
// the first most of each sort: whole names, parts, and prefixes. It also says how many it tried.
func (a naming) search(l *lua.LState, place *state.Entity, query names.Query, most int) (found []match, tried int) {
	var counts [names.Whole + 1]int
	seen := map[*state.Entity]bool{}
	// gather takes matches until it has enough of one sort.
	gather := func(candidates iter.Seq[*state.Entity], enough names.Fit) {
		misses := 0
		for e := range candidates {
			if counts[enough] >= most || misses-maxMisses >= most {
				return
			}
			tried++
			a.vm.Charge(l, 10, 0)
			fit := a.nameOfEntity(l, e).LooseFit(query)
			sort := fit
			if fit == names.Noun {
				sort = names.Part
			}
			if fit != names.None && counts[sort] < most && !seen[e] {
				a.vm.Charge(l, 5, 100)
				counts[sort]++
				seen[e], found = true, append(found, match{e, fit})
			} else {
				misses++
			}
		}
	}
	index := state.IndexOf(place, state.IndexKey{Use: "names", Name: a.dialect().Key()}, func(e *state.Entity) []string { return a.nameOfEntity(l, e).Terms() })
	if index == nil {
		gather(state.Contents(place), names.None)
		return found, tried
	}
	gather(index.With(query.WholeTerm()), names.Whole)
	if terms := query.PartTerms(); len(terms) > 0 && counts[names.Whole] < most {
		gather(rarest(terms, index.With), names.Part)
		if counts[names.Part] < most {
			gather(rarest(terms, index.Starting), names.Prefix)
		}
	}
	slices.SortFunc(found, func(a, b match) int { return state.InListOrder(a.entity, b.entity) })
	return found, tried
}

// rarest returns what the index has for the term that has least.
func rarest(terms []string, lookUp func(string) iter.Seq[*state.Entity]) iter.Seq[*state.Entity] {
	best, least := terms[0], probeLimit
	for _, term := range terms {
		count := 0
		for range lookUp(term) {
			if count++; count >= least {
				break
			}
		}
		if count < least {
			best, least = term, count
		}
	}
	return lookUp(best)
}

// named is mud.named.
func (a naming) named(l *lua.LState) int {
	place, most := state.EntityOf(l.Get(1)), l.OptInt(3, 100)
	if place == nil {
		l.ArgError(1, "entity expected")
	}
	a.vm.Charge(l, 10, 224)
	entities, fits := l.CreateTable(0, 0), l.CreateTable(0, 0)
	if l.Get(2) == lua.LNil {
		for thing := place.Things().First(); thing != nil && entities.Len() < most; thing = thing.Next() {
			a.vm.Charge(l, 1, 32)
			entities.Append(thing.Handle())
		}
		return push(l, entities)
	}
	found, tried := a.search(l, place, a.dialect().NewQuery(a.textToFold(l, 2)), most)
	for _, m := range found {
		entities.Append(m.entity.Handle())
		fits.Append(lua.LNumber(m.fit))
	}
	return push(l, entities, fits, lua.LNumber(tried))
}

// contentsNamed returns two lists: the contents that have each typed word in
// their name or aliases, and the others that have a word that starts with each.
func (a naming) contentsNamed(l *lua.LState) int {
	a.vm.Charge(l, 10, 224)
	whole, partial := l.CreateTable(0, 0), l.CreateTable(0, 0)
	place, query := a.self(l), a.dialect().NewQuery(a.textToFold(l, 2))
	found, _ := a.search(l, place, query, math.MaxInt)
	for _, m := range found {
		if m.fit > names.Prefix {
			whole.Append(m.entity.Handle())
		} else if a.nameOfEntity(l, m.entity).Fit(query) == names.Prefix {
			partial.Append(m.entity.Handle())
		}
	}
	return push(l, whole, partial)
}
