package luaapi

import (
	"cmp"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/ansiart"
)

// art binds ANSI art.
type art struct{ *API }

func (a art) register() {
	a.addToMud(a.wrap(functions{"art": a.render}))
}

// render is mud.art.
func (a art) render(l *lua.LState) int {
	file := l.CheckString(1)
	columns, style := ansiart.MaxWidth, ansiart.Themed
	if l.Get(2) != lua.LNil {
		terminal := tableArg(l, 2)
		columns = cmp.Or(max(0, int(lua.LVAsNumber(terminal.get(lua.LString("width"))))), columns)
		style = artStyle(netcore.Color(terminal.get(lua.LString("color")).String()),
			netcore.Charset(terminal.get(lua.LString("charset")).String()))
	}
	a.vm.Charge(l, 100+len(file), 0)
	art, err := ansiart.Parse(file)
	if err != nil {
		a.vm.Charge(l, 4*ansiart.MaxCells, 0)
		return refuse(l, err.Error())
	}
	a.vm.Charge(l, art.Work+4*art.Width*art.Height(), 16*art.Work)
	text := art.Render(columns, style)
	// Exact colours take several times the bytes, which a long picture cannot spare.
	if style == ansiart.Exact && len(text) > a.task.Limits().OutputBytes/2 {
		text = art.Render(columns, ansiart.Themed)
	}
	if len(text) > a.task.Limits().OutputBytes {
		return refuse(l, "the picture is more than one task may send to a player")
	}
	a.vm.CheckString(l, len(text))
	return push(l, a.record(l, fields{
		"text": lua.LString(text), "words": lua.LString(art.Words()),
		"width": lua.LNumber(art.Width), "height": lua.LNumber(art.Height()),
		"title": stringOrNil(art.Title), "author": stringOrNil(art.Author), "group": stringOrNil(art.Group),
		"date": stringOrNil(art.Date), "comments": stringList(l, art.Comments),
	}))
}

func artStyle(color netcore.Color, charset netcore.Charset) ansiart.Style {
	switch {
	case color == netcore.NoColor:
		return ansiart.Plain
	case charset == netcore.CP437:
		return ansiart.DOS
	case color == netcore.Color256, color == netcore.TrueColor:
		return ansiart.Exact
	}
	return ansiart.Themed
}
