package messages

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/syntax"
)

// exemption marks a line that a hot path, or a helper that knows only English, joins by itself.
const exemption = "-- not translated"

var (
	// shown holds which argument of a function a player reads.
	shown = map[string]int{":send": 1, ":echo": 1, ":ask": 1, ":key": 1, ":say": 1, "mud.send": 2, "mud.broadcast": 1,
		"pages.add": 3, "building.help": 2, "pager.show": 2, "pager.wait": 2, "menu.confirm": 2}
	forBuilders = []string{"error", "assert", "print", "mud.warn"}

	notWords = regexp.MustCompile(`\{[^{}]*\}|%[-\d.]*[a-zA-Z]`)
	word     = regexp.MustCompile(`[A-Za-z]{2}`)
	// sentence matches a whole one, or the end of one.
	sentence = regexp.MustCompile(`^(?s)([A-Z][a-z']* .*|[A-Z][a-z]+| [a-z].*)[a-z")][.!?]$`)
)

// bareSentences returns the English in a file that would reach a player without the catalogue: any words
// that are given to a function which shows them, and any string that reads as a sentence.
func bareSentences(path, text string) (found []string) {
	f := readFile(path, text)
	note := func(e ast.PositionHolder, text string) {
		if !strings.Contains(f.lines[e.Line()-1], exemption) {
			found = append(found, fmt.Sprintf("%s:%d: %q", path, e.Line(), text))
		}
	}
	var inspect func(e ast.Expr)
	inspect = func(e ast.Expr) {
		switch e := e.(type) {
		case *ast.StringExpr:
			if word.MatchString(notWords.ReplaceAllString(e.Value, "")) {
				note(e, e.Value)
			}
		case *ast.StringConcatOpExpr:
			inspect(e.Lhs)
			inspect(e.Rhs)
		case *ast.LogicalOpExpr:
			inspect(e.Lhs)
			inspect(e.Rhs)
		case *ast.IdentExpr:
			inspect(f.constants[e.Value])
		case *ast.FuncCallExpr:
			if name := syntax.Path(e.Func); e.Method == "format" {
				inspect(e.Receiver)
			} else if (name == "mud.fmt" || name == "mud.indent") && len(e.Args) > 0 {
				inspect(e.Args[0])
			}
		}
	}
	syntax.Walk(f.tree, func(node ast.PositionHolder) bool {
		switch e := node.(type) {
		case *ast.StringExpr:
			if sentence.MatchString(e.Value) {
				note(e, e.Value)
			}
		case *ast.FuncCallExpr:
			name := f.meaning(e.Func)
			if e.Method != "" {
				name = ":" + e.Method
			}
			if number := shown[name]; number > 0 && number <= len(e.Args) {
				inspect(e.Args[number-1])
			}
			return markers[name].sentences == nil && !slices.Contains(forBuilders, name)
		}
		return true
	})
	slices.Sort(found)
	return slices.Compact(found)
}

func TestTheLibrarySendsNoBareSentence(t *testing.T) {
	library, err := source.ReadLibrary(scripts.Library())
	if err != nil || len(library) < 50 {
		t.Fatal("the library was not read:", err)
	}
	for _, path := range library.Paths() {
		if path == "lib/build/export.lua" { // its sentences are comments in the Lua that it writes
			continue
		}
		if path == "lib/util/forms.lua" { // its sentences are part of the studio's page, which is in English
			continue
		}
		for _, bare := range bareSentences(path, library[path]) {
			t.Errorf("%s is not in the catalogue; give it whole to T, N, later or act", bare)
		}
	}
}

func TestBareSentencesAreFound(t *testing.T) {
	for code, count := range map[string]int{
		`player:send("You rest.")`:                                        1,
		`room:echo(name .. " sits down", player)`:                         1,
		`player:send(ok and T("Yes.") or mud.fmt("{red}%s lost{/}", x))`:  1,
		`local HINT = "try again" player:send(HINT)`:                      1,
		`return false, "You are asleep."`:                                 1,
		`pages.add("Things", "rest", "rest: sit down")`:                   1,
		`player:send(mud.fmt("{bold red}%s{/}", T("You rest.")) .. "\n")`: 0,
		`error("That is no id.") act("$actor sit[s] down.", who)`:         0,
	} {
		if got := bareSentences("x.lua", code); len(got) != count {
			t.Errorf("%s: found %v", code, got)
		}
	}
}
