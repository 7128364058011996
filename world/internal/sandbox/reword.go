package sandbox

import (
	"fmt"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// reword turns one of gopher-lua's messages into Lua 5.1's, which names the
// variable at fault. It looks at the instruction that failed and its registers.
func (t *thread) reword(message string) string {
	frame := t.view.CurrentFrame
	starts := func(prefix string) bool { return strings.HasPrefix(message, prefix) }
	switch {
	case starts("attempt to call a non-function") && (frame == nil || frame.Fn.IsG):
		return "attempt to call a value that is not a function"
	case starts("too many recursions in gettable"):
		return "loop in gettable"
	case frame == nil:
		return message
	case frame.Fn.IsG:
		return rewordArgument(frame, message)
	}
	switch i := instructionOf(frame); {
	case starts("attempt to call a non-function") && i.Op() == lua.OP_CALL:
		if frame.Pc > 1 && compile.Instruction(frame.Fn.Proto.Code[frame.Pc-2]).Op() == lua.OP_TFORLOOP {
			return fmt.Sprintf("attempt to loop over a %s value (use pairs or ipairs)", TypeName(t.register(frame, i.A())))
		}
		return t.misuse(frame, "call", i.A())
	case starts("attempt to index a non-table"):
		object := i.B()
		if i.Op() == lua.OP_SETTABLE {
			object = i.A()
		}
		if t.register(frame, object).Type() != lua.LTTable { // else the fault is in its metatable
			return t.misuse(frame, "index", object)
		}
	case starts("cannot perform"), starts("__unm undefined"):
		return t.badArithmetic(frame)
	case starts("__len undefined"):
		return t.misuse(frame, "get length of", i.B())
	case starts("attempt to compare"):
		return badComparison(t.operand(frame, i.B()), t.operand(frame, i.C()))
	}
	return message
}

// misuse says that an operand of the running instruction has the wrong type.
func (t *thread) misuse(frame *peek.Frame, action string, operand int) string {
	kind := TypeName(t.operand(frame, operand))
	if _, isConstant := compile.Constant(operand); !isConstant {
		if origin, name := compile.Describe(frame.Fn.Proto, frame.Pc-1, operand); origin != "" {
			return fmt.Sprintf("attempt to %s %s '%.60s' (a %s value)", action, origin, name, kind)
		}
	}
	return fmt.Sprintf("attempt to %s a %s value", action, kind)
}

func (t *thread) badArithmetic(frame *peek.Frame) string {
	i := instructionOf(frame)
	culprit := i.B()
	switch left := t.operand(frame, culprit).(type) {
	case lua.LNumber:
		culprit = i.C()
	case lua.LString:
		if _, ok := compile.ParseNumber(string(left)); ok {
			culprit = i.C()
		}
	}
	return t.misuse(frame, "perform arithmetic on", culprit)
}

func badComparison(a, b lua.LValue) string {
	if TypeName(a) == TypeName(b) {
		return "attempt to compare two " + TypeName(a) + " values"
	}
	return "attempt to compare " + TypeName(a) + " with " + TypeName(b)
}

// rewordArgument puts the function's name in a message from LState.ArgError,
// and leaves the receiver of a method out of the count.
func rewordArgument(frame *peek.Frame, message string) string {
	rest, isArgument := strings.CutPrefix(message, "bad argument #")
	number, rest, _ := strings.Cut(rest, " to ")
	_, problem, hasProblem := strings.Cut(rest, " (")
	n, err := strconv.Atoi(number)
	if !isArgument || !hasProblem || err != nil {
		return message
	}
	kind, name := calledAs(frame)
	switch {
	case name == "":
		name = "?"
	case kind == "method" && n == 1:
		return fmt.Sprintf("calling '%.60s' on bad self (%s", name, problem)
	case kind == "method":
		n--
	}
	return fmt.Sprintf("bad argument #%d to '%.60s' (%s", n, name, problem)
}

// calledAs returns how the caller named a frame's function, if it did.
func calledAs(frame *peek.Frame) (kind, name string) {
	caller := frame.Parent
	if caller == nil || caller.Fn.IsG || frame.TailCall > 0 || instructionOf(caller).Op() != lua.OP_CALL {
		return "", ""
	}
	return compile.Describe(caller.Fn.Proto, caller.Pc-1, instructionOf(caller).A())
}
