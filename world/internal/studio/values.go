package studio

import (
	"iter"
	"maps"
	"slices"
	"strconv"

	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/state"
)

// Values are as state.Plain returns them, and are never changed in place. A file cannot say nil
// to what it inherits or extends, so there false stands for nothing.

// named returns a table of names, or nil for any other value.
func named(value any) map[string]any {
	table, _ := value.(map[string]any)
	return table
}

func isCode(value any) bool { return value == state.Code{} }

func isSet(value any) bool { return value != nil && value != false }

// with returns a table that has one entry changed.
func with(table any, name string, value any) map[string]any {
	changed := map[string]any{}
	maps.Copy(changed, named(table))
	changed[name] = value
	if value == nil {
		delete(changed, name)
	}
	return changed
}

// visible returns a value without its code, and calls hidden with the dotted path of each piece of that.
func visible(value any, path string, hidden func(path string)) any {
	switch v := value.(type) {
	case state.Code:
		hidden(path)
		return nil
	case []any:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = visible(item, path+"."+strconv.Itoa(i+1), hidden)
		}
		return list
	case map[string]any:
		table := map[string]any{}
		for name, item := range v {
			if item = visible(item, path+"."+name, hidden); item != nil {
				table[name] = item
			}
		}
		return table
	}
	return value
}

// alike reports whether a form would show two values the same.
func alike(a, b any) bool {
	blank := func(value any) bool { return !isSet(value) || isCode(value) || luaedit.IsEmpty(value) }
	listA, _ := a.([]any)
	listB, _ := b.([]any)
	switch {
	case len(listA)+len(listB) > 0:
		return slices.EqualFunc(listA, listB, alike)
	case (named(a) != nil || blank(a)) && (named(b) != nil || blank(b)):
		return !slices.ContainsFunc(namesOf(a, b), func(name string) bool { return !alike(named(a)[name], named(b)[name]) })
	}
	return luaedit.Equal(a, b)
}

// namesOf returns the names that either of two tables has.
func namesOf(a, b any) []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(named(a))), maps.Keys(named(b)))
	slices.Sort(names)
	return slices.Compact(names)
}

// gives reports whether a value that was loaded is the one that was wanted.
func gives(got, want any) bool {
	if named(got) != nil && (named(want) != nil || luaedit.IsEmpty(want)) {
		return !slices.ContainsFunc(namesOf(got, want), func(name string) bool { return !gives(named(got)[name], named(want)[name]) })
	}
	return luaedit.Equal(got, want) || want == nil && got == false
}

// keepingCode returns a value from a form, with the code of the old value put back, as the form never saw that.
func keepingCode(value, old any) any {
	if luaedit.IsData(old) {
		return value
	}
	if list, ok := value.([]any); ok {
		list = slices.Clone(list)
		before, _ := old.([]any)
		for i, item := range list {
			if j := slices.IndexFunc(before, func(other any) bool { return alike(other, item) }); j >= 0 {
				list[i] = keepingCode(item, before[j])
			} else if len(before) == len(list) {
				list[i] = keepingCode(item, before[i])
			}
		}
		return list
	}
	if value != nil && named(value) == nil {
		return value
	}
	for name, item := range named(old) {
		if given := named(value)[name]; given == nil && isCode(item) {
			value = with(value, name, item)
		} else if given != nil {
			value = with(value, name, keepingCode(given, item))
		}
	}
	return value
}

// parts yields a value and all that is inside it, each with its name if it has one.
func parts(value any) iter.Seq2[string, any] {
	return func(yield func(string, any) bool) { walk("", value, yield) }
}

func walk(name string, value any, yield func(string, any) bool) bool {
	if !yield(name, value) {
		return false
	}
	for name, item := range named(value) {
		if !walk(name, item, yield) {
			return false
		}
	}
	list, _ := value.([]any)
	return !slices.ContainsFunc(list, func(item any) bool { return !walk("", item, yield) })
}
