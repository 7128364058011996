package mount

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/workspace"
)

const (
	maxNotes = 100
	// maxNamed is how many files one telling names.
	maxNamed = 5
)

type report struct {
	notes map[string]string // by name, why the last thing that was done to a file came to nothing
	text  string
	time  int64
}

// A waiter is a draft that a save has left.
type waiter struct {
	by   *Mount
	told bool // the builder has heard why it is not live
}

// tell gives a line to the builder's clients, and to the builder in the game.
func (v *view) tell(line string) {
	e := v.files.engine
	line = markup.WithoutControls(strings.ReplaceAll(line, "\n", " "))
	for _, m := range v.mounts {
		m.tell(line)
	}
	if s := e.Sessions.Named(v.workspace.Author); s != nil {
		e.Sessions.Tell(s, e.Store.Committed(), line)
	}
}

func (v *view) note(name, why string) {
	if len(v.report.notes) < maxNotes || v.report.notes[name] != "" {
		v.report.notes[name] = why
	}
}

// refuse tells of an error in every way, as a client may hide it, and returns it.
func (v *view) refuse(name string, err error) error {
	v.note(name, err.Error())
	v.tell(err.Error())
	return err
}

func whyDraft(d *workspace.Draft) string {
	return fmt.Sprintf("%s is not live, and is kept as your draft: %v", d.Path, d.Problems[0])
}

// some names the first few.
func some(names []string) string {
	slices.Sort(names)
	if len(names) > maxNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxNamed], ", "), len(names)-maxNamed)
	}
	return strings.Join(names, ", ")
}

// reviewDrafts tells of the drafts that were said not to be live, and now are. If all have
// been tried, it also tells of those that the builder does not know to be drafts.
func (v *view) reviewDrafts(tried bool) {
	var live []string
	news := 0
	for _, name := range slices.Sorted(maps.Keys(v.waiting)) {
		w := v.waiting[name]
		switch d, err := v.workspace.Peek(name); {
		case err != nil:
		case d == nil:
			delete(v.waiting, name)
			if running, _ := v.files.engine.Scripts.Running(); w.told && workspace.Digest(running.Tree[name]) == v.echoes[name].digest {
				live = append(live, name)
			}
		case tried && !w.told:
			v.waiting[name], news = waiter{by: w.by, told: true}, news+1
			if news <= maxNamed {
				v.tell(whyDraft(d))
			}
		}
	}
	if news > maxNamed {
		v.tell(fmt.Sprintf("So are %d more files. %s lists them.", news-maxNamed, ReportName))
	}
	if live != nil {
		v.tell("Now live: " + some(live) + ".")
	}
}

// tellOfScratch tells of the files that the builder may think were kept. An editor's own are left out.
func (v *view) tellOfScratch(of func(*Mount) bool) {
	var names []string
	for name, n := range v.loose {
		if n.isUnkept() && !n.told && of(n.by) {
			names, n.told, n.by.failed = append(names, name), true, true
		}
	}
	if names != nil {
		v.tell("Not kept, as such names are no part of a game: " + some(names) + ".")
	}
}

func (n *node) isUnkept() bool {
	return n.scratch && n.writers == 0 && n.origin == "" && !strings.HasSuffix(n.name, "~")
}

// findReport brings the report up to date.
func (v *view) findReport() (entry, error) {
	drafts, err := v.workspace.List("")
	if err != nil {
		return entry{}, err
	}
	var problems, scratch []string
	for _, d := range drafts {
		problems = append(problems, d.Path)
		for _, p := range d.Problems {
			problems = append(problems, "    "+p.String())
		}
	}
	for name, n := range v.loose {
		if n.isUnkept() {
			scratch = append(scratch, name)
		}
	}
	slices.Sort(scratch)
	text := section("These are your drafts. The game runs without them, and only you see them.\n"+
		"Mend one and save it again, or delete it to have the game's own text back.", problems) +
		section("These changes came to nothing.", slices.Sorted(maps.Values(v.report.notes))) +
		section("These are no part of a game, and are lost soon after you disconnect. A game's files end in .lua,\n"+
			".test, .txt, .ans or .conflict, or are .po files in lang/. Their names and folders start with no dot.", scratch)
	if r := &v.report; text != r.text {
		r.text, r.time = text, after(r.time, v.now())
	}
	if text == "" {
		return entry{}, fs.ErrNotExist
	}
	return entry{name: ReportName, size: len(text), time: v.report.time}, nil
}

func section(heading string, lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	for i, line := range lines {
		lines[i] = markup.WithoutControls(line)
	}
	return heading + "\n\n" + strings.Join(lines, "\n") + "\n\n"
}
