package world

import "github.com/mudd/mudd/world/internal/luaapi"

// A Door is an entry in the list that mud.doors gives to scripts, from which they make a menu.
// What it runs is for the server that has the player's connection to say: see netcore.Program.
type Door struct {
	Name, Title, Description string
	// These let a menu leave out what the Program of that name would deny.
	MinLevel int
	NoGuests bool
}

func bindDoors(doors []Door) (bound []luaapi.Door) {
	for _, d := range doors {
		bound = append(bound, luaapi.Door(d))
	}
	return bound
}
