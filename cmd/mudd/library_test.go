package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/mudd/mudd/world"
)

const modulePath = "github.com/mudd/mudd"

// buildDir is a folder that TestMain makes, and removes after the last test.
var buildDir string

// outsideBinary returns someone else's program: a module outside the checkout whose
// main only calls cmd.Main. It is built once, and without the race detector.
var outsideBinary = sync.OnceValues(func() (string, error) {
	checkout, err := filepath.Abs("../..")
	if err != nil {
		return "", err
	}
	goMod, err := os.ReadFile(filepath.Join(checkout, "go.mod"))
	if err != nil {
		return "", err
	}
	goSum, err := os.ReadFile(filepath.Join(checkout, "go.sum"))
	if err != nil {
		return "", err
	}
	// With mudd's own requirements, the build has nothing to download.
	requirements := strings.Replace(string(goMod), modulePath, "example.org/mygame", 1)
	err = world.WriteFolder(buildDir, map[string]string{
		"go.mod":  fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, modulePath, checkout),
		"go.sum":  string(goSum),
		"main.go": fmt.Sprintf("package main\nimport %q\nfunc main() { cmd.Main() }\n", modulePath+"/cmd"),
	})
	if err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags", "-s -w -X "+modulePath+"/cmd.version=1.2.3-mine")
	build.Dir = buildDir
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, out)
	}
	return filepath.Join(buildDir, "mygame"), nil
})

// startOutsideServer is startServer for that program.
func startOutsideServer(t *testing.T, args ...string) *server {
	t.Helper()
	binary, err := outsideBinary()
	must(t, err)
	s := &server{t: t, data: t.TempDir(), args: args, command: func(args ...string) *exec.Cmd { return exec.Command(binary, args...) }}
	s.start()
	return s
}

func TestAProgramThatCallsMainRestartsAsItself(t *testing.T) {
	t.Parallel()
	s := startOutsideServer(t)
	alice := s.join("alice")
	out, err := s.command("restart", "--data", s.data).CombinedOutput()
	must(t, err)
	holds(t, string(out), "Restarted as mudd 1.2.3-mine,")
	alice.do("say still here", `You say, "still here"`)
	holds(t, s.operate("status"), "1.2.3-mine")
}
