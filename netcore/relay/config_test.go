package relay

import (
	"bufio"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
)

func TestEachZeroSettingTakesItsDefault(t *testing.T) {
	defaults := Config{URL: "nats://127.0.0.1:4222", Game: "mudd", Timeout: DefaultTimeout, Logger: slog.Default()}
	if got := (Config{}).withDefaults(); got != defaults {
		t.Errorf("with none set, got %+v", got)
	}
	want := defaults
	want.Game, want.Timeout = "keep", time.Second
	if got := (Config{Game: "keep", Timeout: time.Second}).withDefaults(); got != want {
		t.Errorf("with two set, got %+v", got)
	}
}

// startNATS runs a nats-server on loopback until the test ends, and returns its address.
func startNATS(t *testing.T) string {
	program, err := exec.LookPath("nats-server")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/nats-server") // where Debian puts it
	}
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("install nats-server to run this test")
	}
	cmd := exec.CommandContext(t.Context(), program, "--addr", "127.0.0.1", "--port", "-1")
	log, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if _, address, ok := strings.Cut(lines.Text(), "client connections on "); ok {
			return address
		}
	}
	t.Fatal("nats-server did not start")
	return ""
}

type deafHandler struct{}

func (deafHandler) Handle([]netcore.Event) {}

func TestClosingTwiceOrBeforeStart(t *testing.T) {
	cfg := Config{URL: startNATS(t)}
	if _, err := NewHub(cfg, "", nil, nil); err == nil {
		t.Error("a hub with no handler was made")
	}
	for _, started := range []bool{false, true} {
		hub, err := NewHub(cfg, "", deafHandler{}, nil) // which fails unless the last one let go of the game
		if err != nil {
			t.Fatal(err)
		}
		gateway, err := NewGateway(cfg, "east")
		if err != nil {
			t.Fatal(err)
		}
		start := func() {
			hub.Start()
			gateway.Start(&recorder{})
		}
		if started {
			start()
			start()
		}
		hub.Send([]netcore.Output{{Kind: netcore.Text, All: true}}) // with no server of its own
		gateway.Handle([]netcore.Event{{Kind: netcore.Opened, Session: 1, Terminal: &netcore.Terminal{}}})
		for range 2 {
			gateway.Close()
			hub.Close()
			start()
		}
		if !gateway.bus.IsClosed() || !hub.bus.IsClosed() {
			t.Errorf("with started %v, a connection to NATS was left open", started)
		}
	}
}
