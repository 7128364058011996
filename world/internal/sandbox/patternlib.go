package sandbox

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/pattern"
)

const (
	maxCachedPatterns     = 512
	maxCachedPatternBytes = 256
	patternItemBytes      = 64 // at most, for each byte of a pattern
	stepsPerInstruction   = 3
)

func (vm *VM) compilePattern(state *lua.LState, text string) *pattern.Pattern {
	// The price is the same whether or not it is cached, so that a task's
	// fate does not depend on the tasks before it.
	vm.charge(2*allocateCost+2*len(text), 0)
	cacheable := len(text) <= maxCachedPatternBytes
	if !cacheable {
		vm.charge(0, len(text)*patternItemBytes)
	} else if p := vm.patterns[text]; p != nil {
		return p
	}
	p, err := pattern.Compile(text)
	if err != nil {
		state.RaiseError("%s", err)
	}
	if cacheable {
		if len(vm.patterns) == maxCachedPatterns {
			clear(vm.patterns)
		}
		vm.patterns[strings.Clone(text)] = p
	}
	return p
}

// search finds the next match. Its captures are in vm.matcher until more Lua runs.
func (vm *VM) search(p *pattern.Pattern, subject string, from int) (pattern.Span, bool) {
	steps := min(vm.left(), math.MaxInt/stepsPerInstruction) * stepsPerInstruction
	vm.matcher.Steps = steps
	match, found := vm.matcher.Find(p, subject, from)
	if vm.matcher.Steps < 0 {
		vm.exceed("instruction limit exceeded while matching a pattern: a task may run %d instructions",
			vm.budget.Instructions)
	}
	vm.charge(1+(steps-vm.matcher.Steps)/stepsPerInstruction, 0)
	return match, found
}

// capture returns a capture of the last match. With none, the first is the whole match.
func (vm *VM) capture(p *pattern.Pattern, subject string, match pattern.Span, index int) lua.LValue {
	if p.Captures() > 0 {
		match = vm.matcher.Captures[index]
	}
	if match.IsPosition() {
		return intValue(match.Start + 1)
	}
	return vm.substring(subject, subject[match.Start:match.End])
}

func (vm *VM) pushCaptures(state *lua.LState, p *pattern.Pattern, subject string, match pattern.Span) int {
	count := max(p.Captures(), 1)
	for index := range count {
		state.Push(vm.capture(p, subject, match, index))
	}
	return count
}

// searchArgs reads the arguments that find and match share.
func (vm *VM) searchArgs(state *lua.LState) (subject, text string, from int) {
	subject, text = vm.stringArg(state, 1), vm.stringArg(state, 2)
	return subject, text, min(max(fromStart(subject, vm.optionalIntArg(state, 3, 1))-1, 0), len(subject))
}

func (vm *VM) stringFind(state *lua.LState) int {
	subject, text, from := vm.searchArgs(state)
	vm.charge(len(text)/bytesPerScan, 0)
	if lua.LVAsBool(state.Get(4)) || pattern.IsPlain(text) {
		at := vm.findPlain(subject[from:], text)
		if at < 0 {
			return push(state, lua.LNil)
		}
		return push(state, intValue(from+at+1), intValue(from+at+len(text)))
	}
	p := vm.compilePattern(state, text)
	match, found := vm.search(p, subject, from)
	if !found {
		return push(state, lua.LNil)
	}
	count := push(state, intValue(match.Start+1), intValue(match.End))
	if p.Captures() > 0 {
		count += vm.pushCaptures(state, p, subject, match)
	}
	return count
}

// findPlain is strings.Index, which can take quadratic time over a long needle.
// So it looks for the start of the needle, and pays for each check of the rest.
func (vm *VM) findPlain(haystack, needle string) int {
	head := needle[:min(len(needle), 32)]
	for at := 0; ; at++ {
		skipped := strings.Index(haystack[at:], head)
		if skipped < 0 {
			vm.charge((len(haystack)-at)/bytesPerScan, 0)
			return -1
		}
		vm.charge(1+skipped/bytesPerScan+len(needle)/bytesPerCopy, 0)
		if at += skipped; strings.HasPrefix(haystack[at:], needle) {
			return at
		}
	}
}

func (vm *VM) stringMatch(state *lua.LState) int {
	subject, text, from := vm.searchArgs(state)
	p := vm.compilePattern(state, text)
	match, found := vm.search(p, subject, from)
	if !found {
		return push(state, lua.LNil)
	}
	return vm.pushCaptures(state, p, subject, match)
}

// after returns where the search goes on after a match, which may be empty.
func after(match pattern.Span) int { return max(match.End, match.Start+1) }

func (vm *VM) stringGMatch(state *lua.LState) int {
	subject, text := vm.stringArg(state, 1), vm.stringArg(state, 2)
	if strings.HasPrefix(text, "^") {
		text = "%" + text // gmatch has no anchor
	}
	p, from := vm.compilePattern(state, text), 0
	vm.charge(2*allocateCost, 2*closureBytes+len(text)*patternItemBytes)
	return push(state, state.NewFunction(func(state *lua.LState) int {
		match, found := vm.search(p, subject, from)
		if !found {
			return 0
		}
		from = after(match)
		return vm.pushCaptures(state, p, subject, match)
	}))
}

func (vm *VM) stringGSub(state *lua.LState) int {
	subject, text, replacement := vm.stringArg(state, 1), vm.stringArg(state, 2), state.Get(3)
	limit := vm.optionalIntArg(state, 4, math.MaxInt)
	template, isTemplate := vm.toText(replacement)
	if kind := TypeName(replacement); !isTemplate && kind != "function" && kind != "table" {
		state.ArgError(3, "string/function/table expected")
	}
	p := vm.compilePattern(state, text)
	if p.Anchored() {
		limit = min(limit, 1)
	}
	var buffer [256]byte
	result, copied, count := buffer[:0], 0, 0
	for from := 0; count < limit; count++ {
		match, found := vm.search(p, subject, from)
		if !found {
			break
		}
		before := cap(result)
		result = vm.appendString(result, subject[copied:match.Start])
		if isTemplate {
			result = vm.expand(state, result, template, p, subject, match)
		} else {
			result = vm.appendText(result, vm.lookUpReplacement(state, p, subject, match))
		}
		vm.charge(1, cap(result)-before) // now, since a callback may start another gsub
		copied, from = match.End, after(match)
	}
	if count == 0 {
		return push(state, vm.newString(subject), intValue(0))
	}
	return push(state, vm.finish(vm.appendString(result, subject[copied:])), intValue(count))
}

// expand appends gsub's template, with captures in place of %0 to %9.
func (vm *VM) expand(state *lua.LState, result []byte, template string, p *pattern.Pattern, subject string, match pattern.Span) []byte {
	for {
		plain, rest, escaped := strings.Cut(template, "%")
		vm.charge(1+len(plain)/bytesPerCopy, 0)
		result = vm.appendString(result, plain)
		switch {
		case !escaped:
			return result
		case rest == "":
			state.RaiseError("invalid use of '%%' in replacement string: write %s for a percent sign", "%%")
		case rest[0] == '0':
			result = vm.appendString(result, subject[match.Start:match.End])
		case rest[0] < '0' || rest[0] > '9':
			result = vm.appendString(result, rest[:1])
		case int(rest[0]-'1') >= max(p.Captures(), 1):
			state.RaiseError("invalid capture index")
		default:
			result = vm.appendText(result, vm.capture(p, subject, match, int(rest[0]-'1')))
		}
		template = rest[1:]
	}
}

// lookUpReplacement asks gsub's function or table what replaces a match.
func (vm *VM) lookUpReplacement(state *lua.LState, p *pattern.Pattern, subject string, match pattern.Span) lua.LValue {
	vm.charge(2*callCost, 0)
	var value lua.LValue
	if source := state.Get(3); source.Type() == lua.LTFunction {
		state.Push(source)
		state.Call(vm.pushCaptures(state, p, subject, match), 1)
		value = state.Get(-1)
		state.Pop(1)
	} else {
		value = state.GetTable(source, vm.capture(p, subject, match, 0))
	}
	if lua.LVIsFalse(value) {
		return lua.LString(subject[match.Start:match.End])
	}
	if !isText(value) {
		state.RaiseError("invalid replacement value (a %s)", TypeName(value))
	}
	return value
}
