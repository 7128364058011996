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

// buildOutside builds the Go of docs/extending.md as someone else's module, outside the
// checkout. It does so once, and without the race detector. Each block starts with a
// comment that names its file.
var buildOutside = sync.OnceValue(func() error {
	root, err := filepath.Abs(checkout)
	if err != nil {
		return err
	}
	ours := map[string]string{}
	for _, path := range []string{"go.mod", "go.sum", "docs/extending.md"} {
		text, err := os.ReadFile(filepath.Join(root, path))
		if err != nil {
			return err
		}
		ours[path] = string(text)
	}
	// With mudd's own requirements, the build has nothing to download.
	requirements := strings.Replace(ours["go.mod"], modulePath, "example.org/mygame", 1)
	files := map[string]string{
		"go.mod": fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, modulePath, root),
		"go.sum": ours["go.sum"],
	}
	for _, block := range blocksOf(ours["docs/extending.md"], "go") {
		files[strings.Fields(block)[1]] = block
	}
	files["first/main.go"] = files["main.go"]
	files["main.go"] = strings.Replace(files["main.go"], "cmd.Main(words)", "cmd.Main(words, guestbook)", 1)
	if err := world.WriteFolder(buildDir, files); err != nil {
		return err
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags", "-s -w -X "+modulePath+"/cmd.version=1.2.3-mine", "-o", "bin/", "./...")
	build.Dir = buildDir
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
})

// outsideProgram returns the path of one of that page's programs: "first", which opens
// it; "mygame", which also has the guestbook; or "host", which embeds the game.
func outsideProgram(t *testing.T, name string) string {
	t.Helper()
	must(t, buildOutside())
	return filepath.Join(buildDir, "bin", name)
}

func commandOf(binary string) func(args ...string) *exec.Cmd {
	return func(args ...string) *exec.Cmd { return exec.Command(binary, args...) }
}

// startOutsideServer is startServer for mygame.
func startOutsideServer(t *testing.T, args ...string) *server {
	t.Helper()
	s := &server{t: t, data: t.TempDir(), args: args, command: commandOf(outsideProgram(t, "mygame"))}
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

func TestCheckAndTestKnowAProgramsModules(t *testing.T) {
	t.Parallel()
	dir := starterWith(t, luaOf(loadPage(t, "extending.md")))
	run := func(args ...string) string {
		command := exec.Command(outsideProgram(t, "mygame"), args...)
		command.Dir = t.TempDir()
		out, err := command.CombinedOutput()
		return fmt.Sprintf("%s\nfailed: %v", out, err != nil)
	}
	saveFile(t, filepath.Join(dir, "tests", "page.test"), `
join alice
alice> count one two  three
alice: That is 3 words.
alice> guestbook
alice: The guestbook is empty.
alice> sign
alice> guestbook
alice: Alice was here.
`)
	holds(t, run("check", dir), "no errors, no warnings", "failed: false")
	holds(t, run("test", dir, "--only", "page"), "1 passed", "failed: false")

	plain, _ := runTool("check", dir)
	holds(t, plain, "unknown global 'words'")
	saveFile(t, filepath.Join(dir, "slip.lua"), `mud.command("slip", function() words.cuont("a") end)`)
	holds(t, run("check", dir), "slip.lua:1: error:", "cuont", "did you mean", "count", "failed: true")
}

func TestARestartKeepsModulesAndItsTrialRunsNoAction(t *testing.T) {
	t.Parallel()
	atEachStart := `
		local count = words.count("needs the module at the top of a file")
		mud.on("load", function() guestbook.sign("Loaded " .. count) end)`
	s := startOutsideServer(t, "--scripts", starterWith(t, luaOf(loadPage(t, "extending.md"))+atEachStart))
	alice := s.join("alice")
	alice.do("sign", "You sign the guestbook.")
	s.operate("restart")
	alice.do("count one two", "That is 2 words.")
	alice.do("guestbook", "Alice was here.")
	s.stop()
	if got := loadFile(t, filepath.Join(s.cmd.Dir, "guestbook.txt")); got != "Loaded 9\nAlice was here.\nLoaded 9\n" {
		t.Errorf("the guestbook holds %q", got)
	}
}

func TestAProgramThatEmbedsTheGame(t *testing.T) {
	t.Parallel()
	s := &server{t: t, command: commandOf(outsideProgram(t, "host"))}
	s.launch("-listen", "127.0.0.1:0")
	s.port = s.log.match(t, `listening on \S+:(\d+)\n`)[1]
	alice, seen := s.enter("alice")
	holds(t, seen, "Village Green")
	must(t, s.cmd.Process.Signal(os.Interrupt))
	alice.expect("The server is shutting down.")
	alice.expectEnd()
	must(t, s.cmd.Wait())
}
