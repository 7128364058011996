package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFolder makes dir hold the tree, all or nothing. It must be missing or empty.
func (t Tree) WriteFolder(dir string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	existing, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range existing {
		if _, clash := t[entry.Name()]; clash || !Hidden(entry.Name()) {
			return fmt.Errorf("%s is not empty; choose a new folder, as nothing is overwritten", dir)
		}
	}
	missing := err != nil
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	// The folder itself stays, since a shell may be standing in it.
	draft, err := os.MkdirTemp(dir, ".new-*")
	if err != nil {
		return err
	}
	err = t.writeThenMove(draft, dir)
	os.RemoveAll(draft)
	if err != nil && missing {
		os.RemoveAll(dir)
	}
	return err
}

func (t Tree) writeThenMove(draft, dir string) error {
	for name, text := range t {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%q is not a path inside the folder", name)
		}
		file := filepath.Join(draft, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
			return err
		}
	}
	entries, err := os.ReadDir(draft)
	for _, entry := range entries {
		if err == nil {
			err = os.Rename(filepath.Join(draft, entry.Name()), filepath.Join(dir, entry.Name()))
		}
	}
	return err
}
