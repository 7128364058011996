package transcript_test

import (
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

const game = `mud.game({ start = "hall" })
local hall = mud.room("hall", { name = "Hall" })
function hall:ring() self:echo("Dong.") end
hall:on("bell <seconds>", function(self, _, args) self:after(tonumber(args.seconds), "ring") end)
mud.command("rhyme", function(p) p:send(mud.fmt("{red}one{/} (two)   three\nfour")) end)
mud.command("clock", function(p) p:send(os.date("%Y-%m-%d %H:%M:%S")) end)
mud.command("roll", function(p) p:send("rolled " .. math.random(1e9)) end)
mud.command("break", function() print("about to", 1); error("snap") end)
mud.command("quiz", function(p) p:send("got " .. p:key("Key? ") .. p:ask("Line? ")) end)
mud.command("about", function(p) p:send(p.role .. " " .. p.terminal.width .. " " .. p.terminal.color) end)
mud.command("play", function(p) p:door("chess"); p:send("Back.") end)
mud.command("way", function(p) p:send("Go " .. mud.link("up", "climb é") .. ". " .. tostring(p.terminal.links)) end)
mud.on("gmcp", function(s, name, data) if name == "Ping" then s:gmcp("Pong", data) end end)
`

// play returns all that mudd test would say of a transcript, and whether it passed.
func play(t *testing.T, lua, transcript string) (report string, passed bool) {
	t.Helper()
	dir := t.TempDir()
	if err := world.WriteFolder(dir, map[string]string{"game.lua": lua, "a.test": strings.ReplaceAll(transcript, " | ", "\n")}); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := world.Test(world.Config{Library: scripts.Library(), Scripts: dir}, "", &out); err != nil {
		return out.String() + err.Error(), false
	}
	return out.String(), true
}

func TestTranscriptsThatPass(t *testing.T) {
	for name, transcript := range map[string]string{
		"matching":      "# note |  | Join Al | al>rhyme | al: one (two) three | AL: four | al> rhyme | al: o...ee four | al! one...four | al! One",
		"accents":       "join al | al> say cafe\u0301\u00a0noir | al: caf\u00e9 noir | al> say caf\u00e9 | al: cafe\u0301",
		"two players":   `join al | join bo | al> say hi | al: You say, "hi" | bo: Al says, "hi" | bo! You say`,
		"time":          "join al | wait 2 days | wait 1h30m | wait 1 minute | wait 1.5 | wait 500ms | al> clock | al: 2030-01-03 13:31:02",
		"timer":         "join al | al> bell 30 | wait 29.9 | al! Dong | wait 0.1 | al: Dong. | wait 60 | al! Dong",
		"crash":         "join al | al> bell 30 | wait 10 | restart | al: Hall | wait 20 seconds | al: Dong.",
		"error":         "join al | al> break | al: nothing happened | error game.lua:8: snap",
		"questions":     "join al | al> quiz | al: Key? | al> x | al> yz | al: got xyz | al> quiz | al> ^C | al> rhyme | al: one",
		"role":          "join al | grant al builder | terminal al width=40 color=256 | al> about | al: builder 40 256",
		"gmcp":          `join al | terminal al gmcp | gmcp al Ping [1] | al: [gmcp Pong [1]]`,
		"links":         "join al | al> way | al: Go up. false | terminal al links | al> way | al: Go [up|climb é]. true",
		"door":          "join al | al> play | al: [door chess] | al: Back.",
		"leaving":       "join al | join guest | guest> quit | guest: [closed] | drop al | join al | al: Hall",
		"login by hand": "join al | drop al | connect bo | bo: Name: | bo> al | bo> transcript | bo: Hall",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if report, passed := play(t, game, transcript); !passed {
				t.Error(report)
			}
		})
	}
}

func TestTranscriptsThatFail(t *testing.T) {
	for _, c := range [][2]string{
		{"join al | al> rhyme | al: three | al: one", "a.test:4: al did not see this (-), but saw (+):\n  - one\n"},
		{"join al | al> rhyme | al: five", "  + one (two)   three\n  + four\n"},
		{"join al | al> rhyme | al> clock | al: four", "a.test:4: al did not see"},
		{"join al | al> rhyme | al: four | al! one", `a.test:4: al should not have seen "one"`},
		{"join al | al> break | al: nothing happened", "a.test:2: a script failed: game.lua:8: snap"},
		{"join al | al> break | error crackle", "scripts printed:\n    game.lua:8: about to 1"},
		{"join al | al> rhyme | error snap", "a.test:3: no script failed"},
		{"join al | al> rhyme", "checks nothing"},
		{"al: Hall", `put "join al" first`},
		{"join al | drop al | al> rhyme | al: one", "a.test:3: al is not connected"},
		{"join al | join al | al: Hall", "a.test:2: al is already connected"},
		{"join al bo", "a.test:1: join takes one name"},
		{"join al | webhook news: hello", "a.test:2: webhook news did not see this"},
		{"webhook news hello", `a.test:1: write "webhook name: sent"`},
		{"request site", "a.test:1: request needs more than a name"},
		{"jion al", `did you mean "join"?`},
		{"wait -1", "a.test:1: write a time"},
		{"wait 99999999999 days", "a.test:1: write a time"},
		{"error", "say what the error should hold"},
		{"join al | al:", "a.test:2: say what text"},
		{"join al | terminal al color=red | al: Hall", `"red" is not one of`},
		{"join al | gmcp al Ping { | al: Hall", "must be JSON"},
	} {
		if report, passed := play(t, game, c[0]); passed || !strings.Contains(report, c[1]) {
			t.Errorf("%s\nwant a failure with %q, got:\n%s", c[0], c[1], report)
		}
	}
}

func TestDiceAreTheSameEachRun(t *testing.T) {
	const transcript = "join al | al> roll | al: never"
	first, _ := play(t, game, transcript)
	if again, _ := play(t, game, transcript); first != again || !strings.Contains(first, "rolled ") {
		t.Errorf("first:\n%s\nthen:\n%s", first, again)
	}
}

func TestBrokenGameIsNotBlamedOnTheTranscript(t *testing.T) {
	if report, passed := play(t, "if", "join al | al: Hall"); passed || strings.Contains(report, "FAIL") || !strings.Contains(report, "game.lua:1:") {
		t.Error(report)
	}
}
