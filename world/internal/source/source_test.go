package source

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestFilesLoadAsTheirCleanTwins(t *testing.T) {
	const clean = "-- café\nlocal s = [[“it’s”\n€]]\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, _ := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", end))
			if got, err := decode("a.lua", []byte(saved)); got != clean {
				t.Errorf("%v, %q: got %q, %v", e, end, got, err)
			}
		}
	}
	if _, err := decode("a.lua", []byte("é\ncaf\xe9")); err == nil || !strings.HasPrefix(err.Error(), "a.lua:2: the file mixes") {
		t.Errorf("mixed encodings gave %v", err)
	}
}

func TestEditorsFilesAreIgnored(t *testing.T) {
	files := fstest.MapFS{}
	for _, name := range []string{"a.lua", "deep/B.LUA", "a.lua~", ".a.lua.swp", ".#a.lua", "#a.lua#", "a.lua.bak", "a.lua.orig",
		"4913", "._a.lua", ".git/hook.lua", "a.lua___jb_tmp___"} {
		files[name] = &fstest.MapFile{}
	}
	if tree, err := Read(files); err != nil || !maps.Equal(tree, Tree{"a.lua": "", "deep/B.LUA": ""}) {
		t.Errorf("got %v, %v", tree.Paths(), err)
	}
}

func TestWriteFolderOverwritesNothing(t *testing.T) {
	dir, tree := filepath.Join(t.TempDir(), "new"), Tree{"a/b.lua": "x"}
	if err := (Tree{"a.lua": "", "../b.lua": ""}).WriteFolder(dir); err == nil {
		t.Error("wrote outside the folder")
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a failure left a folder")
	}
	if err := tree.WriteFolder(dir); err != nil {
		t.Fatal(err)
	}
	if err := (Tree{"a/b.lua": "y"}).WriteFolder(dir); err == nil {
		t.Error("wrote into a full folder")
	}
	if err := os.Symlink(dir, filepath.Join(dir, "a", "loop")); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFolder(dir); !maps.Equal(got, tree) {
		t.Errorf("got %v, %v", got, err)
	}
}
