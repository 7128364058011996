package prose

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Codes is a way of marking colour, named by the character that starts a code.
type Codes string

// The codes of tbaMUD, of the usual patch to ROM, and of the usual patch to CircleMUD.
const (
	NoCodes   Codes = "none"
	At        Codes = "@"
	Brace     Codes = "{"
	Ampersand Codes = "&"
)

// Servers that give a mark meanings of their own. The name after the mark only tells them apart.
const (
	ROT   Codes = "{ ROT"
	SMAUG Codes = "& SMAUG"
	ACK   Codes = "@@ ACK"
)

// Mark returns what starts a code.
func (c Codes) Mark() string {
	mark, _, _ := strings.Cut(string(c), " ")
	return mark
}

// Inside this package a colour is one of mud.fmt's tags between two control
// characters, which the text itself cannot hold.
const tagStart, tagEnd = "\x01", "\x02"

var tagPattern = regexp.MustCompile(tagStart + "[^" + tagEnd + "]*" + tagEnd)

func tag(name string) string { return tagStart + name + tagEnd }

var (
	reset = tag("/")
	hues  = []string{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"}
)

// What each code becomes, by the character after the mark.
var meanings = map[Codes]map[byte]string{
	At: withHues(map[byte]string{
		'@': "@", '*': "@", 'n': reset, '(': "", ')': "",
		'd': tag("black"), 'k': tag("black"), 'K': tag("bright_black"), '1': tag("green"), '2': tag("cyan"), '3': tag("yellow"),
		'a': tag("#0087af"), 'A': tag("#00ffaf"), 'o': tag("#ff8700"), 'O': tag("#ffaf00"), 'p': tag("#af005f"), 'P': tag("#ff005f"),
		'_': tag("underline"), 'u': tag("underline"), '+': tag("bold"), '-': tag("blink"), '=': tag("reverse"),
	}),
	Brace:     withHues(map[byte]string{'{': "{", 'x': reset, '/': "\n", '-': "~", '*': ""}),
	Ampersand: withHues(map[byte]string{'&': "&", 'n': reset, '0': reset, 'k': tag("black"), 'K': tag("bright_black")}),
	ROT:       withRuns(withHues(map[byte]string{'{': "{", 'x': reset, '0': reset, '/': "\n", '-': "~", '8': tag("bright_black")}), " 1234567", "*!@#$%^&"),
	SMAUG:     withRuns(map[byte]string{'&': "&", 'd': reset, 'D': reset}, "xrgObpcw", "zRGYBPCW"),
	ACK:       withRuns(map[byte]string{'N': reset, 'n': reset, 'x': tag("bold"), 'f': tag("blink"), 'i': tag("reverse")}, "kRGbBmcg", "derylpaW"),
}

// Templates returns each code, with what mud.fmt would turn into its meaning.
func (c Codes) Templates() map[string]string {
	templates := map[string]string{}
	for letter, meaning := range meanings[c] {
		templates[c.Mark()+string(letter)] = Text{meaning}.Template()
	}
	return templates
}

// withRuns adds the codes of the eight hues and of their bright forms. A space is no code.
func withRuns(codes map[byte]string, dim, bright string) map[byte]string {
	for i, hue := range hues {
		codes[dim[i]], codes[bright[i]] = tag(hue), tag("bright_"+hue)
	}
	delete(codes, ' ')
	return codes
}

func withHues(codes map[byte]string) map[byte]string {
	for _, hue := range hues[1:] {
		codes[hue[0]], codes[hue[0]-'a'+'A'] = tag(hue), tag("bright_"+hue)
	}
	codes['D'] = tag("bright_black")
	return codes
}

// tbaMUD also picks a foreground or background from a cube of six steps a side.
var (
	cubePattern = regexp.MustCompile(`^@\[([fFbB])([0-5])([0-5])([0-5])\]`)
	cubeSteps   = [6]int{0, 0x5f, 0x87, 0xaf, 0xd7, 0xff}
)

// translate removes control characters and turns codes into tags. What only looks
// like a code stays as it is.
func (c Codes) translate(text string) string {
	text = fromANSI(text)
	if meanings[c] == nil {
		return text
	}
	var b strings.Builder
	for mark := c.Mark(); ; {
		i := strings.Index(text, mark)
		if i < 0 || i+len(mark) == len(text) {
			return b.String() + text
		}
		b.WriteString(text[:i])
		text = text[i:]
		meaning, known := meanings[c][text[len(mark)]]
		size := len(mark) + 1
		if cube := cubePattern.FindStringSubmatch(text[:min(len(text), 7)]); cube != nil {
			meaning, size = cubeTag(cube), len(cube[0])
		} else if !known {
			meaning, size = text[:1], 1
		}
		b.WriteString(meaning)
		text = text[size:]
	}
}

func cubeTag(match []string) string {
	name := fmt.Sprintf("#%02x%02x%02x", cubeSteps[match[2][0]-'0'], cubeSteps[match[3][0]-'0'], cubeSteps[match[4][0]-'0'])
	if strings.EqualFold(match[1], "b") {
		name = "on_" + name
	}
	return tag(name)
}

var (
	ansiColor  = regexp.MustCompile("\x1b\\[([0-9;]*)m")
	ansiStyles = map[int]string{0: "/", 1: "bold", 4: "underline", 5: "blink", 7: "reverse"}
	ansiHues   = map[int]string{3: "", 4: "on_", 9: "bright_"} // by the tens of a code
)

// fromANSI removes control characters, but keeps the sixteen colours that some
// builders typed as raw terminal codes.
func fromANSI(text string) string {
	var b strings.Builder
	from := 0
	for _, at := range ansiColor.FindAllStringSubmatchIndex(text, -1) {
		b.WriteString(WithoutControls(text[from:at[0]]))
		for word := range strings.SplitSeq(text[at[2]:at[3]], ";") {
			n, _ := strconv.Atoi(word)
			if prefix, isHue := ansiHues[n/10]; isHue && n%10 == len(hues) {
				break // the rest picks from a larger palette
			} else if isHue && n%10 < len(hues) {
				b.WriteString(tag(prefix + hues[n%10]))
			} else if ansiStyles[n] != "" {
				b.WriteString(tag(ansiStyles[n]))
			}
		}
		from = at[1]
	}
	return b.String() + WithoutControls(text[from:])
}

var escapeCode = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// WithoutControls removes terminal codes, and control characters other than tabs
// and line ends.
func WithoutControls(text string) string {
	if strings.Contains(text, "\x1b") {
		text = escapeCode.ReplaceAllString(text, "")
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}

func plain(text string) string {
	if !strings.Contains(text, tagStart) {
		return text
	}
	return tagPattern.ReplaceAllString(text, "")
}

// A Text is words that may be coloured.
type Text struct{ marked string }

// finish makes sure that no colour runs on past the text.
func finish(marked string) Text {
	switch bare := plain(marked); {
	case strings.TrimSpace(bare) == "":
		return Text{}
	case strings.ReplaceAll(marked, reset, "") == bare:
		return Text{bare}
	case !strings.HasPrefix(marked[strings.LastIndex(marked, tagStart):], reset):
		return Text{marked + reset}
	}
	return Text{marked}
}

// Plain returns the text without its colours.
func (t Text) Plain() string { return plain(t.marked) }

// Colored reports whether the text has any colour.
func (t Text) Colored() bool { return strings.Contains(t.marked, tagStart) }

var asTemplate = strings.NewReplacer("{", "{{", "%", "%%", tagStart, "{", tagEnd, "}")

// Template returns what mud.fmt would turn into the text.
func (t Text) Template() string { return asTemplate.Replace(t.marked) }
