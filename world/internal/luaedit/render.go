package luaedit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	width      = 120
	proseWidth = 110 // of the lines of a string that is split
	step       = "  "
	// maxPieces is the most strings that are joined with "..", each of which is a level to the compiler.
	maxPieces = 50
)

// ranks is the order of the names that have one, from 1. The rest follow, by the alphabet.
var ranks = func() map[string]int {
	ranks := map[string]int{}
	for i, name := range strings.Fields(`is was spawn door room state count limit name aliases long desc creature
		exits doors area terrain dark peaceful no_wanderers exit_descs scenery text fixed container closed locked key hidden
		level max_hp damage weapon attack wear armor value gold xp greeting talk topics chatter equipment carries
		shop sells buys markup offer reset_every resets
		north northeast east southeast south southwest west northwest up down in out`) {
		ranks[name] = i + 1
	}
	return ranks
}()

// inOrder returns the names that have a value.
func inOrder(named map[string]any) []string {
	rank := func(name string) int { return cmp.Or(ranks[name], math.MaxInt32) }
	names := slices.DeleteFunc(slices.Collect(maps.Keys(named)), func(name string) bool { return named[name] == nil })
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(rank(a)-rank(b), strings.Compare(a, b)) })
	return names
}

// A spot is where a value stands.
type spot struct {
	indent        string // of its line
	column, after int    // how many columns come before it and after it
}

func (at spot) fits(text string) bool { return at.column+len(text)+at.after <= width }

// ErrCode says that a value would have to be written out, and has a part that only code can make.
var ErrCode = errors.New("it has a part that only Lua code can make")

// IsData reports whether all of a value can be written.
func IsData(value any) bool {
	switch v := value.(type) {
	case nil, bool, string:
		return true
	case float64:
		return !math.IsNaN(v) && !math.IsInf(v, 0)
	case []any:
		return !slices.ContainsFunc(v, func(item any) bool { return !IsData(item) })
	case map[string]any:
		return IsData(slices.Collect(maps.Values(v)))
	}
	return false
}

// Statement returns a call that takes an id, a table with a field on each line, and any short values.
func Statement(function, id string, fields map[string]any, more ...any) (string, error) {
	if !IsData(fields) {
		return "", ErrCode
	}
	args := []string{quote(id), block(fields, "")}
	for _, value := range more {
		args = append(args, inline(value))
	}
	return function + "(" + strings.Join(args, ", ") + ")", nil
}

func render(value any, at spot) (string, error) {
	if !IsData(value) {
		return "", ErrCode
	}
	return format(value, at), nil
}

// format writes a value on one line if it fits. A list of tables always has a line for each.
func format(value any, at spot) string {
	list, _ := value.([]any)
	if text := inline(value); at.fits(text) && !slices.ContainsFunc(list, hasNames) {
		return text
	}
	switch v := value.(type) {
	case string:
		return split(v, at)
	case []any, map[string]any:
		return block(v, at.indent)
	}
	return inline(value)
}

// each visits a table's values in order, with what is written before each.
func each(table any, visit func(label string, value any)) {
	list, _ := table.([]any)
	for _, item := range list {
		visit("", item)
	}
	named, _ := table.(map[string]any)
	for _, key := range inOrder(named) {
		visit(labelOf(key), named[key])
	}
}

func labelOf(key string) string {
	if isName(key) {
		return key + " = "
	}
	return "[" + quote(key) + "] = "
}

func block(table any, indent string) string {
	var lines strings.Builder
	inner := indent + step
	each(table, func(label string, value any) {
		lines.WriteString(inner + label + format(value, spot{inner, len(inner + label), len(",")}) + ",\n")
	})
	if lines.Len() == 0 {
		return "{}"
	}
	return "{\n" + lines.String() + indent + "}"
}

func inline(value any) string {
	switch v := value.(type) {
	case string:
		return quote(v)
	case bool:
		return strconv.FormatBool(v)
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return strconv.FormatFloat(v, 'f', 0, 64)
		}
		return strconv.FormatFloat(v, 'g', -1, 64)
	case []any, map[string]any:
		var parts []string
		each(v, func(label string, item any) { parts = append(parts, label+inline(item)) })
		if parts == nil {
			return "{}"
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	}
	return "nil"
}

func quote(text string) string {
	mark := `"`
	if strings.Contains(text, `"`) && !strings.Contains(text, "'") {
		mark = "'"
	}
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch character := text[:size]; {
		case character == mark || r == '\\':
			out.WriteString(`\` + character)
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\t':
			out.WriteString(`\t`)
		case r == utf8.RuneError || !unicode.IsGraphic(r): // an editor would hide it, or be misled by it
			for i := range size {
				fmt.Fprintf(&out, `\%03d`, text[i])
			}
		default:
			out.WriteString(character)
		}
		text = text[size:]
	}
	return mark + out.String() + mark
}

// split writes a string as several, which end after a space or a line break where they can.
func split(text string, at spot) string {
	inner := at.indent + step
	var pieces []string
	for room := proseWidth - at.column; text != "" || pieces == nil; room = proseWidth - len(inner+".. ") {
		end := pieceEnd(text, max(room, 20))
		pieces, text = append(pieces, quote(text[:end])), text[end:]
	}
	if len(pieces) > maxPieces {
		return "table.concat({\n" + inner + strings.Join(pieces, ",\n"+inner) + ",\n" + at.indent + "})"
	}
	return strings.Join(pieces, "\n"+inner+".. ")
}

// pieceEnd returns how much of a string to write in some columns.
func pieceEnd(text string, room int) int {
	end, afterSpace, used := 0, 0, len(`""`)
	for end < len(text) {
		r, size := utf8.DecodeRuneInString(text[end:])
		if used += len(quote(text[end:end+size])) - len(`""`); r == '"' {
			used++
		}
		if used > room {
			return cmp.Or(afterSpace, end)
		}
		end += size
		if r == '\n' && !strings.HasPrefix(text[end:], "\n") {
			break
		}
		if r == ' ' {
			afterSpace = end
		}
	}
	return end
}
