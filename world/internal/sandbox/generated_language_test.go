package sandbox

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestGeneratedPrograms(t *testing.T) {
	agreeOnGenerated(t, func(d dice) string {
		g := &generator{dice: d, names: []string{"a", "b", "c", "g1", "g2"}, varargs: true}
		padding := ""
		if d.oneIn(4) { // so that the program's constants do not fit in an operand
			padding = "local _ = {" + d.repeat(240, 260, ",", func() string { return fmt.Sprint(1000 + d.IntN(1e6)) }) + "} "
		}
		return prelude + padding + d.repeat(4, 8, "\n", func() string { return g.protected(3) }) +
			"\nfor i = 1, #kept do show(pcall(kept[i], i)) end show(a, b, c, g1, g2, t, u)"
	})
}

// prelude defines what generated programs use. They end because every loop
// is counted and every function burns fuel. Nothing shown depends on addresses,
// on the order of pairs or on the length of a table with gaps.
const prelude = `local type, select, pcall, rawget = type, select, pcall, rawget
local function text(v, deep)
  if type(v) == "table" and deep then
    local s = "{"
    for _, k in ipairs { 0, 1, 2, 3, 4, 16, 17, 18, 50, 51, 52, "x", "y" } do s = s .. text(rawget(v, k)) .. "," end
    return s .. "}"
  elseif type(v) == "table" or type(v) == "function" then return type(v) end
  return (tostring(v):gsub("^test.lua:%d+: ", ""))
end
local function show(...) local s = select("#", ...) for i = 1, s do s = s .. " " .. text(select(i, ...), true) end print(s) return ... end
local fuel, kept = 150, {}
local function burn() fuel = fuel - 1 return fuel < 0 end
local function none() end
local function three() return 1, 2, 3 end
local function num(v) return type(v) == "number" and v or 2 end
local function upto(n, i) i = (i or 0) + 1 if i <= n then return ask(i, -i) end end
local meta = {}
for _, e in ipairs { "add", "sub", "mul", "div", "mod", "concat", "lt", "eq", "call", "index" } do
  meta["__" .. e] = function(x, y) print(e, text(x), text(y)) return #e end
end
meta.__newindex = function(_, k, v) print("newindex", text(k), text(v)) end
local o, o2 = setmetatable({}, meta), setmetatable({}, meta)
local a, b, c, t, u = 1, 2, "3", { 10, 20, 30, x = 4 }, { y = {} }
g1, g2 = 5, 6
`

// generator writes random programs that use all of the language.
type generator struct {
	dice
	names           []string // variables in scope; a local may shadow any of them
	varargs, inLoop bool
	counters        int
}

func (g *generator) name() string { return g.pick(g.names...) }

func (g *generator) newNames(most int) []string {
	return strings.Split(g.repeat(1, most, ",", func() string { return g.pick("a", "b", "p", "q", "r", "g2") }), ",")
}

func (g *generator) list(least, most, depth int) string {
	return g.repeat(least, most, ", ", func() string { return g.expression(depth) })
}

// number gives an expression that is usually a number, so that programs get far.
func (g *generator) number(depth int) string {
	switch n := g.IntN(12); {
	case n < 3:
		return g.pick("1", "2", "3", "7", "0.5", "-4", "300", `"010"`, "1e3")
	case n < 5:
		return g.name()
	case n < 8 && depth > 0:
		return "(" + g.number(depth-1) + g.pick(" + ", " - ", " * ") + g.number(depth-1) + ")"
	case n == 8:
		return "(" + g.number(depth-1) + g.pick(" % 3", " / 4", " % -2.5") + ")"
	case n == 9 && g.oneIn(2):
		return g.pick("o", "o2", "t.x", "#c")
	}
	return "num(" + g.expression(depth-1) + ")"
}

func (g *generator) field(depth int) string {
	table := g.pick("t", "t", "u", "u", "o", "u.y")
	if g.oneIn(15) {
		table = g.name()
	}
	if g.oneIn(2) {
		return table + g.pick(".x", ".x", "[1]", "[2]", "[0]")
	}
	return table + "[" + g.pick(g.name(), "num("+g.expression(depth-1)+")") + "]"
}

func (g *generator) call(depth int) string {
	switch g.IntN(9) {
	case 0:
		return g.pick("none()", "three()", "unpack({ 1, nil, 3 }, 1, 3)", `("ab"):byte(1, 2)`, `select(-1, 8, 9)`)
	case 1:
		return "ask(" + g.list(0, 3, depth-1) + ")"
	case 2:
		return "pcall(" + g.function(depth-1) + ", " + g.list(1, 3, depth-1) + ")"
	case 3:
		return "show((" + g.function(depth-1) + ")(" + g.list(0, 3, depth-1) + "))"
	case 4:
		return "show(({ m = " + g.function(depth-1) + " }):m(" + g.list(0, 2, depth-1) + "))"
	case 5:
		return g.pick("o", "o", "pcall") + "(" + g.name() + " and o2 or none, " + g.list(1, 2, depth-1) + ")"
	case 6:
		return "xpcall(" + g.function(depth-1) + ", function(e) " + g.name() + " = 8 return text(e) end)"
	}
	return "show(" + g.list(0, 3, depth-1) + ")"
}

func (g *generator) constructor(depth int) string {
	var fields []string
	if g.oneIn(4) { // around the sizes at which items are stored in a batch
		fields = slices.Repeat([]string{"7"}, []int{14, 15, 16, 48, 49, 50}[g.IntN(6)])
	}
	for range g.IntN(5) {
		fields = append(fields, g.pick("", "", "", "x = ", `["y"] = `, "[0] = ")+g.expression(depth-1))
	}
	return "{" + strings.Join(fields, ", ") + "}"
}

func (g *generator) expression(depth int) string {
	if depth <= 0 || g.oneIn(5) {
		if g.varargs && g.oneIn(6) {
			return g.pick("...", "(...)")
		}
		return g.pick(g.name(), g.name(), g.pick("nil", "true", "false", "1", "2", `"s"`))
	}
	switch g.IntN(14) {
	case 0, 1:
		return g.expression(depth-1) + g.pick(" and ", " or ") + g.expression(depth-1)
	case 2:
		return "(" + g.expression(depth-1) + g.pick(" and ", " or ", " == ", " ~= ") + g.expression(depth-1) + ")"
	case 3:
		return g.pick("not (", "(") + g.expression(depth-1) + ")"
	case 4:
		return "(" + g.number(depth-1) + g.pick(" < ", " <= ", " > ", " >= ", " == ") + g.number(depth-1) + ")"
	case 5:
		return g.number(depth)
	case 6:
		return "(" + g.repeat(2, 4, " .. ", func() string {
			return g.pick(`"s"`, "12", "c", g.pick("o", "1.5"), "text("+g.expression(depth-1)+`):gsub("-", "")`)
		}) + ")"
	case 7, 8:
		return g.field(depth)
	case 9:
		return g.constructor(depth)
	case 10:
		return g.function(depth - 1)
	}
	return g.call(depth)
}

func (g *generator) function(depth int) string { return "function" + g.functionBody(depth) }

func (g *generator) functionBody(depth int) string {
	defer func(varargs, inLoop bool) { g.varargs, g.inLoop = varargs, inLoop }(g.varargs, g.inLoop)
	g.varargs, g.inLoop = g.oneIn(3), false
	names := g.newNames(3)[1:]
	parameters := names
	if g.varargs {
		parameters = append(slices.Clone(names), "...")
	}
	return "(" + strings.Join(parameters, ", ") + ") if burn() then return end " + g.block(depth, names...) + " end"
}

func (g *generator) protected(depth int) string {
	return "show(pcall(" + g.function(depth) + ", 1, 2));"
}

func (g *generator) block(depth int, names ...string) string {
	defer func(n int) { g.names = g.names[:n] }(len(g.names))
	g.names = append(g.names, names...)
	text := g.repeat(0, 2+max(depth, 0), "", func() string { return g.statement(depth) + ";\n" })
	switch {
	case g.inLoop && g.oneIn(4):
		text += "break"
	case g.oneIn(5):
		text += "return " + g.list(0, 3, depth)
	}
	return text
}

func (g *generator) loopBody(depth int, names ...string) string {
	defer func(inLoop bool) { g.inLoop = inLoop }(g.inLoop)
	g.inLoop = true
	return g.block(depth-1, names...)
}

func (g *generator) statement(depth int) string {
	kinds := 17
	if depth <= 0 {
		kinds = 8
	}
	g.counters++
	counter := fmt.Sprint("n", g.counters)
	switch g.IntN(kinds) {
	case 0, 1, 2:
		targets := g.repeat(1, 1+2*g.IntN(2), ", ", func() string { return g.pick(g.name(), g.name(), g.field(depth)) })
		return targets + " = " + g.list(1, 1+2*g.IntN(2), depth)
	case 3, 4:
		names, values := g.newNames(3), g.pick("", " = "+g.list(1, 3, depth), " = "+g.list(1, 1, depth))
		g.names = append(g.names, names...)
		return "local " + strings.Join(names, ", ") + values
	case 5:
		return "show(" + g.name() + ", " + g.name() + ")"
	case 6:
		name := g.name()
		return fmt.Sprintf("kept[#kept + 1] = function() %s = num(%[1]s) + 1 return %[1]s, %s end", name, g.name())
	case 7:
		return "if " + g.expression(2) + " then " + g.pick("error("+g.name()+", 0)", "show()", "show()", "") + " end"
	case 8:
		return g.call(depth)
	case 9, 10:
		return "if " + g.repeat(1, 3, " elseif ", func() string { return g.expression(depth) + " then " + g.block(depth-1) }) +
			g.pick("", " else "+g.block(depth-1)) + " end"
	case 11:
		return "for p = " + g.pick("1, 3", "3, 1, -1", `"1", 2`, "1, 0", "0, 1, 0.5") + " do " + g.loopBody(depth, "p") + " end"
	case 12:
		names := g.newNames(4)
		over := g.pick("ipairs({ 5, 6 })", "pairs({ 7, 8 })", "next, { x = 1 }", "upto, 2", "upto, show(3, 1, 4)", `("ab"):gmatch(".")`)
		return "for " + strings.Join(names, ", ") + " in " + over + " do " + g.loopBody(depth, names...) + " end"
	case 13:
		return fmt.Sprintf("local %s = 0 while %[1]s < 3 and (%s) do %[1]s = %[1]s + 1 %[3]s end",
			counter, g.expression(depth), g.loopBody(depth))
	case 14:
		return fmt.Sprintf("local %s = 0 repeat %[1]s = %[1]s + 1 local q = %[1]s do %s end until q ~= %[1]s or %[1]s > 2 or (%[3]s)",
			counter, g.loopBody(depth, "q"), g.expression(depth))
	case 15:
		g.names = append(g.names, "r")
		return g.pick("local function r", "function r", "function t.x", "function u:y") + g.functionBody(depth-1)
	}
	return "do " + g.block(depth-1) + " end"
}
