package program

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
	"github.com/mudd/mudd/world/internal/verb"
)

const (
	maxInheritance = 32
	maxPlaced      = 10_000
	maxProblems    = 100 // each may search every id for a suggestion
)

// A linker joins up what the files declared, so their order does not matter.
type linker struct {
	*Program
	drafts     map[string]*draft
	extensions map[string][]*draft
	claimed    map[string]*draft // by the id that its "was" gives
	blocked    map[string]*draft // the same, where that id is still defined
	problems   Errors
}

func (ld *Loader) link(p *Program) Errors {
	count := 0
	for _, u := range p.units {
		count += len(u.drafts)
	}
	p.Definitions, p.VerbWords = make(map[string]*state.Definition, count), map[string]bool{}
	p.Settings, p.Listeners = ld.VM.State().CreateTable(0, 8), map[string]*lua.LTable{}
	k := linker{Program: p, drafts: make(map[string]*draft, count), extensions: map[string][]*draft{}}
	for _, id := range []string{state.BaseRoom, state.BaseThing, state.BasePlayer} {
		k.drafts[id] = &draft{Place: Place{File: "the engine"}, id: id, room: id == state.BaseRoom, fields: &state.Table{}}
	}
	units := p.inOrder()
	for _, u := range units {
		k.gather(u)
		for _, l := range u.listeners {
			if p.Listeners[l.event] == nil {
				p.Listeners[l.event] = ld.VM.State().CreateTable(4, 0)
			}
			p.Listeners[l.event].Append(l.handler)
		}
	}
	k.linkRenames(units)
	for _, id := range []string{state.BaseRoom, state.BaseThing, state.BasePlayer} {
		k.resolve(k.drafts[id], 0)
	}
	for _, u := range units {
		for _, d := range u.drafts {
			if k.drafts[d.id] == nil {
				k.unknown(d.Place, "mud.extend", d.id)
			} else {
				k.resolve(k.drafts[d.id], 0)
			}
		}
	}
	k.linkCommands(units)
	k.linkSettings(units)
	k.linkPlacements(units)
	k.linkMigrations(units)
	return k.problems
}

func (k *linker) fail(problem *sandbox.Error) {
	if len(k.problems) < maxProblems {
		k.problems = append(k.problems, problem)
	}
}

func (k *linker) unknown(at Place, user, id string) {
	if heir := k.claimed[id]; heir != nil {
		k.fail(at.errorf("%s names %q, which is not defined; it is now %q", user, id, heir.id))
	} else if len(k.problems) < maxProblems {
		k.fail(at.errorf("%s names %q, which is not defined%s", user, id, suggest.Hint(id, maps.Keys(k.drafts))))
	}
}

func (k *linker) gather(u *unit) {
	for _, d := range u.drafts {
		switch first := k.drafts[d.id]; {
		case d.extension:
			k.extensions[d.id] = append(k.extensions[d.id], d)
		case first != nil:
			k.fail(d.errorf("%q is already defined at %v; choose another id, or add to it with mud.extend", d.id, first.Place))
		default:
			k.drafts[d.id] = d
		}
		for _, v := range k.translated(d.verbs...) {
			k.VerbWords[v.Word()] = true
		}
	}
}

// resolve returns the definition that d and its ancestors make.
func (k *linker) resolve(d *draft, depth int) *state.Definition {
	if done := k.Definitions[d.id]; done != nil {
		return done
	}
	def := &state.Definition{Room: d.room, Fields: d.fields, File: d.File, Line: d.Line}
	if parent := k.parent(d, depth); parent != nil {
		inherited := k.resolve(parent, depth+1)
		def.Is, def.Fields, def.Verbs = parent.id, d.fields.Over(inherited.Fields), slices.Concat(k.translated(d.verbs...), inherited.Verbs)
	}
	for _, extension := range k.extensionsOf(d.id) {
		def.Fields, def.Verbs = extension.fields.Extending(def.Fields), slices.Concat(k.translated(extension.verbs...), def.Verbs)
	}
	verb.Sort(def.Verbs)
	k.Definitions[d.id] = def
	return def
}

// extensionsOf returns the extensions of a definition, those that win last, and warns
// where only the order of two files decides.
func (k *linker) extensionsOf(id string) []*draft {
	all := k.extensions[id]
	if len(all) < 2 {
		return all
	}
	var ordinary, overriding []*draft
	setBy := map[string]assignment{}
	for _, d := range all {
		if d.override {
			overriding = append(overriding, d)
			continue
		}
		ordinary = append(ordinary, d)
		if u := k.units[d.File]; u == nil || u.library || u.replaces {
			continue
		}
		d.eachAssignment(func(name string, value lua.LValue) {
			if first, clash := setBy[name]; clash && first.File != d.File && first.value != value && !CallsSuper(value) {
				k.warn(d.errorf("this hides '%s' of %q, which %v also sets; keep one, or call mud.extend(id, fields, { override = true })%s",
					name, id, first.Place, superHint(name, value)))
			}
			setBy[name] = assignment{d.Place, value}
		})
	}
	return append(ordinary, overriding...)
}

// CallsSuper reports whether a value is a function that seems to call mud.super.
func CallsSuper(value lua.LValue) bool {
	fn, ok := value.(*lua.LFunction)
	return ok && !fn.IsG && slices.Contains(fn.Proto.Constants, lua.LValue(lua.LString("super")))
}

func superHint(name string, value lua.LValue) string {
	if value.Type() != lua.LTFunction {
		return ""
	}
	return "; to have both, call mud.super(self):" + name + "(...) in this one"
}

type assignment struct {
	Place
	value lua.LValue
}

// eachAssignment visits what an extension sets: its fields, or the entries of those that merge.
func (d *draft) eachAssignment(visit func(name string, value lua.LValue)) {
	d.fields.Each(func(field, value lua.LValue) {
		if !state.Merges(value) {
			visit(field.String(), value)
			return
		}
		value.(*state.Table).Each(func(key, value lua.LValue) { visit(field.String()+"."+key.String(), value) })
	})
}

func (k *linker) warn(problem *sandbox.Error) {
	if len(k.Warnings) < maxProblems {
		k.Warnings = append(k.Warnings, problem)
	}
}

var isKey lua.LValue = lua.LString("is")

// parent returns what d inherits from: its base, if it names nothing usable.
func (k *linker) parent(d *draft, depth int) *draft {
	base := k.drafts[state.BaseThing]
	if d.room {
		base = k.drafts[state.BaseRoom]
	}
	if d == base {
		return nil
	}
	is := d.fields.Defined(isKey)
	if is == nil {
		return base
	}
	switch parent := k.drafts[IDOf(is)]; {
	case parent == nil:
		k.unknown(d.Place, "'is'", IDOf(is))
	case parent.room != d.room:
		k.fail(d.errorf("%q cannot inherit from %q: rooms inherit from rooms, and things from things", d.id, parent.id))
	case depth >= maxInheritance:
		k.fail(d.errorf("%q inherits from itself, or through more than %d others", d.id, maxInheritance))
	default:
		return parent
	}
	return base
}

func (k *linker) linkCommands(units []*unit) {
	k.Commands, k.Roles = map[string][]*verb.Verb{}, map[*verb.Verb]account.Role{}
	// The game's are tried first. A file that replaces one of the library's has its place.
	for _, library := range []bool{false, true} {
		group := map[string][]*verb.Verb{}
		for _, u := range units {
			for _, c := range u.commands {
				if (u.library || u.replaces) == library {
					for _, v := range k.translated(c.verb) {
						k.addCommand(group, command{v, c.role}, library)
					}
				}
			}
		}
		for word, verbs := range group {
			verb.Sort(verbs)
			k.Commands[word] = append(k.Commands[word], verbs...)
		}
	}
}

func (k *linker) addCommand(group map[string][]*verb.Verb, c command, library bool) {
	word := c.verb.Word()
	// Only a few are compared, as a loop can make any number of commands.
	twin := slices.IndexFunc(group[word][:min(len(group[word]), 100)], func(v *verb.Verb) bool {
		return v.Same(&c.verb.Pattern) && !v.IsTranslation() && !c.verb.IsTranslation()
	})
	if twin >= 0 && !library && word != "" {
		first := group[word][twin]
		k.warn(Place{c.verb.File, c.verb.Line}.errorf(
			"the command %q runs only when the one at %v returns false", c.verb.Text, Place{first.File, first.Line}))
	}
	group[word] = append(group[word], c.verb)
	if c.role != account.Player {
		k.Roles[c.verb] = c.role
	}
}

func (k *linker) linkSettings(units []*unit) {
	chosen := map[lua.LValue]setting{} // by the game
	for _, u := range units {
		for _, s := range u.settings {
			first, taken := chosen[s.key]
			switch isDefault := u.library || u.replaces; {
			case taken && !isDefault && first.value != s.value:
				k.fail(s.errorf("mud.game sets '%s', which is already set at %v", s.key, first.Place))
			case taken:
			case isDefault:
				k.Settings.RawSet(s.key, s.value)
			default:
				chosen[s.key] = s
				k.Settings.RawSet(s.key, s.value)
			}
		}
	}
	if start, ok := chosen[lua.LString("start")]; ok && start.value.Type() != lua.LTFunction {
		k.needRoom(start.Place, "start", IDOf(start.value))
	}
}

func (k *linker) needRoom(at Place, user, id string) {
	if def := k.Definitions[id]; def == nil {
		k.unknown(at, user, id)
	} else if !def.Room || id == state.BaseRoom {
		k.fail(at.errorf("%s needs a room, and %q is not one", user, id))
	}
}

func (k *linker) linkPlacements(units []*unit) {
	k.placed = map[string]map[string]int{}
	for _, u := range units {
		for _, p := range u.placements {
			if def := k.Definitions[p.Kind]; def == nil {
				k.unknown(p.Place, "mud.spawn", p.Kind)
			} else if def.Room || p.Kind == state.BasePlayer {
				k.fail(p.errorf("mud.spawn makes things, and %q is not one", p.Kind))
			}
			k.needRoom(p.Place, "mud.spawn", p.Room)
			if k.placed[p.Room] == nil {
				k.placed[p.Room] = map[string]int{}
			}
			k.placed[p.Room][p.Kind]++
			p.Nth = k.placed[p.Room][p.Kind]
			if _, err := p.Signature(); err != nil {
				k.warn(p.errorf("this thing cannot be placed: %v", err))
			}
			if k.Placements = append(k.Placements, p); p.Nth == maxPlaced+1 {
				k.fail(p.errorf("the limit is %d of one thing placed in one room", maxPlaced))
			}
		}
		for _, b := range u.beats {
			if def := k.Definitions[b.Room]; def != nil && !def.Room {
				k.fail(b.errorf("a thing's timers start when one is made: call self:every in its on_spawn method"))
			} else if def != nil && !HasMethod(def, b.Method) {
				k.fail(b.errorf("%s", NoMethod(b.Room, def, b.Method)))
			}
			k.Beats = append(k.Beats, b)
		}
	}
}

// HasMethod reports whether def has a function called name.
func HasMethod(def *state.Definition, name string) bool {
	_, ok := def.Fields.Defined(lua.LString(name)).(*lua.LFunction)
	return ok
}

// NoMethod says that the definition called id lacks a method.
func NoMethod(id string, def *state.Definition, name string) string {
	var methods []string
	def.Fields.Each(func(key, value lua.LValue) {
		if value.Type() == lua.LTFunction {
			methods = append(methods, key.String())
		}
	})
	return id + " has no method '" + name + "'" + suggest.Hint(name, slices.Values(methods))
}
