package markup

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The codes for a link are those that netcore.Text describes.
const (
	linkStart       = "\x1b[1000"
	linkEnd         = linkStart + "m"
	maxCommandBytes = 250
)

var (
	linkCode = regexp.MustCompile(`\x1b\[1000(;[0-9;]*)?m`)
	entity   = regexp.MustCompile(`&.*;`)
	// A backslash that JSON has escaped is matched too, so that it is not taken
	// for the start of a code.
	layoutCodeInJSON = regexp.MustCompile(`(\\\\)|\\u001b\[100[01](?:;[0-9;]*)?m`)
)

// Link returns text as a link that runs a command. It returns just the text if
// a client might take the command for anything but one line to send.
func Link(text, command string) string {
	if strings.Contains(text, linkStart) {
		text = linkCode.ReplaceAllString(text, "")
	}
	command = Plain(command)
	if text == "" || !isOneCommand(command) {
		return text
	}
	link := make([]byte, 0, 2*len(linkEnd)+4*len(command)+len(text))
	link = append(link, linkStart...)
	for i := range len(command) {
		link = strconv.AppendUint(append(link, ';'), uint64(command[i]), 10)
	}
	return string(append(append(append(link, 'm'), text...), linkEnd...))
}

func isOneCommand(command string) bool {
	return command != "" && len(command) <= maxCommandBytes && utf8.ValidString(command) &&
		!strings.ContainsFunc(command, isUnfitForCommand) && !strings.Contains(command, ";;") && !strings.Contains(command+"]", "]]") &&
		!entity.MatchString(command)
}

func isUnfitForCommand(c rune) bool {
	return c == '|' || unicode.IsControl(c) || c > unicode.MaxLatin1 && unicode.In(c, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// ShowLinks returns text with each link written as "[text|command]".
func ShowLinks(text string) string {
	var shown strings.Builder
	command, from := "", 0
	show := func(part string) {
		if command != "" {
			part = "[" + part + "|" + command + "]"
		}
		shown.WriteString(part)
	}
	for _, span := range linkCode.FindAllStringIndex(text, -1) {
		show(text[from:span[0]])
		command, from = commandOf(text[span[0]:span[1]]), span[1]
	}
	show(text[from:])
	return shown.String()
}

func commandOf(code string) string {
	var command []byte
	for number := range strings.SplitSeq(code[len(linkStart):len(code)-1], ";") {
		if b, err := strconv.ParseUint(number, 10, 8); err == nil {
			command = append(command, byte(b))
		}
	}
	return string(command)
}

// WithoutLayout returns JSON whose strings keep their colours, but lose the
// codes for links and indentation, which no client knows.
func WithoutLayout(json string) string {
	if !strings.Contains(json, `\u001b[100`) {
		return json
	}
	return layoutCodeInJSON.ReplaceAllString(json, "$1")
}
