package importer

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/world"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func folderContents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		files[strings.TrimPrefix(path, dir+"/")] = string(data)
		return err
	}))
	return files
}

func TestOverwriteLosesNothingOfTheAuthors(t *testing.T) {
	first := map[string]string{"game.lua": "1", "zones/a.lua": "1", "zones/b.lua": "1", "zones/gone.lua": "1"}
	second := map[string]string{"game.lua": "1", "zones/a.lua": "2", "zones/b.lua": "1", "zones/new.lua": "2"}
	for _, c := range []struct{ edit, refusal string }{
		{"mine.lua", ""},
		{"zones/mine.lua", ""},
		{"game.lua", ""},
		{"zones/a.lua", "a.lua has been edited"},
		{"zones/gone.lua", "gone.lua has been edited"},
		{"zones/new.lua", "new.lua is in the way"},
		{manifestFile, "is damaged"},
	} {
		dir := t.TempDir()
		must(t, writeImport(dir, first, nil))
		must(t, os.WriteFile(filepath.Join(dir, c.edit), []byte("0  ../edited"), 0o644))
		want := folderContents(t, dir)
		earlier, err := earlierImport(dir, true)
		if err == nil {
			err = writeImport(dir, second, earlier)
		}
		got := folderContents(t, dir)
		if c.refusal == "" {
			must(t, err)
			want = maps.Clone(second)
			want[c.edit], want[manifestFile] = "0  ../edited", got[manifestFile]
		} else if err == nil || !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("after editing %s: got %v, want %q", c.edit, err, c.refusal)
		}
		if !maps.Equal(got, want) {
			t.Errorf("after editing %s:\n got: %v\nwant: %v", c.edit, got, want)
		}
	}
}

func TestAFailedOverwriteIsUndone(t *testing.T) {
	dir := t.TempDir()
	must(t, world.WriteFolder(dir, map[string]string{"a.lua": "old", "in-the-way": "mine"}))
	want := folderContents(t, dir)
	root, err := os.OpenRoot(dir)
	must(t, err)
	defer root.Close()
	if replaceFiles(root, []string{"a.lua"}, map[string]string{"a.lua": "new", "in-the-way/b.lua": "new"}) == nil {
		t.Error("a file was put inside a file")
	}
	if drafts, _ := fs.Glob(root.FS(), ".import-*"); !maps.Equal(folderContents(t, dir), want) || drafts != nil {
		t.Errorf("left %v and %v", folderContents(t, dir), drafts)
	}
}
