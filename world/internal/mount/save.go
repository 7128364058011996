package mount

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/workspace"
)

const (
	// Past this many files with no pause, the rest are gathered as drafts and loaded together.
	gatherAfter = 20
	// What has been gathered is loaded at these, well within the limits on drafts.
	maxGathered      = 1000
	maxGatheredBytes = 24 << 20
	maxEchoBytes     = 64 << 20
)

// A batch is what a mount has saved since its view last settled.
type batch struct {
	names      map[string]bool // up to gatherAfter
	madeFolder bool            // so this is the upload of a folder, whose files may need each other
	gathering  bool
	gathered   int // files that no load has tried yet
	bytes      int // in those
}

func (b *batch) postpones(size int) bool {
	return b.gathering && b.gathered < maxGathered && b.bytes+size < maxGatheredBytes
}

func (b *batch) note(name string) {
	if b.names == nil {
		b.names = map[string]bool{}
	}
	if !b.gathering {
		b.names[name] = true
		b.gathering = len(b.names) == gatherAfter
	}
}

// Prepare returns the slow part of the next Sync or Close, as work for another goroutine.
func (f *File) Prepare() (work func()) {
	if !f.needsSave() {
		return func() {}
	}
	return f.mount.prepareSave(f.node, f.node.name)
}

// PrepareRename is File.Prepare for Rename.
func (m *Mount) PrepareRename(from, to string) (work func()) {
	if n := m.view.loose[from]; n != nil && m.view.isGame(to) {
		m.renaming = to
		return m.prepareSave(n, to)
	}
	return func() {}
}

func (m *Mount) stopRenaming() {
	if m.renaming != "" {
		m.renaming = ""
		m.view.touch()
	}
}

// PrepareFinish is File.Prepare for Finish.
func (m *Mount) PrepareFinish() (work func()) { return m.view.prepareSettling() }

func (m *Mount) prepareSave(n *node, name string) (work func()) {
	data, scripts, texts := slices.Clone(n.data), m.view.files.engine.Scripts, source.Tree{}
	if !m.batch.postpones(len(data)) {
		texts = m.view.draftTexts()
	}
	return func() {
		m.unparsed = false
		if text, failure := source.Decode(name, data); failure == nil && source.IsScript(name) {
			_, err := sandbox.Compile(name, text)
			m.unparsed, texts[name] = err != nil, text
		}
		scripts.Compile(texts)
	}
}

// draftTexts returns those that the next save will try to load.
func (v *view) draftTexts() source.Tree {
	drafts, _ := v.workspace.Drafts() // the save will meet any error again
	texts := source.Tree{}
	for _, d := range drafts {
		if !d.Clashed {
			texts[d.Path] = d.Text
		}
	}
	return texts
}

// save makes a node's content that of one of the game's files. If it is empty, that is only held.
func (m *Mount) save(n *node, name string) error {
	v := m.view
	v.touch()
	if n.spoiled != nil {
		return v.refuse(name, fmt.Errorf("%s was not saved: %w", name, n.spoiled))
	}
	if len(n.data) == 0 {
		return nil
	}
	delete(v.removed, name)
	defer v.files.noteChange()
	if err := v.index.refresh(); err != nil {
		return err
	}
	before, _ := v.findSaved(name) // it may be new
	text, undecoded := source.Decode(name, n.data)
	if undecoded != nil {
		text = string(n.data)
	}
	edit, err := v.workspace.Upload(name, text)
	if n.version != nil && n.name == name && n.written < len(n.data) { // some of what was there is left
		edit = workspace.UploadOver(n.version.Base, name, text)
	}
	var problems []workspace.Problem
	switch {
	case err != nil:
	case undecoded != nil:
		problems = []workspace.Problem{{File: name, Line: undecoded.Line, Message: undecoded.Err.Error()}}
		err = v.workspace.Reject(edit, problems[0])
	default:
		problems, err = m.submit(edit)
	}
	if err != nil {
		return v.refuse(name, fmt.Errorf("%s was not saved: %w", name, err))
	}
	delete(v.report.notes, name)
	if err := v.echoSave(n, before, name, text, problems == nil); err != nil {
		return err
	}
	return m.judge(name, problems)
}

// submit saves an edit, or gathers it.
func (m *Mount) submit(edit workspace.Edit) ([]workspace.Problem, error) {
	b, w := &m.batch, m.view.workspace
	defer b.note(edit.Path)
	if b.postpones(len(*edit.Text)) && !m.unparsed {
		b.gathered, b.bytes = b.gathered+1, b.bytes+len(*edit.Text)
		return w.Postpone(edit)
	}
	if !m.unparsed {
		b.gathered, b.bytes = 0, 0
	}
	return w.Save(edit)
}

// judge returns the error for a save, and tells the builder of it. In a batch, a file that may
// only lack the others is not called a failure yet, as some clients would send no more.
func (m *Mount) judge(name string, problems []workspace.Problem) error {
	v, b := m.view, &m.batch
	delete(v.waiting, name)
	if b.gathered == 0 {
		v.reviewDrafts(false)
	}
	d, err := v.workspace.Peek(name)
	if d == nil {
		return err
	}
	if problems == nil || (b.madeFolder || b.gathering) && !d.Clashed && !m.unparsed {
		b.gathering, v.waiting[name] = true, waiter{by: m}
		return nil
	}
	v.waiting[name] = waiter{by: m, told: true}
	why := whyDraft(d)
	v.tell(why)
	return errors.New(why)
}

// echoSave has a file that has been saved look as its client left it, unless it has been merged.
func (v *view) echoSave(n *node, before entry, name, text string, tellOfMerge bool) error {
	if err := v.index.refresh(); err != nil {
		return err
	}
	delete(v.echoes, name)
	now, err := v.findSaved(name)
	if err != nil {
		return err
	}
	e := echo{digest: now.digest, time: n.time, owed: n.timed || now.digest != before.digest}
	if now.digest != workspace.Digest(text) {
		if tellOfMerge {
			v.tell(name + " was merged with changes that were made since you read it. Read it again to see them.")
		}
		e.time = after(max(n.time, before.time), v.now())
	} else {
		if now.digest != before.digest && (!n.timed || n.time == before.time) {
			e.time = after(before.time, n.time)
		}
		n.time = e.time
		if text != string(n.data) && v.echoBytes()+len(n.data) <= maxEchoBytes {
			e.raw = slices.Clone(n.data)
		}
	}
	v.echoes[name] = e
	return v.publishTimes()
}

func (v *view) echoBytes() (total int) {
	for _, e := range v.echoes {
		total += len(e.raw)
	}
	return total
}

// publishTimes gives the index the times of the echoes that are live.
func (v *view) publishTimes() error {
	if err := v.index.refresh(); err != nil {
		return err
	}
	for name, e := range v.echoes {
		if e.owed && v.index.stamps[name].digest == e.digest {
			v.index.put(name, stamp{e.digest, e.time})
			e.time, e.owed = 0, false
			v.echoes[name] = e
		}
	}
	return v.index.commit()
}
