package outline

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// A Room is a room that the files define.
type Room struct {
	*state.Definition
	ID       string
	Exits    []Exit
	Template bool // another room inherits from it, or one that is dug
}

// An Exit is one that a room starts with, or that a handler gives it.
type Exit struct {
	Name     string
	To       string // "" if Odd is set
	Odd      string // the type of a value that cannot lead anywhere
	Scripted bool
}

// Text returns a field of the room that is a string, or "".
func (r *Room) Text(field string) string {
	text, _ := r.Fields.Defined(lua.LString(field)).(lua.LString)
	return string(text)
}

// Rooms returns p's rooms, in order of id.
func (o *Outline) Rooms(p *program.Program) (rooms []*Room) {
	scripted, parents := map[string][]Exit{}, map[string]bool{}
	for _, site := range o.Exits {
		exit := Exit{Name: site.Name, To: site.To, Scripted: true}
		if site.Scripted && site.Name != "" && site.To != "" && !slices.Contains(scripted[site.From], exit) {
			scripted[site.From] = append(scripted[site.From], exit)
		}
	}
	for _, def := range p.Definitions {
		parents[def.Is] = true
	}
	for _, id := range slices.Sorted(p.IDs()) {
		def := p.Definitions[id]
		if !def.Room || id == state.BaseRoom {
			continue
		}
		room := &Room{Definition: def, ID: id, Exits: exitsOf(def), Template: parents[id] || o.templates[id]}
		// A room inherits handlers too. A loop of parents fails to load, but may be here.
		for seen := []string{}; p.Definitions[id] != nil && !slices.Contains(seen, id); id = p.Definitions[id].Is {
			seen = append(seen, id)
			for _, exit := range scripted[id] {
				if !slices.ContainsFunc(room.Exits, func(e Exit) bool { return e.Name == exit.Name && e.To == exit.To }) {
					room.Exits = append(room.Exits, exit)
				}
			}
		}
		rooms = append(rooms, room)
	}
	return rooms
}

func exitsOf(def *state.Definition) (exits []Exit) {
	add := func(name, to lua.LValue) {
		_, isHandle := to.(*lua.LUserData)
		switch {
		case to == lua.LFalse:
		case isHandle || to.Type() == lua.LTString:
			exits = append(exits, Exit{Name: name.String(), To: program.IDOf(to)})
		case state.TableOf(to) != nil:
			exits = append(exits, Exit{Name: name.String(), Odd: "table"})
		default:
			exits = append(exits, Exit{Name: name.String(), Odd: to.Type().String()})
		}
	}
	if table, ok := def.Fields.Defined(lua.LString("exits")).(*state.Table); ok {
		table.Each(add)
	}
	return exits
}

// Start returns the id of the room where players start, or "" if a function
// chooses it or none is set.
func Start(p *program.Program) string {
	if start := p.Settings.RawGetString("start"); start != lua.LNil && start.Type() != lua.LTFunction {
		return program.IDOf(start)
	}
	return ""
}
