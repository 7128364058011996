package lint

import (
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/messages"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

const (
	// maxStrays bounds the entries of one file that are compared with every message.
	maxStrays = 200
	// A msgid is a slip for a message if they differ in one letter of this many.
	lettersPerSlip = 6
)

// A catalogChecker finds the mistakes in translations.
type catalogChecker struct{ *checker }

// checkCatalogs reads each of the game's .po files, whatever its language.
func (c catalogChecker) checkCatalogs(library source.Tree) {
	var known *messages.List
	for path, text := range c.Tree {
		if !source.IsCatalog(path) {
			continue
		}
		if known == nil {
			known = messages.NewList()
			known.AddFiles(library)
			known.AddFiles(c.Tree)
		}
		file := &catalog.Catalog{}
		file.Add(path, text)
		for _, problem := range file.Problems {
			c.warn(placeOf(problem), "%s", problem.Message)
		}
		c.checkMsgids(file, known)
		c.checkHalfEntries(file, known)
	}
}

// checkMsgids warns of a msgid that no script has, and that is near one that some script has.
// Any other may be for a sentence that is computed.
func (c catalogChecker) checkMsgids(file *catalog.Catalog, known *messages.List) {
	all, strays := known.Messages(), 0
	for e := range file.Entries() {
		if e.Context != "" || known.Has(e.Key) || c.game.Quoted[e.ID] || c.library.Quoted[e.ID] {
			continue
		}
		if strays++; strays > maxStrays {
			return
		}
		if near := nearestMessage(e.ID, all); near != "" {
			c.warn(program.Place{File: e.File, Line: e.Line}, "no script has this sentence; did you mean %q?", near)
		}
	}
}

// checkHalfEntries warns of an entry that lacks the msgid_plural or the msgctxt that it needs.
func (c *checker) checkHalfEntries(file *catalog.Catalog, known *messages.List) {
	for _, m := range known.Messages() {
		if e := file.Entry(m.Key); e != nil && m.Plural != "" && e.Plural == "" {
			c.warn(program.Place{File: e.File, Line: e.Line},
				"this is used only for a count of 1; add msgid_plural %q, and give msgstr[0] and msgstr[1]", m.Plural)
		}
	}
	for word := range c.Commands {
		e := file.Entry(po.Key{ID: word})
		isTranslated := file.Entry(po.Key{Context: catalog.Command, ID: word}) != nil
		// With a comma it is a list of ways to type it. Without, it may be for the name of a skill or the like.
		if e != nil && !isTranslated && !known.Has(e.Key) && (strings.Contains(e.Texts[0], ",") || !c.game.Quoted[word]) {
			c.warn(program.Place{File: e.File, Line: e.Line}, "to translate this command, write above it: msgctxt %q", catalog.Command)
		}
	}
}

func nearestMessage(id string, all []po.Message) (nearest string) {
	best := min(len(id)/lettersPerSlip, 3) + 1
	for _, m := range all {
		if gap := len(m.ID) - len(id); m.Context == "" && len(id) <= 2000 && max(gap, -gap) < best {
			if edits := levenshtein.ComputeDistance(strings.ToLower(id), strings.ToLower(m.ID)); edits < best {
				nearest, best = m.ID, edits
			}
		}
	}
	return nearest
}
