package lint

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
)

// A startChecker finds what shows only as a game starts.
type startChecker struct{ *checker }

// A Trial starts the game on an empty database, and returns what its scripts warn of and how they fail.
type Trial func() (warnings []string, failures []*sandbox.Error)

// checkStart finds what only the "load" listeners can, such as a spell whose effect no
// file defines. A start takes time, so a game that has nothing to say is not started.
func (c startChecker) checkStart(try Trial) {
	if slices.ContainsFunc(c.problems, func(p Problem) bool { return !p.Warning }) || !c.mayWarn() {
		return
	}
	warnings, failures := try()
	for _, message := range warnings {
		if at := ownPlace.FindStringSubmatch(message); at != nil && c.Tree[at[1]] != "" {
			line, _ := strconv.Atoi(at[2]) // it is a few digits
			c.warn(program.Place{File: at[1], Line: line}, "%s", message[len(at[0]):])
			continue
		}
		c.warn(placeNamedIn(message, c.Tree), "%s", message)
	}
	for _, failure := range failures {
		c.warn(placeOf(failure), "as the game starts: %s", failure.Message)
	}
}

// mayWarn reports whether the game, or a system that it has turned on, calls mud.warn.
func (c startChecker) mayWarn() bool {
	for path, text := range c.Scripts() {
		if (!c.IsLibrary(path) || program.IsOptional(path)) && strings.Contains(text, "mud.warn") {
			return true
		}
	}
	return false
}

// ownPlace matches a warning that starts with its file and line, as an error does.
var ownPlace = regexp.MustCompile(`^(\S+\.lua):(\d{1,9}): `)

var warnedOf = regexp.MustCompile(`"([^"]+)"|([\w-]+/[\w/-]+)`)

// placeNamedIn returns the line that a warning is likeliest to be about: the first that
// defines something that it names, or else the first that has such a name in quotes.
func placeNamedIn(message string, tree source.Tree) program.Place {
	paths := slices.DeleteFunc(tree.Paths(), func(path string) bool { return !source.IsScript(path) })
	for _, before := range []string{`("`, `"`} {
		for _, match := range warnedOf.FindAllStringSubmatch(message, -1) {
			for _, path := range paths {
				if above, _, found := strings.Cut(tree[path], before+cmp.Or(match[1], match[2])+`"`); found {
					return program.Place{File: path, Line: 1 + strings.Count(above, "\n")}
				}
			}
		}
	}
	return program.Place{File: "game.lua", Line: 1}
}
