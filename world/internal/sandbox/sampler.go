package sandbox

import (
	"math/rand/v2"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
)

// A Sampler stops tasks at random instructions, to see where their budget goes. It holds
// back all of the budget but a slice, so that the test for running out is the only one
// that the interpreter makes. A task can use exactly as much with it as without.
type Sampler struct {
	// Gap is the mean number of instructions between samples.
	Gap int

	sample func(instructions int)
	random *rand.Rand // not the scripts', whose numbers must not depend on who is looking
}

// NewSampler returns a Sampler that calls sample with the number of instructions to count
// for the calls that are running. sample may read the Stack, but must not run or charge.
func NewSampler(gap int, sample func(instructions int)) *Sampler {
	return &Sampler{Gap: gap, sample: sample, random: rand.New(rand.NewPCG(1, 0))}
}

// lend sets the meter to run out at the next sample. s may be nil. With exponential gaps,
// no loop can keep in step with the samples, and short tasks get their share.
func (s *Sampler) lend(m *meter) {
	if s != nil {
		left := m.left()
		m.instructions = min(left, int(s.random.ExpFloat64()*float64(s.Gap)))
		m.reserve = left - m.instructions
	}
}

// take takes the sample that is due, on a thread that may be nil.
func (s *Sampler) take(m *meter, t *thread) {
	beyond := -m.instructions - 1
	if t != nil && t.view.CurrentFrame != nil && !t.view.CurrentFrame.Fn.IsG {
		// A hook pays in advance for what may be several lines, so look where the sample falls.
		frame := t.view.CurrentFrame
		defer func(pc int) { frame.Pc = pc }(frame.Pc)
		if hook := instructionOf(frame); hook.IsHook() {
			frame.Pc = advance(frame.Fn.Proto, frame.Pc, hook.Cost()-beyond)
		}
	}
	s.sample(s.Gap + beyond)
	s.lend(m)
}

// advance returns the place that is some instructions on from pc, short of the next hook.
func advance(proto *lua.FunctionProto, pc, count int) int {
	for ; count > 0 && pc < len(proto.Code) && !compile.Instruction(proto.Code[pc]).IsHook(); count-- {
		pc++
	}
	return pc
}

// Lines yields the Lua functions that are running, innermost first, each with the line that it is at.
func (s Stack) Lines(yield func(*lua.LFunction, int) bool) {
	for frame := range s.thread.frames() {
		if frame.Fn.IsG {
			continue
		}
		if _, line := placeOf(frame); !yield(frame.Fn, line) {
			return
		}
	}
}
