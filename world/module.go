package world

import (
	"context"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/luaapi"
)

// A Module gives scripts functions that are written in Go. They find them in a global
// table of its name, as in dice.roll(6). docs/extending.md has whole programs.
type Module struct {
	Name      string
	Functions map[string]Function
}

// A Function is called from a script, on the one goroutine that runs the game. So it
// must be quick, and must not call the World's methods, which wait for it. Its task may yet be rolled
// back, so it should change nothing outside the game: [Call.AfterCommit] and
// [Call.Wait] are for that.
//
// The script gets the result: nil, a bool, a number, a string or bytes, or else a table
// made from what encoding/json would make of it. A [Refusal] gives the script nil and a
// reason. Any other error is raised at the script's line, and a panic fails its task.
type Function func(c *Call) (any, error)

// Refusal returns an error for an outcome that the script should expect, such as "not
// found". The script gets nil and the reason, and goes on.
func Refusal(reason string) error { return engine.Refusal(reason) }

// A Call is one call of a [Function], and can be used only until that returns.
//
// Arguments are numbered from 1. A method that reads one of the wrong type raises an
// error in the script, and does not return.
type Call struct{ call *luaapi.Call }

// Has reports whether argument n is given, and is not nil.
func (c *Call) Has(n int) bool { return c.call.Has(n) }

// String returns argument n, which must be a string or a number.
func (c *Call) String(n int) string { return c.call.String(n) }

// Number returns argument n, which must be a number or text that spells one.
func (c *Call) Number(n int) float64 { return c.call.Number(n) }

// Int is Number for a whole one.
func (c *Call) Int(n int) int { return c.call.Int(n) }

// Bool reports whether argument n is neither nil nor false.
func (c *Call) Bool(n int) bool { return c.call.Bool(n) }

// Value returns a copy of argument n: nil, a bool, a float64 or a string; a []any for a
// table with the keys 1 to n, and a map[string]any for any other; or an entity's id.
func (c *Call) Value(n int) any { return c.call.Value(n) }

// Charge takes work and memory from the task's budget. If there is not enough, it ends
// the task and does not return. An instruction is some tens of nanoseconds. Arguments
// and results are charged for already.
func (c *Call) Charge(instructions, bytes int) { c.call.Charge(instructions, bytes) }

// AfterCommit has action run once the task has committed and is on disk. If the task
// fails, it never runs; nor does it if the server crashes first.
//
// Actions run one at a time, in order, on a goroutine of their own. If 10,000 are waiting,
// AfterCommit raises an error. Close waits five seconds for them, and then ends ctx.
func (c *Call) AfterCommit(action func(ctx context.Context)) { c.call.AfterCommit(action) }

// Wait does slow work, such as a query, while others play. The Function must return
// Wait's results as they are; the script then gets work's.
//
// Like a question, it ends the transaction. What the script has done so far is on disk
// before work starts, and the rest of the script is a new task. The player whose command
// it is can type nothing meanwhile, so work should have a deadline. If that player
// leaves, or the server stops, ctx ends and the rest of the script never runs.
//
// Each work runs on a goroutine of its own. With 1,024 under way, the script gets nil
// and "busy".
func (c *Call) Wait(work func(ctx context.Context) (any, error)) (any, error) {
	return c.call.Wait(work)
}

func bindModules(modules []Module) (bound []luaapi.Module) {
	for _, m := range modules {
		functions := map[string]luaapi.Function{}
		for name, fn := range m.Functions {
			functions[name] = nil // which luaapi refuses
			if fn != nil {
				functions[name] = func(c *luaapi.Call) (any, error) { return fn(&Call{c}) }
			}
		}
		bound = append(bound, luaapi.Module{Name: m.Name, Functions: functions})
	}
	return bound
}
