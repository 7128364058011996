package luaapi

import (
	"context"
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/sandbox"
)

// A Function is a Lua function written in plain Go values; see toLua for what it may
// return. An engine.Refusal gives the script nil and its text, and any other error is
// raised. Modules are made of these, and so are the bindings that are not on a hot path.
type Function func(*Call) (any, error)

// A Call is one call of a Function. world.Call documents its methods.
type Call struct {
	api   *API
	l     *lua.LState // nil once the Function has returned
	name  string
	waits bool // the prelude has wrapped the function, so that it can

	job    engine.Job
	finish func() (any, error) // what is left to do once the job is done; nil if there is none
}

// results are several values for a Function to return.
type results []any

// bind makes Functions callable from Lua.
func (a *API) bind(all map[string]Function) functions {
	bound := functions{}
	for name, fn := range all {
		bound[name] = func(l *lua.LState) int { return (&Call{api: a, l: l, name: name}).run(fn) }
	}
	return bound
}

// bindWaiting is bind for Functions that may wait.
func (a *API) bindWaiting(all map[string]Function) fields {
	bound := fields{}
	for name, fn := range all {
		start := a.vm.State().NewFunction(func(l *lua.LState) int { return (&Call{api: a, l: l, name: name, waits: true}).run(fn) })
		bound[name] = a.vm.Run(sandbox.Budget{}, a.waiting, start).Values[0]
	}
	return bound
}

func (c *Call) run(fn Function) int {
	a, l := c.api, c.l
	defer func() { c.l = nil }() // even if fn raises
	result, err := fn(c)
	if c.finish != nil && err == nil {
		return a.task.Await(l, c.job, l.NewFunction(func(l *lua.LState) int {
			result, err := c.finish()
			return c.give(l, result, err)
		}))
	}
	return c.give(l, result, err)
}

// give returns a Function's outcome to Lua.
func (c *Call) give(l *lua.LState, result any, err error) int {
	values, several := result.(results)
	var refusal engine.Refusal
	switch {
	case errors.As(err, &refusal):
		values = results{nil, string(refusal)}
	case err != nil:
		l.RaiseError("%v", err)
	case !several:
		values = results{result}
	}
	if c.waits {
		values = append(results{false}, values...) // which tells the prelude that there is nothing left to do
	}
	for _, value := range values {
		converted, err := c.api.toLua(value, 0)
		if err != nil {
			l.RaiseError("%s returned what Lua cannot hold: %v", c.name, err)
		}
		l.Push(converted)
	}
	return len(values)
}

func (c *Call) state() *lua.LState {
	if c.l == nil {
		panic("a Call was used after its function had returned; read the arguments before waiting")
	}
	return c.l
}

// argument returns argument n, or nil. To gopher-lua a negative n would mean something else.
func (c *Call) argument(n int) lua.LValue { return c.state().Get(max(n, 0)) }

func (c *Call) wrongType(n int, want string) {
	got := "no value"
	if n >= 1 && n <= c.l.GetTop() {
		got = sandbox.TypeName(c.l.Get(n))
	}
	c.badArgument(n, want, got)
}

func (c *Call) badArgument(n int, want, got string) {
	if c.waits {
		// The sandbox rewrites the usual form with the caller's name for the function,
		// and here the caller is the prelude's wrapper.
		c.l.RaiseError("bad argument #%d to '%s': %s expected, got %s", n, c.name, want, got)
	}
	c.l.RaiseError("bad argument #%d to '%s' (%s expected, got %s)", n, c.name, want, got)
}

// Has reports whether argument n, from 1, is given and not nil.
func (c *Call) Has(n int) bool { return c.argument(n) != lua.LNil }

// String returns argument n, which may also be a number.
func (c *Call) String(n int) string {
	value := c.argument(n)
	if !lua.LVCanConvToString(value) {
		c.wrongType(n, "string")
	}
	return c.api.vm.ToString(c.l, value)
}

// Number returns argument n, which may also be text that spells a number.
func (c *Call) Number(n int) float64 {
	number, ok := c.api.vm.ToNumber(c.argument(n))
	if !ok {
		c.wrongType(n, "number")
	}
	return number
}

// Int is Number for a whole one.
func (c *Call) Int(n int) int {
	number := c.Number(n)
	if number != math.Trunc(number) || math.Abs(number) > min(maxExactInt, math.MaxInt) {
		c.badArgument(n, "whole number", sandbox.FormatNumber(number))
	}
	return int(number)
}

// Bool reports whether argument n is neither nil nor false.
func (c *Call) Bool(n int) bool { return lua.LVAsBool(c.argument(n)) }

// Value returns argument n as encoding/json would decode it.
func (c *Call) Value(n int) any {
	if !c.Has(n) {
		return nil
	}
	return c.api.toGo(c.l, c.argument(n), "given to "+c.name, 0)
}

// Charge takes from the task's budget, and ends the task if there is not enough.
func (c *Call) Charge(instructions, bytes int) {
	const most = math.MaxInt / 4
	c.api.vm.Charge(c.state(), min(max(instructions, 0), most), min(max(bytes, 0), most))
}

// needGame raises while files load.
func (c *Call) needGame() {
	if l := c.state(); c.api.loader.Loading() != nil {
		raiseTooEarly(l, c.name)
	}
}

// AfterCommit has action run once the task is on disk.
func (c *Call) AfterCommit(action func(context.Context)) {
	c.needGame()
	check(c.l, c.api.task.AfterSync(action))
}

// Wait has the Function's result be work's, which runs away from the game's goroutine.
func (c *Call) Wait(work func(context.Context) (any, error)) (any, error) {
	c.needGame()
	switch {
	case c.finish != nil:
		return nil, fmt.Errorf("%s called Wait twice", c.name)
	case c.api.modulePool.Full():
		return nil, engine.Refusal("busy")
	}
	c.Charge(1000, 2000)
	var result any
	var err error
	var failure *sandbox.Error
	c.job = engine.Job{What: c.name, Pool: c.api.modulePool, Outside: true, Work: func(ctx context.Context) {
		failure = sandbox.Guard(c.name, func() { result, err = work(ctx) })
	}}
	c.finish = func() (any, error) {
		if failure != nil {
			c.api.task.Log().Error("a module panicked", "error", failure.Message, "stack", failure.Traceback)
			panic(failure) // which ends the task, as a panic in the Function itself does
		}
		return result, err
	}
	return nil, nil
}
