package studio

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/atlas"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// The forms show the game's definitions, and change them by editing its Lua files.
type forms struct {
	game    *game.Game
	index   *areaIndex                       // of the revision that was last asked about
	layouts map[string]map[string]atlas.Cell // by area: its last map
	authors map[fieldOf]authorship           // of recent changes
}

func newForms(g *game.Game) *forms {
	return &forms{game: g, layouts: map[string]map[string]atlas.Cell{}, authors: map[fieldOf]authorship{}}
}

// A survey is the game as one request sees it: the files' definitions, under what builders
// have stored on rooms. What play has stored is no part of it.
type survey struct {
	caller
	forms   *forms
	program *program.Program
	state   *state.State
	index   *areaIndex
	built   map[string]builtRoom // by id
}

// A builtRoom names what builders have stored on a room with the @ commands.
type builtRoom struct{ Fields, Exits map[string]bool }

// surveyed gives a request its survey.
func surveyed[Args any](f *forms, run func(*survey, Args) (any, error)) func(caller, Args) (any, error) {
	return func(c caller, args Args) (any, error) {
		s := &survey{caller: c, forms: f, state: f.game.State}
		if err := f.ask(c, "built", nil, &s.built); err != nil {
			return nil, err
		}
		running, revision := f.game.Scripts.Running()
		if f.index == nil || f.index.revision != revision {
			f.index = newAreaIndex(running, revision)
		}
		s.program, s.index = running, f.index
		maps.DeleteFunc(s.built, func(id string, _ builtRoom) bool { return s.state.Get(id) == nil })
		result, err := run(s, args)
		return result, f.game.Commit(err)
	}
}

// ask consults the library, if the game has one, and decodes its reply.
func (f *forms) ask(c caller, topic string, request map[string]any, reply any) error {
	if running, _ := f.game.Scripts.Running(); running.Listeners["studio"] == nil {
		return nil
	}
	answer, err := f.game.Sessions.Consult(c.session, engine.Query{Topic: topic, Request: request, Large: true})
	if err != nil {
		return err
	}
	text, _ := json.Marshal(answer) // it is plain data
	if json.Unmarshal(text, reply) != nil {
		return fmt.Errorf("the game's scripts have given the studio a malformed answer about %q", topic)
	}
	return nil
}

// isLibrarys reports whether an id or a path is kept for the engine and the library.
func isLibrarys(id string) bool {
	return len(id) >= 4 && (strings.EqualFold(id[:4], "mud/") || strings.EqualFold(id[:4], "lib/"))
}

// isDug reports whether a builder made a room in the game, and no file has it yet.
func (s *survey) isDug(id string) bool {
	_, built := s.built[id]
	return built && s.program.Definitions[id] == nil
}

// dug returns the ids of such rooms.
func (s *survey) dug() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.built)), func(id string) bool { return !s.isDug(id) })
}

// definition returns what the files say of an id, which for a dug room is its template. It may be nil.
func (s *survey) definition(id string) *state.Definition {
	if s.isDug(id) {
		return s.state.Get(id).Definition()
	}
	return s.program.Definitions[id]
}

// find is definition for an id that the caller gave.
func (s *survey) find(id string) (*state.Definition, error) {
	if err := s.mayBuild(id); err != nil {
		return nil, err
	}
	if def := s.definition(id); def != nil {
		return def, nil
	}
	if id == "" {
		return nil, errors.New("the request names no id")
	}
	return nil, fmt.Errorf("nothing has the id %.200q; someone may have removed it", id)
}

// filed returns a field as the files have it. def may be nil.
func filed(def *state.Definition, name string) any {
	if def == nil {
		return nil
	}
	return state.Plain(def.Fields.Defined(lua.LString(name)))
}

// isStored reports whether the whole of a room's field is a builder's, and not the files'.
func (s *survey) isStored(id, name string) bool {
	return s.built[id].Fields[name] || name == "exits" && s.isDug(id)
}

// field returns a field as a form shows it.
func (s *survey) field(id, name string) any {
	if s.isStored(id, name) {
		return state.Plain(s.state.Get(id).Field(lua.LString(name)))
	}
	value := filed(s.definition(id), name)
	if name == "exits" && len(s.built[id].Exits) > 0 {
		live := state.Plain(s.state.Get(id).Field(lua.LString(name)))
		for direction := range s.built[id].Exits {
			value = with(value, direction, named(live)[direction])
		}
	}
	return value
}

// fields returns all that field does, but for the methods that every room or thing has.
func (s *survey) fields(id string) map[string]any {
	def, fields := s.definition(id), map[string]any{}
	base := s.base(def.Room)
	def.Fields.Each(func(key, value lua.LValue) {
		if value.Type() != lua.LTFunction || value != base.Fields.Defined(key) {
			fields[key.String()] = s.field(id, key.String())
		}
	})
	for name := range s.built[id].Fields {
		fields[name] = s.field(id, name)
	}
	fields["exits"] = s.field(id, "exits")
	maps.DeleteFunc(fields, func(_ string, value any) bool { return value == nil })
	return fields
}

func (s *survey) base(room bool) *state.Definition {
	if room {
		return s.program.Definitions[state.BaseRoom]
	}
	return s.program.Definitions[state.BaseThing]
}

// text returns a field that is a string, or "".
func (s *survey) text(id, name string) string {
	text, _ := s.field(id, name).(string)
	return text
}

// name returns what to call something, as plain text.
func (s *survey) name(id string) string { return cmp.Or(plainLine(s.text(id, "name")), id) }

func plainLine(text string) string {
	return markup.WithoutControls(strings.Join(strings.Fields(markup.Plain(text)), " "))
}
