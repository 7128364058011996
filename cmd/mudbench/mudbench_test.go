package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// A comparison runs this binary as the floor.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "floor" {
		main()
		return
	}
	os.Exit(m.Run())
}

func execute(args ...string) ([]byte, error) {
	var out bytes.Buffer
	cmd := rootCommand()
	cmd.SetArgs(args)
	cmd.SetOut(&out)
	cmd.SetErr(io.Discard)
	err := cmd.Execute()
	return out.Bytes(), err
}

func TestEveryPhaseRunsOnMuddAndTheFloor(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it reads /proc")
	}
	mudd := filepath.Join(t.TempDir(), "mudd")
	if out, err := exec.Command("go", "build", "-o", mudd, "../mudd").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, err := execute("compare", "--mudd", mudd, "--rounds", "1", "--sessions", "60", "--rate", "200", "--duration", "150ms",
		"--mccp", "--stalled", "2", "--guessers", "1", "--churn", "2", "--json")
	if err != nil {
		t.Fatal(err)
	}
	var report map[string]struct{ Median map[string]float64 }
	if err := json.Unmarshal(out, &report); err != nil {
		t.Fatal(err)
	}
	for _, server := range []string{"mudd", "floor"} {
		for _, name := range []string{"login_s", "paced_200_p99_ms", "saturated_per_s", "shout_ms", "stalled_p99_ms", "churn_p99_ms"} {
			if report[server].Median[name] <= 0 {
				t.Errorf("%s has no %s in %s", server, name, out)
			}
		}
	}
}

func TestTheLoadIsBounded(t *testing.T) {
	for args, want := range map[string]string{
		"--sessions 9999999": "up to 100000",
		"--duration 9h":      "up to 1h",
		"--command look":     "WEIGHT:LINE=ANSWER",
	} {
		if _, err := execute(strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
	if err := (&target{address: "192.0.2.1:4000"}).check(false); err == nil || !strings.Contains(err.Error(), "--remote") {
		t.Errorf("an address beyond loopback gave %v", err)
	}
}
