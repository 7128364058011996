package mount

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/workspace"
)

// Mkdir makes a folder. A game keeps only those that hold its files.
func (m *Mount) Mkdir(name string) error {
	v := m.view
	m.batch.madeFolder = true // even if it is there already
	v.touch()
	switch _, err := v.find(name); {
	case err == nil:
		return fs.ErrExist
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	if err := errors.Join(v.checkPlace(name, true), v.checkRoom(1, 0)); err != nil {
		return err
	}
	v.keepFolder(name)
	return nil
}

// keepFolder has a folder stay, though it may be left empty.
func (v *view) keepFolder(name string) {
	if name != "" && v.loose[name] == nil {
		v.loose[name] = &node{name: name, folder: true}
	}
}

// Rmdir removes an empty folder.
func (m *Mount) Rmdir(name string) error {
	v := m.view
	if name == "" {
		return errReadOnly(name)
	}
	if err := v.needEmptyFolder(name); err != nil {
		return err
	}
	delete(v.loose, name)
	v.keepFolder(parent(name))
	v.touch()
	return nil
}

func (v *view) needEmptyFolder(name string) error {
	if err := v.needFolder(name); err != nil {
		return err
	}
	empty, err := v.isEmpty(name)
	if err == nil && !empty {
		return errNotEmpty
	}
	return err
}

// Remove removes a file. For one of the game's that is only held, and if it has a draft, only the draft goes.
func (m *Mount) Remove(name string) error {
	v := m.view
	e, err := v.find(name)
	switch {
	case err != nil:
		return err
	case e.folder:
		return errFolder
	case name == ReportName:
		return errReadOnly(name)
	}
	if n := e.node; n != nil && v.removed[n.origin].backup == n { // it was renamed first, as FUSE does to an open file
		m.hold(n.origin, nil)
	}
	v.unlink(name)
	m.hold(name, nil)
	return nil
}

// unlink takes away any loose file of that name.
func (v *view) unlink(name string) {
	if n := v.loose[name]; n != nil {
		n.deleted = true
		delete(v.loose, name)
	}
}

// hold has a name stand for nothing until the view settles. backup is where the file has been put aside, or nil.
func (m *Mount) hold(name string, backup *node) {
	v := m.view
	if _, err := v.findSaved(name); err == nil {
		v.removed[name] = removal{by: m, text: workspace.TextOf(v.index.tree, name), backup: backup}
	}
	v.keepFolder(parent(name))
	v.touch()
}

// Rename gives a file or a folder another name. One of the game's files takes the place of
// another only if replace is set.
func (m *Mount) Rename(from, to string, replace bool) error {
	v := m.view
	m.stopRenaming()
	e, err := v.find(from)
	if err != nil || from == to {
		return err
	}
	if from == "" || from == ReportName {
		return errReadOnly(from)
	}
	if err := v.checkPlace(to, e.folder); err != nil {
		return err
	}
	switch target, err := v.find(to); {
	case e.folder && strings.HasPrefix(to, from+"/"):
		return errors.New("a folder cannot be moved into itself")
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case e.folder:
		if err := v.needEmptyFolder(to); err != nil {
			return err
		}
	case target.folder:
		return errFolder
	case !replace && e.node == nil && v.isGame(to):
		return fs.ErrExist
	}
	if e.node != nil && v.isGame(to) {
		return m.putInPlace(e.node, to)
	}
	names := map[string]bool{from: true}
	if err := v.walk(from, func(name string) bool {
		names[name] = true
		return true
	}); err != nil {
		return err
	}
	if err := m.move(slices.Sorted(maps.Keys(names)), from, to); err != nil {
		return err
	}
	v.keepFolder(parent(from))
	return nil
}

// putInPlace renames a loose file to one of the game's. If that fails it keeps its name.
func (m *Mount) putInPlace(n *node, to string) error {
	v := m.view
	if n.origin == to && v.loose[to] == nil { // an editor is undoing its save, of which any draft must stay
		delete(v.removed, to)
		v.unlink(n.name)
		return nil
	}
	if err := m.save(n, to); err != nil {
		return err
	}
	m.relink(n, to)
	if len(n.data) > 0 {
		v.release(n)
	}
	return nil
}

// relink gives a node another name, under which it is loose.
func (m *Mount) relink(n *node, to string) {
	v := m.view
	delete(v.loose, n.name)
	m.hold(n.name, n)
	v.unlink(to)
	n.name, n.scratch, n.unsaved, n.told, n.by = to, !n.folder && !v.isGame(to), true, false, m
	v.loose[to] = n
}

// move renames the files in names, which are from or lie in it. Those that become or stay
// the game's make one revision, and if that does not load, nothing is renamed.
func (m *Mount) move(names []string, from, to string) error {
	v := m.view
	var edits []workspace.Edit
	var nodes []*node
	entries, scratchBytes := 0, 0
	for _, name := range names {
		target := to + name[len(from):]
		e, err := v.find(name)
		if err == nil {
			err = v.checkName(target, e.folder)
		}
		var more []workspace.Edit
		switch {
		case err != nil:
		case e.folder:
			nodes = append(nodes, &node{name: name, folder: true})
		case v.isGame(target) && (e.node == nil || e.node.writers == 0):
			more, err = v.editsToMove(e, target)
		case e.node != nil:
			nodes = append(nodes, e.node)
		default:
			var backup *node
			backup, err = v.copyOf(e)
			backup.origin, backup.version = name, nil
			nodes = append(nodes, backup)
		}
		if err == nil && !v.isGame(target) && (e.node == nil || !e.node.scratch) {
			entries, scratchBytes = entries+1, scratchBytes+e.size
			err = v.checkRoom(entries, scratchBytes)
		}
		if err != nil {
			return err
		}
		edits = append(edits, more...)
	}
	if err := m.saveMoves(edits, from); err != nil {
		return err
	}
	for _, n := range nodes {
		m.relink(n, to+n.name[len(from):])
	}
	for name := range v.loose {
		if name == from || strings.HasPrefix(name, from+"/") {
			v.unlink(name)
		}
	}
	return nil
}

func (v *view) editsToMove(e entry, to string) ([]workspace.Edit, error) {
	n, err := v.copyOf(e)
	if err != nil {
		return nil, err
	}
	text, undecoded := source.Decode(to, n.data)
	if undecoded != nil {
		return nil, undecoded
	}
	version, err := v.workspace.Read(e.name)
	if err != nil || version == nil {
		return []workspace.Edit{workspace.UploadOver(workspace.TextOf(v.index.tree, to), to, text)}, err
	}
	return v.workspace.Move(version, to, text)
}

// saveMoves makes the edits of a rename. Drafts that have never been live may move though they do not load.
func (m *Mount) saveMoves(edits []workspace.Edit, from string) error {
	v := m.view
	if edits == nil {
		return nil
	}
	defer v.files.noteChange()
	removesLive := slices.ContainsFunc(edits, func(e workspace.Edit) bool { return e.Text == nil && e.Base != nil })
	save := v.workspace.Save
	if removesLive {
		save = v.workspace.Try
	}
	problems, err := save(edits...)
	if err == nil && problems != nil && removesLive {
		err = errors.New(problems[0].String())
	}
	if err != nil {
		return v.refuse(from, fmt.Errorf("%s was not renamed: %w", from, err))
	}
	delete(v.report.notes, from)
	for _, e := range edits {
		delete(v.removed, e.Path)
		delete(v.waiting, e.Path)
		delete(v.echoes, e.Path)
		v.unlink(e.Path)
		if e.Text == nil {
			err = errors.Join(err, v.workspace.Discard(e.Path))
		} else if problems != nil {
			v.waiting[e.Path] = waiter{by: m}
		}
	}
	v.reviewDrafts(true)
	return errors.Join(err, v.index.refresh())
}
