package world_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/world"
)

// A query is work that is under way, until the test answers it.
type query struct {
	text   string
	ended  <-chan struct{}
	answer chan<- any
}

// withQueries returns the settings of a game in which m.query waits for the test.
func withQueries(t *testing.T, script string) (world.Config, <-chan query) {
	queries := make(chan query, 2000)
	return withModule(t, map[string]world.Function{"query": waitFor(func(ctx context.Context, text string) (any, error) {
		answer := make(chan any, 1)
		queries <- query{text, ctx.Done(), answer}
		select {
		case result := <-answer:
			return result, nil
		case <-ctx.Done():
			return "too late", nil
		}
	})}, script), queries
}

const askCommand = `
mud.command("ask <text>", function(player, args)
  local hall = mud.get("hall")
  hall.asked = args.text
  hall.answer = m.query(args.text)
  if hall.answer == "bad" then error("a bad answer") end
  player:send("old code got " .. hall.answer)
end)
`

func TestOthersPlayWhileACommandWaits(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, askCommand)
	h := startHost(t, cfg)
	alice, bob := h.join(), h.join()
	alice.send("ask first")
	first := receive(t, queries)
	bob.want("field asked", "first")
	bob.send("ask second")
	receive(t, queries).answer <- "two"
	bob.next("old code got two")

	first.answer <- "bad"
	alice.next("failed: a bad answer")
	bob.want("field answer", "two")
}

func TestInputWaitsBehindAWait(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, askCommand)
	p := startHost(t, cfg).join()
	p.send("ask first")
	first := receive(t, queries)
	p.send("field answer\r\nask second\r\nfield answer")
	first.answer <- "one"
	p.next("old code got one")
	p.next("one")
	receive(t, queries).answer <- "two"
	p.next("old code got two")
	p.next("two")
}

func TestAWaitEndsWithItsPlayerOrTheGame(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, askCommand)
	h := startHost(t, cfg)
	leaver, stayer := h.join(), h.join()
	leaver.send("ask leaving")
	q := receive(t, queries)
	must(t, leaver.Conn.(*net.TCPConn).SetLinger(0)) // so that it resets the connection
	leaver.Close()
	receive(t, q.ended)

	kicked := h.join()
	kicked.send("ask kicked")
	q = receive(t, queries)
	must(t, h.Kick("Guest3", ""))
	receive(t, q.ended)

	stayer.send("ask staying")
	q = receive(t, queries)
	must(t, h.Close())
	receive(t, q.ended)
	after := startHost(t, cfg).join()
	after.want("field asked", "staying")
	after.want("field answer", "nil")
}

// This takes ten seconds, for which the server lets a half-closed peer wait for a prompt.
func TestAWaitEndsWhenItsPlayerHangsUp(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, askCommand)
	p := startHost(t, cfg).join()
	p.send("ask leaving")
	q := receive(t, queries)
	p.Close()
	receive(t, q.ended)
}

func TestTimersAndListenersWait(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, `
		local hall = mud.extend("hall", {})
		function hall:ring() self.timer = m.query("timer") end
		mud.on("load", function()
			mud.get("hall"):after(0, "ring")
			mud.get("hall").load = m.query("load")
		end)
		mud.on("join", function(player)
			if player.name == "Guest2" then player:send(m.query("join")) end
		end)`)
	h := startHost(t, cfg)
	waiting := []query{receive(t, queries), receive(t, queries)}
	p := h.join()
	for _, q := range waiting {
		p.want("field "+q.text, "nil")
		q.answer <- q.text + " done"
		p.awaitField(q.text, q.text+" done")
	}
	second := h.dial()
	second.until(ready)
	second.send("me")
	receive(t, queries).answer <- "welcome"
	second.next("welcome")
}

func TestAWaitFinishesInTheCodeThatItStartedIn(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, askCommand)
	cfg.Scripts = t.TempDir()
	must(t, os.CopyFS(cfg.Scripts, cfg.Starter))
	h := startHost(t, cfg)
	p := h.join()
	p.send("ask before")
	q := receive(t, queries)

	draft := filepath.Join(t.TempDir(), "game.lua")
	must(t, os.WriteFile(draft, []byte(strings.Replace(askCommand, "old", "new", 1)), 0o644))
	must(t, os.Rename(draft, filepath.Join(cfg.Scripts, "game.lua")))
	waitUntil(t, "it has reloaded", func() bool { return h.Stats().Revision == 2 })
	q.answer <- "one"
	p.next("old code got one")
	p.send("ask after")
	receive(t, queries).answer <- "two"
	p.next("new code got two")
}

func TestWorkRefusesFailsAndPanics(t *testing.T) {
	t.Parallel()
	nothing := func(context.Context) (any, error) { return nil, nil }
	h := evaluate(t, map[string]world.Function{
		"echo":  waitFor(func(_ context.Context, text string) (any, error) { return []string{text}, nil }),
		"later": waitFor(func(_ context.Context, name string) (any, error) { return mishaps[name]() }),
		"late": func(c *world.Call) (any, error) {
			return c.Wait(func(context.Context) (any, error) { return c.String(1), nil })
		},
		"twice": func(c *world.Call) (any, error) {
			_, _ = c.Wait(nothing)
			return c.Wait(nothing)
		},
		"regret": func(c *world.Call) (any, error) {
			_, _ = c.Wait(func(context.Context) (any, error) { return nil, errors.New("it ran") })
			return nil, world.Refusal("no")
		},
	}, [][2]string{
		{`m.echo("a"), m.echo("b")`, `{1='a'} {1='b'}`},
		{`pcall(m.echo, "a")`, `true {1='a'}`},
		{`m.later("refuse")`, `nil 'not found'`},
		{`select(2, pcall(m.later, "fail")):match("100.*")`, `'100% broken'`},
		{`select(2, pcall(m.later, "fail")):match("^%a+")`, `'game'`},
		{`m.twice()`, `failed: twice called Wait twice`},
		{`m.regret()`, `nil 'no'`},
		{`("a"):gsub(".", m.echo)`, `failed: echo cannot wait`},
	})
	p := h.join()
	p.want("catch later panic", "failed: later panicked: oh dear")
	p.want("catch later exit", "failed: later ended its goroutine")
	p.want("catch late a", "failed: read the arguments before waiting")
	h.awaitLog("a module panicked")
}

func TestTheTopOfAFileCannotWaitOrAct(t *testing.T) {
	t.Parallel()
	functions := map[string]world.Function{
		"plain": func(*world.Call) (any, error) { return "Plain", nil },
		"act":   actOn(func(context.Context, string) { t.Error("an action ran") }),
		"wait":  waitFor(func(context.Context, string) (any, error) { return nil, nil }),
	}
	for _, name := range []string{"act", "wait"} {
		h := openHost(t, withModule(t, functions, "\nm."+name+`("")`))
		wantError(t, h.Start(h.server), "game.lua:2: "+name+" needs the running game")
	}
	if name := startHost(t, withModule(t, functions, `mud.game({ name = m.plain() })`)).Name(); name != "Plain" {
		t.Errorf("the game is called %q", name)
	}
}

func TestAPromptCannotWait(t *testing.T) {
	t.Parallel()
	cfg, queries := withQueries(t, `
		mud.extend("mud/player", { prompt = function(self) return self.slow and m.query("") or "<ready>" end })
		mud.command("slow", function(player) player.slow = not player.slow end)`)
	h := startHost(t, cfg)
	p := h.join()
	p.send("slow")
	h.awaitLog("query cannot wait inside a prompt")
	p.send("slow")
	p.until(ready)
	if len(queries) > 0 {
		t.Error("the work ran")
	}
}

func TestWaitsAreBounded(t *testing.T) {
	t.Parallel()
	const bound = 1024
	cfg, queries := withQueries(t, askCommand+`
		local hall = mud.extend("hall", { done = 0 })
		function hall:ring()
			local _, reason = m.query("")
			if reason then self.refused = reason else self.done = self.done + 1 end
		end
		mud.command("ring <n>", function(_, args)
			for _ = 1, tonumber(args.n) do mud.get("hall"):after(0, "ring") end
		end)`)
	cfg.Limits.EntityTimers = 2 * bound
	p := startHost(t, cfg).join()
	p.want(fmt.Sprint("ring ", bound+1), "")
	p.awaitField("refused", "busy")
	for range bound {
		receive(t, queries).answer <- true
	}
	p.awaitField("done", fmt.Sprint(bound))
	p.send("ask again")
	receive(t, queries).answer <- "room"
	p.next("old code got room")
}
