package game

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	maxSnippetBytes = 64 << 10
	exportsFolder   = "exports"
	maxExports      = 20
)

// settings is mud.game in a running game.
func (g *Game) settings(l *lua.LState) int {
	if l.GetTop() > 0 {
		l.RaiseError("mud.game{...} belongs at the top of a file; in a handler, mud.game() reads the settings")
	}
	return push(l, g.settingsView)
}

// file is mud.file.
func (g *Game) file(l *lua.LState) int {
	if g.loader.Loading() != nil {
		raiseTooEarly(l, "mud.file")
	}
	path := l.CheckString(1)
	for _, tree := range []source.Tree{g.program.Tree, g.Library} {
		if text, ok := tree[path]; ok {
			return push(l, lua.LString(text))
		}
	}
	return push(l, lua.LNil)
}

// compile is mud.compile.
func (g *Game) compile(l *lua.LState) int {
	text, name := l.CheckString(1), l.OptString(2, "snippet")
	if len(text) > maxSnippetBytes {
		return refuse(l, "the code is over the limit of 64 KiB")
	}
	g.vm.Charge(l, 5000+50*len(text), 200*len(text))
	chunk, err := sandbox.Compile(name, text)
	if err != nil {
		return refuse(l, err.Error())
	}
	return push(l, g.program.Env.Load(chunk))
}

func (g *Game) listScripts(l *lua.LState) int {
	g.vm.Charge(l, 20*len(g.program.Tree), 32*len(g.program.Tree))
	return push(l, stringList(l, g.program.Tree.Paths()))
}

func (g *Game) writeScript(l *lua.LState) int {
	path, remove, text := l.CheckString(1), l.Get(2) == lua.LNil, l.OptString(2, "")
	if err := source.CheckPath(path); err != nil {
		return refuse(l, err.Error())
	}
	return g.betweenTasks(l, func(author string) (lua.LValue, error) {
		tree := source.Tree{}
		maps.Copy(tree, g.program.Tree)
		if tree[path] = text; remove {
			delete(tree, path)
		}
		err := g.revise(tree, author, path)
		return lua.LNumber(g.revision), err
	})
}

func (g *Game) rollBackScripts(l *lua.LState) int {
	number := l.CheckInt(1)
	return g.betweenTasks(l, func(author string) (lua.LValue, error) {
		err := g.rollback(number, author)
		return lua.LNumber(g.revision), err
	})
}

// exportScripts writes to a folder that the engine names, so no script chooses a path.
func (g *Game) exportScripts(l *lua.LState) int {
	return g.betweenTasks(l, func(string) (lua.LValue, error) {
		tree, err := g.export(0)
		if err != nil {
			return nil, err
		}
		if old, _ := os.ReadDir(filepath.Join(g.DataDir, exportsFolder)); len(old) >= maxExports {
			return nil, fmt.Errorf("the limit is %d exports; ask the operator to clear the folder %s", maxExports, exportsFolder)
		}
		name := path.Join(exportsFolder, g.Now().UTC().Format("20060102-150405"))
		if err := tree.WriteFolder(filepath.Join(g.DataDir, name)); err != nil {
			g.Log.Error("cannot export", "error", err)
			return nil, errors.New("the folder could not be written; the server's log says why")
		}
		return lua.LString(name), nil
	})
}

// betweenTasks suspends a builder's task while work reloads or exports the
// scripts. The task then gets work's result, or nil and the error.
func (g *Game) betweenTasks(l *lua.LState, work func(author string) (lua.LValue, error)) int {
	s := g.task.actor
	if s == nil || s.waiting != nil || !s.role.Includes(account.Builder) {
		l.RaiseError("only a builder's own command can change or export the scripts")
	}
	if g.task.edits++; g.task.edits > 1 {
		g.vm.Exceed(l, "the limit is one change to the scripts for each line typed")
	}
	author := s.player.Account
	return g.suspend(l, "changing the scripts", func(task *suspended, _ store.Group) {
		s.waiting = task
		g.later = append(g.later, func() {
			result, err := work(author)
			if s.closed {
				return
			}
			g.Store.See(g.Store.Filling()) // the answer waits until the revision is durable
			if err != nil {
				g.resume(s, lua.LNil, lua.LString(err.Error()))
			} else {
				g.resume(s, result)
			}
			g.later = append(g.later, func() { g.catchUp(s) })
		})
	})
}

func (g *Game) scriptHistory(l *lua.LState) int {
	revisions, err := g.history.List(min(max(l.OptInt(1, defaultPage), 1), maxPage))
	check(l, err)
	list := l.CreateTable(len(revisions), 0)
	for _, r := range revisions {
		list.Append(g.record(l, fields{"number": lua.LNumber(r.Number), "time": seconds(r.Time),
			"author": lua.LString(r.Author), "summary": lua.LString(r.Summary)}))
	}
	return push(l, list)
}

func (g *Game) diffScripts(l *lua.LState) int {
	g.vm.Charge(l, g.Limits.Task.Instructions/2, 0) // so a task can have one
	text, err := g.diff(l.OptInt(1, 0), l.OptInt(2, 0))
	if err != nil {
		return refuse(l, err.Error())
	}
	g.vm.Charge(l, 0, len(text))
	if len(text) > g.Limits.OutputBytes/2 {
		return refuse(l, "the difference is too long to show here; use mudd diff")
	}
	return push(l, lua.LString(text))
}
