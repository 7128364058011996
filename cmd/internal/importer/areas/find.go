package areas

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/text"
)

const (
	maxFileBytes  = 64 << 20
	maxWorldBytes = 512 << 20
)

// The endings of Circle's files, in the order that they are read.
var circleKinds = []string{"zon", "trg", "wld", "mob", "obj", "shp", "qst"}

const mercKind = "are"

// A file is one to be read.
type file struct {
	path string
	name string // for notes: the same wherever the world lies
	kind string
}

func kindOf(name string) string { return strings.ToLower(strings.TrimPrefix(path.Ext(name), ".")) }

func stemOf(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }

// find returns the files that source stands for.
func (r *reader) find(source string) ([]file, error) {
	info, err := os.Stat(source)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file or folder %s; give a world's folder or its .are files", source)
	} else if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		name := filepath.Base(source)
		switch kind := kindOf(name); {
		case kind == "lst":
			return r.listed(filepath.Dir(source), "", name, mercKind)
		case slices.Contains(circleKinds, kind):
			return []file{{source, name, kind}}, nil
		}
		return []file{{source, name, mercKind}}, nil
	}
	for _, below := range []string{".", "world", "lib/world", "area", "areas"} {
		if files, err := r.findIn(filepath.Join(source, below)); err != nil || len(files) > 0 {
			return files, err
		}
	}
	return nil, fmt.Errorf("%s holds no world; give the folder with wld, mob and obj in it, or one with .are files", source)
}

func (r *reader) findIn(dir string) ([]file, error) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, nil
	}
	files, err := r.listed(dir, "", "area.lst", mercKind)
	for _, kind := range circleKinds {
		for _, folder := range []string{kind, strings.ToUpper(kind), ""} {
			more, failure := r.listed(dir, folder, "index", kind)
			files, err = append(files, more...), errors.Join(err, failure)
			if len(more) > 0 {
				break
			}
		}
	}
	return files, err
}

// listed returns the files that the index in a folder of dir lists, or if it has
// no index, all that are of the kind.
func (r *reader) listed(dir, folder, index, kind string) ([]file, error) {
	entries, err := os.ReadDir(filepath.Join(dir, folder))
	if err != nil {
		if errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
		return nil, err
	}
	named := func(name string) file {
		return file{filepath.Join(dir, folder, name), path.Join(folder, name), kind}
	}
	var present, files []file
	var list file
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.EqualFold(name, index) && (folder != "" || kind == mercKind):
			list = named(name)
		case kindOf(name) == kind && !strings.HasPrefix(name, ".") && !entry.IsDir():
			present = append(present, named(name))
		}
	}
	if list.path == "" {
		return present, nil
	}
	text, err := r.load(list)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", list.path, err)
	}
	for s := newScanner(list.name, text); s.peekLine() != "" && s.peekLine()[0] != '$'; {
		name := s.nextLine()
		wanted := named(name)
		// A world that was kept under Windows may list its files in another case.
		i := slices.IndexFunc(present, func(f file) bool { return f == wanted })
		if i < 0 {
			i = slices.IndexFunc(present, func(f file) bool { return strings.EqualFold(f.name, wanted.name) })
		}
		switch {
		case i >= 0:
			files, present = append(files, present[i]), slices.Delete(present, i, i+1)
		case filepath.IsLocal(name):
			files = append(files, wanted)
		default:
			r.malformed(s.at(), "%.60q is outside this folder", name)
		}
	}
	for _, f := range present {
		r.Notes = append(r.Notes, Note{UnreadFiles, Place{File: f.name}, "not in " + list.name})
	}
	return files, nil
}

func (r *reader) load(f file) (string, error) {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", errors.New("the index lists this file, but it is missing")
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", errors.New("this is not a plain file")
	case info.Size() > maxFileBytes:
		return "", fmt.Errorf("this is over the limit of %d MiB for one file", maxFileBytes>>20)
	}
	r.bytes += info.Size()
	if r.bytes > maxWorldBytes {
		return "", fmt.Errorf("the world is over the limit of %d MiB", maxWorldBytes>>20)
	}
	data, err := os.ReadFile(f.path)
	if err != nil {
		return "", err
	}
	decoded, line, err := text.Decoder{Legacy: r.legacy, Lenient: true}.Decode(data)
	if err != nil {
		return "", fmt.Errorf("line %d: %w", line, err)
	}
	if line > 0 {
		r.Latin1 = append(r.Latin1, Place{f.name, line})
	}
	return decoded, nil
}
