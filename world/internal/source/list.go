package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
)

// What a server keeps in its data folder. Tools are not told where that is, so it
// is known by these.
const (
	databaseFile  = "world.db"
	exportsFolder = "exports"
)

// exportName matches the name that an export is given, which is its time.
var exportName = regexp.MustCompile(`^\d{8}-\d{6}$`)

var errTooBig = fmt.Errorf("the game is over the limit of %d files or %d MiB", maxFiles, maxTreeBytes>>20)

// A file is one of a game's, as it stood when it was listed.
type file struct {
	name string
	info fs.FileInfo
}

// unchanged reports whether both look like one file at one time. The text may
// differ even so.
func (f file) unchanged(now file) bool {
	return f.name == now.name && os.SameFile(f.info, now.info) && f.info.Size() == now.info.Size() &&
		f.info.ModTime().Equal(now.info.ModTime()) && f.info.Mode() == now.info.Mode()
}

// A listing is what makes up a game.
type listing struct {
	files   []file
	folders []string
	err     error // the first reason why something may be missing
}

// list finds a game's files and folders, following links.
func list(from fs.FS) (l listing) {
	l.add(from, ".", nil)
	return l
}

func (l *listing) fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

// add lists a file or folder. above holds the folders that lead to it.
func (l *listing) add(from fs.FS, name string, above []fs.FileInfo) {
	info, err := fs.Stat(from, name)
	switch {
	case errors.Is(err, fs.ErrNotExist) && name != ".": // a broken link, or an editor at work
	case err != nil:
		l.fail(err)
	case len(l.files) > maxFiles:
		l.fail(errTooBig)
	case info.Mode().IsRegular() && Belongs(name):
		l.files = append(l.files, file{name, info})
	case !info.IsDir() || slices.ContainsFunc(above, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }):
	case len(above) > maxDepth:
		l.fail(fmt.Errorf("%s is more than %d folders deep", name, maxDepth))
	default:
		l.addFolder(from, name, append(above, info))
	}
}

// addFolder lists a folder and what it holds. A server's data folder is left out,
// unless the game keeps files there too. Then only the exports are.
func (l *listing) addFolder(from fs.FS, name string, above []fs.FileInfo) {
	before := *l
	l.folders = append(l.folders, name)
	entries, err := fs.ReadDir(from, name)
	if err != nil {
		l.fail(err)
	}
	holdsExports := name != "." && path.Base(name) == exportsFolder && isDataFolder(from, path.Dir(name))
	for _, entry := range entries {
		isExport := holdsExports && !Belongs(entry.Name())
		if !isExport && !Hidden(entry.Name()) {
			l.add(from, path.Join(name, entry.Name()), above)
		}
	}
	if name != "." && len(l.files) == len(before.files) && isDataFolder(from, name) {
		*l = before
	}
}

// isDataFolder reports whether a server has kept a database or an export in a
// folder. The exports tell when the database has another name, or is gone.
func isDataFolder(from fs.FS, name string) bool {
	if info, err := fs.Stat(from, path.Join(name, databaseFile)); err == nil && !info.IsDir() {
		return true
	}
	exports, _ := fs.ReadDir(from, path.Join(name, exportsFolder)) // most folders have none
	return slices.ContainsFunc(exports, func(entry fs.DirEntry) bool { return exportName.MatchString(entry.Name()) })
}
