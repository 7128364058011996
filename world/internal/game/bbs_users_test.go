package game

import (
	"fmt"
	"testing"
)

// Each name that it lists stands for the one player, as real accounts would take minutes to make.
const userFiller = `
local users = require("lib.bbs.users")
function fill_users(player, first)
  for n = first, first + 999 do mud.store("lib/users/names"):set("user" .. n, player) end
end
mud.game({ boards = { small = {} } })
mud.command("users <start>", function(player, args)
  player:send("Found " .. #users.page({ start = args.start, after = "user1500", limit = 20 }) .. " of " .. users.count())
end)
`

func TestUserListCostIsTheSameAtAnySize(t *testing.T) {
	h := startBBS(t)
	h.save("game.lua", userFiller)
	h.want(`fill_users(me, 1000)`, "")
	few := h.cost("small", "users user", "Found 20")
	for n := 2; n <= 20; n++ {
		h.want(fmt.Sprintf(`fill_users(me, %d)`, 1000*n), "")
	}
	many := h.cost("small", "users user", "Found 20")
	t.Logf("%d instructions at 1,000 users, %d at 20,000", few, many)
	if many > few*21/20 {
		t.Error("a page costs more on a large board")
	}
}
