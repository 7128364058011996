package areas

// Where files come from: the disk, or an archive. An archive is held in memory, so nothing
// that it names is ever written.

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"
)

const (
	maxFileBytes  = 64 << 20
	maxWorldBytes = 512 << 20
	maxEntries    = 200_000 // files and folders in an archive
)

var errTooBig = fmt.Errorf("this is over the limit of %d MiB for one file", maxFileBytes>>20)

type store interface {
	// list returns what a folder holds, in order, and nothing if there is no such folder.
	list(dir string) ([]entry, error)
	read(name string) ([]byte, error)
}

type entry struct {
	name  string
	isDir bool
}

// A spot is a file or a folder in a store, by its path from the root.
type spot struct {
	store store
	path  string
}

func (p spot) join(name string) spot { return spot{p.store, path.Join(p.path, name)} }

// find follows a path from p, in whatever case its names are.
func (p spot) find(relative string) (spot, bool) {
	for name := range strings.SplitSeq(relative, "/") {
		if name != "." && name != ".." {
			entries, _ := p.store.list(p.path)
			i := slices.IndexFunc(entries, func(e entry) bool { return e.name == name })
			if i < 0 {
				i = slices.IndexFunc(entries, func(e entry) bool { return strings.EqualFold(e.name, name) })
			}
			if i < 0 {
				return p, false
			}
			name = entries[i].name
		}
		p = p.join(name)
	}
	return p, true
}

type disk struct{}

func (disk) list(dir string) ([]entry, error) {
	if info, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && !info.IsDir() {
		return nil, nil
	}
	found, err := os.ReadDir(dir)
	entries := make([]entry, len(found))
	for i, e := range found {
		entries[i] = entry{e.Name(), e.IsDir()}
	}
	return entries, err
}

func (disk) read(name string) ([]byte, error) {
	switch info, err := os.Stat(name); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("this is not a plain file")
	case info.Size() > maxFileBytes:
		return nil, errTooBig
	}
	return os.ReadFile(name)
}

type archive struct {
	files   map[string][]byte
	faults  map[string]error           // of the files that could not be unpacked
	folders map[string]map[string]bool // the names in each, and whether they are folders
	entries int
	room    int64 // how much more may be unpacked
}

func (a *archive) list(dir string) (entries []entry, _ error) {
	for _, name := range slices.Sorted(maps.Keys(a.folders[dir])) {
		entries = append(entries, entry{name, a.folders[dir][name]})
	}
	return entries, nil
}

func (a *archive) read(name string) ([]byte, error) {
	if data, found := a.files[name]; found {
		return data, a.faults[name]
	}
	return nil, fs.ErrNotExist
}

var errArchiveTooBig = fmt.Errorf("it holds more than %d MiB or %d files; unpack it, and give the world's folder", maxWorldBytes>>20, maxEntries)

// metered counts what is unpacked against an archive's room.
type metered struct {
	io.Reader
	*archive
}

func (m metered) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if m.room -= int64(n); m.room < 0 {
		return n, errArchiveTooBig
	}
	return n, err
}

// add unpacks a file. One that is too big, or packed in an unknown way, is a fault only
// if it is read.
func (a *archive) add(name string, content io.Reader, fault error) error {
	const longestPath = 1024
	name = path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))
	if a.entries++; a.entries > maxEntries {
		return errArchiveTooBig
	}
	if name == "/" || len(name) > longestPath {
		return nil
	}
	var data []byte
	if fault == nil {
		var err error
		if data, err = io.ReadAll(io.LimitReader(content, maxFileBytes+1)); err != nil {
			return err
		}
	}
	if len(data) > maxFileBytes {
		data, fault = nil, errTooBig
	}
	a.files[name], a.faults[name] = data, fault
	for isDir := false; name != "/"; name, isDir = path.Dir(name), true {
		dir := path.Dir(name)
		if a.folders[dir] == nil {
			a.folders[dir] = map[string]bool{}
			a.entries++
		}
		a.folders[dir][path.Base(name)] = isDir
	}
	return nil
}

// openArchive unpacks a file, which it tells by its first bytes. It returns nil if the file
// is no archive.
func openArchive(name string, room int64) (*archive, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	a := &archive{files: map[string][]byte{}, faults: map[string]error{}, folders: map[string]map[string]bool{}, room: room}
	in := bufio.NewReader(f)
	starts := func(sign string) bool {
		head, _ := in.Peek(len(sign))
		return string(head) == sign
	}
	switch {
	case starts("PK\x03\x04") || starts("PK\x05\x06") || starts("PK00PK"):
		return a, a.addZip(f)
	case starts("\x1f\x8b"):
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		return a, a.addStream(name, unpacked)
	case starts("BZh"):
		return a, a.addStream(name, bzip2.NewReader(in))
	case starts("Rar!") || starts("7z\xbc\xaf") || starts("\xfd7zXZ") || starts("\x1f\x9d") || starts("\x28\xb5\x2f\xfd"):
		return nil, errors.New("only .zip, .tar, .tar.gz and .tar.bz2 are opened; unpack it, and give the folder")
	case kindOf(name) == "tar":
		return a, a.addStream(name, in)
	}
	return nil, nil
}

func (a *archive) addZip(f *os.File) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	z, err := zip.NewReader(f, info.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	for _, member := range z.File {
		if !member.Mode().IsRegular() {
			continue
		}
		const encrypted = 1
		content, fault := member.Open()
		if fault != nil || member.Flags&encrypted != 0 {
			fault = errors.New("this is locked or packed in an old way; unpack the archive, and give the folder")
		}
		if err := a.add(member.Name, metered{content, a}, fault); err != nil {
			return err
		}
	}
	return nil
}

// addStream adds the files of a tar, or else one file that was packed alone.
func (a *archive) addStream(name string, stream io.Reader) error {
	const tarBlock = 512
	in := bufio.NewReader(metered{stream, a})
	if head, _ := in.Peek(tarBlock); !bytes.Contains(head, []byte{0}) {
		return a.add(stemOf(name), in, nil)
	}
	for t := tar.NewReader(in); ; {
		header, err := t.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return err
		case header.Typeflag != tar.TypeReg:
			continue
		}
		// A sparse file is larger than what is read for it.
		before := a.room
		if err := a.add(header.Name, t, nil); err != nil {
			return err
		}
		if a.room = min(a.room, before-min(header.Size, maxFileBytes)+int64(in.Size())); a.room < 0 {
			return errArchiveTooBig
		}
	}
}
