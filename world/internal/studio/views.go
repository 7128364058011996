package studio

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/atlas"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/state"
)

type idArgs struct{ ID string }

type areaMap struct {
	Rooms  []mappedRoom      `json:"rooms"`
	Things []listedThing     `json:"things"`
	Beyond map[string]string `json:"beyond"` // the names of the other rooms that exits lead to
}

type mappedRoom struct {
	ID     string            `json:"id"`
	Name   string            `json:"name"`
	X      int               `json:"x"`
	Y      int               `json:"y"`
	Exits  map[string]string `json:"exits"`
	Doors  map[string]string `json:"doors"`
	Area   string            `json:"area,omitempty"`
	Start  bool              `json:"start,omitempty"`
	Placed map[string]int    `json:"placed"`
}

type listedThing struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Form string `json:"form"`
	Shop bool   `json:"shop,omitempty"`
}

// mapArea returns an area's rooms, laid out, and its things.
func (f *forms) mapArea(s *survey, args idArgs) (any, error) {
	areas := s.areas()
	all := areas[args.ID]
	if err := s.mayBuild(args.ID + "/"); err != nil && len(s.own(all)) == 0 {
		return nil, err
	}
	m := areaMap{[]mappedRoom{}, []listedThing{}, map[string]string{}}
	var plan []atlas.Room
	for _, id := range all {
		if s.definition(id).Room {
			room := s.mapRoom(id)
			m.Rooms, plan = append(m.Rooms, room), append(plan, room.plan())
		} else if s.account.MayBuild(id) {
			m.Things = append(m.Things, listedThing{id, s.name(id), s.formOf(id), isSet(s.field(id, "shop"))})
		}
	}
	cells := atlas.Layout(plan, f.layouts[args.ID])
	f.layouts[args.ID] = cells
	maps.DeleteFunc(f.layouts, func(area string, _ map[string]atlas.Cell) bool { return areas[area] == nil })

	m.Rooms = slices.DeleteFunc(m.Rooms, func(room mappedRoom) bool { return !s.account.MayBuild(room.ID) })
	for i, room := range m.Rooms {
		m.Rooms[i].X, m.Rooms[i].Y = cells[room.ID].X, cells[room.ID].Y
		for _, to := range room.Exits {
			if _, inArea := cells[to]; !inArea || !s.account.MayBuild(to) {
				m.Beyond[to] = s.name(to)
			}
		}
	}
	return m, nil
}

func (s *survey) mapRoom(id string) mappedRoom {
	room := mappedRoom{ID: id, Name: s.name(id), Area: s.text(id, "area"), Start: id == outline.Start(s.program),
		Exits: map[string]string{}, Doors: map[string]string{}, Placed: map[string]int{}}
	maps.Copy(room.Placed, s.program.Placed(id))
	for direction, exit := range named(s.field(id, "exits")) {
		if to, ok := exit.(string); ok {
			room.Exits[direction] = s.state.CurrentID(to)
		}
	}
	for direction, value := range named(s.field(id, "doors")) {
		switch door := named(value); {
		case isSet(door["locked"]):
			room.Doors[direction] = "locked"
		case isSet(door["closed"]):
			room.Doors[direction] = "closed"
		case door != nil:
			room.Doors[direction] = "open"
		}
	}
	return room
}

func (room mappedRoom) plan() atlas.Room {
	plan := atlas.Room{ID: room.ID}
	for _, direction := range slices.Sorted(maps.Keys(room.Exits)) {
		plan.Exits = append(plan.Exits, atlas.Exit{Name: direction, To: room.Exits[direction]})
	}
	return plan
}

const (
	maxFound = 50
	maxWords = 10
)

type foundThing struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Room bool   `json:"room"`
}

type findArgs struct {
	Words string
	Rooms *bool // whether only rooms are wanted, or only things; nil is both
}

// findThings returns the definitions whose id or name has some words. The shortest come first.
func findThings(s *survey, args findArgs) (any, error) {
	words := strings.Fields(strings.ToLower(args.Words))
	words = words[:min(len(words), maxWords)]
	found, nameOf := []foundThing{}, state.Lookup(state.NameKey)
	for _, id := range s.own(slices.AppendSeq(s.dug(), maps.Keys(s.index.areaOf))) {
		def := s.definition(id)
		if args.Rooms != nil && *args.Rooms != def.Room {
			continue
		}
		name, _ := nameOf(def.Fields).(lua.LString)
		if s.isStored(id, "name") {
			name = lua.LString(s.text(id, "name"))
		}
		text := strings.ToLower(id + " " + string(name))
		if strings.Contains(text, "\x1b") {
			text = strings.ToLower(id + " " + s.name(id))
		}
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }) {
			found = append(found, foundThing{id, string(name), def.Room})
		}
	}
	inexact := func(t foundThing) int {
		if len(words) == 0 || strings.EqualFold(t.ID, words[0]) {
			return 0
		}
		return len(t.ID) + len(t.Name)
	}
	slices.SortFunc(found, func(a, b foundThing) int { return cmp.Or(inexact(a)-inexact(b), strings.Compare(a.ID, b.ID)) })
	found = found[:min(len(found), maxFound)]
	for i := range found {
		found[i].Name = s.name(found[i].ID)
	}
	return found, nil
}

type shownDefinition struct {
	ID       string         `json:"id"`
	Room     bool           `json:"room"`
	Area     string         `json:"area"`
	File     string         `json:"file"` // "" for a room that was dug
	Line     int            `json:"line"`
	Fields   map[string]any `json:"fields"`
	Computed []string       `json:"computed"` // the dotted paths of what is left out of Fields
}

func showDefinition(s *survey, args idArgs) (any, error) {
	def, err := s.find(args.ID)
	if err != nil {
		return nil, err
	}
	shown := shownDefinition{ID: args.ID, Room: def.Room, Fields: map[string]any{}, Computed: []string{}}
	shown.Area = areaOfRoom(s.program, args.ID, s.text(args.ID, "area"))
	if !s.isDug(args.ID) {
		shown.Area = s.index.areaOf[args.ID]
		shown.File, shown.Line = def.File, def.Line
		// Where a helper made it, the helper's line is of less use than the one with its fields.
		if own, _ := newFiles(s.program).sitesOf(args.ID); own != nil {
			shown.File, shown.Line = own.path, own.Line
		}
	}
	for name, value := range s.fields(args.ID) {
		value = visible(value, name, func(path string) { shown.Computed = append(shown.Computed, path) })
		maps.DeleteFunc(named(value), func(_ string, entry any) bool { return entry == false }) // as an extension removes one
		if value != nil {
			shown.Fields[name] = value
		}
	}
	slices.Sort(shown.Computed)
	return shown, nil
}
