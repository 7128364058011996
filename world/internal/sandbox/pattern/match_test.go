package pattern

import (
	"strings"
	"testing"
)

// The sandbox's tests compare generated patterns with Lua 5.1. These cover what that cannot see.

func mustCompile(t *testing.T, text string) *Pattern {
	t.Helper()
	p, err := Compile(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestRunningOutOfStepsNeverGivesAWrongMatch(t *testing.T) {
	p, subject := mustCompile(t, "a?(a*)(.-)%f[b]b%1c?"), "aaaxaabaac"
	full := Matcher{Steps: 1 << 20}
	want, found := full.Find(p, subject, 0)
	if !found || want != (Span{0, 10}) {
		t.Fatalf("found %v, %v", want, found)
	}
	needed := 1<<20 - full.Steps
	for steps := range needed + 1 {
		m := Matcher{Steps: steps}
		got, found := m.Find(p, subject, 0)
		if enough := steps == needed; found != enough || (m.Steps >= 0) != enough || found && got != want {
			t.Errorf("with %d of %d steps: %v, %v, %d left", steps, needed, got, found, m.Steps)
		}
	}
}

func TestLongSubjectsCostLinearStepsAndNoMemory(t *testing.T) {
	subject := strings.Repeat("word ", 20_000)
	for _, text := range []string{"^.*$", "^(.-)$", "%s$", "^[%a ]+()$"} {
		p, m := mustCompile(t, text), new(Matcher)
		allocations := testing.AllocsPerRun(1, func() {
			m.Steps = 4 * len(subject)
			if _, found := m.Find(p, subject, 0); !found {
				t.Errorf("%s: no match, with %d steps left", text, m.Steps)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", text, allocations)
		}
	}
}

func TestCaptureLimit(t *testing.T) {
	mustCompile(t, strings.Repeat("(a)", MaxCaptures))
	if _, err := Compile(strings.Repeat("()", MaxCaptures+1)); err == nil || err.Error() != "too many captures" {
		t.Errorf("got %v", err)
	}
}
