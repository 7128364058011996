package studio

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// An areaIndex sorts a revision's definitions into areas.
//
// An area is an id up to its last "/". But an import's ids are room/3001 and mob/3060, and its
// rooms name a definition such as zone/30 as their area. Such a zone is an area too, of those
// rooms and of the things in its file.
type areaIndex struct {
	revision int
	members  map[string][]string // by area, in the order of their lines
	areaOf   map[string]string   // by id
	named    map[string]bool     // the definitions that rooms name as their area
}

func prefixOf(id string) string { return id[:max(strings.LastIndexByte(id, '/'), 0)] }

// areaOfRoom returns the area of a room, whose field of that name is given.
func areaOfRoom(p *program.Program, id, field string) string {
	zone := p.Definitions[field]
	if zone == nil || zone.Room || path.Base(field) == "area" || prefixOf(field) == prefixOf(id) || isLibrarys(field) {
		return prefixOf(id)
	}
	return field
}

func newAreaIndex(p *program.Program, revision int) *areaIndex {
	index := &areaIndex{revision, map[string][]string{}, make(map[string]string, len(p.Definitions)), map[string]bool{}}
	areaField := state.Lookup(lua.LString("area"))
	hasRooms, zoneIn := map[string]bool{}, map[string]string{} // by area, and by file
	for id, def := range p.Definitions {
		if !def.Room || isLibrarys(id) {
			continue
		}
		field, _ := state.Plain(areaField(def.Fields)).(string)
		area := areaOfRoom(p, id, field)
		index.areaOf[id], index.named[field], hasRooms[area] = area, true, true
		if area != prefixOf(id) {
			file := p.Definitions[area].File
			zoneIn[file] = min(cmp.Or(zoneIn[file], area), area)
		}
	}
	for id, def := range p.Definitions {
		switch {
		case isLibrarys(id):
			continue
		case def.Room:
		case hasRooms[id] && index.named[id]:
			index.areaOf[id] = id
		case hasRooms[prefixOf(id)]:
			index.areaOf[id] = prefixOf(id)
		default:
			index.areaOf[id] = cmp.Or(zoneIn[def.File], prefixOf(id))
		}
		index.members[index.areaOf[id]] = append(index.members[index.areaOf[id]], id)
	}
	for _, ids := range index.members {
		slices.SortFunc(ids, func(a, b string) int {
			first, second := p.Definitions[a], p.Definitions[b]
			return cmp.Or(strings.Compare(first.File, second.File), first.Line-second.Line, strings.Compare(a, b))
		})
	}
	return index
}

// areas returns the ids in each area, with the rooms that were dug last.
func (s *survey) areas() map[string][]string {
	areas := maps.Clone(s.index.members)
	for _, id := range s.dug() {
		if area := areaOfRoom(s.program, id, s.text(id, "area")); !isLibrarys(id) {
			areas[area] = append(slices.Clip(areas[area]), id)
		}
	}
	return areas
}

// own returns those of some ids that the caller may build.
func (s *survey) own(ids []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !s.account.MayBuild(id) })
}

type areaSummary struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Rooms int    `json:"rooms"`
}

func (f *forms) listAreas(s *survey, _ none) (any, error) {
	areas, list := s.areas(), []areaSummary{}
	for _, area := range s.account.Areas {
		if areas[area] == nil && !isLibrarys(area+"/") {
			areas[area] = nil
		}
	}
	for area, ids := range areas {
		if ids = s.own(ids); len(ids) == 0 && !slices.Contains(s.account.Areas, area) {
			continue
		}
		rooms := slices.DeleteFunc(ids, func(id string) bool { return !s.definition(id).Room })
		list = append(list, areaSummary{area, s.areaName(area, rooms), len(rooms)})
	}
	// So that zone/9 comes before zone/10.
	stem := func(a areaSummary) string { return strings.TrimRight(a.ID, "0123456789") }
	slices.SortFunc(list, func(a, b areaSummary) int {
		return cmp.Or(strings.Compare(stem(a), stem(b)), len(a.ID)-len(b.ID), strings.Compare(a.ID, b.ID))
	})
	return list, nil
}

func (s *survey) areaName(area string, rooms []string) string {
	name := s.text(area+"/area", "name")
	for i := 0; name == "" && i < len(rooms); i++ {
		name = s.text(s.text(rooms[i], "area"), "name")
	}
	return cmp.Or(plainLine(name), area, "(no area)")
}

// formOf returns which form suits a definition.
func (s *survey) formOf(id string) string {
	def := s.definition(id)
	has := func(name string) bool {
		value := def.Fields.Defined(lua.LString(name))
		return value != nil && value != lua.LFalse
	}
	switch {
	case def.Room:
		return "room"
	case has("resets") || s.index.named[id] || has("reset_every"):
		return "area"
	case has("creature"):
		return "creature"
	case has("steps") || has("script"): // a quest or a trigger
		return "other"
	}
	return "thing"
}
