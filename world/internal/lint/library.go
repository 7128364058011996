package lint

import (
	"maps"
	"strings"
	"sync"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

// declared returns the fields, settings, hooks and signatures that editors are told of.
var declared = sync.OnceValue(func() *luals.API {
	api, err := luals.Read(scripts.LuaLS())
	if err != nil {
		panic(err) // the files are built in, and a test reads them
	}
	return api
})

const (
	engineFile = "engine.lua"         // of the definitions for editors
	formsFile  = "lib/util/forms.lua" // it names fields, and reads none
	mudSwitch  = "lib/mud.lua"        // everything in lib/mud/ does nothing unless this returns "on"
)

// InForce returns the library's files that a game runs, and has neither replaced nor switched off.
func InForce(library source.Tree, p *program.Program) source.Tree {
	text, replaced := p.Tree[mudSwitch]
	off := replaced && !strings.Contains(text, `"on"`) && !strings.Contains(text, `'on'`)
	files := maps.Clone(library)
	maps.DeleteFunc(files, func(path, _ string) bool {
		return !p.IsLibrary(path) || path == formsFile || off && strings.HasPrefix(path, "lib/mud/")
	})
	return files
}

// builtInReads reports whether the engine, or a file of the library that is in force,
// reads a field. Only then is it known what the field should hold.
func (c *checker) builtInReads(f *luals.Field) bool {
	return f.File == "" || f.File == engineFile || c.inForce.Used[f.Name]
}

// gameUses reports whether the game's own code may read or call a name.
func (c *checker) gameUses(name string) bool {
	return c.game.Used[name] || c.game.Builds(name) || c.inUnparsed(name)
}

// libraryModule reports whether a path that is required is still the library's.
func (c *checker) libraryModule(path string) bool {
	return c.IsLibrary(path+".lua") || c.IsLibrary(path+"/init.lua")
}

// entityMethod returns the declaration of a method of the engine's or the library's, or nil.
func entityMethod(name string) *luals.Type {
	if method := declared().Functions["Entity:"+name]; method != nil {
		return method
	}
	return declared().Functions["Player:"+name]
}
