package areas

import (
	"cmp"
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

// How far a source is searched for a world.
const maxDepth, maxFolders = 8, 10_000

// The endings of Circle's files, in the order that they are read.
var circleKinds = []string{"zon", "trg", "wld", "mob", "obj", "shp", "qst"}

const mercKind = "are"

// A file is one to be read.
type file struct {
	spot
	home    spot   // the folder of its world
	name    string // for notes: the same wherever the world lies
	kind    string
	indexed bool // an index lists it
	alone   bool // it was given by name
}

func kindOf(name string) string { return strings.ToLower(strings.TrimPrefix(path.Ext(name), ".")) }

func stemOf(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }

// A find is what a folder holds of a world, and what is to be said if that is imported.
type find struct {
	home             spot
	files            []file
	notes, malformed []Note
}

func (f find) hasRooms() bool {
	return slices.ContainsFunc(f.files, func(f file) bool { return f.kind == "wld" || f.kind == mercKind })
}

func (f find) indexed() bool {
	return slices.ContainsFunc(f.files, func(f file) bool { return f.indexed })
}

func (r *reader) accept(found find) []file {
	r.Notes, r.Malformed = append(r.Notes, found.notes...), append(r.Malformed, found.malformed...)
	return found.files
}

// find returns the files that source stands for.
func (r *reader) find(source string) ([]file, error) {
	info, err := os.Stat(source)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file or folder %s; give a world's folder, an archive of it, or its .are files", source)
	} else if err != nil {
		return nil, err
	}
	whole, err := filepath.Abs(source)
	if err != nil {
		return nil, err
	}
	root := spot{disk{}, filepath.ToSlash(whole)}
	if info.IsDir() {
		return r.findUnder(source, root)
	}
	if info.Mode().IsRegular() {
		packed, err := openArchive(whole, maxWorldBytes-r.unpacked)
		if err != nil {
			return nil, fmt.Errorf("%s cannot be unpacked: %w", source, err)
		}
		if packed != nil {
			r.unpacked = maxWorldBytes - packed.room
			return r.findUnder(source, spot{packed, "/"})
		}
	}
	name, home := path.Base(root.path), root.join("..")
	kind := kindOf(name)
	if kind == "lst" {
		found := find{home: home}
		err := r.addListed(&found, "", name, mercKind)
		return r.accept(found), err
	}
	if !slices.Contains(circleKinds, kind) {
		kind = mercKind
	}
	return []file{{spot: root, home: home, name: name, kind: kind, alone: true}}, nil
}

// findUnder returns the files of the world in a folder, at any depth. Of several worlds
// that have an index it takes the largest. If none has, they are taken for parts of one.
func (r *reader) findUnder(source string, root spot) ([]file, error) {
	r.folders = 0
	worlds, err := r.search(root, 0)
	if err != nil {
		return nil, err
	}
	var best *find
	for i, w := range worlds {
		if w.indexed() && (best == nil || len(w.files) > len(best.files)) {
			best = &worlds[i]
		}
	}
	var files []file
	for _, w := range worlds {
		if best == nil || w.home == best.home {
			files = append(files, r.accept(w)...)
		} else {
			r.Notes = append(r.Notes, Note{UnreadFiles, Place{File: path.Join(".", w.home.path[len(root.path):])}, "another world"})
		}
	}
	if len(files) > 0 {
		return files, nil
	}
	if found, err := r.findIn(root); err != nil || len(found.files) > 0 {
		return r.accept(found), err // mobs or objects, for the rooms of another source
	}
	files, server := r.findByContent(root, 0)
	switch {
	case len(files) > 0:
		return files, nil
	case server != "":
		return nil, fmt.Errorf("%s is in the format of %s, which mudd does not read", source, server)
	}
	return nil, fmt.Errorf("%s holds no world: no .wld or .are file is in it, or in any folder under it", source)
}

// search returns the world that is in dir or in a usual place under it, or else those
// of its folders.
func (r *reader) search(dir spot, depth int) (worlds []find, err error) {
	for _, below := range []string{".", "world", "lib/world", "area", "areas"} {
		if home, ok := dir.find(below); ok {
			found, err := r.findIn(home)
			if err != nil || found.hasRooms() && found.indexed() {
				return append(worlds, found), err
			}
			// Loose files give way to a world with an index, as a stray area in a server's folder must.
			if found.hasRooms() && worlds == nil {
				worlds = []find{found}
			}
		}
	}
	if worlds != nil {
		return worlds, nil
	}
	for _, folder := range r.foldersOf(dir, depth) {
		more, err := r.search(folder, depth+1)
		if err != nil && !errors.Is(err, fs.ErrPermission) {
			return nil, err
		}
		if err == nil {
			worlds = append(worlds, more...)
		}
	}
	return worlds, nil
}

// foldersOf returns the folders in dir that are still to be searched.
func (r *reader) foldersOf(dir spot, depth int) (folders []spot) {
	entries, _ := dir.store.list(dir.path)
	for _, e := range entries {
		if e.isDir && e.name[0] != '.' && depth < maxDepth && r.folders < maxFolders {
			r.folders++
			folders = append(folders, dir.join(e.name))
		}
	}
	return folders
}

// findByContent looks at the first files of each folder, for areas that are not named as
// such, or else the name of a server whose files these are.
func (r *reader) findByContent(dir spot, depth int) (files []file, server string) {
	const mostFiles = 200
	if depth == 0 {
		r.folders = maxFolders - mostFiles
	}
	entries, _ := dir.store.list(dir.path)
	for _, e := range entries[:min(len(entries), mostFiles)] {
		if e.isDir || e.name[0] == '.' || r.bytes > maxWorldBytes/2 {
			continue
		}
		data, _ := dir.store.read(dir.join(e.name).path)
		r.bytes += len(data)
		head := strings.ReplaceAll(string(data[:min(len(data), 2048)]), "\r", "")
		if strings.HasPrefix(strings.TrimSpace(head), "#AREA") {
			files = append(files, file{spot: dir.join(e.name), home: dir, name: e.name, kind: mercKind, alone: true})
		} else if name := foreignServer(head); server == "" && !strings.HasPrefix(name, someServer) {
			server = name
		}
	}
	for _, folder := range r.foldersOf(dir, depth) {
		more, name := r.findByContent(folder, depth+1)
		files, server = append(files, more...), cmp.Or(server, name)
	}
	return files, server
}

func (r *reader) findIn(dir spot) (find, error) {
	found := find{home: dir}
	err := r.addListed(&found, "", "area.lst", mercKind)
	for _, kind := range circleKinds {
		before := len(found.files)
		if folder, ok := dir.find(kind); ok {
			err = errors.Join(err, r.addListed(&found, path.Base(folder.path), "index", kind))
		}
		if len(found.files) == before {
			err = errors.Join(err, r.addListed(&found, "", "index", kind))
		}
	}
	return found, err
}

// addListed adds the files that the index in one of a world's folders lists, or if it has
// no index, all that are of the kind.
func (r *reader) addListed(found *find, folder, index, kind string) error {
	dir := found.home.join(folder)
	entries, err := dir.store.list(dir.path)
	if err != nil {
		return err
	}
	named := func(name string) file {
		return file{spot: dir.join(name), home: found.home, name: path.Join(folder, name), kind: kind}
	}
	var present []file
	var list file
	for _, e := range entries {
		switch {
		case strings.EqualFold(e.name, index) && (folder != "" || kind == mercKind):
			list = named(e.name)
		case kindOf(e.name) == kind && e.name[0] != '.' && !e.isDir:
			present = append(present, named(e.name))
		}
	}
	if list.name == "" {
		found.files = append(found.files, present...)
		return nil
	}
	text, err := r.load(list)
	if err != nil {
		return fmt.Errorf("%s: %w", list.path, err)
	}
	listed := map[spot]bool{}
	for s := newScanner(list.name, text); s.peekLine() != "" && s.peekLine()[0] != '$' && len(listed) < maxEntries; {
		name := s.nextLine()
		if !filepath.IsLocal(name) {
			found.malformed = append(found.malformed, Note{BadRecords, s.at(), fmt.Sprintf("%.60q is outside this folder", name)})
			continue
		}
		// A world that was kept under Windows may list its files in another case.
		wanted := named(name)
		if !slices.Contains(present, wanted) {
			if actual, ok := dir.find(name); ok {
				wanted = named(strings.TrimPrefix(actual.path[len(dir.path):], "/"))
			}
		}
		wanted.indexed, listed[wanted.spot] = true, true
		found.files = append(found.files, wanted)
	}
	for _, f := range present {
		if !listed[f.spot] {
			found.notes = append(found.notes, Note{UnreadFiles, Place{File: f.name}, "not in " + list.name})
		}
	}
	return nil
}

func (r *reader) load(f file) (string, error) {
	if r.bytes > maxWorldBytes {
		return "", errWorldTooBig
	}
	data, err := f.store.read(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", errors.New("the index lists this file, but it is missing")
	} else if err != nil {
		return "", err
	}
	if r.bytes += len(data); r.bytes > maxWorldBytes {
		return "", errWorldTooBig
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

var errWorldTooBig = fmt.Errorf("the world is over the limit of %d MiB", maxWorldBytes>>20)
