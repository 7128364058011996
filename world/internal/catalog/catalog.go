// Package catalog holds a game's translations: its own .po files, laid over the library's.
package catalog

import (
	"fmt"
	"io/fs"
	"iter"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
)

// English is the language of the sentences in scripts.
const English = "en"

// The contexts whose translations are lists of words for players to type.
const (
	Command = "command" // the words of patterns, exits and help topics
	Word    = "word"    // the parser's small words
	Names   = "names"   // how the words of a thing's name may vary
)

// The messages of the context Names.
const (
	Endings   = "endings"
	Spellings = "spellings"
)

// A Catalog is the translations into one language. It does not change.
type Catalog struct {
	Code     string
	Found    bool // there is a file for the language
	Problems []*sandbox.Error

	entries map[po.Key]*Entry
}

// An Entry is a translation, and where it is written.
type Entry struct {
	po.Entry
	File string
	rule po.PluralRule
}

var codePattern = regexp.MustCompile(`^([a-z]{2,3})(?:[_-][A-Za-z0-9]{2,8})*$`)

// Lineage returns the codes whose files a language uses: "pt" and "pt_BR" for "pt_BR".
// It returns nothing for what is no code.
func Lineage(code string) []string {
	match := codePattern.FindStringSubmatch(code)
	if match == nil {
		return nil
	}
	return slices.Compact([]string{match[1], code})
}

// Load reads a language's files. library, which may be nil, is read only for those.
func Load(code string, library fs.FS, game source.Tree) *Catalog {
	c := &Catalog{Code: code}
	for _, folder := range []string{source.LibraryLanguages, source.Languages} {
		for _, one := range Lineage(code) {
			path := folder + one + ".po"
			if text, own := game[path]; own {
				c.Add(path, text)
			} else if library != nil && folder == source.LibraryLanguages {
				if data, err := fs.ReadFile(library, path); err == nil {
					c.Add(path, source.DecodeCatalog(data))
				}
			}
		}
	}
	return c
}

// Add lays a file over what c has. It is for making a catalog, before that is in use.
func (c *Catalog) Add(path, text string) {
	if c.entries == nil {
		c.entries, c.Found = map[po.Key]*Entry{}, true
	}
	file := po.Parse(text)
	for _, e := range file.Entries {
		if mistake := mistakeIn(e); mistake != "" {
			file.Problems = append(file.Problems, po.Problem{Line: e.Line, Message: mistake})
		} else {
			c.entries[e.Key] = &Entry{e, path, file.Rule}
		}
	}
	for _, p := range file.Problems {
		c.Problems = append(c.Problems, &sandbox.Error{File: path, Line: p.Line, Message: p.Message + "; it is left out"})
	}
}

// Empty reports whether nothing is translated.
func (c *Catalog) Empty() bool { return len(c.entries) == 0 }

// Entry returns a message's translation, or nil.
func (c *Catalog) Entry(key po.Key) *Entry { return c.entries[key] }

// Entries yields every translation, in no order.
func (c *Catalog) Entries() iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) {
		for _, e := range c.entries {
			if !yield(e) {
				return
			}
		}
	}
}

// Text returns a message's translation for a count, or "". What is not counted counts as 1.
func (c *Catalog) Text(key po.Key, count float64) string {
	e := c.entries[key]
	switch {
	case e == nil || e.Plural == "" && count != 1:
		return ""
	case e.Plural == "":
		return e.Texts[0]
	case count != math.Trunc(count) || math.Abs(count) > 1e15:
		count = 2 // the formula is for whole numbers
	}
	return e.Texts[e.rule.Form(int64(math.Abs(count)))]
}

// Words returns the ways to type an English word in a context, the usual one first.
// Each also comes as the language's spellings have it.
func (c *Catalog) Words(context, english string) []string {
	words := c.list(context, english)
	if spellings := c.Spellings(); len(words) > 0 && len(spellings) > 0 {
		respell := strings.NewReplacer(spellings...)
		for _, word := range words {
			if plain := respell.Replace(strings.ToLower(word)); plain != strings.ToLower(word) {
				words = append(words, plain)
			}
		}
	}
	return words
}

// Endings returns what the language may add to a word of a name.
func (c *Catalog) Endings() []string { return c.list(Names, Endings) }

// Spellings returns letters, each followed by what may be typed in its place.
func (c *Catalog) Spellings() (pairs []string) {
	for _, pair := range c.list(Names, Spellings) {
		if letter, plain, _ := strings.Cut(pair, "="); letter != "" {
			pairs = append(pairs, strings.TrimSpace(letter), strings.TrimSpace(plain))
		}
	}
	return pairs
}

// None is the translation that says that a language has no such word.
const None = "-"

func (c *Catalog) list(context, english string) []string {
	return splitList(c.Text(po.Key{Context: context, ID: english}, 1))
}

func splitList(text string) (items []string) {
	for item := range strings.SplitSeq(text, ",") {
		if item = strings.Join(strings.Fields(item), " "); item != "" && item != None {
			items = append(items, item)
		}
	}
	return items
}

// UnknownForms returns a problem for each translation that asks for a form that is not among these.
func (c *Catalog) UnknownForms(forms []string) (problems []*sandbox.Error) {
	for e := range c.Entries() {
		for _, p := range Placeholders(strings.Join(e.Texts, "\n")) {
			if p.Form != "" && !slices.Contains(forms, p.Form) {
				problems = append(problems, &sandbox.Error{File: e.File, Line: e.Line, Message: fmt.Sprintf(
					"there is no form $%s(...), so the plain one is used; %q has %s", p.Form, c.Code, strings.Join(forms, ", "))})
				break
			}
		}
	}
	slices.SortFunc(problems, func(a, b *sandbox.Error) int { return a.Line - b.Line })
	return problems
}
