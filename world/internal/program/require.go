package program

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/suggest"
)

// optional are the starts of the paths of the library's files that run only if they are required.
var optional = []string{"lib/rpg/", "lib/diku/", "lib/lang/", "lib/bbs/fidonet", "lib/bbs/files/",
	"lib/bbs/bulletins.lua", "lib/bbs/codes.lua", "lib/bbs/menus", "lib/bbs/profiles.lua", "lib/bbs/time.lua", "lib/bbs/users",
	"lib/mud/look/", "lib/mud/shops/", "lib/util/arms.lua", "lib/util/fight", "lib/util/foes.lua"}

// IsOptional reports whether a file of the library is off until something requires it.
func IsOptional(path string) bool {
	return slices.ContainsFunc(optional, func(start string) bool { return strings.HasPrefix(path, start) })
}

// Require is require for p, whether it is loading or running.
func (ld *Loader) Require(l *lua.LState, p *Program) int {
	u := ld.required(l, p, l.CheckString(1))
	if u.running {
		l.RaiseError("require: %s has not finished loading; it failed, or it and this file require each other", u.path)
	}
	ld.prepare(u)
	if u.result == nil {
		outer := ld.unit
		defer func() { ld.unit = outer }()
		ld.enter(u)
		ld.finish(u, ld.VM.Call(l, p.Env.Load(u.chunk), u.moduleName()))
	}
	l.Push(u.result)
	return 1
}

// required returns the file that a name stands for, and turns it on if it is optional.
func (ld *Loader) required(l *lua.LState, p *Program, name string) *unit {
	stems := stemsOf(name, ld.callersFolder())
	for _, stem := range stems {
		file := stem + ".lua"
		if u := p.units[file]; u != nil {
			return u
		}
		if text, known := ld.Library[file]; known {
			if ld.loading == nil {
				l.RaiseError("require: %s is off; to turn it on, require it at the top of a file", file)
			}
			p.units[file] = &unit{path: file, text: text, library: true}
			return p.units[file]
		}
	}
	files := slices.AppendSeq(slices.Collect(maps.Keys(p.units)), maps.Keys(ld.Library))
	likeliest := strings.TrimSuffix(stems[len(stems)-1], "/init") + ".lua"
	hint := cmp.Or(elsewhere(likeliest, ld.callersFolder(), files), suggest.Hint(likeliest, slices.Values(files)))
	l.RaiseError("require: the game has no file for %q%s", name, hint)
	return nil
}

// elsewhere returns a hint if a missing file has a namesake beside the file that asks, or
// among the library's helpers and systems.
func elsewhere(missing, folder string, files []string) string {
	base := path.Base(missing)
	for _, other := range []string{folder, "lib/util", "lib/rpg"} {
		if !slices.Contains(files, path.Join(other, base)) {
			continue
		}
		start := strings.ReplaceAll(other, "/", ".")
		if other == folder {
			start = ""
		}
		return fmt.Sprintf("; did you mean %q?", start+"."+strings.TrimSuffix(base, ".lua"))
	}
	return ""
}

// callersFolder returns the folder of the file whose code is running.
func (ld *Loader) callersFolder() string {
	for fn := range ld.VM.Stack().Callers {
		return path.Dir(fn.Proto.SourceName)
	}
	return "."
}

// stemsOf returns the paths, less ".lua", that a name may stand for in a file of a folder.
func stemsOf(name, folder string) []string {
	name = strings.TrimSuffix(name, ".lua")
	bare := strings.TrimLeft(name, "./")
	under := func(folder string) []string {
		slashed := path.Join(folder, strings.ReplaceAll(bare, ".", "/"))
		return []string{path.Join(folder, bare), slashed, slashed + "/init"}
	}
	switch start := name[:len(name)-len(bare)]; {
	case start == "./": // games rely on its starting at their own folder
		return append(under("."), under(folder)...)
	case start == "":
		return under(".")
	case strings.Contains(start, "/"):
		return under(path.Join(folder, start))
	default:
		return under(path.Join(folder, strings.Repeat("../", len(start)-1)))
	}
}
