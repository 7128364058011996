package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/world"
)

func noticesOf(t *testing.T, dir, program string) (string, error) {
	script, err := filepath.Abs("packaging/notices.sh")
	must(t, err)
	cmd := exec.Command(script, program)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestTheNoticesCoverGoAndEveryLinkedModule(t *testing.T) {
	t.Parallel()
	notices, err := noticesOf(t, ".", ".")
	if err != nil {
		t.Fatalf("%v\n%s", err, notices)
	}
	modules, err := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}}{{end}}{{end}}").Output()
	must(t, err)
	wanted := append(strings.Fields(string(modules)), "Go", "go.etcd.io/bbolt")
	for _, name := range wanted {
		if !strings.Contains(notices, "\n======== "+name+" ") {
			t.Errorf("there is no notice for %s", name)
		}
	}
	if strings.Contains(notices, "chromedp") {
		t.Error("there is a notice for a module that only tests use")
	}
}

func TestNoticesFollowWhatIsLinkedAndNeedALicence(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "a program")
	must(t, world.WriteFolder(dir, map[string]string{
		"go.mod":             "module program\ngo 1.26\nrequire example.org/lib v1.0.0\nreplace example.org/lib => ./lib\n",
		"main.go":            "package main\nimport _ \"example.org/lib/used/deep\"\nfunc main() {}\n",
		"lib/go.mod":         "module example.org/lib\n",
		"lib/LICENSE.md":     "terms of the whole",
		"lib/NOTICE":         "thanks",
		"lib/used/COPYING":   "terms of a part",
		"lib/used/deep/x.go": "package deep\n",
		"lib/unused/LICENSE": "terms of the rest",
	}))
	notices, err := noticesOf(t, dir, ".")
	must(t, err)
	holds(t, notices, "terms of the whole", "thanks", "terms of a part", "!terms of the rest")

	must(t, os.Remove(filepath.Join(dir, "lib/LICENSE.md")))
	notices, err = noticesOf(t, dir, ".")
	if err == nil {
		t.Error("a module with no licence was accepted")
	}
	holds(t, notices, "example.org/lib v1.0.0 has no licence")
}
