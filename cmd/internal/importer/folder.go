package importer

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mudd/mudd/world"
)

// manifestFile lists what an import wrote, in the format of sha256sum. It is how
// a later import tells those files from the author's.
const manifestFile = ".imported"

// A manifest holds the checksums of files, by path.
type manifest map[string]string

func checksum(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// earlierImport returns the manifest in dir, or nil if dir is new or empty. It
// fails if dir may not be written to.
func earlierImport(dir string, overwrite bool) (manifest, error) {
	if info, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; end the command with a new folder for the game", dir)
	}
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		entries, err := os.ReadDir(dir)
		if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
			return nil, fmt.Errorf("%s is not empty, and no import made it; choose a new folder", dir)
		}
		return nil, err
	case err != nil:
		return nil, err
	case !overwrite:
		return nil, fmt.Errorf("%s holds an earlier import; add --overwrite to replace it, or choose a new folder", dir)
	}
	m := manifest{}
	for line := range strings.Lines(string(text)) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if !filepath.IsLocal(name) {
			return nil, fmt.Errorf("%s is damaged; choose a new folder", filepath.Join(dir, manifestFile))
		}
		m[name] = sum
	}
	return m, nil
}

// writeImport makes dir hold files, in place of those of an earlier import if there
// was one. It does all of that or nothing.
func writeImport(dir string, files map[string]string, earlier manifest) error {
	var list strings.Builder
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(&list, "%s  %s\n", checksum(files[name]), name)
	}
	if earlier == nil {
		files = maps.Clone(files)
		files[manifestFile] = list.String()
		return world.WriteFolder(dir, files)
	}
	root, err := os.OpenRoot(dir) // so that no link leads out of it
	if err != nil {
		return err
	}
	defer root.Close()
	stale, fresh, err := earlier.changes(root, files)
	if err != nil {
		return err
	}
	fresh[manifestFile] = list.String()
	return replaceFiles(root, append(stale, manifestFile), fresh)
}

// changes returns the files to remove and those to write. It fails if either would
// lose something that the earlier import did not write.
func (m manifest) changes(root *os.Root, files map[string]string) (stale []string, fresh map[string]string, err error) {
	names := maps.Clone(files)
	maps.Copy(names, m)
	fresh = map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		text, wanted := files[name]
		present, err := root.ReadFile(name)
		switch shown := filepath.Join(root.Name(), name); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return nil, nil, fmt.Errorf("%s cannot be replaced: %w", shown, err)
		case wanted && (string(present) == text || checksum(text) == m[name]):
			continue // there is nothing new for this file, so any edits stay
		case checksum(string(present)) == m[name]:
			stale = append(stale, name)
		case m[name] == "":
			return nil, nil, fmt.Errorf("%s is in the way, and no import made it; move it, or choose a new folder", shown)
		default:
			return nil, nil, fmt.Errorf("%s has been edited since it was imported; move it out of the game, or choose a new folder", shown)
		}
		if wanted {
			fresh[name] = text
		}
	}
	return stale, fresh, nil
}

// replaceFiles writes the fresh files aside and then swaps them in by renaming,
// which it undoes on failure.
func replaceFiles(root *os.Root, stale []string, fresh map[string]string) error {
	draft, err := os.MkdirTemp(root.Name(), ".import-*")
	if err != nil {
		return err
	}
	var moves [][2]string
	for _, name := range stale {
		moves = append(moves, [2]string{name, path.Join(filepath.Base(draft), "old", name)})
	}
	for _, name := range slices.Sorted(maps.Keys(fresh)) {
		moves = append(moves, [2]string{path.Join(filepath.Base(draft), "new", name), name})
	}
	err = world.WriteFolder(filepath.Join(draft, "new"), fresh)
	done := 0
	for err == nil && done < len(moves) {
		if err = root.MkdirAll(path.Dir(moves[done][1]), 0o755); err == nil {
			if err = root.Rename(moves[done][0], moves[done][1]); err == nil {
				done++
			}
		}
	}
	for ; err != nil && done > 0; done-- {
		if root.Rename(moves[done-1][1], moves[done-1][0]) != nil {
			return fmt.Errorf("%w; the earlier files are in %s", err, filepath.Join(draft, "old"))
		}
	}
	return errors.Join(err, os.RemoveAll(draft))
}
