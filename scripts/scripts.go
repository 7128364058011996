// Package scripts holds the Lua that is built into mudd.
package scripts

import (
	"embed"
	"io/fs"
)

//go:embed lib
var library embed.FS

//go:embed starter bbs rpg luals
var folders embed.FS

// Library returns the standard library, whose paths all start with "lib/".
func Library() fs.FS { return library }

// Starter returns the starter world.
func Starter() fs.FS { return folder("starter") }

// BBS returns the starter bulletin board system.
func BBS() fs.FS { return folder("bbs") }

// RPG returns the starter role-playing game.
func RPG() fs.FS { return folder("rpg") }

// LuaLS returns the API's definitions, for editors that use the Lua language server.
func LuaLS() fs.FS { return folder("luals") }

func folder(name string) fs.FS {
	files, _ := fs.Sub(folders, name) // the name is a valid path
	return files
}
