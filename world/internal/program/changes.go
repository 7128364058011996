package program

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/state"
)

// This file links what a game says of its own past: old ids, and migrations.

var wasKey lua.LValue = lua.LString("was")

// linkRenames reads the "was" fields. A game may have had a field of that name for
// something else, so what cannot be a rename gets only a warning.
func (k *linker) linkRenames(units []*unit) {
	k.claimed, k.blocked = map[string]*draft{}, map[string]*draft{}
	for _, u := range units {
		for _, d := range u.drafts {
			switch was := d.fields.Defined(wasKey).(type) {
			case nil:
			case *state.Table:
				was.Each(func(_, id lua.LValue) { k.claim(d, id) })
			default:
				k.claim(d, was)
			}
		}
	}
	// In "b was a; c was b", a's state would go to b, on top of what is meant for c.
	for _, r := range k.Renames {
		if d := k.blocked[r.New]; d != nil {
			k.fail(d.errorf("%q cannot take over from %q while that takes over from %q; rename one, save, and then rename the other", d.id, r.New, r.Old))
		}
	}
}

func (k *linker) claim(d *draft, was lua.LValue) {
	text, _ := was.(lua.LString)
	old := string(text)
	k.Claims = append(k.Claims, state.Renaming{Old: old, New: d.id})
	switch rival := k.claimed[old]; {
	case !isID(old):
		k.warn(d.errorf(`'was' carries nothing over: it takes an old id, such as "keep/gate", or a list of them`))
	case k.drafts[old] != nil:
		if old != d.id {
			k.blocked[old] = d
		}
		k.warn(d.errorf("'was' carries nothing over from %q, which is still defined at %v", old, k.drafts[old].Place))
	case rival != nil && rival.id != d.id:
		k.warn(d.errorf("'was' carries nothing over from %q, which %q takes at %v", old, rival.id, rival.Place))
	case rival == nil:
		k.claimed[old] = d
		k.Renames = append(k.Renames, state.Renaming{Old: old, New: d.id})
	}
}

func (k *linker) linkMigrations(units []*unit) {
	named := map[string]Place{}
	for _, u := range units {
		for _, m := range u.migrations {
			if first, taken := named[m.Name]; taken {
				k.fail(m.errorf("the migration %q is already at %v; each needs a name of its own", m.Name, first))
			}
			if k.Definitions[m.Definition] == nil {
				k.unknown(m.Place, "mud.migrate", m.Definition)
			}
			named[m.Name], k.Migrations = m.Place, append(k.Migrations, m)
		}
	}
}
