package sandbox

import (
	"regexp"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

const typeName = `(nil|boolean|number|string|table|function|userdata|no value)`

var (
	// valueless matches the sandbox's own messages that are made of types and of names in the code.
	valueless = regexp.MustCompile(`^(` + strings.Join([]string{
		`attempt to [a-z ]+ (local|global|field|upvalue|method) '[^']*' \(a \w+ value\)`,
		`attempt to [a-z ]+ a \w+ value( \(use pairs or ipairs\))?`,
		`attempt to compare (two \w+ values|\w+ with \w+)`,
		`bad argument #\d+ to '[\w.?]+'( \(|: )[a-z ]+ expected, got ` + typeName + `\)?`,
		`'for' [a-z ]+ must be a number`,
		`error raised with a \w+ value`,
		`assertion failed!`,
	}, "|") + `)$`)
	// leadIn matches a template's words as far as the last blank before its first placeholder.
	leadIn = regexp.MustCompile(`^[^%$]*[ =]`)
)

// Impersonal returns as much of the start of Message as is sure to quote no value that the task held.
func (e *Error) Impersonal() string {
	if e.Limit || valueless.MatchString(e.Message) {
		return e.Message
	}
	return e.Message[:min(e.literal, len(e.Message))]
}

// literalLength returns how much of the start of a message is spelt out in the line that raised it.
func literalLength(message string, frames []*peek.Frame) (length int) {
	for len(frames) > 0 && frames[0].Fn.IsG {
		frames = frames[1:]
	}
	if len(frames) == 0 {
		return 0
	}
	proto := frames[0].Fn.Proto
	_, line := placeOf(frames[0])
	for pc, word := range proto.Code {
		i := compile.Instruction(word)
		if i.Op() != lua.OP_LOADK || proto.DbgSourcePositions[pc] != line {
			continue
		}
		text, _ := proto.Constants[i.Bx()].(lua.LString)
		if string(text) == message {
			return len(message)
		}
		if start := leadIn.FindString(string(text)); strings.HasPrefix(message, start) {
			length = max(length, len(start))
		}
	}
	return length
}
