package scripts_test

import (
	"fmt"
	"strings"
	"testing"
)

const listsLogin = `
	connect alice
	terminal alice gmcp
	gmcp alice Core.Supports.Set ["Char.Login 1"]
	gmcp alice Char.Login.Credentials {"guest": true}
`

func TestCharLoginLeavesAGamesOwnLoginAlone(t *testing.T) {
	t.Parallel()
	const asks = `function(session) if session:ask("Code? ") ~= "42" then session:close() end end`
	for name, files := range map[string]map[string]string{
		"replaced": {"lib/login.lua": `mud.on("login", ` + asks + `)`},
		"added to": {"gate.lua": `mud.on("login", ` + asks + `)`},
		"preceded": {"gate.lua": `mud.on("connect", ` + asks + `)`},
	} {
		t.Run(name, func(t *testing.T) {
			playWith(t, "testdata/clients", files, listsLogin+"alice! Char.Login\nalice! Gatehouse")
		})
	}
}

func TestCharLoginKeepsTheGamesRules(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/clients", map[string]string{"rules.lua": `mud.game({ guests = false })`},
		listsLogin+`alice: "guests":false`+"\nalice: has no guests...false\nalice! Gatehouse")
	const closed = `require("lib.util.signal").on("before_login", function() return true end)`
	playWith(t, "testdata/clients", map[string]string{"rules.lua": closed}, listsLogin+`alice: "success":false`+"\nalice! Gatehouse")
}

func TestQuitAsksWhetherThePlayerIsDetained(t *testing.T) {
	t.Parallel()
	const held = `require("lib.util.signal").on("detained", function() return "Not now." end)`
	playWith(t, "testdata/clients", map[string]string{"held.lua": held}, "join alice\nalice> quit\nalice: Not now.\nalice! [closed]")
}

func TestAChangeReachesACrowdBesideAHeap(t *testing.T) {
	t.Parallel()
	var lines strings.Builder
	lines.WriteString("join alice\n" + strings.Repeat("alice> heap\n", 10))
	for i := 1; i <= 60; i++ {
		fmt.Fprintf(&lines, "join guest%d\nterminal guest%[1]d gmcp\ngmcp guest%[1]d Core.Supports.Set [\"Char.Items 1\"]\n", i)
	}
	lines.WriteString("alice> pull lever\nguest1: Room.Info\nguest60: Room.Info\nguest60! Char.Items\n")
	// The list is full, so taking one thing brings the next into it.
	lines.WriteString("alice> get cap\nguest60: Char.Items.Remove ...a cap\nguest60: Char.Items.Add ...a pebble\n")
	playWith(t, "testdata/clients", nil, lines.String())
}

func TestAListenerForChangesMayMakeOne(t *testing.T) {
	t.Parallel()
	const counts = `mud.on("change", function(players) players[1].told = (players[1].told or 0) + 1 end)
		mud.command("told", function(player) player:send("Told " .. (player.told or 0) .. ".") end)`
	playWith(t, "testdata/clients", map[string]string{"counts.lua": counts}, `
		join alice
		alice> pull lever
		alice> told
		alice: Told 0.
		terminal alice gmcp
		alice> told
		alice> told
		alice: Told 1.`)
}

func TestOnlySoManyDraftsAreKept(t *testing.T) {
	t.Parallel()
	const counts = `mud.command("kept", function(player)
		player:send("Kept " .. mud.store("lib/drafts"):count() + mud.store("lib/draft bodies"):count() .. ".")
	end)`
	var lines strings.Builder
	lines.WriteString("join alice\njoin guest\nguest> post wall Hi\nguest> words\ndrop guest\nalice> kept\nalice: Kept 0.\n")
	for i := 1; i <= 6; i++ {
		fmt.Fprintf(&lines, "alice> ^C\nalice> post general Try %d\nalice> words\n", i)
	}
	lines.WriteString("alice: is dropped: a post on general about \"Try 1\"\nalice> ^C\nalice> kept\nalice: Kept 10.\n")
	lines.WriteString("wait 8 days\nrestart\nalice! unfinished\nalice> post general Again\nalice: Try 6\n")
	playWith(t, "testdata/bbs", map[string]string{"counts.lua": counts}, lines.String())
}

func TestADraftIsOfferedBeforeAGameAsksItsOwnQuestions(t *testing.T) {
	t.Parallel()
	const menu = `require("lib.util.signal").on("joined", function(player) player:ask("Ready? ") end)`
	playWith(t, "testdata/bbs", map[string]string{"menu.lua": menu}, `
		join alice
		alice> yes
		alice> post general Bells
		alice> one
		restart
		alice: unfinished draft
		alice: Ready?`)
}
