package studio

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mudd/mudd/world/internal/luaedit"
)

// maxHomeSearch is how many of an area's definitions are tried, to find a file that writes one out.
const maxHomeSearch = 20

// A rewrite is one try at editing the files to say what a change wants.
type rewrite struct {
	*change
	*files
	// overridden are the fields that go in an overriding extension, as editing them in place has failed.
	// Each has the value that it came out with.
	overridden map[fieldOf]any
	helped     []*target // those whose fields were edited in a call of one of the game's own functions
	dropped    map[*luaedit.Call]bool
}

func (r *rewrite) run() error {
	for _, p := range r.unplaced {
		if err := r.unplace(p); err != nil {
			return err
		}
	}
	for _, t := range r.targets {
		var err error
		switch {
		case t.removed:
			err = r.remove(t)
		case t.fresh:
			err = r.define(t)
		default:
			err = r.update(t)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// define writes a new definition.
func (r *rewrite) define(t *target) error {
	fields, function := map[string]any{}, "mud.thing"
	if t.room {
		function = "mud.room"
	}
	for name, value := range t.want {
		fields[name] = hiding(value, filed(t.def, name))
	}
	if !t.made && t.def != r.base(true) {
		fields["is"] = r.state.Get(t.id).Kind().ID
	}
	if luaedit.IsEmpty(fields["exits"]) && filed(t.def, "exits") == nil {
		delete(fields, "exits")
	}
	statement, err := luaedit.Statement(function, t.id, fields)
	if err != nil {
		return unwritable(t, err)
	}
	path, after := r.home(t)
	r.insertAfter(path, after, statement)
	return nil
}

// hiding returns what a file must say for a field to have a value, over one that it would have otherwise.
func hiding(value, beneath any) any {
	if value == nil && isSet(beneath) {
		return false
	}
	return value
}

func unwritable(t *target, err error) error {
	return fmt.Errorf("a form cannot make that change to %s, as %w; edit its file", t.id, err)
}

// home returns the file for a target, and the last definition there that is most like it, or nil.
func (r *rewrite) home(t *target) (string, *luaedit.Call) {
	area, form := r.index.areaOf[t.id], "thing"
	if t.fresh {
		area = prefixOf(t.id)
	}
	switch {
	case t.room && t.fresh:
		field, _ := t.want["area"].(string)
		area, form = areaOfRoom(r.program, t.id, field), "room"
	case isSet(t.want["creature"]):
		form = "creature"
	}
	// Those of its own form come first.
	var same, others []string
	for _, id := range r.index.members[area] {
		if r.formOf(id) == form {
			same = append(same, id)
		} else {
			others = append(others, id)
		}
	}
	for _, ids := range [][]string{same, others} {
		for _, id := range ids[:min(len(ids), maxHomeSearch)] {
			if own, _ := r.sitesOf(id); own != nil {
				return own.path, lastDefining(r.parse(own.path), same)
			}
		}
	}
	if ids := r.index.members[area]; ids != nil && r.parse(r.definition(ids[0]).File) != nil {
		return r.definition(ids[0]).File, nil
	}
	return r.fileFor(area), nil
}

func lastDefining(file *luaedit.File, ids []string) *luaedit.Call {
	for _, call := range slices.Backward(file.Calls) {
		if call.Statement && call.Name != "mud.spawn" && call.Name != "mud.extend" && slices.Contains(ids, call.Text(0)) {
			return call
		}
	}
	return nil
}

// A patch is the fields that are to change at one site.
type patch struct{ from, to map[string]any }

type patches map[*site]patch

// set changes a field at a site, or one entry in it.
func (ps patches) set(s *site, from, to any, path ...string) {
	if _, begun := ps[s]; !begun {
		ps[s] = patch{map[string]any{}, map[string]any{}}
	}
	p, name := ps[s], path[0]
	if len(path) == 2 {
		from, to = with(p.from[name], path[1], from), with(p.to[name], path[1], to)
	}
	p.from[name], p.to[name] = from, to
}

// update edits the sites of a definition that the files have.
func (r *rewrite) update(t *target) error {
	if len(t.want) == 0 {
		return nil
	}
	own, sites := r.sitesOf(t.id)
	if own != nil {
		sites = slices.Insert(sites, 0, own)
	}
	sites = slices.DeleteFunc(sites, func(s *site) bool { return !s.CanUpdate(s.arg) })
	last := &site{} // stands for a new extension, unless there is one
	if len(sites) > 0 && sites[len(sites)-1].overrides() {
		last = sites[len(sites)-1]
	}
	ps := patches{}
	for name, want := range t.want {
		got, failed := r.overridden[fieldOf{t.id, name}]
		switch old := filed(t.def, name); {
		case luaedit.Equal(old, want) || want == nil && old == false && !slices.ContainsFunc(sites, func(s *site) bool { return s.has(name) }):
		case failed || !r.inPlace(ps, t, sites, name):
			override(ps, last, name, old, want, got)
		}
	}
	for s, p := range ps {
		if err := r.patch(t, s, own, p); err != nil {
			return unwritable(t, err)
		}
	}
	return nil
}

// inPlace changes a field where it is written, or else in the definition. It reports whether it could.
func (r *rewrite) inPlace(ps patches, t *target, sites []*site, name string) bool {
	having := func(path ...string) []*site {
		return slices.DeleteFunc(slices.Clone(sites), func(s *site) bool { return !s.has(path...) })
	}
	holders := having(name)
	old, want := filed(t.def, name), hiding(t.want[name], filed(r.program.Definitions[t.def.Is], name))
	switch {
	case len(holders) == 0 && (want == nil || len(sites) == 0 || sites[0].Name == "mud.extend"):
		return false
	case len(holders) == 0:
		ps.set(sites[0], nil, want, name)
	case want == nil:
		for _, s := range holders {
			ps.set(s, old, nil, name)
		}
	case named(old) != nil && named(want) != nil && (len(holders) > 1 || holders[0].Name == "mud.extend"):
		// Extensions merge, so each entry is edited where it is.
		for _, key := range namesOf(old, want) {
			from, to, at := named(old)[key], named(want)[key], having(name, key)
			switch {
			case luaedit.Equal(from, to):
				at = nil
			case len(at) == 0 && to == nil:
				at, to = holders[len(holders)-1:], false
			case len(at) == 0:
				at = holders[:1]
			case to != nil:
				at = at[len(at)-1:]
			}
			for _, s := range at {
				ps.set(s, from, to, name, key)
			}
		}
	default:
		ps.set(holders[len(holders)-1], old, want, name)
	}
	return true
}

// override changes a field in an extension, which adds to a table of names and replaces anything else.
// got is what an earlier try gave, which shows any entries that lie hidden beneath old.
func override(ps patches, s *site, name string, old, want, got any) {
	if named(old) == nil || named(want) == nil && !luaedit.IsEmpty(want) {
		for key := range named(got) {
			if named(want) != nil && named(want)[key] == nil {
				want = with(want, key, false)
			}
		}
		ps.set(s, old, hiding(want, true), name)
		return
	}
	for _, key := range namesOf(old, want) {
		if from, to := named(old)[key], named(want)[key]; !gives(from, to) {
			ps.set(s, from, hiding(to, true), name, key)
		}
	}
}

func (r *rewrite) patch(t *target, s, own *site, p patch) error {
	if s.Call == nil {
		statement, err := luaedit.Statement("mud.extend", t.id, p.to, map[string]any{"override": true})
		if own != nil {
			r.insertAfter(own.path, own.Call, statement)
		} else {
			path, _ := r.home(t)
			r.insertAfter(path, nil, statement)
		}
		return err
	}
	if s.isHelper() {
		r.helped = append(r.helped, t)
	}
	// An extension goes with its last field.
	keys, _ := s.Keys(s.arg)
	stays := func(key string) bool { return p.from[key] == nil || p.to[key] != nil }
	if s.Name == "mud.extend" && !slices.ContainsFunc(slices.AppendSeq(keys, maps.Keys(p.to)), stays) {
		if removal, ok := s.Remove(); ok {
			r.splice(s.path, removal)
			return nil
		}
	}
	splice, err := s.Update(s.arg, p.from, p.to)
	r.splice(s.path, splice)
	return err
}
