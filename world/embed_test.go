package world_test

import (
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

func TestTheZeroConfigHostsTheStarter(t *testing.T) {
	t.Chdir(t.TempDir())
	p := startHost(t, world.Config{}).dial()
	p.until("Name: ")
	p.send("guest")
	p.until("Village Green")
	_, err := os.Stat("world.db")
	must(t, err)
}

func TestALimitThatIsNotGivenHasItsDefault(t *testing.T) {
	t.Parallel()
	p := startHost(t, inTempDir(t, world.Config{Limits: world.Limits{Instructions: 50_000}, Starter: gameOf(`
		local stone = mud.thing("stone", {})
		function stone:crumble() end
		mud.command("make", function(player)
			mud.spawn("stone", "hall", { text = ("x"):rep(1000) }):after(100, "crumble")
			player:send("made")
		end)
		mud.command("spin", function() while true do end end)`)})).join()
	p.want("make", "made")
	p.want("spin", "failed: may run 50000 instructions")
}

func TestALoginPastTheLimitOnEntitiesFailsAlone(t *testing.T) {
	t.Parallel()
	h := startHost(t, inTempDir(t, world.Config{Limits: world.Limits{Entities: 1}, Starter: gameOf("")}))
	first := h.join()
	h.join()
	h.awaitLog("entities")
	first.want("field id", "hall")
	if players := h.Stats().Players; players != 1 {
		t.Errorf("%d players are online", players)
	}
}

func TestANegativeLimitIsNamed(t *testing.T) {
	t.Parallel()
	for _, field := range reflect.VisibleFields(reflect.TypeFor[world.Limits]()) {
		cfg := inTempDir(t, world.Config{})
		reflect.ValueOf(&cfg.Limits).Elem().FieldByIndex(field.Index).SetInt(-1)
		_, err := world.Open(cfg)
		wantError(t, err, "the limit "+field.Name+" is -1")
	}
}

func TestWhichGamesGetTheStandardLibrary(t *testing.T) {
	t.Parallel()
	const byName = `mud.on("login", function(session) session:enter_as_guest() end)`
	for name, c := range map[string]struct {
		path, script string
		explicit     bool
		want         bool
	}{
		"no login":              {path: "game.lua", want: true},
		"its own login":         {path: "game.lua", script: byName},
		"logs in on connecting": {path: "game.lua", script: `mud.on("connect", function(session) session:enter_as_guest() end)`},
		"its own lib/login.lua": {path: "lib/login.lua", script: byName},
		"asks for it":           {path: "game.lua", script: byName, explicit: true, want: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			files := fstest.MapFS{
				c.path:      {Data: []byte(c.script)},
				"probe.lua": {Data: []byte(`mud.on("connect", function(session) session:send("<" .. tostring(mud.game().carry_limit) .. "|") end)`)},
			}
			cfg := inTempDir(t, world.Config{Starter: files})
			if c.explicit {
				cfg.Library = scripts.Library()
			}
			folder := t.TempDir()
			must(t, os.CopyFS(folder, files))
			for _, from := range []string{"the starter", "the database", "a folder"} {
				h := startHost(t, cfg)
				p := h.dial()
				if got := p.until("|"); strings.HasSuffix(got, "<100") != c.want {
					t.Errorf("from %s: got %q", from, got)
				}
				p.Close()
				must(t, h.Close())
				cfg.Starter = nil
				if from == "the database" {
					cfg.Scripts = folder
				}
			}
		})
	}
}

// everyMethod calls each method of w but Start, Close and Suspend, and returns the
// errors of those that have one.
func everyMethod(t *testing.T, w *world.World) map[string]error {
	w.Name()
	w.ClaimCode()
	w.Stats()
	w.Timings()
	w.Webhooks()
	w.FTNStats()
	w.ShowStatus(nil)
	w.PublicStatus(t.Context())
	w.Request(t.Context(), "site", "ping", "")
	w.AnnounceDowntime(world.Downtime{At: time.Now()})
	w.CancelDowntime()
	w.Who()
	w.Bans()
	w.Accounts().Access()
	w.Announce("hear ye")
	w.Handle([]netcore.Event{{Kind: netcore.Line, Session: 1 << 40}})
	errs := map[string]error{
		"Grant":         w.Grant("nobody", "builder"),
		"ResetPassword": w.ResetPassword("nobody", "secret"),
		"Kick":          w.Kick("nobody", ""),
		"Ban":           w.Ban("mallory", "", time.Hour),
		"Unban":         w.Unban("nobody"),
		"Backup":        w.Backup(filepath.Join(t.TempDir(), "backup.db")),
		"CopyPages":     w.CopyPages(filepath.Join(t.TempDir(), "pages.db")),
		"WriteSnapshot": w.WriteSnapshot(io.Discard),
	}
	errs["GiveArea"], errs["TakeArea"] = w.GiveArea("nobody", "keep"), w.TakeArea("nobody", "keep")
	_, errs["Areas"] = w.Areas("nobody")
	_, _, errs["Files"] = w.Files().Check()
	_, errs["History"] = w.History(0)
	_, _, errs["TossAgain"] = w.TossAgain()
	_, errs["Diff"] = w.Diff(0, 0)
	_, errs["Rollback"] = w.Rollback(1)
	_, errs["Export"] = w.Export(0)
	if called, all := len(errs)+16+3, reflect.TypeOf(w).NumMethod(); called != all {
		t.Errorf("a World has %d methods, and this knows %d", all, called)
	}
	return errs
}

func TestEveryMethodBeforeStartAndAfterClose(t *testing.T) {
	t.Parallel()
	cfg := inTempDir(t, world.Config{Starter: gameOf(`mud.game({ name = "Mine" })`)})
	for _, isNew := range []bool{true, false} {
		h := openHost(t, cfg)
		errs := everyMethod(t, h.World)
		for _, name := range []string{"Grant", "ResetPassword", "Kick", "Unban"} {
			wantError(t, errs[name], "nobody")
		}
		succeed := []string{"Ban", "Backup", "History"}
		if !isNew {
			succeed = append(succeed, "Diff", "Rollback", "Export")
		}
		for _, name := range succeed {
			must(t, errs[name])
		}

		must(t, h.Start(h.server))
		wantError(t, h.Start(h.server), "already been started")
		h.join().want("field id", "hall")
		if name, bans := h.Name(), h.Bans(); name != "Mine" || len(bans) != 1 {
			t.Errorf("once started, it is called %q and has the bans %v", name, bans)
		}

		must(t, h.Close())
		must(t, h.Close())
		must(t, h.Suspend())
		wantError(t, h.Start(h.server), "stopping")
		for name, err := range everyMethod(t, h.World) {
			if err == nil {
				t.Errorf("%s succeeded after Close", name)
			}
		}
	}
}

func TestAWorldThatNeverStartedCloses(t *testing.T) {
	t.Parallel()
	cfg := inTempDir(t, world.Config{Starter: gameOf("end")})
	h := openHost(t, cfg)
	if name := h.Name(); name != "" {
		t.Errorf("it is called %q", name)
	}
	must(t, h.Close())

	h = openHost(t, cfg)
	wantError(t, h.Start(h.server), "game.lua:1")
	wantError(t, h.Start(h.server), "game.lua:1")
	must(t, everyMethod(t, h.World)["Ban"])
}

// This is chiefly for the race detector.
func TestAWorldIsUsedFromManyGoroutines(t *testing.T) {
	t.Parallel()
	for _, closesEarly := range []bool{false, true} {
		h := openHost(t, inTempDir(t, world.Config{Starter: gameOf("")}))
		var all sync.WaitGroup
		starts := make(chan error, 3)
		for range cap(starts) {
			all.Go(func() { starts <- h.Start(h.server) })
			all.Go(func() { everyMethod(t, h.World) })
		}
		if !closesEarly {
			h.join().do("field id")
		}
		for range 2 {
			all.Go(func() {
				if err := h.Close(); err != nil {
					t.Error(err)
				}
			})
		}
		all.Wait()
		started := 0
		for range cap(starts) {
			if <-starts == nil {
				started++
			}
		}
		if started > 1 || started == 0 && !closesEarly {
			t.Errorf("Start succeeded %d times", started)
		}
		_, err := world.Database(h.cfg.Database).Verify()
		must(t, err)
	}
}

func TestAGameRunsWithNoSender(t *testing.T) {
	t.Parallel()
	h := openHost(t, inTempDir(t, world.Config{}))
	must(t, h.Start(nil))
	h.dial()
	waitUntil(t, "the session is greeted", func() bool { return h.Stats().Sessions == 1 })
	must(t, h.Close())
}
