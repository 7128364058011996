package sandbox

import lua "github.com/yuin/gopher-lua"

// A Stack tells a Go function how Lua came to call it.
type Stack struct{ thread *thread }

// Stack returns the calls that are running.
func (vm *VM) Stack() Stack { return Stack{vm.current} }

// Callers yields the Lua functions that are running, innermost first. One that ended in
// a tail call to another is not among them.
func (s Stack) Callers(yield func(*lua.LFunction) bool) {
	for frame := range s.thread.frames() {
		if !frame.Fn.IsG && !yield(frame.Fn) {
			return
		}
	}
}

// CalledWithDot reports whether the Lua function that called the running Go
// function was itself called as "a.name(b)": with a dot, and one argument.
func (s Stack) CalledWithDot() bool {
	frame := s.thread.view.CurrentFrame.Parent
	kind, _ := calledAs(frame)
	return kind == "field" && frame.NArgs == 1
}
