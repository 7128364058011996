package files

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

const (
	maxNameBytes        = 80
	maxEndingBytes      = 12
	maxDescriptionBytes = 8 << 10 // that are looked at
	maxLines            = 20
	maxColumns          = 200
	maxKeptBytes        = 2000 // of a description
	maxMarks            = 2    // on one letter

	maxFileWords  = 100
	maxQueryWords = 8
	maxWordBytes  = 40
)

// AreaRule says which names IsArea accepts.
const AreaRule = "up to 40 of a to z, 0 to 9, - and _, starting with a letter"

var (
	areaName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`)
	// reservedName matches what DOS and Windows take for a device, whatever its ending.
	reservedName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
	// escapeCode matches a control sequence, a control string, or ESC and a letter.
	escapeCode = regexp.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]?|[\]PX^_][^\a\x1b\n]*(\a|\x1b\\)?|[ -~]?)`)
	moveRight  = regexp.MustCompile(`\x1b\[\d*C`)
)

// IsArea reports whether an area could have a name.
func IsArea(name string) bool { return areaName.MatchString(name) }

// decode takes text that is not UTF-8 for code page 437.
func decode(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.CodePage437.NewDecoder().String(text) // every byte has a meaning
	}
	return norm.NFC.String(text)
}

// visible returns text with each character that does not show, or that changes how others
// do, replaced by what instead returns for it. -1 drops it.
func visible(text string, instead func(rune) rune) string {
	marks := 0
	return strings.Map(func(r rune) rune {
		if marks++; !unicode.IsMark(r) {
			marks = 0
		}
		if marks > maxMarks || !unicode.IsPrint(r) || unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector) {
			return instead(r)
		}
		return r
	}, text)
}

func isWordPart(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// cut returns at most so many bytes of text, in whole characters.
func cut(text string, bytes int) string {
	return strings.ToValidUTF8(text[:min(len(text), bytes)], "")
}

// CleanName returns a name that is safe to show, to type and to save under on any system,
// or "" if nothing is left of it.
func CleanName(name string) string {
	name = decode(name[strings.LastIndexAny(name, `/\`)+1:])
	name = strings.Map(func(r rune) rune {
		if isWordPart(r) || strings.ContainsRune("._-+", r) {
			return r
		}
		return '_'
	}, visible(name, func(rune) rune { return '_' }))
	name = strings.TrimLeftFunc(name, func(r rune) bool { return r == '.' || r == '-' || r == '+' || unicode.IsMark(r) })
	if ending := path.Ext(name); len(name) >= maxNameBytes {
		ending = cut(ending, maxEndingBytes)
		name = cut(name, maxNameBytes-1-len(ending)) + ending
	}
	name = strings.TrimRight(name, ".")
	if reservedName.MatchString(name) {
		name = "_" + name
	}
	if !strings.ContainsFunc(name, isWordPart) {
		return ""
	}
	return name
}

// CleanDescription returns a few lines of plain text.
func CleanDescription(text string) string {
	text, _, _ = strings.Cut(text, "\x1a") // which ends a file under DOS, and hides SAUCE
	if utf8.ValidString(text) {
		text = cut(text, maxDescriptionBytes)
	}
	text = decode(text[:min(len(text), maxDescriptionBytes)])
	text = escapeCode.ReplaceAllString(moveRight.ReplaceAllString(text, " "), "")
	var lines []string
	for line := range strings.Lines(text) {
		line = visible(line, func(r rune) rune {
			if unicode.IsSpace(r) {
				return ' '
			}
			return -1
		})
		if letters := []rune(line); len(letters) > maxColumns {
			line = string(letters[:maxColumns])
		}
		if line = strings.TrimRight(line, " "); len(lines) < maxLines && (line != "" || lines != nil) {
			lines = append(lines, line)
		}
	}
	return strings.TrimRight(cut(strings.Join(lines, "\n"), maxKeptBytes), " \n")
}

// wordsOf returns the first different words of text, in lower case.
func wordsOf(text string, most int) (words []string) {
	text = norm.NFC.String(strings.ToLower(cut(text, maxDescriptionBytes)))
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !isWordPart(r) }) {
		if word = cut(word, maxWordBytes); len(words) < most && !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	return words
}
