package sandbox

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Format is string.format. Its errors count format as argument 1.
func (vm *VM) Format(state *lua.LState, format string, args []lua.LValue) string {
	text := vm.scratch[:0]
	for used := 0; ; {
		at := strings.IndexByte(format, '%')
		if at < 0 {
			text = vm.appendString(text, format)
			break
		}
		text = vm.appendString(text, format[:at])
		rest := format[at+1:]
		vm.charge(2, 0)
		if strings.HasPrefix(rest, "%") {
			text, format = append(text, '%'), rest[1:]
			continue
		}
		if used == len(args) {
			state.ArgError(used+2, "no value")
		}
		if appendsPlainly(rest, args[used]) {
			text, format = vm.appendText(text, args[used]), rest[1:]
			used++
			continue
		}
		var d directive
		format = d.read(state, rest)
		text = vm.appendDirective(state, text, d, orNil(args[used]), used+2)
		used++
	}
	vm.scratch = text
	vm.chargeString(len(text))
	return string(text)
}

// appendsPlainly reports whether a directive writes a value just as ".." does.
// That is so of a bare %s or %d with the value that it expects, as most are.
func appendsPlainly(directive string, value lua.LValue) bool {
	switch v := value.(type) {
	case lua.LString:
		return strings.HasPrefix(directive, "s")
	case lua.LNumber:
		return strings.HasPrefix(directive, "d") && isSmallWhole(float64(v))
	}
	return false
}

// directive is what follows a '%', as in C's printf.
type directive struct {
	flags            string
	width, precision int // precision is -1 if not given
	verb             byte
}

func (d directive) has(flag byte) bool { return strings.IndexByte(d.flags, flag) >= 0 }

// read fills in d from the start of text and returns the rest.
func (d *directive) read(state *lua.LState, text string) string {
	rest := strings.TrimLeft(text, "-+ #0")
	if d.flags = text[:len(text)-len(rest)]; len(d.flags) > 5 {
		state.RaiseError("invalid format (repeated flags)")
	}
	number := func() (n int) {
		for digits := 0; rest != "" && '0' <= rest[0] && rest[0] <= '9'; digits++ {
			if digits == 2 {
				state.RaiseError("invalid format (width or precision too long: the limit is 99)")
			}
			n, rest = 10*n+int(rest[0]-'0'), rest[1:]
		}
		return n
	}
	d.width, d.precision = number(), -1
	if strings.HasPrefix(rest, ".") {
		rest = rest[1:]
		d.precision = number()
	}
	if rest == "" || strings.IndexByte("cdiouxXeEfgGqs", rest[0]) < 0 {
		state.RaiseError("invalid option '%%%.1s' to 'format'", rest)
	}
	d.verb = rest[0]
	return rest[1:]
}

func (vm *VM) appendDirective(state *lua.LState, text []byte, d directive, value lua.LValue, position int) []byte {
	if d.verb == 's' || d.verb == 'q' {
		s, ok := vm.toText(value)
		if !ok {
			state.ArgError(position, "string expected, got "+TypeName(value))
		}
		if d.verb == 'q' {
			vm.charge(len(s), 0)
			return vm.appendString(text, `"`+quoter.Replace(s)+`"`)
		}
		if d.precision >= 0 {
			s = s[:min(len(s), d.precision)]
		}
		return d.pad(vm.appendString(text, s), len(text), -1)
	}
	n, ok := vm.ToNumber(value)
	if !ok {
		state.ArgError(position, "number expected, got "+TypeName(value))
	}
	if strings.IndexByte("eEfgG", d.verb) >= 0 {
		_, exponent := math.Frexp(n) // long results take arithmetic on big decimals
		vm.charge(2*formatCost+8*max(d.precision-15, 0)+2*max(exponent, -exponent), 0)
		return d.appendFloat(text, n)
	}
	if !(n >= -(1<<63) && n < 1<<63) {
		state.ArgError(position, "number has no integer representation")
	}
	vm.charge(allocateCost, 0)
	return d.appendInteger(text, int64(n))
}

var quoter = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

// pad widens text[start:]. Zeros, if the flag asks for them, go at digits; -1 forbids them.
func (d directive) pad(text []byte, start, digits int) []byte {
	missing := d.width - (len(text) - start)
	switch {
	case d.has('-'):
		return insertRun(text, len(text), ' ', missing)
	case d.has('0') && digits >= 0:
		return insertRun(text, digits, '0', missing)
	}
	return insertRun(text, start, ' ', missing)
}

// insertRun inserts count copies of b, if count is positive.
func insertRun(text []byte, at int, b byte, count int) []byte {
	if count <= 0 {
		return text
	}
	text = append(text, make([]byte, count)...)
	copy(text[at+count:], text[at:])
	for i := range count {
		text[at+i] = b
	}
	return text
}

func (d directive) appendSign(text []byte, negative bool) []byte {
	switch {
	case negative:
		return append(text, '-')
	case d.has('+'):
		return append(text, '+')
	case d.has(' '):
		return append(text, ' ')
	}
	return text
}

func (d directive) appendInteger(text []byte, n int64) []byte {
	start, magnitude, base := len(text), uint64(n), 10
	switch d.verb {
	case 'c':
		return d.pad(append(text, byte(n)), start, -1)
	case 'd', 'i':
		if text = d.appendSign(text, n < 0); n < 0 {
			magnitude = -magnitude
		}
	case 'o':
		base = 8
	case 'x', 'X':
		if base = 16; d.has('#') && n != 0 {
			text = append(text, "0x"...)
		}
	}
	digits := len(text)
	if n != 0 || d.precision != 0 {
		text = strconv.AppendUint(text, magnitude, base)
	}
	text = insertRun(text, digits, '0', d.precision-(len(text)-digits))
	if d.verb == 'o' && d.has('#') && !bytes.HasPrefix(text[digits:], []byte("0")) {
		text = insertRun(text, digits, '0', 1)
	}
	if d.precision >= 0 {
		digits = -1
	}
	return d.pad(d.matchCase(text, start), start, digits)
}

func (d directive) appendFloat(text []byte, n float64) []byte {
	start := len(text)
	text = d.appendSign(text, n < 0)
	digits, n := len(text), math.Abs(n)
	if math.IsInf(n, 0) || math.IsNaN(n) {
		return d.pad(d.matchCase(appendNumber(text, n), start), start, -1)
	}
	verb, precision := d.verb|('a'-'A'), d.precision
	if precision < 0 {
		precision = 6
	}
	if verb == 'g' {
		if precision = max(precision, 1); d.has('#') {
			verb, precision = keepingZeros(n, precision)
		}
	}
	text = strconv.AppendFloat(text, n, verb, precision, 64)
	if d.has('#') && bytes.IndexByte(text[digits:], '.') < 0 {
		mantissa, _, _ := bytes.Cut(text[digits:], []byte("e"))
		text = insertRun(text, digits+len(mantissa), '.', 1)
	}
	return d.pad(d.matchCase(text, start), start, digits)
}

// keepingZeros returns the format that shows n as %g would, but with all its significant digits.
func keepingZeros(n float64, significant int) (verb byte, precision int) {
	_, suffix, _ := strings.Cut(strconv.FormatFloat(n, 'e', significant-1, 64), "e")
	if exponent, _ := strconv.Atoi(suffix); exponent >= -4 && exponent < significant {
		return 'f', significant - 1 - exponent
	}
	return 'e', significant - 1
}

// matchCase puts text[start:] in capitals if the verb is one.
func (d directive) matchCase(text []byte, start int) []byte {
	if d.verb < 'a' {
		copy(text[start:], bytes.ToUpper(text[start:]))
	}
	return text
}
