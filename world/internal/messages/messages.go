// Package messages finds what there is to translate in a game, for mudd messages.
//
// Sentences come from the syntax tree, as handlers do not run. Words come from the loaded
// program: its patterns, and whatever its files asked to have translated as they loaded.
package messages

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/names"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/verb"
)

// slotContext is that of the names of slots, which players see after "Try:".
const slotContext = "slot"

// A List gathers messages.
type List struct{ found map[po.Key]*message }

type message struct {
	po.Message
	places []program.Place // a Line of 0 is not known
}

// NewList returns an empty list.
func NewList() *List { return &List{map[po.Key]*message{}} }

// Has reports whether a message has been found.
func (l *List) Has(key po.Key) bool { return l.found[key] != nil }

// add notes a message, and returns it. What has no words to translate is not kept.
func (l *List) add(key po.Key, at program.Place, comments ...string) *message {
	m := cmp.Or(l.found[key], &message{Message: po.Message{Key: key}})
	if !hasWords(key) {
		return m
	}
	l.found[key] = m
	if at.File != "" {
		m.places = append(m.places, at)
	}
	for _, comment := range comments {
		if comment != "" && !slices.Contains(m.Comments, comment) {
			m.Comments = append(m.Comments, comment)
		}
	}
	return m
}

var onlyPlaceholders = regexp.MustCompile(`^(\$[a-z_]+(\([a-z_]+\))?|\s)*$`)

func hasWords(key po.Key) bool {
	if key.Context == catalog.Command { // builders' commands keep their names
		return !strings.HasPrefix(key.ID, "@") && strings.ContainsFunc(key.ID, unicode.IsLetter)
	}
	return utf8.ValidString(key.ID) && !onlyPlaceholders.MatchString(key.ID)
}

// AddAsked notes a message that a file asked for as it loaded.
func (l *List) AddAsked(key po.Key, file string) { l.add(key, program.Place{File: file}) }

// AddProgram notes the words of p's commands and verbs, and those that the engine needs for names.
func (l *List) AddProgram(p *program.Program) {
	addVerbs := func(verbs []*verb.Verb) {
		for _, v := range verbs {
			if v.IsTranslation() {
				continue
			}
			at := program.Place{File: v.File, Line: v.Line}
			for _, word := range v.Words() {
				l.add(po.Key{Context: catalog.Command, ID: word}, at)
			}
			for _, slot := range v.Slots {
				l.add(po.Key{Context: slotContext, ID: slot}, at)
			}
		}
	}
	for _, commands := range p.Commands {
		addVerbs(commands)
	}
	for _, def := range p.Definitions {
		addVerbs(def.Verbs)
	}
	for _, word := range names.SmallWords() {
		l.add(po.Key{Context: catalog.Word, ID: word}, program.Place{})
	}
	l.add(po.Key{Context: catalog.Names, ID: catalog.Endings}, program.Place{},
		`Not to be translated: list the endings that a word of a thing's name may take when typed, such as "e, en, er", or write "-".`)
	l.add(po.Key{Context: catalog.Names, ID: catalog.Spellings}, program.Place{},
		`Not to be translated: list letters and what may be typed for them, such as "ä=ae, ß=ss", or write "-".`)
}

var contextComments = map[string]string{
	catalog.Command: `A word of a command, an exit or a help topic. List the ways to type it, the usual one first: "nimm, heb ... auf".`,
	catalog.Word:    `A small word that players type. List the ways to type it, with commas between, or write "-".`,
	slotContext:     `Shown in angle brackets after "Try:".`,
}

var choice = regexp.MustCompile(`\[[^\[\]]*\|[^\[\]]*\]|\w\[e?s\]`)

// mostReferences keeps a common word's from filling the file.
const mostReferences = 6

// Messages returns the sentences and then each context's words, in order of file and line.
func (l *List) Messages() []po.Message {
	all := slices.Collect(maps.Values(l.found))
	for _, m := range all {
		m.settlePlaces()
	}
	first := func(m *message) program.Place { return append(slices.Clip(m.places), program.Place{})[0] }
	slices.SortFunc(all, func(a, b *message) int {
		return cmp.Or(cmp.Compare(a.Context, b.Context), comparePlaces(first(a), first(b)), cmp.Compare(a.ID, b.ID))
	})
	list := make([]po.Message, len(all))
	for i, m := range all {
		list[i] = m.Message
		list[i].Comments = slices.Clone(m.Comments)
		if comment := contextComments[m.Context]; comment != "" {
			list[i].Comments = append(list[i].Comments, comment)
		}
		if choice.MatchString(m.ID) {
			list[i].Comments = append(list[i].Comments, `Each player that it names reads "you" for their name, and the first of [a|b] if they are its subject.`)
		}
		for _, at := range m.places[:min(len(m.places), mostReferences)] {
			list[i].References = append(list[i].References, strings.TrimSuffix(at.String(), ":0"))
		}
	}
	return list
}

func comparePlaces(a, b program.Place) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
}

// settlePlaces sorts a message's places, and drops those without a line if any has one.
func (m *message) settlePlaces() {
	if slices.ContainsFunc(m.places, func(at program.Place) bool { return at.Line > 0 }) {
		m.places = slices.DeleteFunc(m.places, func(at program.Place) bool { return at.Line == 0 })
	}
	slices.SortFunc(m.places, comparePlaces)
	m.places = slices.Compact(m.places)
}

// WithEverySystem returns a game with one more file, which turns on each of the library's optional systems.
func WithEverySystem(game, library source.Tree) source.Tree {
	var script strings.Builder
	for _, path := range library.Paths() {
		if program.IsOptional(path) && source.IsScript(path) && strings.Count(path, "/") == 2 && !strings.HasPrefix(path, source.LibraryLanguages) {
			fmt.Fprintf(&script, "require(%q)\n", strings.TrimSuffix(path, ".lua"))
		}
	}
	with := maps.Clone(game)
	with["every system.lua"] = script.String()
	return with
}
