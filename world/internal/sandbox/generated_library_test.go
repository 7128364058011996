package sandbox

import (
	"fmt"
	"strings"
	"testing"
)

// try prints the results of a call, or its error.
const try = `local function try(f, ...)
  local function report(ok, ...) if ok then print(select("#", ...), ...) else print((tostring(...):gsub("^test.lua:%d+: ", ""))) end end
  report(pcall(f, ...))
end
`

// calls returns a program that tries many expressions.
func calls(d dice, expression func() string) string {
	return try + d.repeat(25, 25, "\n", func() string { return "try(function() return " + expression() + " end)" })
}

func (d dice) subject() string {
	return `"` + d.repeat(0, 10, "", func() string {
		return d.pick("a", "a", "b", "b", "A", "1", " ", "(", ")", "-", ".", "]", "^", "%", `\n`, `\200`, "é")
	}) + `"`
}

func (d dice) index() string {
	return d.pick("0", "1", "2", "3", "-1", "-2", "-20", "20", `"2"`, "nil")
}

func (d dice) patternItems(depth int) string {
	return d.repeat(0, 3, "", func() string {
		switch n := d.IntN(14); {
		case n < 2 && depth > 0:
			return "(" + d.patternItems(depth-1) + ")"
		case n == 2:
			return d.pick("()", "%b()", "%baa", "%f[%w]", "%f[^a]", "%f[%z]", "$a", "b^")
		}
		return d.pick("a", "b", ".", ".", " ", "%a", "%A", "%d", "%s", "%S", "%w", "%p", "%l", "%u", "%c", "%x", "%%", "%.", "%(",
			"[ab]", "[^a]", "[a-c1]", "[%s%d]", "[]a]", "[^]]", "[a-]", "[-a]", "[%]%-]", `[\128-\255]`, "[b-a]", "[a^]") +
			d.pick("", "", "*", "+", "-", "?")
	})
}

func (d dice) pattern() string {
	return `"` + d.pick("", "", "", "^") + d.pick("", "", "", "(a?.)"+d.patternItems(0)+"%1") + d.patternItems(2) + d.pick("", "", "", "$") + `"`
}

func TestGeneratedPatterns(t *testing.T) {
	agreeOnGenerated(t, func(d dice) string {
		return calls(d, func() string {
			args := d.subject() + ", " + d.pattern()
			switch d.IntN(5) {
			case 0:
				return "string.find(" + args + ", " + d.index() + d.pick("", "", "", ", true") + ")"
			case 1:
				return "string.match(" + args + ", " + d.index() + ")"
			case 2:
				return "(function() for x, y in string.gmatch(" + args + ") do print(x, y) end end)()"
			}
			return "string.gsub(" + args + ", " + d.pick(`"x"`, `""`, `"<%0>"`, `"%1%1"`, `"%2"`, `"%%%."`, "7",
				`{ a = "T", b = false, [2] = 2.5, A = {} }`, "print", `function(x, y) return y or #x:gsub("a", "") end`) +
				d.pick("", "", ", "+d.index()) + ")"
		})
	})
}

func (d dice) number() string {
	if d.oneIn(3) {
		return fmt.Sprintf("%.*e", d.IntN(17), d.NormFloat64()*float64(uint64(1)<<d.IntN(60))/1e6)
	}
	return d.pick("0", "1", "-1", "7", "255", "-42", "0.5", "2.5", "-3.7", "1e14", "99999999999999", "123456789012345678",
		"0.0001", "0.00001234", "1e15", "100000", "999999.5", `"12"`, `" 0x1F "`, `"1e2"`)
}

func TestGeneratedFormats(t *testing.T) {
	agreeOnGenerated(t, func(d dice) string {
		return calls(d, func() string {
			verb := d.pick("d", "i", "u", "o", "x", "X", "e", "E", "f", "g", "G", "s", "s", "q", "c")
			argument := d.number()
			switch {
			case verb == "c":
				argument = fmt.Sprint(1 + d.IntN(255))
			case strings.ContainsAny(verb, "sq") && d.oneIn(2):
				argument = d.subject()
			case strings.ContainsAny(verb, "uoxX"): // C leaves negative numbers to the processor
				argument = "math.abs(" + argument + ")"
			case strings.ContainsAny(verb, "eEfgG") && d.oneIn(8):
				argument = d.pick("1/0", "-1/0", "1e300", "5e-324")
			case d.oneIn(20):
				argument = d.pick("nil", "{}", `"x"`, "true")
			}
			flags := d.repeat(0, 2, "", func() string { return d.pick("-", "+", " ", "#", "0") })
			if argument == "999999.5" { // glibc's %#g drops zeros when rounding adds a digit
				flags = strings.ReplaceAll(flags, "#", "")
			}
			return fmt.Sprintf(`("[%%%s%s%s%s]%%%%"):format(%s)`, flags, d.pick("", "", "1", "6", "24"),
				d.pick("", "", ".", ".0", ".1", ".3", ".20"), verb, argument)
		})
	})
}

func TestGeneratedStringsAndNumbers(t *testing.T) {
	agreeOnGenerated(t, func(d dice) string {
		return calls(d, func() string {
			switch d.IntN(8) {
			case 0:
				return "string." + d.pick("sub", "byte") + "(" + d.subject() + ", " + d.index() + ", " + d.index() + ")"
			case 1:
				return "string." + d.pick("upper", "lower", "reverse", "len", "rep") + "(" + d.pick(d.subject(), d.number(), "{}") + ", " + d.index() + ")"
			case 2:
				return `tonumber("` + d.repeat(0, 4, "", func() string {
					return d.pick("1", "0", "9", ".", "e", "E", "-", "+", " ", "0x", "f", "_", `\t`)
				}) + `")`
			case 3:
				return `tonumber("` + d.repeat(0, 3, "", func() string { return d.pick("1", "0", "7", "f", "Z", " ") }) + `", ` + d.pick("2", "8", "16", "36", "1") + ")"
			case 4:
				return "math." + d.pick("floor", "ceil", "abs", "modf", "frexp", "min", "max", "deg", "rad") + "(" + d.number() + ", " + d.number() + ")"
			case 5:
				return "math.fmod(" + d.number() + ", " + d.number() + ")"
			case 6:
				return "select(" + d.pick(d.index(), `"#"`) + ", " + d.repeat(1, 3, ", ", d.number) + ")"
			}
			return "(" + d.number() + ") " + d.pick("+", "-", "*", "/", "%", "..", "<", "==") + " (" + d.number() + ")"
		})
	})
}

// listProgram works on the list t, which it keeps free of gaps.
func listProgram(d dice) string {
	item := func() string { return d.pick("1", "2", "3", "4", "5.5", "-6", "70") }
	return try + d.repeat(30, 30, "\n", func() string {
		return "try(function() " + d.pick(
			"table.insert(t, "+item()+")", "t[#t + 1] = "+item(), "table.insert(t, "+item()+", 1, 2)",
			fmt.Sprintf("table.insert(t, %d %% (#t + 1) + 1, %s)", d.IntN(9), item()),
			"return table.remove(t)", "return table.remove(t, "+d.index()+")", "t[#t] = nil",
			"table.sort(t)", "table.sort(t, function(a, b) return a > b end)",
			"return table.concat(t, "+d.pick(`"-"`, "nil", "0")+", "+d.index()+", "+d.index()+")",
			"return unpack(t, "+d.index()+", "+d.index()+")", "return table.maxn(t), table.getn(t), rawget(t, 2)",
			"rawset(t, #t + 1, 8)", "t.name = "+d.pick("1", "nil"),
			"local sum = 0 for _, v in pairs(t) do sum = sum + v end return sum",
			"for i, v in ipairs(t) do t[i] = v + i end", "for k in pairs(t) do t[k] = nil end return next(t)",
			"return table.foreachi(t, function(i, v) if v > 3 then return i end end)",
		) + ` end) print(type(t), #t, table.concat(t, " "))`
	})
}

func TestGeneratedListOperations(t *testing.T) {
	agreeOnGenerated(t, func(d dice) string { return "local t = {} " + listProgram(d) })
}
