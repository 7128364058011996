package lint

import (
	"fmt"
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

// systemsOf names, for each field or setting that does nothing by itself, the systems under
// lib/rpg that read it. Names that games often keep as mere data, such as weight, are left out.
var systemsOf = map[string][]string{
	"bank": {"bank"}, "dialogue": {"dialogue"}, "furniture": {"positions"}, "grants": {"effects"},
	"hours": {"clock"}, "instanced": {"instances"}, "max_characters": {"characters"}, "max_weight": {"weight"},
	"modifiers": {"gear"}, "outdoors": {"daylight", "weather"}, "pet": {"pets"}, "potion": {"magic_items"},
	"recipes": {"crafting"}, "scene": {"scenes"}, "scroll": {"magic_items"}, "stack": {"stacks"},
	"teaches": {"skills"}, "wand": {"magic_items"},
}

// A systemChecker finds the fields of systems that a game has not turned on.
type systemChecker struct{ *checker }

// checkSystems warns of each field whose system is off, at the first place that gives it.
func (c systemChecker) checkSystems() {
	if !c.whole() { // the file that failed may be the one to require it
		return
	}
	first := map[string]program.Place{}
	for g := range c.givens {
		if !c.needsSystem(g) {
			continue
		}
		for _, at := range c.game.Locate(g.from, g.name, g.value) {
			_, isGames := c.Tree[at.File]
			known, seen := first[g.name]
			if isGames && (!seen || at.File < known.File || at.File == known.File && at.Line < known.Line) {
				first[g.name] = at
			}
		}
	}
	for name, at := range first {
		c.warn(at, `'%s' does nothing until a file has require("lib.rpg.%s") at its top`, name, systemsOf[name][0])
	}
}

// needsSystem reports whether a value is as a system would want it, and neither that nor the game reads it.
func (c systemChecker) needsSystem(g given) bool {
	systems := systemsOf[g.name]
	if systems == nil || g.value == nil || g.value == lua.LFalse || c.game.Read[g.name] || c.game.Quoted[g.name] {
		return false
	}
	for _, system := range systems {
		file := "lib/rpg/" + system + ".lua"
		if _, replaced := c.Tree[file]; replaced || c.IsLibrary(file) {
			return false
		}
	}
	class := "Fields"
	if g.holder == theSettings {
		class = "Settings"
	}
	field := declared().Types[class].Field(g.name)
	return field != nil && judge{checker: c.checker}.value(g.name, g.value, field.Type) == nil
}

// requireHint says how to get the module of the library that has a name, or returns "".
func requireHint(library source.Tree, name string) string {
	for _, folder := range []string{"lib/util", "lib/rpg"} {
		file := path.Join(folder, name)
		if _, exists := library[file+".lua"]; exists {
			return fmt.Sprintf("; for the library's, write local %s = require(%q)", name, strings.ReplaceAll(file, "/", "."))
		}
	}
	return ""
}

// hookless are the actions that have rules, and for which a builder may guess at a hook.
var hookless = strings.Fields("attack buy close die drink eat flee give hurt lock move open remove sell strike unlock wear")

// ruleHint names the rule that does what a hook's name suggests, or returns "".
func ruleHint(hook string) string {
	when, action, _ := strings.Cut(hook, "_")
	stage := map[string]string{"can": "before", "on": "after"}[when]
	if stage == "" || !slices.Contains(hookless, action) {
		return ""
	}
	return fmt.Sprintf("; write a rule instead: rules.%s(%q, function(action) ... end)", stage, action)
}
