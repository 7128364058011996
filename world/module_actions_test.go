package world_test

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/world"
)

const actionCommands = `
mud.command("act <text>", function(_, args) m.act(args.text) end)
mud.command("botch", function() m.act("botched") error("no") end)
mud.command("spin", function() m.act("spun") while true do end end)
mud.command("count <n>", function(_, args)
  for i = 1, tonumber(args.n) do m.act(i) end
end)
mud.command("mixed <n>", function(_, args)
  if args.n % 3 == 0 then mud.get("hall").n = args.n end -- only some wait for the disk
  m.act(args.n)
end)
mud.on("part", function(_, reason) m.act(reason) end)
`

// startActor starts a game whose actions send their text on an unbuffered channel, so
// each waits for the test.
func startActor(t *testing.T) (*host, <-chan string) {
	acted := make(chan string)
	return startHost(t, withModule(t, map[string]world.Function{"act": actOn(func(_ context.Context, text string) {
		if text == "panic" {
			panic("oh dear")
		}
		select {
		case acted <- text:
		case <-t.Context().Done():
		}
	})}, actionCommands)), acted
}

func wantNext(t *testing.T, from <-chan string, want any) {
	t.Helper()
	if got := receive(t, from); got != fmt.Sprint(want) {
		t.Fatalf("got %s, want %v", got, want)
	}
}

func TestNoActionFollowsARollback(t *testing.T) {
	t.Parallel()
	h, acted := startActor(t)
	p := h.join()
	p.want("botch", "failed: no")
	p.want("spin", "failed: instruction limit")
	p.do("act first")
	wantNext(t, acted, "first")
}

func TestActionsGoOnAfterOnePanics(t *testing.T) {
	t.Parallel()
	h, acted := startActor(t)
	p := h.join()
	p.do("act panic")
	p.do("act next")
	wantNext(t, acted, "next")
	h.awaitLog("oh dear")
}

func TestActionsKeepTheirOrderAndAreDrainedAtClose(t *testing.T) {
	t.Parallel()
	h, acted := startActor(t)
	p := h.join()
	for n := range 30 {
		p.do(fmt.Sprint("mixed ", n)) // play goes on while the first action is stuck
	}
	closed := make(chan error)
	go func() { closed <- h.Close() }()
	waitUntil(t, "the game has stopped", func() bool { return h.Stats() == world.Stats{} })
	for n := range 30 {
		wantNext(t, acted, n)
	}
	wantNext(t, acted, "shutdown")
	must(t, receive(t, closed))
}

func TestCloseEndsAnActionThatIsStuck(t *testing.T) {
	t.Parallel()
	ended := make(chan string, 2)
	h := startHost(t, withModule(t, map[string]world.Function{"act": actOn(func(ctx context.Context, text string) {
		<-ctx.Done()
		ended <- text
	})}, actionCommands))
	h.join().do("act stuck")
	must(t, h.Close())
	wantNext(t, ended, "stuck")
	h.awaitLog("stopping before modules have finished")
}

func TestActionsAreBounded(t *testing.T) {
	t.Parallel()
	h, acted := startActor(t)
	p := h.join()
	p.want("count 10001", "failed: 10000 actions are already waiting")
	p.want("count 10000", "")
	p.want("act more", "failed: 10000 actions are already waiting")
	for n := range 10_000 {
		wantNext(t, acted, n+1)
	}
	waitUntil(t, "there is room again", func() bool { return p.do("act more") == "" })
	wantNext(t, acted, "more")
}

// A backup is read from the file, so it holds only what has been synced.
func TestActionsAndWorkStartOnlyOnceTheTaskIsOnDisk(t *testing.T) {
	t.Parallel()
	dir, found := t.TempDir(), make(chan string, 1)
	var h *host
	lookOnDisk := func(_ context.Context, mark string) {
		var dump strings.Builder
		backup := filepath.Join(dir, mark)
		err := h.Backup(backup)
		if err == nil {
			_, err = world.Database(backup).Dump(&dump)
		}
		found <- fmt.Sprint(strings.Contains(dump.String(), mark), err)
	}
	h = openHost(t, withModule(t, map[string]world.Function{
		"act": actOn(lookOnDisk),
		"wait": waitFor(func(ctx context.Context, mark string) (any, error) {
			lookOnDisk(ctx, mark)
			return nil, nil
		}),
	}, `mud.command("mark <how> <mark>", function(_, args)
		mud.get("hall").mark = args.mark
		mud.get("hall").ballast = args.mark:sub(-1):rep(500000) -- slows the sync
		m[args.how](args.mark)
	end)`))
	must(t, h.Start(h.server))
	p := h.join()
	for i, how := range []string{"act", "wait", "act", "wait"} {
		p.want(fmt.Sprintf("mark %s mark-%d", how, i), "")
		wantNext(t, found, "true <nil>")
	}
}

func TestADryRunDoesNothingOutside(t *testing.T) {
	t.Parallel()
	cfg := withModule(t, map[string]world.Function{
		"act": actOn(func(context.Context, string) { t.Error("an action ran") }),
		"wait": waitFor(func(context.Context, string) (any, error) {
			t.Error("work ran")
			return nil, nil
		}),
	}, `mud.on("load", function() mud.get("hall").loaded = true m.act("") m.wait("") end)`)
	cfg.DryRun = true
	h := startHost(t, cfg)
	h.join().want("field loaded", "true")
	must(t, h.Close())
}
