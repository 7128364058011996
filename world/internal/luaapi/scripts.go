package luaapi

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
)

const maxSnippetBytes = 64 << 10

// scripts binds the game's own files: their settings, text, revisions and errors.
type scripts struct{ *API }

func (a scripts) register() {
	a.addToMud(a.wrap(functions{"game": a.either("mud.game", a.loader.Game, a.settings)}))
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{"file": a.file, "compile": a.notForWriters(a.compile), "errors": a.errors})))
	a.addToMud(a.inGame("mud.", functions{"warn": a.warn}))
	members := a.inGame("mud.scripts.", a.bind(map[string]Function{
		"list": a.notForWriters(a.list), "history": a.notForWriters(a.history), "diff": a.notForWriters(a.diff),
	}))
	members.add(a.inGame("mud.scripts.", functions{"write": a.write, "rollback": a.rollBack, "export": a.task.ExportScripts}))
	a.scriptsTable = members
}

// settings is mud.game in a running game.
func (a scripts) settings(l *lua.LState) int {
	if l.GetTop() > 0 {
		l.RaiseError("mud.game{...} belongs at the top of a file; in a handler, mud.game() reads the settings")
	}
	return push(l, a.task.Settings())
}

// file is mud.file.
func (a scripts) file(c *Call) (any, error) {
	for _, tree := range []source.Tree{a.task.Program().Tree, a.loader.Library} {
		if text, ok := tree[c.String(1)]; ok {
			return lua.LString(text), nil // which makes no new string, and so may be of any length
		}
	}
	return nil, nil
}

// compile is mud.compile.
func (a scripts) compile(c *Call) (any, error) {
	text, name := c.String(1), "snippet"
	if c.Has(2) {
		name = c.String(2)
	}
	if len(text) > maxSnippetBytes {
		return nil, engine.Refusal("the code is over the limit of 64 KiB")
	}
	c.Charge(5000+50*len(text), 200*len(text))
	chunk, err := sandbox.Compile(name, text)
	if err != nil {
		return nil, engine.Refusal(err.Error())
	}
	return a.task.Program().Env.Load(chunk), nil
}

// errors is mud.errors.
func (a scripts) errors(*Call) (any, error) {
	list := []any{}
	for _, f := range a.task.Failures() {
		list = append(list, withOptional(
			map[string]any{"file": f.File, "line": f.Line, "revision": f.Revision, "task": f.Task, "handler": f.Handler,
				"who": f.Who, "who_name": f.WhoName, "where": f.Where, "typed": f.Typed, "answer": f.Answer},
			map[string]any{"message": f.Error.Error(), "traceback": f.Traceback, "count": f.Count, "time": seconds(f.Time)}))
	}
	return list, nil
}

// warn is mud.warn.
func (a scripts) warn(l *lua.LState) int {
	a.vm.Charge(l, a.task.Limits().Task.Instructions/500, 0) // which bounds the lines from one task
	a.task.Warn(a.textArg(l, 1))
	return 0
}

func (a scripts) list(*Call) (any, error) { return a.task.Program().Tree.Paths(), nil }

func (a scripts) history(c *Call) (any, error) {
	revisions, err := a.task.Revisions(min(max(c.l.OptInt(1, defaultPage), 1), maxPage))
	list := []any{}
	for _, r := range revisions {
		list = append(list, withOptional(map[string]any{"pruned": r.Pruned},
			map[string]any{"number": r.Number, "time": seconds(r.Time), "author": r.Author, "summary": r.Summary}))
	}
	return list, err
}

func (a scripts) diff(c *Call) (any, error) {
	limits := a.task.Limits()
	c.Charge(limits.Task.Instructions/2, 0) // so a task can have one
	text, err := a.task.Diff(c.l.OptInt(1, 0), c.l.OptInt(2, 0))
	switch {
	case err != nil:
		return nil, engine.Refusal(err.Error())
	case len(text) > limits.OutputBytes/2:
		return nil, engine.Refusal("the difference is too long to show here; use mudd diff")
	}
	return text, nil
}

func (a scripts) write(l *lua.LState) int {
	path := l.CheckString(1)
	var text *string
	if l.Get(2) != lua.LNil {
		text = new(l.OptString(2, ""))
	}
	if err := source.CheckPath(path); err != nil {
		return refuse(l, err.Error())
	}
	return a.task.WriteScript(l, path, text)
}

func (a scripts) rollBack(l *lua.LState) int { return a.task.RollBackScripts(l, l.CheckInt(1)) }
