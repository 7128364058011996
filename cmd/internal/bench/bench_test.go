package bench

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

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
	root := Command()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(io.Discard)
	err := root.Execute()
	return out.Bytes(), err
}

// measureSelf runs one round of a comparison with this binary as mudd, and returns
// each server's figures.
func measureSelf(t *testing.T, args ...string) map[string]map[string]float64 {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("it reads /proc")
	}
	t.Setenv("BE_SERVER", "1")
	out, err := execute(append(args, "--mudd", self(t), "--rounds", "1", "--json")...)
	if err != nil {
		t.Fatal(err)
	}
	var report map[string]struct{ Median map[string]float64 }
	if err := json.Unmarshal(out, &report); err != nil {
		t.Fatal(err)
	}
	figures := map[string]map[string]float64{}
	for server, entry := range report {
		figures[server] = entry.Median
	}
	return figures
}

func self(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func wantFigures(t *testing.T, figures map[string]float64, names ...string) {
	t.Helper()
	for _, name := range names {
		if figures[name] <= 0 {
			t.Errorf("there is no %s in %v", name, figures)
		}
	}
}

func TestEveryPhaseRunsOnMuddAndTheFloor(t *testing.T) {
	report := measureSelf(t, "compare", "--sessions", "60", "--rate", "200", "--duration", "150ms",
		"--mccp", "--stalled", "2", "--guessers", "1", "--churn", "2")
	for _, server := range []string{"mudd", "floor"} {
		wantFigures(t, report[server], "login_s", "paced_200_p99_ms", "saturated_per_s", "saturated_overheard_p50_ms",
			"shout_ms", "stalled_p99_ms", "churn_p99_ms")
	}
}

// A few zones stand in for the whole world, which takes seconds to load.
func TestTheRealGameRunsOnTwoBinaries(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "world")
	if err := writeWorld(dir, 2); err != nil {
		t.Fatal(err)
	}
	report := measureSelf(t, "game", "--scripts", dir, "--baseline", self(t), "--sessions", "50", "--rate", "500",
		"--warm-up", "0", "--duration", "200ms", "--by-command")
	for _, server := range []string{"mudd", "baseline"} {
		wantFigures(t, report[server], "paced_500_p99_ms", "paced_500_north_p50_ms", "paced_500_memory_mib")
		if _, err := diskUnder(dir); err == nil {
			wantFigures(t, report[server], "paced_500_written_kib_per_s")
		}
	}
}

func TestTheWorldIsTheSameEveryTime(t *testing.T) {
	if first, second := generateZone(7, zones), generateZone(7, zones); first != second {
		t.Errorf("one zone came out as\n%s\nand as\n%s", first, second)
	}
}

func TestTheKernelsGiveTheirChecksums(t *testing.T) {
	args := []string{"kernels", "--tries", "1"}
	if _, err := exec.LookPath("lua5.1"); err == nil {
		args = append(args, "--lua", "lua5.1")
	}
	report := measureSelf(t, args...)
	wantFigures(t, report["mudd"], "calls_ms", "paths_ms", "text_ms", "blows_ms")
	for _, figures := range report {
		wantFigures(t, figures, "geometric_mean_ms")
	}
}

func TestAWrongChecksumIsRefused(t *testing.T) {
	timer := kernelTimer{tries: 1}
	_, err := timer.measure(io.Discard, bufio.NewScanner(strings.NewReader("> sum 12.\r\n")), io.Discard)
	if err == nil || !strings.Contains(err.Error(), "checksum of calls is 12") {
		t.Errorf("got %v", err)
	}
}

func TestASlowDiskDelaysMoves(t *testing.T) {
	probe := append(slowDisk(time.Millisecond), "true")
	if out, err := exec.Command(probe[0], probe[1:]...).CombinedOutput(); err != nil || len(out) > 0 {
		t.Skipf("strace does not work here: %v %s", err, out)
	}
	figures := measureSelf(t, "compare", "--floor=false", "--sync-delay", "20ms", "--sessions", "20", "--rate", "200",
		"--duration", "200ms", "--in-flight", "0", "--shouts", "0")["mudd"]
	wantFigures(t, figures, "paced_200_look_p50_ms", "paced_200_say_p50_ms")
	// This is a lower bound, so a busy machine cannot fail it.
	if took := figures["paced_200_east_p50_ms"]; took < 20 {
		t.Errorf("a move took %v ms, which is less than one sync", took)
	}
}

func TestOnlyOthersSpeechOfThisPhaseIsTimed(t *testing.T) {
	var s speech
	s.restart()
	own, other := s.stamp(), s.stamp()
	s.hear(fmt.Appendf(nil, `A ~ sign. You say, "%s" Ann says, "%s" Bo said, "~000000000~" ~12`, own, other), own)
	if ages := s.restart(); len(ages) != 1 {
		t.Errorf("got the ages %v, want one", ages)
	}
}

func TestTheLoadIsBounded(t *testing.T) {
	for args, want := range map[string]string{
		"--sessions 9999999":             "up to 100000",
		"--duration 9h":                  "up to 1h",
		"--command look":                 "WEIGHT:LINE=ANSWER",
		"game --warm-up 9h":              "up to 1h",
		"game --sync-delay 9h":           "0 to 1s",
		"game --scripts kernels/missing": "kernels/missing",
		"kernels --tries 0":              "1 to 100",
	} {
		if _, err := execute(strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
	if err := (&target{address: "192.0.2.1:4000"}).check(false); err == nil || !strings.Contains(err.Error(), "--remote") {
		t.Errorf("an address beyond loopback gave %v", err)
	}
}
