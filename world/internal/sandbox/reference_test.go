package sandbox

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

var (
	seedCount = flag.Int("seeds", 150, "how many programs of each kind to compare with lua5.1")
	firstSeed = flag.Int("first-seed", 1, "the seed of the first of them")
)

// referenceDriver runs programs from its input, each ended by a zero byte, with
// globals of their own, and ends the output of each with a marker.
const referenceDriver = `
local function print(...)
  local parts = { ... }
  for i = 1, select("#", ...) do parts[i] = tostring(parts[i]) end
  io.write(table.concat(parts, " "), "\n")
end
for source in io.read("*a"):gmatch("(%Z*)%z") do
  local program, problem = loadstring(source, "@test.lua")
  if program then
    local globals = { print = print, ask = function(...) return ... end }
    problem = select(2, pcall(setfenv(program, setmetatable(globals, { __index = _G }))))
  end
  io.write(problem and "FAILED " .. problem or "", "<<end>>")
end`

// reference returns what the real Lua 5.1 prints for each program.
func reference(t *testing.T, programs []string) []string {
	t.Helper()
	path, err := exec.LookPath("lua5.1")
	if err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal("lua5.1 is not installed, and CI must compare with it")
		}
		t.Skip("lua5.1 is not installed, so there is nothing to compare with")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, path, "-e", referenceDriver)
	cmd.Stdin, cmd.Stderr = strings.NewReader(strings.Join(programs, "\x00")+"\x00"), &complaints
	output, err := cmd.Output()
	outputs := strings.Split(string(output), "<<end>>")
	if err != nil || len(outputs) != len(programs)+1 {
		t.Fatalf("lua5.1 ran %d of %d programs: %v: %s", len(outputs)-1, len(programs), err, &complaints)
	}
	return outputs
}

// transcript is the sandbox's counterpart of referenceDriver. Where the
// reference's ask returns its arguments, this one suspends and is resumed with them.
func transcript(t *testing.T, program string) string {
	t.Helper()
	r := newRig()
	result := r.run(t, program)
	for result.Suspended != nil {
		result = r.Resume(result.Suspended, Budget{}, r.asked...)
	}
	if result.Err != nil {
		r.printed.WriteString("FAILED " + result.Err.Error())
	}
	return r.printed.String()
}

// The sign of a zero or of a NaN is a documented difference.
var unsigned = strings.NewReplacer("-nan", "nan", "-0 ", "0 ", "-0,", "0,", "-0\n", "0\n")

// agree checks that each program prints the same here as in Lua 5.1.
func agree(t *testing.T, programs []string, label func(index int) string) {
	t.Helper()
	failures := 0
	for i, want := range reference(t, programs)[:len(programs)] {
		got, want := unsigned.Replace(transcript(t, programs[i])), unsigned.Replace(want)
		if got == want {
			continue
		}
		gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
		line := 0
		for gotLines[line] == wantLines[line] {
			line++
		}
		t.Errorf("%s, output line %d:\n got %q\nwant %q\n%s", label(i), line+1, gotLines[line], wantLines[line], programs[i])
		if failures++; failures == 3 {
			t.FailNow()
		}
	}
}

// agreeOnGenerated compares one generated program for each seed.
func agreeOnGenerated(t *testing.T, generate func(dice) string) {
	t.Helper()
	const batch = 500
	for first, end := *firstSeed, *firstSeed+*seedCount; first < end; first += batch {
		programs := make([]string, min(batch, end-first))
		for i := range programs {
			programs[i] = generate(dice{rand.New(rand.NewPCG(uint64(first+i), 0))})
		}
		agree(t, programs, func(i int) string { return fmt.Sprint("seed ", first+i) })
	}
}

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// repeat joins from least to most results of part.
func (d dice) repeat(least, most int, separator string, part func() string) string {
	parts := make([]string, least+d.IntN(most-least+1))
	for i := range parts {
		parts[i] = part()
	}
	return strings.Join(parts, separator)
}

// TestCases runs the programs in testdata/cases.txt.
func TestCases(t *testing.T) {
	text, err := os.ReadFile("testdata/cases.txt")
	if err != nil {
		t.Fatal(err)
	}
	var names, programs, wants []string
	for _, entry := range strings.Split(string(text), "\n== ")[1:] {
		name, rest, _ := strings.Cut(entry, "\n")
		program, want, _ := strings.Cut(rest, "\n=> ")
		names, programs = append(names, name), append(programs, program)
		wants = append(wants, strings.ReplaceAll(strings.TrimSpace(want), "\n=> ", "\n"))
	}
	if len(names) == 0 {
		t.Fatal("no cases")
	}
	for i, name := range names {
		if got := strings.TrimSpace(transcript(t, programs[i])); got != wants[i] {
			t.Errorf("%s:\n got %q\nwant %q", name, got, wants[i])
		}
	}
	t.Run("lua5.1 agrees", func(t *testing.T) { agree(t, programs, func(i int) string { return names[i] }) })
}
