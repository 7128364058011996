package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func hall(desc string) string {
	return `mud.game({ start = "hall" }) mud.room("hall", { name = "Hall", desc = "` + desc + `" }) mud.thing("cup", { name = "a cup" })`
}

func TestSavedFilesGoLiveAndCanBeRolledBack(t *testing.T) {
	t.Parallel()
	dir := gameFolder(t, map[string]string{"hall.lua": hall("First.")})
	write := func(name, text string) { must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)) }
	s := startServer(t, "--scripts", dir)
	builder, player := s.join("alice"), s.join("guest")
	s.operate("grant", "alice", "builder")

	write("hall.lua", hall("Second."))
	player.eventually("look", "Second.")
	write(".hall.lua.tmp", hall("Third."))
	must(t, os.Rename(filepath.Join(dir, ".hall.lua.tmp"), filepath.Join(dir, "hall.lua")))
	player.eventually("look", "Third.")
	must(t, os.MkdirAll(filepath.Join(dir, "new", "deep"), 0o700))
	write("new/deep/wave.lua", "\ufeffmud.command('wave', function(p)\r\n p:send('Waved.') end)")
	player.eventually("wave", "Waved.")

	write("hall.lua", hall("Broken.")+"\nend")
	builder.expect("Script error: hall.lua:2:")
	s.log.match(t, "hall.lua:2:")
	holds(t, player.do("look", "Third."), "!error")
	s.kill()
	s.start()
	player, seen := s.enter("guest")
	holds(t, seen, "Third.")

	holds(t, s.operate("history"), "4  ", "new/deep/wave.lua", "!5  2")
	holds(t, s.operate("diff", "2"), "-"+hall("First."), "+"+hall("Second."))
	holds(t, s.operate("rollback", "1"), "Revision 5 is live")
	player.do("look", "First.")
	failsWith(t, "there is no revision 9", "rollback", "9", "--data", s.data)
	info, err := os.Stat(filepath.Join(s.data, controlFolder))
	must(t, err)
	if info.Mode().Perm() != fs.FileMode(0o700) {
		t.Errorf("the control folder is %v", info.Mode())
	}

	s.stop()
	holds(t, s.operate("rollback", "2"), "Revision 6 is live")
	s.args = nil
	s.start()
	_, seen = s.enter("guest")
	holds(t, seen, "Second.")
}

func TestWhatIsBuiltInTheGameComesOutInAnExport(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"hall.lua": hall("Bare.")}))
	builder := s.join("alice")
	s.operate("grant", "alice", "builder")
	builder.send(`@desc Now "quoted" ]] \n`, "@dig north The Attic", "north", "@spawn cup", "@name cup = a gold cup",
		"@edit wave.lua", "mud.command('wave', function(p)", "p:send('Waved.') end)", ".", "wave")
	builder.expect("Waved.")

	exported := filepath.Join(t.TempDir(), "exported")
	s.operate("export", exported)
	failsWith(t, "is not empty", "export", exported, "--data", s.data)
	s.stop()
	s.args = []string{"--scripts", exported}
	s.start()
	// The export gives the same world on a new database, and nothing twice on the old.
	for _, server := range []*server{s, startServer(t, s.args...)} {
		visitor, seen := server.enter("guest")
		holds(t, seen, `Now "quoted" ]] \n`)
		holds(t, visitor.do("north", "The Attic", "Exits: south", "a gold cup", "> "), "!(2)", "!a cup")
		visitor.do("wave", "Waved.")
	}
	again := filepath.Join(t.TempDir(), "again")
	s.operate("export", again)
	if built, _ := filepath.Glob(filepath.Join(again, "built", "*")); len(built) != 1 {
		t.Errorf("a second export has %s", strings.Join(built, ", "))
	}
}
