package studio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/luaedit"
)

// set applies an edit of a field, or of one entry in it.
func (c *change) set(t *target, e edit) error {
	if len(e.Path) < 1 || len(e.Path) > 2 || slices.Contains(e.Path, "") {
		return errors.New("a path has one or two names")
	}
	to, err := withoutNulls(e.To, 0)
	if err != nil {
		return err
	}
	name, what := e.Path[0], fmt.Sprintf("%.100q of %s", strings.Join(e.Path, "."), t.id)
	shown, edited := t.shown[name]
	want := t.want[name]
	if !edited && !t.made {
		shown, want = c.field(t.id, name), filed(t.def, name)
	}
	present, inside := shown, len(e.Path) == 2
	if inside {
		present = named(shown)[e.Path[1]]
	}
	var value any
	old := present
	switch {
	case isCode(shown) || isCode(present):
		return fmt.Errorf("%s is worked out by Lua code, so it can be changed only in its file", what)
	case inside && isSet(shown) && named(shown) == nil && !luaedit.IsEmpty(shown):
		return fmt.Errorf("%.100q of %s is not a table of names", name, t.id)
	case e.Item:
		list, isList := present.([]any)
		if !isList && !alike(present, nil) {
			return fmt.Errorf("%s is not a list", what)
		}
		var found bool
		if value, old, found = replaceItem(list, e.From, to); !found {
			return c.clash(t, name, shown, "that entry of "+what)
		}
	case !alike(present, e.From) && !alike(present, to) && !t.made:
		return c.clash(t, name, shown, what)
	default:
		value = keepingCode(to, present)
	}
	if err := c.limits.checkEdit(t.room, e.Path, old, to); err != nil {
		return err
	}

	whole := !inside || c.isStored(t.id, name) || edited && t.keys[name] == nil
	if inside {
		t.shown[name], t.want[name] = t.tidy(with(shown, e.Path[1], value)), t.tidy(with(want, e.Path[1], value))
		t.keys[name] = append(t.keys[name], e.Path[1])
	} else {
		t.shown[name] = value
	}
	if !inside || c.isStored(t.id, name) {
		t.want[name] = t.shown[name]
	}
	if whole {
		delete(t.keys, name)
	}
	return c.limits.checkSize(t)
}

// tidy drops a room's table once it is empty. A thing's may still mean something, as a shop does.
func (t *target) tidy(table map[string]any) any {
	if t.room && len(table) == 0 {
		return nil
	}
	return table
}

// replaceItem returns a list with one item appended, replaced or removed, and the item that was
// there. It returns false if the list has neither from nor to.
func replaceItem(list []any, from, to any) (changed []any, old any, ok bool) {
	find := func(item any) int { return slices.IndexFunc(list, func(other any) bool { return alike(other, item) }) }
	changed = append([]any{}, list...)
	switch at := find(from); {
	case from == nil && to != nil:
		return append(changed, to), nil, true
	case from == nil || at < 0:
		return changed, to, to == nil || find(to) >= 0
	case to == nil:
		return slices.Delete(changed, at, at+1), list[at], true
	default:
		changed[at] = keepingCode(to, list[at])
		return changed, list[at], true
	}
}

// clash refuses an edit of a field that is no longer what the form showed.
func (c *change) clash(t *target, name string, shown any, what string) error {
	who := "someone"
	if last, known := c.authors[fieldOf{t.id, name}]; known && alike(last.value, shown) {
		who = last.name
	} else if c.isStored(t.id, name) || name == "exits" && len(c.built[t.id].Exits) > 0 {
		who = "someone using the @ commands"
	}
	return fmt.Errorf("%s has changed %s since your form showed it, so nothing was saved; open it again to see theirs", who, what)
}

// withoutNulls returns a value from the page as Lua would hold it.
func withoutNulls(value any, depth int) (any, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("the limit is %d tables inside one another", maxDepth)
	}
	var err error
	switch v := value.(type) {
	case []any:
		for i := 0; i < len(v) && err == nil; i++ {
			if v[i], err = withoutNulls(v[i], depth+1); err == nil && v[i] == nil {
				err = errors.New("a list cannot have a gap in it")
			}
		}
	case map[string]any:
		for name, item := range v {
			if item == nil {
				delete(v, name)
			} else if name == "" {
				return nil, errors.New("every entry of a table needs a name")
			} else if v[name], err = withoutNulls(item, depth+1); err != nil {
				break
			}
		}
	}
	return value, err
}
