package game

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/suggest"
)

const (
	maxTemplates     = 4096
	maxTemplateBytes = 512 // of one that is cached
)

var (
	tag       = regexp.MustCompile(`\{\{|\{[a-z0-9A-F_#/ ]{1,60}\}`)
	colorCode = regexp.MustCompile("\x1b\\[[0-9;:]*m")
	colors    = []string{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"}
	styles    = map[string]string{"/": "0", "bold": "1", "dim": "2", "italic": "3", "underline": "4", "blink": "5", "reverse": "7"}
)

// format is mud.fmt.
func (g *Game) format(l *lua.LState) int {
	template := l.CheckString(1)
	colored, known := g.api.templates[template]
	if !known {
		g.vm.Charge(l, 100+10*len(template), 0)
		if colored = tag.ReplaceAllStringFunc(template, expandTag); len(template) <= maxTemplateBytes {
			if g.api.templates == nil || len(g.api.templates) >= maxTemplates {
				g.api.templates = map[string]string{}
			}
			g.api.templates[template] = colored
		}
	}
	args := make([]lua.LValue, 0, 8)
	for i := 2; i <= l.GetTop(); i++ {
		args = append(args, l.Get(i))
	}
	return push(l, lua.LString(g.vm.Format(l, colored, args)))
}

// expandTag returns the ANSI code for a tag such as "{bold red}". Braces that
// are not a tag stay as they are.
func expandTag(text string) string {
	if text == "{{" {
		return "{"
	}
	codes := strings.Fields(text[1 : len(text)-1])
	for i, word := range codes {
		codes[i] = codeFor(word)
	}
	if len(codes) == 0 || slices.Contains(codes, "") {
		return text
	}
	return "\x1b[" + strings.Join(codes, ";") + "m"
}

func codeFor(word string) string {
	if code := styles[word]; code != "" {
		return code
	}
	base := 30
	if name, background := strings.CutPrefix(word, "on_"); background {
		word, base = name, 40
	}
	if rgb, err := strconv.ParseUint(strings.TrimPrefix(word, "#"), 16, 24); err == nil && len(word) == len("#rrggbb") {
		return fmt.Sprintf("%d;2;%d;%d;%d", base+8, rgb>>16, rgb>>8&0xff, rgb&0xff)
	}
	if name, bright := strings.CutPrefix(word, "bright_"); bright {
		word, base = name, base+60
	}
	if i := slices.Index(colors, word); i >= 0 {
		return strconv.Itoa(base + i)
	}
	return ""
}

// Plain returns text without its colour codes.
func Plain(text string) string {
	if !strings.Contains(text, "\x1b") {
		return text
	}
	return colorCode.ReplaceAllString(text, "")
}

// plainArg returns argument 1 without its colour codes, and pays for a pass over it.
func (g *Game) plainArg(l *lua.LState) string {
	text := l.CheckString(1)
	g.vm.Charge(l, 10+4*len(text), len(text))
	return Plain(text)
}

// plain is mud.plain.
func (g *Game) plain(l *lua.LState) int { return push(l, lua.LString(g.plainArg(l))) }

// width is mud.width.
func (g *Game) width(l *lua.LState) int {
	return push(l, lua.LNumber(uniseg.StringWidth(g.plainArg(l))))
}

// lower is mud.lower.
func (g *Game) lower(l *lua.LState) int { return push(l, lua.LString(strings.ToLower(g.plainArg(l)))) }

func withoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, text)
}

// suggest is mud.suggest.
func (g *Game) suggest(l *lua.LState) int {
	word := l.CheckString(1)
	var candidates []string
	tableArg(l, 2).each(func(_, value lua.LValue) { candidates = append(candidates, value.String()) })
	g.vm.Charge(l, len(candidates)*(10+min(len(word), 200)*min(len(word), 200)/4), 0)
	return push(l, stringOrNil(suggest.Nearest(word, slices.Values(candidates))))
}

const maxPrintBytes = 4096

// print writes to the log at once, so that it helps with a task that then fails.
func (g *Game) print(l *lua.LState) int {
	g.vm.Charge(l, g.Limits.Task.Instructions/500, 0) // which bounds the lines from one task
	parts := make([]string, l.GetTop())
	for i := range parts {
		text := g.vm.ToString(l, l.Get(i+1))
		parts[i] = text[:min(len(text), maxPrintBytes)]
	}
	file, line := g.vm.Where(l)
	text := strings.Join(parts, " ")
	g.Log.Info("print", "at", file+":"+strconv.Itoa(line), "text", text[:min(len(text), maxPrintBytes)])
	return 0
}
