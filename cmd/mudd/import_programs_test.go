package main

import (
	"os"
	"path/filepath"
	"testing"
)

const programsPlayed = `
	alice> say take me over
	alice: The ferryman pushes off, with Alice in the bow.
	restart
	wait 3
	alice: The Far Slip
	alice: gives you a lead token
	alice> look token
	alice: It reads ]] one way.
	alice> north
	alice: A heron watches Alice go.
	alice: The pikeman says, "Tokens, please."
	alice> say hello
	alice: Tokens, please.
	alice> give token to pikeman
	wait 5
	alice: The pikeman waves you through.`

func importedPrograms(t *testing.T, transcript string, flags ...string) (dir, printed string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "game")
	printed = succeeds(t, append([]string{"import", "testdata/programs", dir}, flags...)...)
	must(t, os.WriteFile(filepath.Join(dir, "play.test"), []byte("join alice\nalice> warrior\nalice> she\nalice> yes\n"+transcript), 0o644))
	holds(t, succeeds(t, "test", dir), "1 passed")
	return dir, printed
}

func TestImportedProgramsRun(t *testing.T) {
	t.Parallel()
	dir, printed := importedPrograms(t, programsPlayed)
	holds(t, printed, "triggers                   9         7")
	holds(t, loadFile(t, filepath.Join(dir, "import-report.txt")),
		`program/mob/600/2 (rand) lacks the command "mpmorph"`,
		"program/mob/600/2 (rand): this endif has no if",
		"program/mob/600/3 (act) lacks hunger and thirst")
	holds(t, loadFile(t, filepath.Join(dir, "zones/ferry.lua")),
		`"program/mob/600/1", -- speech p take me over`,
		`is = "lib/smaug/mob", events = "speech", words = "p take me over"`,
		"\n  mpe _cya &Y$I pushes off, with $n in the bow.\n")
	holds(t, loadFile(t, filepath.Join(dir, "zones/toll.lua")),
		`is = "program/700", events = "speech", words = "hello"`,
		`is = "lib/rom/mob", events = "call"`)
}

func TestProgramsFollowTheChoiceOfColors(t *testing.T) {
	t.Parallel()
	importedPrograms(t, "alice> say take me over\nalice: &Ythe ferryman pushes off", "--colors", "none")
}
