package workspace

import (
	"fmt"
	"strconv"
	"strings"
)

// A builder's own editor sends a whole file, and cannot say which text that started from. So
// the workspace remembers what each builder's copy of a file is: the text that they last
// fetched, or last sent if that went live. The record holds that text after "=", or the number
// of a revision that has it and its digest, or noFile.
const noFile = "-"

// An upload is an edit as it came, before any merge.
type upload struct{ base, text *string }

// A Version is a file as a builder sees it: their draft, or else the running text.
type Version struct {
	Path, Text string
	Base       *string // the running text that it is, or that it started from
	Draft      bool
}

// Read returns the builder's version of a file, or nil if there is none.
func (w Workspace) Read(path string) (*Version, error) {
	d, err := w.Draft(path)
	if d != nil {
		return &Version{path, d.Text, d.Base, true}, err
	}
	if text := TextOf(w.running(), path); text != nil {
		return &Version{path, *text, text, false}, err
	}
	return nil, err
}

// Fetched notes that the builder's copy of a file is now v.
func (w Workspace) Fetched(v *Version) error {
	return w.transact(func(r *records) {
		w.setCopy(r, v.Path, v.Base)
		if v.Draft && r.draft(v.Path) != nil {
			r.setText(sentRecord, v.Path, &v.Text)
		}
	})
}

// Upload returns the edit that the builder makes by sending their copy of a file. If they
// have never fetched it, that replaces whatever is there.
func (w Workspace) Upload(path, text string) (Edit, error) {
	base, err := w.copyOf(path)
	return UploadOver(base, path, text), err
}

// UploadOver is Upload for a text that is known to have started from base.
func UploadOver(base *string, path, text string) Edit {
	return Edit{Path: path, Base: base, Text: &text, upload: &upload{base, &text}}
}

// Move returns the edits that give a file another path, where it has text.
func (w Workspace) Move(v *Version, path, text string) ([]Edit, error) {
	arrival, err := w.Upload(path, text)
	if TextOf(w.running(), path) == nil {
		arrival = UploadOver(nil, path, text)
	}
	if err == nil && !v.Draft { // an editor that has the file open follows it
		arrival.upload.text, err = w.copyOf(v.Path)
	}
	return []Edit{{Path: v.Path, Base: v.Base}, arrival}, err
}

func (w Workspace) copyOf(path string) (*string, error) {
	var record string
	err := w.transact(func(r *records) { record = r.get(copyRecord, path) })
	switch {
	case record == "":
		return TextOf(w.running(), path), err
	case record == noFile:
		return nil, err
	case record[0] == '=':
		return new(record[1:]), err
	}
	revision, digest, _ := strings.Cut(record, " ")
	if text := TextOf(w.running(), path); text != nil && Digest(*text) == digest {
		return text, err
	}
	number, _ := strconv.Atoi(revision)
	tree, _ := w.Engine.Scripts.Tree(number) // if it has been pruned, every line that differs clashes
	return TextOf(tree, path), err
}

func (w Workspace) setCopy(r *records, path string, text *string) {
	if running, number := w.Engine.Scripts.Running(); text != nil && same(text, TextOf(running.Tree, path)) {
		r.set(copyRecord, path, fmt.Sprint(number, " ", Digest(*text)))
	} else {
		r.setCopy(path, text)
	}
}

func (r *records) setCopy(path string, text *string) {
	if text == nil {
		r.set(copyRecord, path, noFile)
	} else {
		r.setText(copyRecord, path, text)
	}
}

// noteKept notes an upload that has become a draft. If overrules is set, sending it again replaces what it clashed with.
func (r *records) noteKept(e Edit, overrules bool) {
	r.setText(sentRecord, e.Path, e.upload.text)
	if overrules {
		r.setCopy(e.Path, e.Base)
	} else {
		r.setCopy(e.Path, e.upload.base)
	}
}

// noteLive notes an edit that has gone live.
func (w Workspace) noteLive(r *records, e Edit) {
	switch sent := r.text(sentRecord, e.Path); {
	case e.Text == nil:
		r.set(copyRecord, e.Path, "")
	case e.upload != nil:
		w.setCopy(r, e.Path, e.upload.text)
	case sent != nil:
		w.setCopy(r, e.Path, sent)
	}
}
