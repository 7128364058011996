// Package source reads a game's files and keeps their history.
package source

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"unicode"
)

const (
	// MaxFileBytes is the largest file of a game.
	MaxFileBytes = 16 << 20
	maxTreeBytes = 512 << 20
	maxFiles     = 100_000
	maxDepth     = 32 // of folders; it also ends a loop of links
)

// A Tree is a game's files by slash-separated path. It is never changed in place.
type Tree map[string]string

// Paths returns the paths in order.
func (t Tree) Paths() []string { return slices.Sorted(maps.Keys(t)) }

// The endings of a game's files: scripts, transcripts, text, art, and the losing
// side of a conflict.
var endings = []string{".lua", ".test", ".txt", ".ans", ".conflict"}

// IsScript reports whether the file is loaded as Lua.
func IsScript(name string) bool { return strings.EqualFold(path.Ext(name), ".lua") }

// Hidden reports whether a file or folder is a tool's, such as .git or an
// editor's lock file.
func Hidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "#") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// Belongs reports whether a file's name makes it part of a game. Editors' swap
// and backup files end otherwise.
func Belongs(name string) bool {
	return !Hidden(path.Base(name)) && slices.Contains(endings, strings.ToLower(path.Ext(name)))
}

// CheckPath refuses a path that could not be exported and read back.
func CheckPath(name string) error {
	parts := strings.Split(name, "/")
	if !fs.ValidPath(name) || len(name) > 200 || len(parts) > maxDepth || slices.ContainsFunc(parts, Hidden) ||
		strings.ContainsAny(name, `\:`) || strings.ContainsFunc(name, unicode.IsControl) || slices.ContainsFunc(parts[:len(parts)-1], Belongs) {
		return fmt.Errorf("%q is not a plain path inside the game, such as keep/gate.lua", name)
	}
	if !Belongs(name) {
		return fmt.Errorf("%q must end in one of %s", name, strings.Join(endings, " "))
	}
	return nil
}

// ReadFolder reads the game in dir.
func ReadFolder(dir string) (Tree, error) {
	switch info, err := os.Stat(dir); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no folder %s; make a game there with: mudd init %s", dir, dir)
	case err != nil:
		return nil, err
	case !info.IsDir():
		return nil, fmt.Errorf("%s is a file; give the folder that holds the game", dir)
	}
	tree, err := Read(os.DirFS(dir))
	if err == nil && !slices.ContainsFunc(tree.Paths(), IsScript) {
		err = fmt.Errorf("%s holds no .lua files; make a game there with: mudd init %s", dir, dir)
	}
	return tree, err
}

// Read reads a game's files, following links.
func Read(files fs.FS) (Tree, error) {
	tree, total := Tree{}, 0
	err := Walk(files, func(name string, info fs.FileInfo) error {
		if info.IsDir() {
			return nil
		}
		if info.Size() > MaxFileBytes {
			return fmt.Errorf("%s is over the limit of %d MiB for one file; split it", name, MaxFileBytes>>20)
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		if total += len(data); total > maxTreeBytes || len(tree) >= maxFiles {
			return fmt.Errorf("the game is over the limit of %d files or %d MiB", maxFiles, maxTreeBytes>>20)
		}
		tree[name], err = decode(name, data)
		return err
	})
	return tree, err
}

// Walk visits the folders and files of a game, following links.
func Walk(files fs.FS, visit func(name string, info fs.FileInfo) error) error {
	return walk(files, ".", nil, visit)
}

func walk(files fs.FS, name string, above []fs.FileInfo, visit func(string, fs.FileInfo) error) error {
	info, err := fs.Stat(files, name)
	switch {
	case errors.Is(err, fs.ErrNotExist) && name != ".": // a broken link, or an editor at work
		return nil
	case err != nil:
		return err
	case info.Mode().IsRegular() && Belongs(name):
		return visit(name, info)
	case !info.IsDir() || slices.ContainsFunc(above, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }):
		return nil
	case len(above) > maxDepth:
		return fmt.Errorf("%s is more than %d folders deep", name, maxDepth)
	}
	if err := visit(name, info); err != nil {
		return err
	}
	entries, err := fs.ReadDir(files, name)
	for _, entry := range entries {
		if err == nil && !Hidden(entry.Name()) {
			err = walk(files, path.Join(name, entry.Name()), append(above, info), visit)
		}
	}
	return err
}
