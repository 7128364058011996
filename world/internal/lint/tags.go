package lint

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/suggest"
)

// braces matches what may be meant as a tag, and the "{{" that escapes one.
var braces = regexp.MustCompile(`\{\{|\{[\w#/ ]{1,60}\}`)

const closingTag = "{/}"

// tagWords returns the words that a tag may hold, but for colours that are given by number.
func tagWords() []string {
	words := []string{"bold", "dim", "italic", "underline", "blink", "reverse"}
	for _, color := range []string{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"} {
		words = append(words, color, "bright_"+color, "on_"+color, "on_bright_"+color)
	}
	return words
}

func isTag(words string) bool { return !strings.HasPrefix(markup.Expand("{"+words+"}"), "{") }

// checkTags finds braces in a template of mud.fmt that are meant as a tag, and are not one.
// Braces may also be plain text, so they must be mistyped or be all that a {/} could close.
func (c *checker) checkTags() {
	for _, call := range c.game.Calls {
		template, written := call.Literal(0)
		if call.Name != "mud.fmt" || !written {
			continue
		}
		tags := slices.DeleteFunc(braces.FindAllString(template, -1), func(tag string) bool { return tag == "{{" })
		for i, tag := range tags {
			closed := i+1 < len(tags) && tags[i+1] == closingTag && (i == 0 || tags[i-1] == closingTag)
			if missing, hint := missingTag(strings.Fields(strings.Trim(tag, "{}")), closed); missing {
				c.warn(call.Place, "there is no tag %s, so players see it as it is%s", tag, hint)
			}
		}
	}
}

// missingTag reports whether words in braces are a slip for a tag.
func missingTag(words []string, closed bool) (missing bool, hint string) {
	i := slices.IndexFunc(words, func(word string) bool { return !isTag(word) })
	if i < 0 {
		return false, ""
	}
	near := suggest.Mistyped(words[i], slices.Values(tagWords()))
	if joined := strings.ToLower(strings.Join(words[i:], "_")); isTag(joined) {
		near = joined
	}
	if near != "" {
		return true, fmt.Sprintf("; did you mean %q?", near)
	}
	return closed, suggest.Hint(words[i], slices.Values(tagWords()))
}
