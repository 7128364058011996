// Package powercut lets a test cut the power to a program. It records, with
// strace, what the program does to one folder and what it says meanwhile. It can
// then build what a disk might hold had the power failed at any step.
//
//	trace := powercut.Record(t, dir, command)
//	for at := range len(trace.Steps) + 1 {
//		trace.Cut(t, at, dice, image)
//		// Check that the folder image holds all of trace.Said(at).
//	}
//
// The disk keeps only the least that a file system promises. A sync saves the
// earlier changes to one file, or to the names in one folder. Any other change may
// be lost, and writes may also land in any order, or only in some of their sectors.
// A rename within a folder happens whole or not at all.
//
// Only tests import this package.
package powercut

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// A Kind says what a Step does.
type Kind int

// A sync is two steps, as other threads go on while it runs.
const (
	Write     Kind = iota // bytes to a file
	Resize                // a file
	Name                  // make, link, rename or remove something in a folder
	BeginSync             // what has been done to a file or folder so far
	EndSync               // is now safe
	Say                   // write to a socket or a pipe
)

// A node numbers a file or folder, whatever names it has. Zero is none.
type node int

const root node = 1

// A Step is one thing that the program did.
type Step struct {
	Kind Kind
	Path string // of the file or folder at the time, within the recorded folder

	node   node
	offset int // of a Write, or the size after a Resize
	data   []byte
	names  map[string]node // what a Name sets
	thread string          // which pairs the two steps of a sync
}

// A Trace is what a program did, in order. A test may drop or move Steps, to see
// what a faulty program would have lost.
type Trace struct {
	Steps []Step

	dir     string
	setup   []Step        // makes what the folder held at first, all of it safe
	folders map[node]bool // whether each node is a folder
}

// Record runs a command to its end. All that dir holds beforehand counts as synced.
// Without strace it skips the test, or fails it if CI is "true".
//
// Only one process at a time may use dir, which can hold only plain files and folders.
func Record(t testing.TB, dir string, command *exec.Cmd) Trace {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("strace needs Linux")
	}
	if _, err := exec.LookPath("strace"); err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("install strace to run this test")
	}
	trace := Trace{dir: dir, folders: map[node]bool{root: true}}
	must(t, trace.takeIn(dir, root))
	trace.record(t, command)
	return trace
}

// Restart returns the trace of the program being killed before step at, with the
// power still on, and of command then running. It rewrites the recorded folder.
func (tr Trace) Restart(t testing.TB, at int, command *exec.Cmd) Trace {
	t.Helper()
	tr.Steps, tr.folders = slices.Clone(tr.Steps[:at]), maps.Clone(tr.folders)
	must(t, tr.cached().writeTo(tr.dir))
	tr.record(t, command)
	return tr
}

// Cut replaces the folder dir with what a disk might hold if the power failed
// before step at. The dice decide the fate of each change that was not yet synced.
func (tr Trace) Cut(t testing.TB, at int, dice *rand.Rand, dir string) {
	t.Helper()
	saved, unsaved := splitBySync(tr.Steps[:at])
	must(t, tr.replay(saved, survivors(unsaved, dice)).writeTo(dir))
}

// Said returns all that the program began to write to sockets and pipes, standard
// output among them, before step at.
func (tr Trace) Said(at int) string {
	var said strings.Builder
	for _, s := range tr.Steps[:at] {
		if s.Kind == Say {
			said.Write(s.data)
		}
	}
	return said.String()
}

// record adds the steps of a command. It fails the test unless they account for
// every byte in the folder, so no way of writing can go unseen.
func (tr *Trace) record(t testing.TB, command *exec.Cmd) {
	t.Helper()
	must(t, tr.strace(command, t.TempDir()))
	found := Trace{folders: map[node]bool{root: true}}
	must(t, found.takeIn(tr.dir, root))
	if !maps.EqualFunc(tr.cached().byPath(), found.cached().byPath(), bytes.Equal) {
		t.Fatalf("%s was changed in a way that the trace does not record", tr.dir)
	}
}

// cached returns the folder as programs see it after the last step.
func (tr Trace) cached() disk { return tr.replay(tr.Steps) }

func (tr *Trace) newNode(isFolder bool) node {
	n := node(len(tr.folders) + 1)
	tr.folders[n] = isFolder
	return n
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
