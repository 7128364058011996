// Package lint finds the mistakes in a game's files before a player does.
//
// An error is something that fails when it runs. A warning is something that runs
// but is probably not meant. Where a rule cannot be sure, it says nothing.
package lint

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/suggest"
)

// A Problem is one finding.
type Problem struct {
	program.Place
	Warning bool
	Message string
}

func (p Problem) String() string {
	if p.Warning {
		return fmt.Sprintf("%v: warning: %s", p.Place, p.Message)
	}
	return fmt.Sprintf("%v: error: %s", p.Place, p.Message)
}

// maxComparisons bounds the work of suggesting ids, as each search reads them all.
const maxComparisons = 2_000_000

type checker struct {
	*program.Program
	game, library *outline.Outline
	inForce       *outline.Outline // the part of the library that the game has not replaced or switched off
	api           map[string]bool  // the engine's names
	apiTables     []string         // its global tables, modules' included
	mostArguments map[string]int   // by method, the most that the game calls it with

	unparsed   []string        // the text of each file with a syntax error
	failed     map[string]bool // the files that raised an error as they ran
	idHints    map[string]string
	nearFields map[use]string
	problems   []Problem
}

// Check returns the problems of tree, in order of file and line, and how many
// rooms it defines. g must not have been started.
func Check(g *game.Game, tree source.Tree, try Trial) (problems []Problem, rooms int) {
	c := &checker{api: map[string]bool{}, failed: map[string]bool{}, idHints: map[string]string{}, nearFields: map[use]string{}}
	c.apiTables = g.API.Tables()
	for _, name := range g.API.Names() {
		c.api[name] = true
	}
	c.load(g, tree)
	all := c.game.Rooms(c.Program)
	c.checkGlobals(g.Library)
	c.checkMembers()
	c.checkCalls()
	c.checkDots()
	checkRoles(c)
	c.checkSignals()
	c.checkEvents()
	c.checkHandlers()
	c.checkSlots()
	c.checkTags()
	c.checkHiding()
	c.checkFieldValues()
	systemChecker{c}.checkSystems()
	c.checkData()
	c.checkAreas()
	c.checkHooks()
	c.checkArrival()
	c.checkExits(all)
	c.checkDirections(all)
	c.checkReach(all)
	c.checkOwn(g)
	trapChecker{c}.checkWaysBack(all)
	catalogChecker{c}.checkCatalogs(g.Library)
	startChecker{c}.checkStart(try)
	for _, w := range c.Warnings {
		c.warn(placeOf(w), "%s", w.Message)
	}
	for path := range tree {
		if strings.HasSuffix(path, ".conflict") {
			c.warn(program.Place{File: path, Line: 1}, "this edit from inside the game is not loaded; merge it and delete the file")
		}
	}
	slices.SortFunc(c.problems, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.String(), b.String()))
	})
	return slices.Compact(c.problems), len(all)
}

func placeOf(e *sandbox.Error) program.Place { return program.Place{File: e.File, Line: e.Line} }

func inspect(g *game.Game, tree source.Tree) (p *program.Program, problems program.Errors) {
	p, err := g.Scripts.Inspect(tree)
	errors.As(err, &problems)
	return p, problems
}

var undefinedID = regexp.MustCompile(`names (".*?"), which is not defined`)

// load loads the tree, and notes what that finds.
func (c *checker) load(g *game.Game, tree source.Tree) {
	var problems program.Errors
	c.Program, problems = inspect(g, tree)
	c.game, c.library = outline.Read(c.Program, tree), outline.Read(c.Program, g.Library)
	c.inForce = outline.Read(c.Program, InForce(g.Library, c.Program))
	c.mostArguments = mostArguments(c.game.Calls)
	var unparsed []string
	for _, e := range problems {
		if e.Traceback != "" {
			c.failed[e.File] = true
		} else if !slices.Contains(unparsed, e.File) && !compiles(tree[e.File]) {
			unparsed, c.unparsed = append(unparsed, e.File), append(c.unparsed, tree[e.File])
		}
	}
	for _, e := range problems {
		if e.Traceback == "" || !requiresAny(tree[e.File], unparsed) {
			c.fail(placeOf(e), "%s", e.Message)
		}
	}
	if c.whole() {
		return
	}
	// When a file fails, the loader keeps quiet about ids. So load again, with the
	// failures muffled and every line where it was.
	muffled := source.Tree{}
	for path, text := range tree {
		if slices.Contains(unparsed, path) {
			text = ""
		}
		muffled[path] = "return select(2, pcall(function(...) " + text + "\nend))"
	}
	_, problems = inspect(g, muffled)
	for _, e := range problems {
		if match := undefinedID.FindStringSubmatch(e.Message); match != nil {
			if id, _ := strconv.Unquote(match[1]); c.mayBeDefined(id) {
				continue
			}
		}
		if e.Traceback == "" && compiles(muffled[e.File]) {
			c.fail(placeOf(e), "%s", e.Message)
		}
	}
}

func compiles(text string) bool {
	_, err := sandbox.Compile("", text)
	return err == nil
}

var required = regexp.MustCompile(`require\s*\(?\s*["']([^"']+)`)

// requiresAny reports whether a file requires one of paths, and so fails with it.
func requiresAny(text string, paths []string) bool {
	for _, match := range required.FindAllStringSubmatch(text, -1) {
		stem := strings.ReplaceAll(strings.TrimSuffix(match[1], ".lua"), ".", "/")
		if slices.Contains(paths, stem+".lua") || slices.Contains(paths, stem+"/init.lua") {
			return true
		}
	}
	return false
}

// whole reports whether every file ran to its end.
func (c *checker) whole() bool { return len(c.unparsed) == 0 && len(c.failed) == 0 }

// inUnparsed reports whether a file that could not be read might define a name.
func (c *checker) inUnparsed(name string) bool {
	return slices.ContainsFunc(c.unparsed, func(text string) bool { return strings.Contains(text, name) })
}

var computedID = regexp.MustCompile(`mud\.(room|thing)\s*\(\s*([^"'\s]|"[^"]*"\s*\.\.|'[^']*'\s*\.\.)`)

// mayBeDefined reports whether an id is missing only because a file failed.
func (c *checker) mayBeDefined(id string) bool {
	for file := range c.failed {
		if c.game.Defined[id] || c.game.Computes[file] {
			return true
		}
	}
	return c.inUnparsed(id+`"`) || c.inUnparsed(id+`'`) || slices.ContainsFunc(c.unparsed, computedID.MatchString)
}

func (c *checker) fail(at program.Place, format string, args ...any) {
	c.problems = append(c.problems, Problem{at, false, fmt.Sprintf(format, args...)})
}

func (c *checker) warn(at program.Place, format string, args ...any) {
	c.problems = append(c.problems, Problem{at, true, fmt.Sprintf(format, args...)})
}

// idHint suggests a defined id.
func (c *checker) idHint(id string) string {
	hint, known := c.idHints[id]
	if !known && len(c.idHints)*len(c.Definitions) < maxComparisons {
		if hint = suggest.Hint(id, c.IDs()); hint == "" {
			hint = forgottenArea(id, c.IDs())
		}
		c.idHints[id] = hint
	}
	return hint
}

// forgottenArea suggests "keep/yard" for "yard".
func forgottenArea(id string, ids iter.Seq[string]) string {
	var found []string
	for other := range ids {
		if strings.HasSuffix(other, "/"+id) {
			found = append(found, other)
		}
	}
	if found == nil {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", slices.Min(found))
}
