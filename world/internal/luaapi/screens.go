package luaapi

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/sandbox"
)

// screens binds the drawing of a whole screen, and the measuring that goes with it.
type screens struct{ *API }

func (a screens) register() {
	a.addToMud(a.inGame("mud.", functions{"screen": a.screen}))
	a.addToMud(a.wrap(functions{"wrap": a.wrapLine, "letters": a.letters}))
}

// maxScreenCells is the most that a terminal has, either way.
const maxScreenCells = 1000

var frameOptions = []string{"backdrop", "cursor", "typing"}

// screen is mud.screen.
func (a screens) screen(l *lua.LState) int {
	if l.Get(1).Type() != lua.LTUserData {
		l.RaiseError("mud.screen takes a player or a session, and then a frame; got a %s first", sandbox.TypeName(l.Get(1)))
	}
	s, frame := a.target(l), tableArg(l, 2)
	if s == nil {
		l.RaiseError("mud.screen: the player is not online")
	}
	terminal := a.task.Terminal(s)
	prompt := netcore.Output{Kind: netcore.Screen, Text: a.compose(l, frame, terminal)}
	prompt.Unpaced = lua.LVAsBool(frame.get(lua.LString("typing")))
	if cursor := frame.get(lua.LString("cursor")); cursor != lua.LNil {
		row, column := position(l, cursor, "cursor")
		prompt.JSON = fmt.Sprintf("[%d,%d]", row, column)
	}
	if !terminal.FullScreen { // said here too, for a gateway that is older than screens
		a.task.Send(s, netcore.Output{Kind: netcore.Preformatted, Text: prompt.Text})
		prompt = netcore.Output{Kind: netcore.KeyPrompt, Unpaced: prompt.Unpaced}
	}
	return a.task.Ask(l, "mud.screen", s, prompt)
}

// compose lays a frame's pieces over its backdrop, and returns the rows.
func (a screens) compose(l *lua.LState, frame anyTable, terminal *netcore.Terminal) string {
	rows := a.backdrop(l, frame.get(lua.LString("backdrop")), terminal)
	nextRow := 1
	for i := range countPieces(l, frame) {
		piece := frame.get(lua.LNumber(i + 1))
		row, column := nextRow, 1
		placed, isPlaced := asTable(l, piece)
		if isPlaced {
			row, column = position(l, placed.get(lua.LString("at")), "at")
			piece = placed.get(lua.LNumber(1))
		}
		if !lua.LVCanConvToString(piece) {
			l.RaiseError(`item %d of the frame is neither text nor { "text", at = { row, column } }`, i+1)
		}
		for line := range strings.SplitSeq(strings.ReplaceAll(piece.String(), "\t", " "), "\n") {
			if row > maxScreenCells {
				break
			}
			for len(rows) < row {
				rows = append(rows, "")
			}
			size := column + len(line) + len(rows[row-1])
			a.vm.Charge(l, 20+size, size)
			rows[row-1] = markup.Overlay(rows[row-1], column-1, line)
			row++
		}
		if !isPlaced {
			nextRow = row
		}
	}
	if terminal.FullScreen {
		rows = rows[:min(len(rows), terminal.Height)]
	}
	return strings.Join(rows, "\n")
}

// countPieces returns the length of a frame's list, having checked its keys.
func countPieces(l *lua.LState, frame anyTable) (count int) {
	frame.each(func(key, _ lua.LValue) {
		if key.Type() == lua.LTNumber {
			count++
		} else if !slices.Contains(frameOptions, key.String()) {
			l.RaiseError("a frame has no option '%.40s'; there are: %s", key.String(), strings.Join(frameOptions, ", "))
		}
	})
	return count
}

func (a screens) backdrop(l *lua.LState, value lua.LValue, terminal *netcore.Terminal) []string {
	if value == lua.LNil {
		return nil
	}
	picture, ok := value.(lua.LString)
	if !ok {
		l.RaiseError("a frame's backdrop is text, such as mud.art(file, terminal).text; got a %s", sandbox.TypeName(value))
	}
	a.vm.Charge(l, 4*len(picture), len(picture))
	columns := -1
	if terminal.Charset == netcore.CP437 {
		columns = terminal.Width
	}
	rows := markup.ArtRows(string(picture), columns)
	return rows[:min(len(rows), maxScreenCells)]
}

// position reads { row, column }.
func position(l *lua.LState, value lua.LValue, name string) (row, column int) {
	var numbers [2]int
	pair, isTable := asTable(l, value)
	for i := range numbers {
		var n lua.LNumber
		if isTable {
			n, _ = pair.get(lua.LNumber(i + 1)).(lua.LNumber)
		}
		if numbers[i] = int(n); n < 1 || n > maxScreenCells || lua.LNumber(numbers[i]) != n {
			l.RaiseError("'%s' is { row, column }, with whole numbers from 1 to %d", name, maxScreenCells)
		}
	}
	return numbers[0], numbers[1]
}

// doubleByte are the character sets in which little but ASCII takes one cell.
var doubleByte = []netcore.Charset{netcore.GBK, netcore.Big5, netcore.ShiftJIS, netcore.EUCKR}

// wrapLine is mud.wrap.
func (a screens) wrapLine(l *lua.LState) int {
	line, width := l.CheckString(1), l.CheckInt(2)
	if width < 1 {
		l.RaiseError("mud.wrap needs a width of at least 1")
	}
	if strings.Contains(line, "\n") {
		l.RaiseError("mud.wrap takes one line at a time, and this text has a line end")
	}
	allWide := false
	if l.Get(3) != lua.LNil {
		allWide = slices.Contains(doubleByte, netcore.Charset(tableArg(l, 3).get(lua.LString("charset")).String()))
	}
	a.vm.Charge(l, 20+4*len(line), 100+64*(len(line)/width))
	return push(l, stringList(l, markup.Wrap(line, width, allWide)))
}

// letters is mud.letters.
func (a screens) letters(l *lua.LState) int {
	text := l.CheckString(1)
	a.vm.Charge(l, 20+4*len(text), 100+48*len(text))
	return push(l, stringList(l, markup.Characters(text)))
}
