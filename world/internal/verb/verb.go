// Package verb matches players' lines against patterns such as
// "put <item> in <box>".
//
// A word matches itself in any case. A slot takes one or more words, as few as
// let the rest match, with their spelling and inner spacing kept.
package verb

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// MaxSlots is the most slots that a pattern may have.
const MaxSlots = 8

// A Verb is a pattern and the function that handles it.
type Verb struct {
	Pattern
	Handler *lua.LFunction
	File    string
	Line    int

	translation bool
}

// A Pattern is a parsed pattern.
type Pattern struct {
	Text  string   // as written
	Slots []string // the slots' names, in order
	parts []string // lower-case words; "" is a slot
}

var slot = regexp.MustCompile(`^<([A-Za-z_]\w*)>$`)

// Parse checks and prepares a pattern.
func Parse(text string) (Pattern, error) {
	p := Pattern{Text: text}
	for _, word := range strings.Fields(text) {
		match := slot.FindStringSubmatch(word)
		switch {
		case match != nil && slices.Contains(p.Slots, match[1]):
			return p, fmt.Errorf("the pattern %q uses %s twice", text, word)
		case match != nil:
			p.Slots, p.parts = append(p.Slots, match[1]), append(p.parts, "")
		case len(word) > 1 && strings.ContainsAny(word, "<>"):
			return p, fmt.Errorf("%q in the pattern %q is not a slot: write one name, like <item>, with spaces round it", word, text)
		default:
			p.parts = append(p.parts, strings.ToLower(word))
		}
	}
	if len(p.parts) == 0 {
		return p, errors.New("the pattern is empty")
	}
	if len(p.Slots) > MaxSlots {
		return p, fmt.Errorf("the pattern %q has more than %d slots", text, MaxSlots)
	}
	return p, nil
}

// Word returns the pattern's first word, or "" if it starts with a slot.
func (p *Pattern) Word() string { return p.parts[0] }

// Same reports whether two patterns match the same lines.
func (p *Pattern) Same(q *Pattern) bool { return slices.Equal(p.parts, q.parts) }

// Sort puts verbs in the order to try them: those with more words first, then
// those with more slots, and then those that are no translations. Ties keep their order.
func Sort(verbs []*Verb) {
	slices.SortStableFunc(verbs, func(a, b *Verb) int {
		if words := (len(b.parts) - len(b.Slots)) - (len(a.parts) - len(a.Slots)); words != 0 {
			return words
		}
		if slots := len(b.Slots) - len(a.Slots); slots != 0 || a.translation == b.translation {
			return slots
		}
		if a.translation {
			return 1
		}
		return -1
	})
}

// FirstWord returns the first word of line, in lower case.
func FirstWord(line string) string {
	word, _ := cut(trim(line))
	return strings.ToLower(word)
}

// Match reports whether line fits, and if so puts the slots' text in args.
func (p *Pattern) Match(line string, args *[MaxSlots]string) bool {
	line = strings.TrimRight(trim(line), " ")
	parts := p.parts
	for n := 0; len(parts) > 0; {
		isSlot := parts[0] == ""
		if isSlot {
			parts = parts[1:]
		}
		end := slices.Index(parts, "")
		last := end < 0
		if last {
			end = len(parts)
		}
		words := parts[:end]
		parts = parts[end:]

		rest, ok := "", false
		switch {
		case !isSlot:
			rest, ok = skip(line, words)
		case len(words) == 0 && last:
			args[n], ok = line, line != ""
			n++
		default:
			// Taking the earliest place where the words fit never spoils a later
			// slot, so there is no need to go back.
			for at := line; at != "" && !ok; {
				_, at = cut(at)
				args[n] = strings.TrimRight(line[:len(line)-len(at)], " ")
				rest, ok = skip(at, words)
				ok = ok && (!last || rest == "")
			}
			n++
		}
		if line = rest; !ok {
			return false
		}
	}
	return line == ""
}

// skip takes words from the front of line.
func skip(line string, words []string) (rest string, ok bool) {
	for _, want := range words {
		var word string
		if word, line = cut(line); !strings.EqualFold(word, want) {
			return "", false
		}
	}
	return line, true
}

func cut(line string) (word, rest string) {
	word, rest, _ = strings.Cut(line, " ")
	return word, trim(rest)
}

func trim(line string) string {
	for line != "" && line[0] == ' ' {
		line = line[1:]
	}
	return line
}
