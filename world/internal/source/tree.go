// Package source reads a game's files and keeps their history.
package source

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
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

// The folders of languages' files.
const (
	Languages        = "lang/"
	LibraryLanguages = "lib/lang/"
)

// IsCatalog reports whether a file holds translations. A .po file in any other folder is some other program's.
func IsCatalog(name string) bool {
	folder, _ := path.Split(name)
	return path.Ext(name) == ".po" && (folder == Languages || folder == LibraryLanguages)
}

// Hidden reports whether a file or folder is a tool's, such as .git or an
// editor's lock file.
func Hidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "#") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// Belongs reports whether a file's name makes it part of a game. Editors' swap
// and backup files end otherwise.
func Belongs(name string) bool {
	return !Hidden(path.Base(name)) && (slices.Contains(endings, strings.ToLower(path.Ext(name))) || IsCatalog(name))
}

// CheckPath refuses a path that could not be exported and read back.
func CheckPath(name string) error {
	parts := strings.Split(name, "/")
	if !fs.ValidPath(name) || len(name) > 200 || len(parts) > maxDepth || slices.ContainsFunc(parts, Hidden) ||
		strings.ContainsAny(name, `\:`) || strings.ContainsFunc(name, unicode.IsControl) || slices.ContainsFunc(parts[:len(parts)-1], Belongs) {
		return fmt.Errorf("%q is not a plain path inside the game, such as keep/gate.lua", name)
	}
	if !Belongs(name) {
		return fmt.Errorf("%q must end in one of %s, or be a .po file in lang/", name, strings.Join(endings, " "))
	}
	return nil
}

// CheckSize refuses a tree that is too large to be read back from a folder.
func (t Tree) CheckSize() error {
	total := 0
	for _, text := range t {
		total += len(text)
	}
	if total > maxTreeBytes || len(t) > maxFiles {
		return fmt.Errorf("the game would be over the limit of %d MiB in %d files", maxTreeBytes>>20, maxFiles)
	}
	return nil
}

// ReadFolder reads the game in dir.
func ReadFolder(dir string) (Tree, error) {
	switch info, err := os.Stat(dir); {
	case dir == "":
		return nil, errors.New("no folder of scripts is named")
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no folder %s; make a game there with: mudd init %s", dir, dir)
	case err == nil && !info.IsDir():
		return nil, fmt.Errorf("%s is a file; give the folder that holds the game", dir)
	}
	tree, err := Read(os.DirFS(dir))
	var unreadable *fs.PathError
	switch {
	case errors.As(err, &unreadable):
		return nil, explain(dir, unreadable)
	case err == nil && !slices.ContainsFunc(tree.Paths(), IsScript):
		return nil, fmt.Errorf("%s holds no .lua files; make a game there with: mudd init %s", dir, dir)
	}
	return tree, err
}

// explain gives the whole path of what could not be read in dir, and the way out.
func explain(dir string, failure *fs.PathError) error {
	name := filepath.Join(dir, failure.Path)
	if whole, err := filepath.Abs(name); err == nil {
		name = whole
	}
	// If even the name cannot be looked up, the fault lies with a folder above it.
	for name != filepath.Dir(name) {
		if _, err := os.Lstat(name); !errors.Is(err, fs.ErrPermission) {
			break
		}
		name = filepath.Dir(name)
	}
	if target, err := os.Readlink(name); err == nil {
		name += " (a link to " + target + ")"
	}
	wayOut := "repair it"
	if errors.Is(failure, fs.ErrPermission) {
		wayOut = "use chmod or chown to give access to the user who runs mudd"
	}
	if failure.Path != "." {
		wayOut += ", or if it is no part of the game, move it out or start its name with a dot"
	}
	return fmt.Errorf("cannot read %s: %w; %s", name, failure.Err, wayOut)
}

// Read reads a game's files, following links.
func Read(from fs.FS) (Tree, error) { return read(from, func(string) bool { return false }) }

// ReadLibrary is Read, but leaves out the translations, of which a game needs one at most. from may be nil.
func ReadLibrary(from fs.FS) (Tree, error) {
	if from == nil {
		return Tree{}, nil
	}
	return read(from, IsCatalog)
}

func read(from fs.FS, unwanted func(name string) bool) (Tree, error) {
	found := list(from)
	if found.err != nil {
		return nil, found.err
	}
	tree, total := Tree{}, 0
	for _, f := range found.files {
		if unwanted(f.name) {
			continue
		}
		if f.info.Size() > MaxFileBytes {
			return nil, fmt.Errorf("%s is over the limit of %d MiB for one file; split it", f.name, MaxFileBytes>>20)
		}
		data, err := fs.ReadFile(from, f.name)
		if err != nil {
			return nil, err
		}
		total += len(data)
		if total > maxTreeBytes || len(tree) >= maxFiles {
			return nil, errTooBig
		}
		if tree[f.name], err = decode(f.name, data); err != nil {
			return nil, err
		}
	}
	return tree, nil
}
