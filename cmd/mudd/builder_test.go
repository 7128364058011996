package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func runTool(args ...string) (string, error) {
	out, err := muddCommand(args...).CombinedOutput()
	return string(out), err
}

func mustRunTool(t *testing.T, args ...string) string {
	t.Helper()
	out, err := runTool(args...)
	if err != nil {
		t.Fatalf("mudd %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return out
}

func saveFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func loadFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestInitMakesACleanGameThatEditorsKnow(t *testing.T) {
	games := map[string]bool{}
	for _, flags := range [][]string{nil, {"--bbs"}, {"--rpg"}} {
		dir := filepath.Join(t.TempDir(), "game")
		mustRunTool(t, append([]string{"init", dir}, flags...)...)
		games[loadFile(t, filepath.Join(dir, "game.lua"))] = true
		if out := mustRunTool(t, "check", dir); !strings.Contains(out, "no errors, no warnings") {
			t.Errorf("init %v: %s", flags, out)
		}
		var settings struct {
			Library []string `json:"workspace.library"`
		}
		if err := json.Unmarshal([]byte(loadFile(t, filepath.Join(dir, ".luarc.json"))), &settings); err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(loadFile(t, filepath.Join(dir, settings.Library[0], "engine.lua")), "function mud.room(") {
			t.Error("the definitions lack mud.room")
		}
		if _, err := runTool("init", dir); err == nil {
			t.Error("init wrote over a game")
		}
	}
	if len(games) != 3 {
		t.Error("--bbs or --rpg made the same game as another")
	}
	if _, err := runTool("init", "--bbs", "--rpg", filepath.Join(t.TempDir(), "game")); err == nil {
		t.Error("init took both --bbs and --rpg")
	}
}

func TestLibListsAndPrintsTheLibrary(t *testing.T) {
	t.Parallel()
	holds(t, succeeds(t, "lib"), "lib/mud/combat.lua", "Fighting, in rounds.", "lib/rpg/gear.lua")
	holds(t, succeeds(t, "lib", "lib/bbs"), "lib/bbs/mail.lua", "!lib/mud/")
	want := loadFile(t, filepath.Join(checkout, "scripts/lib/util/fight.lua"))
	for _, name := range []string{"lib/util/fight.lua", "lib.util.fight", "util/fight"} {
		if succeeds(t, "lib", name) != want {
			t.Errorf("mudd lib %s is not the file", name)
		}
	}
	failsWith(t, `did you mean "lib/mud/combat.lua"`, "lib", "mud/comabt")
}

func TestCheckKnowsOfSuper(t *testing.T) {
	t.Parallel()
	const arrival = `mud.extend("mud/player", { on_arrive = function(self, from) %s self:send("Hi.") end })`
	holds(t, succeeds(t, "check", starterWith(t, fmt.Sprintf(arrival, ""))), "call mud.super(self):on_arrive(from)")
	polite := fmt.Sprintf(arrival, "mud.super(self):on_arrive(from)")
	dir := starterWith(t, polite)
	saveFile(t, filepath.Join(dir, "second.lua"), polite)
	holds(t, succeeds(t, "check", dir), "no errors, no warnings")
}

func TestCheckShowsWhatASystemFindsAsItStarts(t *testing.T) {
	t.Parallel()
	dir := starterWith(t, `local classes = require("lib.rpg.classes")

classes.define("tinker", { modifiers = { armour = 1 } })
mud.on("load", function() error("no kettle") end)`)
	holds(t, succeeds(t, "check", dir), "page.lua:4: warning: as the game starts: no kettle")
	saveFile(t, filepath.Join(dir, "page.lua"), strings.Split(loadFile(t, filepath.Join(dir, "page.lua")), "mud.on")[0])
	holds(t, succeeds(t, "check", dir), `page.lua:3: warning: the class "tinker": there is no stat "armour"`)
}

func TestBrokenGameFailsAndKeepsItsLastMap(t *testing.T) {
	dir := t.TempDir()
	svg := filepath.Join(dir, "map.svg")
	saveFile(t, filepath.Join(dir, "a.lua"), `mud.room("hall")`)
	mustRunTool(t, "map", dir, "--output", svg)
	drawn := mustRunTool(t, "map", dir)
	saveFile(t, filepath.Join(dir, "b.lua"), "\nend")
	if out, err := runTool("check", dir); err == nil || !strings.HasPrefix(out, "b.lua:2: error:") {
		t.Errorf("check gave %v\n%s", err, out)
	}
	if _, err := runTool("map", dir, "--output", svg); err == nil || loadFile(t, svg) != drawn || !strings.HasPrefix(drawn, "<svg") {
		t.Errorf("map gave %v, and left:\n%s", err, loadFile(t, svg))
	}
}

var fencedBlock = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")

// The tutorial is followed block by block. Lua is added to tower.lua, a console
// block goes on from the one before, a text block is the reader's test, and the
// commands that need no server are run.
func TestTutorial(t *testing.T) {
	page := loadFile(t, filepath.Join("..", "..", "docs", "tutorial.md"))
	t.Chdir(t.TempDir())
	lua, played, seen := "", "join reader\n", map[string]bool{}
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		seen[block[1]] = true
		switch block[1] {
		case "lua":
			lua += block[2]
			saveFile(t, "mygame/tower.lua", lua)
		case "text":
			saveFile(t, "mygame/tests/tower.test", block[2])
		case "console":
			for line := range strings.Lines(block[2]) {
				if !strings.HasPrefix(line, ">") {
					line = ": " + line
				}
				played += "reader" + line
			}
			saveFile(t, "mygame/tests/console.test", played)
			mustRunTool(t, "test", "mygame", "--only", "console")
		case "sh":
			for line := range strings.Lines(block[2]) {
				if words := strings.Fields(line); words[0] == "mudd" && words[1] != "--scripts" {
					if out := mustRunTool(t, words[1:]...); strings.Contains(out, "warning:") {
						t.Error(out)
					}
				}
			}
		}
	}
	if len(seen) != 4 || !strings.Contains(loadFile(t, "map.svg"), "Tower Roof") {
		t.Errorf("the tutorial has only these kinds of block, or its map lacks the roof: %v", seen)
	}
}
