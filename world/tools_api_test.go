package world

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// These tests keep three things in step: the real API, the definitions for
// editors (all of scripts/luals/*.lua) and the reference (all of referencePages).
//
// A definition is "function mud.name(", "function Class:name(", or a
// "---@field name" under "---@class Class". The library's methods on mud/room and
// mud/thing belong to Entity, and those on mud/player to Player. Its hooks, and
// the methods that its own timers call, are not API.
//
// A page documents a name by having it in backticks, in a heading or in the first
// cell of a table's row: `mud.name(...)`, `e:name(...)`, `e.name`. The word before
// the colon or dot is one of receivers. An event is written `"name"`, and a
// setting `name`.
var referencePages = []string{"api.md", "library.md", "bbs.md"}

var receivers = map[string]string{
	"e": "Entity", "entity": "Entity", "room": "Entity", "thing": "Entity", "player": "Player",
	"session": "Session", "terminal": "Terminal", "store": "Store", "def": "Definition",
}

type names map[string]bool

// has is true also of a player's method that is given for every entity.
func (n names) has(name string) bool {
	return n[name] || n[strings.Replace(name, "Player:", "Entity:", 1)]
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

var declaration = regexp.MustCompile(`(?m)^(?:function ([\w.:]+)\(|---@class (\w+)|---@field (\w+)\?? (fun\()?|---@overload fun\(event: ("\w+"))`)

func declared(t *testing.T) names {
	files, _ := filepath.Glob("../scripts/luals/*.lua")
	found, class := names{}, ""
	for _, file := range files {
		for _, m := range declaration.FindAllStringSubmatch(readText(t, file), -1) {
			switch {
			case m[2] != "":
				class = m[2]
			case m[4] != "" && class != "Settings":
				found[class+":"+m[3]] = true
			case m[3] != "":
				found[class+"."+m[3]] = true
			default:
				found[m[1]+m[5]] = true
			}
		}
	}
	return found
}

var (
	entry    = regexp.MustCompile(`(?m)^(?:#.*|\|[^|\n]*)`)
	quoted   = regexp.MustCompile("`([\\w.:\"]+)[^`]*`")
	receiver = regexp.MustCompile(`^(\w+)([.:]\w+)$`)
)

func documented(t *testing.T) names {
	found := names{}
	for _, page := range referencePages {
		path := filepath.Join("..", "docs", page)
		if _, err := os.Stat(path); err != nil {
			continue
		}
		for _, cell := range entry.FindAllString(readText(t, path), -1) {
			for _, m := range quoted.FindAllStringSubmatch(cell, -1) {
				if parts := receiver.FindStringSubmatch(m[1]); parts != nil && receivers[parts[1]] != "" {
					m[1] = receivers[parts[1]] + parts[2]
				}
				found[m[1]] = true
			}
		}
	}
	return found
}

// realAPI returns the engine's names and events, the library's methods, and the
// library's settings.
func realAPI(t *testing.T) (builtIn, library names, settings []string) {
	builtIn, library = names{}, names{}
	err := withGame(Config{Library: scripts.Library()}, nil, func(g *game.Game) error {
		for _, name := range g.API.Names() {
			builtIn[name] = true
		}
		for _, event := range engine.Events {
			builtIn[`"`+event+`"`] = true
		}
		p, err := g.Scripts.Inspect(source.Tree{})
		timers := names{}
		for _, call := range outline.Read(p, g.Library).Calls {
			if method, _ := call.Literal(1); call.Name == "after" || call.Name == "every" {
				timers[method] = true
			}
		}
		for id, class := range map[string]string{state.BaseRoom: "Entity:", state.BaseThing: "Entity:", state.BasePlayer: "Player:"} {
			p.Definitions[id].Fields.Each(func(key, value lua.LValue) {
				if value.Type() == lua.LTFunction && !timers[key.String()] && !hookName.MatchString(class+key.String()) {
					library[class+key.String()] = true
				}
			})
		}
		p.Settings.ForEach(func(key, _ lua.LValue) { settings = append(settings, key.String()) })
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return builtIn, library, settings
}

func TestAPIIsDeclaredAndDocumented(t *testing.T) {
	builtIn, library, settings := realAPI(t)
	maps.Copy(builtIn, library)
	inEditor, inDocs := declared(t), documented(t)
	for _, name := range slices.Sorted(maps.Keys(builtIn)) {
		if !inEditor.has(name) {
			t.Errorf("scripts/luals lacks %s", name)
		}
		if !inDocs.has(name) {
			t.Errorf("the reference lacks %s", name)
		}
	}
	for _, name := range settings {
		if !inEditor["Settings."+name] || !inDocs[name] {
			t.Errorf("scripts/luals or the reference lacks the setting %s", name)
		}
	}
}

var (
	engineName = regexp.MustCompile(`^(mud\.|os\.|Terminal\.|(Entity|Player|Session|Store|Definition):)`)
	hookName   = regexp.MustCompile(`:(on|can)_`)
)

func TestNothingIsPromisedThatIsNotThere(t *testing.T) {
	builtIn, library, _ := realAPI(t)
	for where, promised := range map[string]names{"scripts/luals": declared(t), "the reference": documented(t)} {
		for name := range promised {
			if engineName.MatchString(name) && !hookName.MatchString(name) && !builtIn.has(name) && !library.has(name) {
				t.Errorf("%s has %s, which does not exist", where, name)
			}
		}
	}
}
