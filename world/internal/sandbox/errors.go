package sandbox

import (
	"fmt"
	"iter"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// Error is why a file was refused or a task failed.
type Error struct {
	File      string // "" if no Lua code was running
	Line      int
	Message   string
	Traceback string // a line for each frame, innermost first
	Limit     bool   // a limit was reached

	literal int // how much of the start of Message is spelt out in the code
}

func (e *Error) Error() string {
	if e.File == "" {
		return e.Message
	}
	return position(e.File, e.Line) + e.Message
}

func position(file string, line int) string { return file + ":" + strconv.Itoa(line) + ": " }

// The panics that pcall can catch.
type (
	raised struct{ value lua.LValue } // by gopher-lua or a Go function, and open to rewording
	thrown struct{ value lua.LValue } // by a script's call of error
)

var (
	stackOverflow = fmt.Sprintf("stack overflow: the limit is %d nested calls (is there endless recursion?)", maxCallDepth)
	tooManyValues = fmt.Sprintf("stack overflow: the limit is %d values in all nested calls", maxStackValues)
)

// maxMessageBytes bounds the message of an Error.
const maxMessageBytes = 2000

// fail returns the error value for a panic on this thread. If pcall must not
// catch it, it also ends the task.
func (t *thread) fail(panicked any) lua.LValue {
	vm := t.vm
	switch p := panicked.(type) {
	case *Error:
		vm.abort(p.Message, p.Limit)
	case thrown:
		return p.value
	case raised:
		text, ok := p.value.(lua.LString)
		if !ok {
			return p.value
		}
		// gopher-lua has put the place of this thread's innermost Lua frame first, or a space.
		where, frame := "", t.view.CurrentFrame
		for frame != nil && frame.Fn.IsG {
			frame = frame.Parent
		}
		if frame != nil {
			where = position(placeOf(frame))
		}
		message := strings.TrimPrefix(strings.TrimPrefix(string(text), where), " ")
		if message != "registry overflow" {
			vm.memory -= len(message)
			if frame != nil && vm.isLibrary(frame.Fn.Proto.SourceName) {
				where = position(vm.blame(t.frames()))
			}
			return lua.LString(where + t.reword(message))
		}
		vm.abort(tooManyValues, true)
	default:
		if panicked == "lua callstack overflow" {
			vm.abort(stackOverflow, true)
		} else {
			// A Go function stopped halfway, so the task must not carry on.
			vm.abort(fmt.Sprint("internal error: ", panicked), false)
			vm.fatal.Traceback += "\n" + string(debug.Stack())
		}
	}
	return lua.LNil
}

var positionPrefix = regexp.MustCompile(`^([^:\n]+):(\d{1,9}): `)

// uncaught makes the Error for a task that ended with an error value.
func (vm *VM) uncaught(t *thread, value lua.LValue) *Error {
	message := vm.describeValue(value)
	frames := slices.Collect(t.frames())
	err := &Error{Traceback: traceback(frames)}
	err.File, err.Line = vm.blame(t.frames())
	if parts := positionPrefix.FindStringSubmatch(message); parts != nil {
		at := slices.IndexFunc(frames, func(f *peek.Frame) bool { return !f.Fn.IsG && position(placeOf(f)) == parts[0] })
		switch {
		case at >= 0: // error's level may have chosen an outer frame
			err.File, err.Line = vm.blame(slices.Values(frames[at:]))
			message = message[len(parts[0]):]
		case strings.HasSuffix(parts[1], ".lua") || parts[1] == err.File: // caught, and thrown again
			if !vm.isLibrary(parts[1]) {
				err.File = parts[1]
				err.Line, _ = strconv.Atoi(parts[2])
			}
			message = message[len(parts[0]):]
		}
	}
	err.Message, err.literal = shorten(message), literalLength(message, frames)
	return err
}

// describeValue returns the text of an error value, which can be anything.
func (vm *VM) describeValue(value lua.LValue) string {
	if method := metamethod(value, "__tostring"); !isNil(method) {
		t := vm.takeThread(nil)
		if t.handles = true; t.start(method, []lua.LValue{value}) == nil {
			value = t.state.Get(1)
		}
	}
	switch v := value.(type) {
	case lua.LString:
		return string(v)
	case lua.LNumber:
		return FormatNumber(float64(v))
	}
	return "error raised with a " + TypeName(value) + " value"
}

func shorten(message string) string {
	if len(message) > maxMessageBytes {
		return strings.ToValidUTF8(message[:maxMessageBytes], "") + "..."
	}
	return message
}

// newError returns an error at the place that is running.
func (vm *VM) newError(message string) *Error {
	err := &Error{Message: shorten(message), Traceback: traceback(slices.Collect(vm.current.frames()))}
	err.File, err.Line = vm.blame(vm.current.frames())
	return err
}

// Where returns the place that is running: the innermost Lua frame that is not
// library code, or else the innermost. The file is "" if there is none.
func (vm *VM) Where(*lua.LState) (file string, line int) { return vm.blame(vm.current.frames()) }

func (vm *VM) blame(frames iter.Seq[*peek.Frame]) (file string, line int) {
	for frame := range frames {
		if frame.Fn.IsG {
			continue
		}
		if !vm.isLibrary(frame.Fn.Proto.SourceName) {
			return placeOf(frame)
		}
		if file == "" {
			file, line = placeOf(frame)
		}
	}
	return file, line
}

func (vm *VM) isLibrary(file string) bool { return vm.Library != nil && vm.Library(file) }

// parkedFrame stands in for the frame of a pcall that was suspended.
var parkedFrame = &peek.Frame{Fn: &lua.LFunction{IsG: true}}

// frames yields the frames of the thread and its callers, innermost first.
func (t *thread) frames() iter.Seq[*peek.Frame] {
	return func(yield func(*peek.Frame) bool) {
		for t := t; t != nil; t = t.caller {
			if t.parked && !yield(parkedFrame) {
				return
			}
			for frame := t.view.CurrentFrame; frame != nil; frame = frame.Parent {
				if !yield(frame) {
					return
				}
			}
		}
	}
}

func placeOf(frame *peek.Frame) (file string, line int) {
	return frame.Fn.Proto.SourceName, frame.Fn.Proto.DbgSourcePositions[max(frame.Pc-1, 0)]
}

// traceback lists frames, giving a run of identical ones as a count.
func traceback(frames []*peek.Frame) string {
	var text strings.Builder
	text.WriteString("stack traceback:")
	for len(frames) > 0 {
		line, same := describeFrame(frames[0]), 1
		for same < len(frames) && describeFrame(frames[same]) == line {
			same++
		}
		text.WriteString("\n\t" + line)
		if same > 1 {
			fmt.Fprintf(&text, " (%d times)", same)
		}
		frames = frames[same:]
	}
	return text.String()
}

func describeFrame(frame *peek.Frame) string {
	where := "[built-in]: "
	if !frame.Fn.IsG {
		where = position(placeOf(frame))
	}
	switch _, name := calledAs(frame); {
	case name != "":
		return fmt.Sprintf("%sin function '%.60s'", where, name)
	case frame.Fn.IsG:
		return where + "in a function"
	case frame.Fn.Proto.LineDefined == 0:
		return where + "in main chunk"
	}
	return fmt.Sprintf("%sin the function at line %d", where, frame.Fn.Proto.LineDefined)
}
