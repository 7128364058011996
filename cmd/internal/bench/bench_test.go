package bench

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/mudd/mudd/cmd"
)

// A comparison runs this binary as the floor and as mudd, which saves building those.
func TestMain(m *testing.M) {
	switch {
	case os.Getenv("BE_SERVER") == "":
		os.Exit(m.Run())
	case os.Args[1] == "floor":
		Main()
	default:
		cmd.Main()
	}
}

func execute(args ...string) ([]byte, error) {
	var out bytes.Buffer
	root := rootCommand()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(io.Discard)
	err := root.Execute()
	return out.Bytes(), err
}

func TestEveryPhaseRunsOnMuddAndTheFloor(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it reads /proc")
	}
	mudd, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("BE_SERVER", "1")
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
