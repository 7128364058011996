package source

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const patience = time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// put writes a file, always with the same time. A text of "-> NAME" makes a link.
func put(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(name), 0o755))
	if target, isLink := strings.CutPrefix(text, "-> "); isLink {
		must(t, os.Symlink(target, name))
		return
	}
	must(t, os.WriteFile(name, []byte(text), 0o644))
	must(t, os.Chtimes(name, time.Time{}, time.Unix(1e9, 0)))
}

// layOut makes files in a new folder, and returns the path of "game" within it.
func layOut(t *testing.T, files Tree) string {
	dir := t.TempDir()
	for name, text := range files {
		put(t, filepath.Join(dir, name), text)
	}
	return filepath.Join(dir, "game")
}

func TestWhatAServerKeepsIsNoPartOfTheGame(t *testing.T) {
	const export = "exports/20300102-030405/a.lua"
	for name, c := range map[string]struct {
		files Tree
		want  string
	}{
		"the usual place":   {Tree{"game/data/world.db": "", "game/data/" + export: ""}, ""},
		"another name":      {Tree{"game/var/live/world.db": "", "game/var/live/" + export: ""}, ""},
		"behind a link":     {Tree{"game/live": "-> ../srv", "srv/world.db": "", "srv/" + export: ""}, ""},
		"the game's folder": {Tree{"game/world.db": "", "game/" + export: "", "game/exports/wool.lua": ""}, "exports/wool.lua"},
		"a renamed export":  {Tree{"game/data/world.db": "", "game/data/exports/good/a.lua": ""}, ""},
		"no database":       {Tree{"game/data/" + export: ""}, ""},
		"the game's own": {Tree{"game/data/b.lua": "", "game/data/exports/wool/c.lua": ""},
			"data/b.lua data/exports/wool/c.lua"},
		"shared with the game": {Tree{"game/data/world.db": "", "game/data/" + export: "", "game/data/mobs/b.lua": "", "game/data/c.txt": ""},
			"data/c.txt data/mobs/b.lua"},
		"a loop of links in it": {Tree{"game/data/world.db": "", "game/data/loop": "-> loop"}, ""},
	} {
		c.files["game/a.lua"] = ""
		tree, err := ReadFolder(layOut(t, c.files))
		if want := strings.Fields("a.lua " + c.want); err != nil || !slices.Equal(tree.Paths(), want) {
			t.Errorf("%s: got %v, %v; want %v", name, tree.Paths(), err, want)
		}
	}
	dir := layOut(t, Tree{"game/world.db": "", "game/" + export: ""})
	if _, err := ReadFolder(filepath.Join(dir, filepath.Dir(export))); err != nil {
		t.Errorf("an export that is named outright: %v", err)
	}
}

// rerunAsNobody runs the test again as a user whom permissions bind, and reports
// whether it had to.
func rerunAsNobody(t *testing.T) bool {
	if os.Geteuid() != 0 {
		return false
	}
	dir, err := os.MkdirTemp("/tmp", "mudd-") //nolint:usetesting // another user must be able to reach it
	must(t, err)
	defer os.RemoveAll(dir)
	must(t, os.Chmod(dir, 0o777))
	self, err := os.Executable()
	must(t, err)
	program, err := os.ReadFile(self)
	must(t, err)
	command := exec.Command(filepath.Join(dir, "test"), "-test.run=^"+t.Name()+"$")
	must(t, os.WriteFile(command.Path, program, 0o700))
	must(t, os.Chmod(command.Path, 0o755))
	command.Dir, command.Env = dir, []string{"TMPDIR=" + dir}
	command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return true
}

func TestWhatCannotBeReadIsNamedWithTheWayOut(t *testing.T) {
	if rerunAsNobody(t) {
		return
	}
	const (
		allow    = ": permission denied; use chmod or chown to give access to the user who runs mudd"
		leaveOut = ", or if it is no part of the game, move it out or start its name with a dot"
	)
	dir := layOut(t, Tree{"game/a.lua": "", "game/keep/b.lua": "", "game/shared": "-> ../far/lib", "far/lib/c.lua": "",
		"game/data/world.db": "", "game/data/lost+found/1": ""})
	t.Chdir(dir)
	for _, c := range []struct {
		locked string
		mode   fs.FileMode
		want   string // after the game's path
	}{
		{"keep", 0, "/keep" + allow + leaveOut},
		{"keep", 0o600, "/keep" + allow + leaveOut},
		{"keep/b.lua", 0, "/keep/b.lua" + allow + leaveOut},
		{"data", 0, "/data" + allow + leaveOut},
		{"../far", 0, "/shared (a link to ../far/lib)" + allow + leaveOut},
		{".", 0o300, allow},
		{"data/lost+found", 0, ""},
	} {
		must(t, os.Chmod(c.locked, c.mode))
		_, err := ReadFolder(".")
		must(t, os.Chmod(c.locked, 0o700))
		if c.want == "" {
			must(t, err)
		} else if want := "cannot read " + dir + c.want; err == nil || err.Error() != want {
			t.Errorf("%s at mode %o:\n got %v\nwant %s", c.locked, c.mode, err, want)
		}
	}
}

// watch returns a watcher that has read dir. Without events, it can only poll.
func watch(t *testing.T, dir string, events bool) *Watcher {
	w := &Watcher{dir: dir}
	if events {
		w = NewWatcher(dir)
	}
	t.Cleanup(w.Close)
	_, err := w.Read()
	must(t, err)
	return w
}

func changesWithin(w *Watcher, limit time.Duration) bool {
	stop := make(chan struct{})
	defer time.AfterFunc(limit, func() { close(stop) }).Stop()
	return w.Wait(stop)
}

func TestAChangeThatKeepsSizeAndTimeIsNoticed(t *testing.T) {
	for name, c := range map[string]struct {
		files      Tree
		name, text string // what changes
		inPlace    bool
	}{
		"the game is a link": {Tree{"game": "-> one", "one/in/a.lua": "old", "two/in/a.lua": "new"}, "game", "-> two", false},
		"a folder is a link": {Tree{"game/in": "-> ../one", "one/a.lua": "old", "two/a.lua": "new"}, "game/in", "-> ../two", false},
		"a file is a link":   {Tree{"game/in/a.lua": "-> ../../one", "one": "old", "two": "new"}, "game/in/a.lua", "-> ../../two", false},
		"renamed over":       {Tree{"game/in/a.lua": "old"}, "game/in/a.lua", "new", false},
		"written over":       {Tree{"game/in/a.lua": "old"}, "game/in/a.lua", "new", true},
		"written elsewhere":  {Tree{"game/in/a.lua": "-> ../../one", "one": "old"}, "one", "new", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := layOut(t, c.files)
			watchers := map[string]*Watcher{"with events": watch(t, dir, true), "by polling": watch(t, dir, false)}
			changed := filepath.Join(dir, "..", c.name)
			if c.inPlace {
				put(t, changed, c.text)
			} else {
				put(t, changed+".next", c.text)
				must(t, os.Rename(changed+".next", changed))
			}
			for how, w := range watchers {
				if !changesWithin(w, patience) {
					t.Fatalf("not noticed %s", how)
				}
				if tree, err := w.Read(); tree["in/a.lua"] != "new" {
					t.Errorf("%s: got %v, %v", how, tree, err)
				}
			}
		})
	}
}

func TestAServersWritesCauseNoReload(t *testing.T) {
	for _, data := range []string{"data", "."} {
		t.Run(data, func(t *testing.T) {
			t.Parallel()
			dir := layOut(t, Tree{"game/a.lua": "old", "game/" + data + "/world.db": ""})
			w := watch(t, dir, true)
			for _, name := range []string{"world.db", "ssh_host_key", "backups/1.db", "control/restart", "exports/20300102-030405/a.lua"} {
				put(t, filepath.Join(dir, data, name), "written")
			}
			w.poll, w.compareAt = 0, time.Time{} // every check is due at once
			if changesWithin(w, 2*pollEvery) {
				t.Error("it saw a change")
			}
			put(t, filepath.Join(dir, data, "b.lua"), "")
			if !changesWithin(w, patience) {
				t.Error("it missed a new script")
			}
		})
	}
}
