package mount

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/workspace"
)

// A node is a file or an empty folder in memory: one that is loose, or open, or both.
// Each opening of a game's file has a node of its own, so that it is saved whole or not at all.
type node struct {
	name    string
	data    []byte
	time    int64
	folder  bool
	scratch bool
	timed   bool // the client has set its time
	writers int

	version *workspace.Version // that data was copied from, until it is emptied or saved
	written int                // bytes, since then
	unsaved bool
	deleted bool   // while it was open
	spoiled error  // a write has failed, so it must not be saved
	origin  string // the game's file that it is an unchanged backup of
	by      *Mount // that last changed it
	told    bool   // the builder has been told that it is not kept
}

func (n *node) entry() entry {
	return entry{name: n.name, size: len(n.data), time: n.time, folder: n.folder, node: n}
}

// Flags say how a file is opened.
type Flags struct{ Write, Append, Create, Exclusive, Truncate bool }

// A File is an open file.
type File struct {
	mount   *Mount
	node    *node
	flags   Flags
	fetched bool
	failure error // of its last save
}

// Open opens a file. What is written to one of the game's is saved by Sync or Close.
func (m *Mount) Open(name string, flags Flags) (*File, error) {
	v := m.view
	e, err := v.find(name)
	creates := flags.Create && errors.Is(err, fs.ErrNotExist)
	switch {
	case creates:
		err = errors.Join(v.checkPlace(name, false), v.checkRoom(1, 0))
	case err != nil:
	case e.folder:
		err = errFolder
	case flags.Create && flags.Exclusive:
		err = fs.ErrExist
	case flags.Write && name == ReportName:
		err = errReadOnly(name)
	}
	if err != nil {
		return nil, err
	}
	if len(v.open) == maxOpenFiles {
		return nil, fmt.Errorf("you have %d files open, which is the limit", maxOpenFiles)
	}
	n := &node{name: name, scratch: !v.isGame(name)}
	if e.node != nil && e.node.scratch {
		n = e.node
	} else if !creates && !flags.Truncate {
		if n, err = v.copyOf(e); err != nil {
			return nil, err
		}
	}
	if err := v.checkOpenBytes(len(n.data)); err != nil {
		return nil, err
	}
	f := &File{mount: m, node: n, flags: flags}
	v.open[f] = true
	if flags.Write {
		n.writers++
	}
	if creates || flags.Truncate {
		f.resize(0)
	}
	return f, nil
}

// copyOf returns a new node with a file's content.
func (v *view) copyOf(e entry) (n *node, err error) {
	n = &node{name: e.name, time: e.time}
	if old := e.node; old != nil {
		n.data, n.version, n.written = slices.Clone(old.data), old.version, old.written
	} else {
		n.data, n.version, err = v.content(e)
	}
	return n, err
}

func (v *view) checkOpenBytes(more int) error {
	for f := range v.open {
		more += len(f.node.data)
	}
	if more > maxOpenBytes {
		return fmt.Errorf("the files that you have open are limited to %d MiB", maxOpenBytes>>20)
	}
	return nil
}

// Stat describes the file.
func (f *File) Stat() fs.FileInfo { return f.node.entry() }

// ReadAt is as for [io.ReaderAt]. From then on, the builder's saves of the file start from this text.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n := f.node
	if !f.fetched && n.version != nil && !n.unsaved {
		f.fetched = true
		if err := f.mount.view.workspace.Fetched(n.version); err != nil {
			return 0, err
		}
	}
	if offset < 0 || offset >= int64(len(n.data)) {
		return 0, io.EOF
	}
	count := copy(p, n.data[offset:])
	if count < len(p) {
		return count, io.EOF
	}
	return count, nil
}

// WriteAt is as for [io.WriterAt].
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	n := f.node
	if f.flags.Append {
		offset = int64(len(n.data))
	}
	size := offset // if that is out of range, it is refused as it is
	if offset >= 0 && offset <= source.MaxFileBytes {
		size = max(offset+int64(len(p)), int64(len(n.data)))
	}
	if err := f.Truncate(size); err != nil {
		return 0, err
	}
	n.written += len(p)
	return copy(n.data[offset:], p), nil
}

// Truncate sets the file's size.
func (f *File) Truncate(size int64) (err error) {
	v, n := f.mount.view, f.node
	switch growth := int(size) - len(n.data); {
	case !f.flags.Write:
		return fmt.Errorf("the file is not open for writing: %w", fs.ErrPermission)
	case size < 0 || size > source.MaxFileBytes:
		err = fmt.Errorf("%s is over the limit of %d MiB for one file; split it", n.name, source.MaxFileBytes>>20)
	case growth > 0 && n.scratch:
		err = errors.Join(v.checkOpenBytes(growth), v.checkRoom(0, growth))
	case growth > 0:
		err = v.checkOpenBytes(growth)
	}
	if err != nil {
		n.spoiled = err
		return err
	}
	f.resize(int(size))
	return nil
}

// resize is part of every change to a file.
func (f *File) resize(size int) {
	v, n := f.mount.view, f.node
	if size == 0 {
		n.data, n.version, n.spoiled = nil, nil, nil
	}
	n.data = append(n.data[:min(size, len(n.data))], make([]byte, max(size-len(n.data), 0))...)
	if cap(n.data) > 2*size+4096 { // only the size counts towards the limits
		n.data = slices.Clone(n.data)
	}
	if !n.unsaved && !n.deleted {
		v.loose[n.name] = n
	}
	n.time, n.timed, n.unsaved, n.origin, n.by = v.now(), false, true, "", f.mount
	v.touch()
}

// SetTime sets the time at which the file last changed.
func (f *File) SetTime(time int64) error {
	n := f.node
	n.time, n.timed = time, true
	if n.unsaved || n.scratch || n.deleted {
		return nil
	}
	return f.mount.SetTime(n.name, time)
}

func (f *File) needsSave() bool {
	n := f.node
	return f.flags.Write && n.unsaved && !n.scratch && !n.deleted
}

// Sync saves what has been written to one of the game's files.
func (f *File) Sync() error {
	if f.needsSave() {
		f.failure = f.mount.save(f.node, f.node.name)
		if f.node.spoiled != nil {
			f.mount.view.revert(f.node)
		} else if len(f.node.data) > 0 { // an empty file is held
			f.mount.view.release(f.node)
		}
	}
	return f.failure
}

// Close is Sync, and then lets go of the file.
func (f *File) Close() error {
	defer f.forget()
	return f.Sync()
}

func (f *File) forget() {
	v := f.mount.view
	if v.open[f] && f.flags.Write {
		f.node.writers--
		v.touch()
	}
	delete(v.open, f)
}

// release has a node that has been saved no longer stand over the saved file.
func (v *view) release(n *node) {
	if v.loose[n.name] == n {
		delete(v.loose, n.name)
	}
	n.unsaved, n.version = false, nil
}

// revert gives up a node, and any removal that made way for it.
func (v *view) revert(n *node) {
	if v.loose[n.name] == n {
		delete(v.removed, n.name)
	}
	v.release(n)
}

// abandonFiles closes the mount's files without saving them. A scratch file stays as far as it has got.
func (m *Mount) abandonFiles() {
	for f := range m.view.open {
		if f.mount != m {
			continue
		}
		if f.needsSave() {
			m.view.revert(f.node)
		}
		f.forget()
	}
}

// Truncate sets the size of a file that is not open.
func (m *Mount) Truncate(name string, size int64) error {
	if n := m.view.loose[name]; n != nil && n.writers > 0 { // it is, and the client has not said by which handle
		return (&File{mount: m, node: n, flags: Flags{Write: true}}).Truncate(size)
	}
	f, err := m.Open(name, Flags{Write: true})
	if err != nil {
		return err
	}
	if err := f.Truncate(size); err != nil {
		f.forget()
		return err
	}
	return f.Close()
}

// SetTime sets the time at which a file last changed. A folder's cannot be set.
func (m *Mount) SetTime(name string, time int64) error {
	v := m.view
	e, err := v.find(name)
	switch {
	case err != nil:
		return err
	case e.node != nil:
		e.node.time, e.node.timed = time, true
	case e.digest != "":
		old := v.echoes[name]
		if old.digest != e.digest {
			old.raw = nil
		}
		v.echoes[name] = echo{digest: e.digest, raw: old.raw, time: time, owed: true}
		return v.publishTimes()
	}
	return nil
}
