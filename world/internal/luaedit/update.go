package luaedit

import (
	"maps"
	"slices"
	"strings"
)

// This file finds the least that must change in a table's text, for one value to become another.

// Equal reports whether two values are the same in Lua, where an empty list is an empty table.
func Equal(a, b any) bool {
	if IsEmpty(a) || IsEmpty(b) {
		return IsEmpty(a) && IsEmpty(b)
	}
	switch a := a.(type) {
	case map[string]any:
		b, ok := b.(map[string]any)
		return ok && maps.EqualFunc(a, b, Equal)
	case []any:
		b, ok := b.([]any)
		return ok && slices.EqualFunc(a, b, Equal)
	}
	return a == b
}

// IsEmpty reports whether a value is a table with nothing in it.
func IsEmpty(value any) bool {
	named, isNamed := value.(map[string]any)
	list, isList := value.([]any)
	return (isNamed || isList) && len(named)+len(list) == 0
}

// rewrite returns the body of an entry that has changed.
func (f *File) rewrite(e *entry, at spot) (string, error) {
	at.column += len(e.label)
	if !e.added && f.isTable(e.value) {
		if t := f.table(e.value); t.change(e.from, e.to) {
			text, err := t.print(at)
			return e.label + text, err
		}
	}
	text, err := render(e.to, at)
	return e.label + text, err
}

// change edits the table's entries, and returns false if it had better be written afresh.
func (t *table) change(from, to any) bool {
	fromNamed, wasNamed := from.(map[string]any)
	toNamed, isNamed := to.(map[string]any)
	fromList, wasList := from.([]any)
	toList, isList := to.([]any)
	switch {
	case len(t.entries) == 0 && strings.TrimSpace(t.head+t.tail) == "":
		return false
	case len(fromList) == 0 && (wasNamed || wasList) && (isNamed || IsEmpty(to)):
		t.changeNamed(fromNamed, toNamed)
	case len(fromNamed) == 0 && (wasNamed || wasList) && (isList || IsEmpty(to)) &&
		len(fromList) == len(t.entries) && !slices.ContainsFunc(t.entries, func(e *entry) bool { return e.keyed }):
		t.changeList(fromList, toList)
	default:
		return false
	}
	return true
}

func (t *table) changeNamed(from, to map[string]any) {
	for i := len(t.entries) - 1; i >= 0; i-- {
		if e := t.entries[i]; e.key != "" && from[e.key] != nil && to[e.key] == nil {
			t.remove(i)
		}
	}
	named := t.named()
	for _, key := range inOrder(to) {
		switch e := named[key]; {
		case Equal(from[key], to[key]):
		case e != nil:
			e.changed, e.from, e.to = true, from[key], to[key]
		default:
			t.insert(t.placeFor(key), labelOf(key), key, to[key])
		}
	}
}

// placeFor returns where a new name goes: after those that usually come before it, and their line.
func (t *table) placeFor(key string) int {
	place := len(t.entries)
	if ranks[key] == 0 {
		return place
	}
	for place > 0 && (ranks[t.entries[place-1].key] == 0 || ranks[t.entries[place-1].key] > ranks[key]) {
		place--
	}
	for !t.inline && place > 0 && place < len(t.entries) && !t.entries[place].added && !startsLine(t.entries[place].lead) {
		place++
	}
	return place
}

func (t *table) changeList(from, to []any) {
	// surplus counts, by an item's text, how many more are left in from than in to.
	surplus := map[string]int{}
	texts := func(items []any, sign int) (texts []string) {
		for i, item := range items {
			texts = append(texts, inline(item))
			surplus[texts[i]] += sign
		}
		return texts
	}
	before, after := texts(from, +1), texts(to, -1)
	for i, j := 0, 0; i < len(from) || j < len(to); { // the entries before j are finished
		both := i < len(from) && j < len(to)
		switch {
		case both && before[i] == after[j]:
			i, j = i+1, j+1
		case both && surplus[before[i]] > 0 && surplus[after[j]] < 0 && sameSubject(from[i], to[j]):
			t.entries[j].changed, t.entries[j].from, t.entries[j].to = true, from[i], to[j]
			surplus[before[i]]--
			surplus[after[j]]++
			i, j = i+1, j+1
		case j == len(to) || both && (surplus[before[i]] > 0 || surplus[after[j]] >= 0):
			t.remove(j)
			surplus[before[i]]--
			i++
		default:
			t.insert(j, "", "", to[j])
			t.spread = t.spread || hasNames(to[j])
			surplus[after[j]]++
			j++
		}
	}
}

// sameSubject reports whether one item of a list is an edit of another, so that a comment on it
// still holds: whether they agree on their first field.
func sameSubject(a, b any) bool {
	before, _ := a.(map[string]any)
	after, _ := b.(map[string]any)
	keys := inOrder(before)
	return len(keys) > 0 && Equal(before[keys[0]], after[keys[0]])
}

func hasNames(value any) bool {
	named, _ := value.(map[string]any)
	return len(named) > 0
}
