package catalog

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/po"
)

// A Placeholder is a use of a value in a sentence: $name, $form(name) or [name:this|that].
type Placeholder struct{ Name, Form string }

// placeholder reads a sentence as lib/util/template.lua does.
var placeholder = regexp.MustCompile(`\$\$|\[\[|\$([a-z][a-z_]*)(?:\(([a-z_]+)\))?|\[([a-z_]+):[^\[\]|]*\|`)

// capitalized matches what is no placeholder only because of its capital, such as $Ding.
var capitalized = regexp.MustCompile(`\$\$|\$(\p{Lu}\pL+)`)

// Placeholders returns those of a sentence, in order.
func Placeholders(sentence string) (all []Placeholder) {
	for _, match := range placeholder.FindAllStringSubmatch(sentence, -1) {
		if match[2] != "" {
			all = append(all, Placeholder{Name: match[2], Form: match[1]})
		} else if name := match[1] + match[3]; name != "" {
			all = append(all, Placeholder{Name: name})
		}
	}
	return all
}

// ValueNames returns the sorted names of the values that some sentences use.
func ValueNames(sentences ...string) (names []string) {
	for _, p := range Placeholders(strings.Join(sentences, "\n")) {
		names = append(names, p.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Rest stands, in the translation of a command's word, for the rest of the pattern.
const Rest = "..."

// mistakeIn says what keeps a translation from being used, or returns "".
func mistakeIn(e po.Entry) string {
	if e.Context == Command || e.Context == Word {
		for _, way := range splitList(e.Texts[0]) {
			if strings.ContainsAny(way, "<>$") || strings.Count(way, Rest) > 1 || strings.HasPrefix(way, Rest) {
				return fmt.Sprintf(`%q is no word to type; give words with commas between, such as "nimm, heb ... auf"`, way)
			}
		}
		return ""
	}
	known := ValueNames(e.ID, e.Plural)
	if e.Plural != "" && !slices.Contains(known, "n") {
		known = append(known, "n")
	}
	used := ValueNames(e.Texts...)
	for _, match := range capitalized.FindAllStringSubmatch(strings.Join(e.Texts, "\n"), -1) {
		if match[1] != "" && len(known) > 0 && !strings.Contains(e.ID, match[0]) {
			used = append(used, match[1])
		}
	}
	for _, name := range used {
		if len(known) == 0 {
			return fmt.Sprintf("the translation has $%s, but the msgid has no placeholders (write $$ for a dollar sign)", name)
		}
		if !slices.Contains(known, name) {
			return fmt.Sprintf("the translation has $%s, but the msgid has only $%s", name, strings.Join(known, ", $"))
		}
	}
	return ""
}
