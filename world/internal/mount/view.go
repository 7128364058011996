package mount

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/workspace"
)

const maxNameBytes = 900

// A view is the files as one builder sees them.
type view struct {
	files     *Files
	index     *index
	workspace workspace.Workspace
	mounts    []*Mount
	open      map[*File]bool

	loose   map[string]*node
	removed map[string]removal // from the layers beneath, until the view settles
	echoes  map[string]echo
	waiting map[string]waiter // the drafts that this view's saves have left
	report  report

	changes       int // counts them, so that the timer can tell whether the builder has been quiet
	quiet, expiry *time.Timer
}

// An echo shows a saved file as its client wrote it, for as long as it has that text.
// Clients check the size and the time after an upload, and decoding may have changed the size.
type echo struct {
	digest string
	raw    []byte // nil if that is the text itself
	time   int64  // 0 once the index has it
	owed   bool   // the index is to have this time, once the text is live
}

func newView(f *Files, w workspace.Workspace) *view {
	return &view{files: f, index: &f.index, workspace: w, open: map[*File]bool{}, loose: map[string]*node{},
		removed: map[string]removal{}, echoes: map[string]echo{}, waiting: map[string]waiter{},
		report: report{notes: map[string]string{}}}
}

func (v *view) now() int64 { return v.files.engine.Now().Unix() }

// An entry is what a name stands for. It is an [fs.FileInfo].
type entry struct {
	name   string
	size   int
	time   int64
	folder bool
	node   *node  // if it is loose
	digest string // if it is a draft or a running file
}

func (e entry) Name() string       { return path.Base("/" + e.name) }
func (e entry) Size() int64        { return int64(e.size) }
func (e entry) ModTime() time.Time { return time.Unix(e.time, 0) }
func (e entry) IsDir() bool        { return e.folder }
func (e entry) Sys() any           { return nil }

func (e entry) Mode() fs.FileMode {
	switch {
	case e.folder:
		return fs.ModeDir | 0o755
	case e.name == ReportName:
		return 0o444
	}
	return 0o644
}

func (v *view) folderEntry(name string) entry {
	return entry{name: name, time: v.index.time, folder: true}
}

// find returns what a name stands for, or fs.ErrNotExist.
func (v *view) find(name string) (entry, error) {
	if err := v.index.refresh(); err != nil {
		return entry{}, err
	}
	switch n := v.loose[name]; {
	case len(name) > maxNameBytes:
		return entry{}, fs.ErrNotExist
	case name == "" || n != nil && n.folder:
		return v.folderEntry(name), nil
	case n != nil:
		return n.entry(), nil
	case name == ReportName:
		return v.findReport()
	}
	if e, err := v.findSaved(name); !errors.Is(err, fs.ErrNotExist) && !v.isRemoved(name) {
		return e, err
	}
	if empty, err := v.isEmpty(name); err != nil || !empty {
		return v.folderEntry(name), err
	}
	return entry{}, fs.ErrNotExist
}

// findSaved is find for the drafts and the running files alone.
func (v *view) findSaved(name string) (entry, error) {
	d, err := v.workspace.Peek(name)
	text, live := v.index.tree[name]
	s := v.index.stamps[name]
	e := entry{name: name, size: len(text), time: s.time, digest: s.digest}
	switch {
	case err != nil:
		return entry{}, err
	case d != nil:
		e.size, e.time, e.digest = d.Size, d.Time.Unix(), d.Digest
	case !live:
		return entry{}, fs.ErrNotExist
	}
	if echo := v.echoes[name]; echo.digest == e.digest {
		e.time = cmp.Or(echo.time, e.time)
		if echo.raw != nil {
			e.size = len(echo.raw)
		}
	}
	return e, nil
}

func (v *view) isRemoved(name string) bool {
	_, removed := v.removed[name]
	return removed
}

// walk calls visit with the files and the loose folders at any depth in a folder, until that
// returns false. A name may come more than once.
func (v *view) walk(folder string, visit func(name string) bool) error {
	prefix := strings.TrimPrefix(folder+"/", "/")
	for name := range v.index.withPrefix(prefix) {
		if !v.isRemoved(name) && !visit(name) {
			return nil
		}
	}
	for name := range v.loose {
		if strings.HasPrefix(name, prefix) && !visit(name) {
			return nil
		}
	}
	drafts, err := v.workspace.List(prefix)
	for _, d := range drafts {
		if !v.isRemoved(d.Path) && !visit(d.Path) {
			break
		}
	}
	return err
}

func (v *view) isEmpty(folder string) (empty bool, err error) {
	empty = true
	err = v.walk(folder, func(string) bool {
		empty = false
		return false
	})
	return empty, err
}

// Stat describes a file or a folder.
func (m *Mount) Stat(name string) (fs.FileInfo, error) { return m.view.find(name) }

// List describes what is in a folder, in order of name.
func (m *Mount) List(folder string) (list []fs.FileInfo, err error) {
	v := m.view
	if err := v.needFolder(folder); err != nil {
		return nil, err
	}
	prefix, isFolder := strings.TrimPrefix(folder+"/", "/"), map[string]bool{}
	if folder == "" {
		isFolder[ReportName] = false
	}
	if err := v.walk(folder, func(name string) bool {
		child, _, deeper := strings.Cut(name[len(prefix):], "/")
		isFolder[prefix+child] = deeper
		return true
	}); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(isFolder)) {
		if isFolder[name] {
			list = append(list, v.folderEntry(name))
		} else if e, err := v.find(name); err == nil {
			list = append(list, e)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return list, nil
}

func (v *view) needFolder(name string) error {
	e, err := v.find(name)
	if err == nil && !e.folder {
		return errNotFolder
	}
	return err
}

func parent(name string) string { return name[:max(strings.LastIndexByte(name, '/'), 0)] }

// isGame reports whether a file of that name is saved. Any other is scratch.
func (v *view) isGame(name string) bool {
	_, live := v.index.tree[name]
	return live || source.CheckPath(name) == nil
}

func isHidden(name string) bool { return slices.ContainsFunc(strings.Split(name, "/"), source.Hidden) }

// checkName refuses a name that nothing may be given, or that looks like a game's but could not be saved.
func (v *view) checkName(name string, folder bool) error {
	switch {
	case name == ReportName || name == "":
		return errReadOnly(name)
	case len(name) > maxNameBytes || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("%.100q is not a name of plain text, in UTF-8 and within %d bytes", name, maxNameBytes)
	case isHidden(name) || !source.Belongs(name):
		return nil
	case folder:
		return fmt.Errorf("%s is a name for a file, and not for a folder", name)
	case !v.isGame(name):
		return source.CheckPath(name)
	}
	return nil
}

// checkPlace is checkName for something that is to be made in a folder that exists.
func (v *view) checkPlace(name string, folder bool) error {
	if err := v.checkName(name, folder); err != nil {
		return err
	}
	return v.needFolder(parent(name))
}

func errReadOnly(name string) error {
	return fmt.Errorf("/%s is the server's own: %w", name, fs.ErrPermission)
}

// checkRoom refuses to add so many loose entries, and so many bytes to the scratch files.
func (v *view) checkRoom(entries, scratchBytes int) error {
	if entries > 0 && len(v.loose)+entries > maxLoose {
		return fmt.Errorf("you have %d folders and unsaved files, which is the limit; remove some, and send no .git folder", maxLoose)
	}
	if scratchBytes <= 0 {
		return nil
	}
	for _, n := range v.loose {
		if n.scratch {
			scratchBytes += len(n.data)
		}
	}
	if scratchBytes > maxScratchBytes {
		return fmt.Errorf("files that are no part of a game are limited to %d MiB; remove some, and send no .git folder", maxScratchBytes>>20)
	}
	return nil
}

// content returns the bytes of a file that is not loose, and its version unless it is the report.
func (v *view) content(e entry) ([]byte, *workspace.Version, error) {
	if e.name == ReportName {
		return []byte(v.report.text), nil, nil
	}
	version, err := v.workspace.Read(e.name)
	switch echo := v.echoes[e.name]; {
	case err != nil:
		return nil, nil, err
	case version == nil:
		return nil, nil, fs.ErrNotExist
	case echo.digest == e.digest && echo.raw != nil:
		return slices.Clone(echo.raw), version, nil
	}
	return []byte(version.Text), version, nil
}
