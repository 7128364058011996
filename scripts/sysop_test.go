package scripts_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

// menuGame has three lines.
const menuGame = `local menus = require("lib.bbs.menus")
mud.extend("mud/player", { prompt = function(player) menus.run(player, player.send) end })
local main = menus.define("main", { title = "Main" })
`

// checkMenus returns what check says of menuGame with more lines.
func checkMenus(t *testing.T, lines string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "game")
	if err := world.WriteFolder(dir, map[string]string{"menus.lua": menuGame + lines, "screens/mail.lua": "return function() end"}); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	_ = world.Check(world.Config{Library: scripts.Library(), Scripts: dir}, &out) // its report says so too
	return out.String()
}

func TestCheckFindsAMenusMistakeAtItsLine(t *testing.T) {
	t.Parallel()
	got := checkMenus(t, `main({ key = "a", menu = "mian" })
		main({ key = "b", screen = "mial" })
		main({ key = "c", back = true, label = "@NAEM@" })
		menus.logon({ show = "gone.txt" })
		menus.define("pit", { title = "Pit" })`)
	got += checkMenus(t, `main({ key = "a", lable = "A", back = true })`)
	for _, want := range []string{
		`menus.lua:4: warning: there is no menu "mian"; did you mean "main"?`,
		`menus.lua:5: warning: there is no screen "mial"; did you mean "mail"?`,
		`menus.lua:6: warning: there is no code @NAEM@`,
		`menus.lua:7: warning: there is no file "gone.txt"`,
		`menus.lua:8: warning: the menu "pit" has no way out`,
		`menus.lua:4: error: an item has no field "lable"; did you mean "label"?`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("want %q in:\n%s", want, got)
		}
	}
}

func TestAMenuOrALevelThatCannotWorkIsRefused(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/none", map[string]string{"menus.lua": menuGame + `
		local function refusal(...) return tostring(select(2, pcall(...))) end
		main({ key = "a", back = true })
		local refusals = table.concat({
			refusal(main, { key = "b", label = "B" }),
			refusal(main, { key = "bc", back = true }),
			refusal(main, { key = "A", back = true }),
			refusal(main, { key = "b", back = true, needs = "20" }),
			refusal(menus.define, "bar", { title = "Bar", art = "a.ans", lightbar = true, at = { 0, 5 } }),
			refusal(require("lib.bbs.users.levels").define, { level = 300, name = "X" }),
		}, "\n")
		mud.on("join", function(player) player:send(refusals) end)`,
	}, `
		join alice
		alice: needs exactly one of
		alice: one letter, digit or sign
		alice: has the key "a" already
		alice: or a level from 0 to 255
		alice: which count from 1
		alice: a level is a whole number`)
}

func TestCodesKeepAPicturesColumns(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/none", map[string]string{
		"menus.lua": menuGame + `
			local codes = require("lib.bbs.codes")
			codes.define("WIDE", function() return "日本語の@NAME@" end)
			codes.define("RAW", function() return "{red}%s\n@NAME@" end)
			menus.logon({ screen = "columns", pause = true })
			menus.logon({ screen = "missing" })
			main({ key = "d", label = "Drawn", menu = "drawn" })
			local drawn = menus.define("drawn", { title = "Drawn", art = "a.ans", drawn = true })
			drawn({ key = "m", label = "To the top", menu = "main" })`,
		"screens/columns.lua": `return function(player)
			player:send((require("lib.bbs.codes").render(player, "a.ans"):gsub(" ", "_")))
		end`,
		"a.ans": "\xb3@NAME@\xb3@NAME......@\xb3@..LEVEL@\xb3@WIDE.@\xb3@RAW............@\xb3@ELSE@\xb3",
	}, `
		join bartholomé
		bartholomé: │Bartho│Bartholomé__│_______10│日本語_│{red}%s_@NAME@___│@ELSE@│
		bartholomé! Main
		bartholomé> enter
		bartholomé> d
		bartholomé! To the top
		bartholomé> ?
		bartholomé: To the top
		bartholomé> m
		bartholomé: Main`)
}

func TestALightbarsFrameHoldsTheWholeMenu(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/none", map[string]string{
		"menus.lua": `local menus = require("lib.bbs.menus")
			mud.extend("mud/player", { prompt = function(player) menus.run(player, function() end) end })
			menus.logon({ show = "a.txt" })
			local main = menus.define("main", { title = "Top", text = "For @NAME@", art = "a.ans", lightbar = true })
			main({ key = "a", label = "One", menu = "main" })
			main({ key = "b", label = "Two", menu = "main" })
			main({ key = "c", label = "Three", menu = "main" })
			main({ key = "d", label = "Four", menu = "main" })`,
		"a.txt": "Welcome.",
		"a.ans": strings.Repeat("\xdb", 160),
	}, `
		connect alice
		terminal alice full_screen charset=cp437 color=16 height=7
		alice> guest
		alice: Welcome. Press Enter to go on
		alice> enter
		alice: █ For Guest1 >[A] One [B] Two 1 of 4.
		alice: [cursor 5,1]
		terminal alice screen_reader
		alice> a
		alice: For Guest1 A: One.`)
}

func TestAnAccountsCharactersShareItsTime(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/none", map[string]string{"game.lua": `
		require("lib.bbs.time")
		require("lib.bbs.users.levels").define({ level = 10, name = "New", minutes = 10 })
		mud.command("other", function(player) mud.switch_character(player, mud.add_character(player, "other")) end)
		mud.command("left", function(player) player:send("Left " .. require("lib.bbs.access").minutes_left(player) .. ".") end)`,
	}, "join alice\nwait 150s\nalice> other\nwait 30s\nalice> left\nalice: Left 7.")
}

func TestTheListOfUsersPagesThroughThemAll(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/none", map[string]string{"game.lua": `
		local users = require("lib.bbs.users")
		mud.command("list <start>", function(player, args)
			local pages, found, after = {}
			repeat
				found, after = users.page({ start = args.start, after = after, limit = 2 })
				pages[#pages + 1] = found[1].name .. "+" .. #found
			until not after
			player:send(table.concat(pages, " ") .. ".")
		end)`,
	}, "join bob\njoin bo\njoin al\njoin bea\njoin cy\njoin bud\njoin bill\nbo> list B\nbo: Bea+2 Bo+2 Bud+1.")
}
