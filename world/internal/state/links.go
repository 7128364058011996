package state

import (
	"fmt"
	"strings"

	"github.com/mudd/mudd/world/internal/links"
)

// NoteLinks tells a check what a record is and needs, if it is an entity's.
//
// Some references outlive their targets in any game, and are left out: those in fields,
// and the location of a player who was offline when it was destroyed. A room that a file
// defines needs no record.
func NoteLinks(check *links.Check, key, value string) {
	id, ok := strings.CutPrefix(key, entityPrefix)
	if !ok || value == "" {
		return
	}
	e, d := new(State).newEntity(id), decoder{text: value}
	_, location := e.decodeHead(&d)
	e.order, e.Account = d.number(), d.string()
	check.Has(links.Entity(string(e.ref())))
	if isSpawned(string(location)) && !e.isPlayer { // or it is a room with a birth
		check.Needs(links.Entity(string(location)), fmt.Sprintf("%q is inside it", id))
	}
	if e.Account != "" {
		check.Needs(links.Account(e.Account), fmt.Sprintf("%q belongs to it", id))
	}
}
