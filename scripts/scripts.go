// Package scripts holds the Lua that is built into mudd.
package scripts

import (
	"embed"
	"io/fs"
)

//go:embed lib
var library embed.FS

//go:embed starter
var starters embed.FS

// Library returns the standard library, whose paths all start with "lib/".
func Library() fs.FS { return library }

// Starter returns the starter world.
func Starter() fs.FS {
	files, _ := fs.Sub(starters, "starter") // the name is a valid path
	return files
}
