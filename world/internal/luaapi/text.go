package luaapi

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/suggest"
)

// text binds the functions on text, and print.
type text struct{ *API }

func (a text) register() {
	a.addToMud(a.wrap(functions{"fmt": a.format, "plain": a.plain, "lower": a.lower, "width": a.width, "suggest": a.suggest,
		"link": a.link, "indent": a.indent}))
	a.API.print = a.vm.State().NewFunction(a.print)
}

const (
	maxTemplates     = 4096
	maxTemplateBytes = 512 // of one that is cached
)

// format is mud.fmt.
func (a text) format(l *lua.LState) int {
	template := l.CheckString(1)
	colored, known := a.templates[template]
	if !known {
		a.vm.Charge(l, 100+10*len(template), 0)
		colored = markup.Expand(template)
		if len(template) <= maxTemplateBytes {
			if a.templates == nil || len(a.templates) >= maxTemplates {
				a.templates = map[string]string{}
			}
			a.templates[template] = colored
		}
	}
	args := make([]lua.LValue, 0, 8)
	for i := 2; i <= l.GetTop(); i++ {
		args = append(args, l.Get(i))
	}
	return push(l, lua.LString(a.vm.Format(l, colored, args)))
}

// link is mud.link.
func (a text) link(l *lua.LState) int {
	text, command := l.CheckString(1), l.CheckString(2)
	a.vm.Charge(l, 20+len(text)+4*len(command), len(text)+4*len(command))
	link := markup.Link(text, command)
	a.vm.CheckString(l, len(link))
	return push(l, lua.LString(link))
}

// indent is mud.indent.
func (a text) indent(l *lua.LState) int {
	text := l.CheckString(1)
	size := len(text) + len(markup.IndentCode)*(1+strings.Count(text, "\n"))
	a.vm.Charge(l, 10+len(text), size)
	a.vm.CheckString(l, size)
	return push(l, lua.LString(markup.Indent(text)))
}

// plainArg returns argument 1 without its colour codes, and pays for a pass over it.
func (a text) plainArg(l *lua.LState) string {
	text := l.CheckString(1)
	a.vm.Charge(l, 10+4*len(text), len(text))
	return markup.Plain(text)
}

// plain is mud.plain.
func (a text) plain(l *lua.LState) int { return push(l, lua.LString(a.plainArg(l))) }

// width is mud.width.
func (a text) width(l *lua.LState) int {
	return push(l, lua.LNumber(uniseg.StringWidth(a.plainArg(l))))
}

// lower is mud.lower.
func (a text) lower(l *lua.LState) int { return push(l, lua.LString(strings.ToLower(a.plainArg(l)))) }

// suggest is mud.suggest.
func (a text) suggest(l *lua.LState) int {
	word := l.CheckString(1)
	var candidates []string
	tableArg(l, 2).each(func(_, value lua.LValue) { candidates = append(candidates, value.String()) })
	a.vm.Charge(l, len(candidates)*(10+min(len(word), 200)*min(len(word), 200)/4), 0)
	return push(l, stringOrNil(suggest.Nearest(word, slices.Values(candidates))))
}

const maxPrintBytes = 4096

// print writes to the log at once, so that it helps with a task that then fails.
func (a text) print(l *lua.LState) int {
	a.vm.Charge(l, a.task.Limits().Task.Instructions/500, 0) // which bounds the lines from one task
	parts := make([]string, l.GetTop())
	for i := range parts {
		text := a.vm.ToString(l, l.Get(i+1))
		parts[i] = text[:min(len(text), maxPrintBytes)]
	}
	file, line := a.vm.Where(l)
	text := strings.Join(parts, " ")
	a.task.Log().Info("print", "at", file+":"+strconv.Itoa(line), "text", text[:min(len(text), maxPrintBytes)])
	return 0
}
