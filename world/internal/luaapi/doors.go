package luaapi

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
)

// A Door is what scripts may know of one. See world.Door for the fields.
type Door struct {
	Name, Title, Description string
	MinLevel                 int
	NoGuests                 bool
}

// doors binds the operator's outside programs.
type doors struct{ *API }

func (a doors) register() {
	a.addToMud(a.wrap(a.bind(map[string]Function{"doors": a.list})))
	either := a.wrap(functions{"door": a.door})
	a.playerMethods.add(either)
	a.sessionMethods.add(either)
}

// list is mud.doors.
func (a doors) list(*Call) (any, error) {
	list := []any{}
	for _, d := range a.Doors {
		list = append(list, map[string]any{
			"name": d.Name, "title": d.Title, "description": stringOrNil(d.Description), "min_level": d.MinLevel, "guests": !d.NoGuests,
		})
	}
	return list, nil
}

func (a doors) door(l *lua.LState) int {
	l.CheckString(2)
	s, option := a.target(l), options(l, 3, "level", "minutes")
	if s == nil || s.Player() == nil {
		l.RaiseError("door: the player is not online")
	}
	player := s.Player()
	told := fields{
		"name": player.Field(nameKey), "role": lua.LString(a.task.Role(s)), "guest": lua.LBool(player.Account == ""),
		"game": lua.LString(a.task.Program().Setting("name")),
	}
	if given := option("level"); given != lua.LNil {
		if level, ok := given.(lua.LNumber); !ok || level < 0 || level > 255 || level != lua.LNumber(int(level)) {
			l.RaiseError("door: level is a whole number from 0 to 255, not %.40s", given.String())
		}
		told["level"] = given
	}
	if given := option("minutes"); given != lua.LNil {
		minutes, ok := given.(lua.LNumber)
		if !ok || math.IsNaN(float64(minutes)) {
			l.RaiseError("door: minutes is a number, not %.40s", given.String())
		}
		told["seconds"] = 60 * min(max(minutes, 0), math.MaxInt16)
	}
	if player.Account != "" {
		a.vm.Charge(l, 300, 100)
		number, err := a.auth.Accounts.UserNumber(player.ID())
		check(l, err)
		told["number"] = lua.LNumber(number)
	}
	return sessions(a).question(l, "door", netcore.Output{Kind: netcore.Door, JSON: a.toJSON(l, a.record(l, told))})
}
