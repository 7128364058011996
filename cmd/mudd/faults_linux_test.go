package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

const counter = `
mud.game({ start = "hall" })
local hall = mud.room("hall", { n = 0 })
mud.command("count", function(player)
  player.n = (player.n or 0) + 1
  player:send("count " .. player.n .. ".")
end)
`

func (s *server) limit(resource int, value uint64) {
	s.t.Helper()
	var limit unix.Rlimit
	must(s.t, unix.Prlimit(s.cmd.Process.Pid, resource, nil, &limit))
	limit.Cur = min(value, limit.Max)
	must(s.t, unix.Prlimit(s.cmd.Process.Pid, resource, &limit, nil))
}

func TestNothingIsConfirmedWhileTheDiskFails(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"game.lua": counter}))
	alice, bob := s.join("alice"), s.join("bob")
	alice.do("count", "count 1.")
	s.limit(unix.RLIMIT_FSIZE, 1)
	alice.send("count", "count")
	holds(t, alice.expect("cannot save just now"), "!count 2")
	s.log.match(t, "cannot save.*file too large")
	bob.do("help quit", "leave the game")
	holds(t, alice.String(), "!count 2")

	s.limit(unix.RLIMIT_FSIZE, unix.RLIM_INFINITY)
	alice.expect("count 2.", "count 3.")
	s.log.match(t, "saving works again")

	s.limit(unix.RLIMIT_FSIZE, 1)
	alice.do("count", "cannot save just now")
	s.kill()
	alice.expectEnd()
	holds(t, alice.String(), "!count 4")
	s.start()
	s.join("alice").do("count", "count 4.")
}

var accidents = [][2]string{
	{`error("plain")`, "plain"},
	{`player.missing.field = 1`, "missing"},
	{`while true do end`, "instructions"},
	{`while true do pcall(function() while true do end end) end`, "instructions"},
	{`local s = "x" while true do s = s .. s end`, "string"},
	{`local _ = ("x"):rep(1e11)`, "string"},
	{`local _ = ("a"):rep(60):find(("a*"):rep(20) .. "b")`, "instructions"},
	{`local t = {} while true do t[#t + 1] = ("x"):rep(1e6) end`, "limit"},
	{`local function f() return 1 + f() end f()`, "limit"},
	{`local t = {} t.t = t hall.t = t`, "cyclic"},
	{`while true do mud.spawn("mud/thing", hall) end`, "limit"},
	{`while true do hall:after(1, "ring") end`, "limit"},
	{`while true do mud.store("s"):add("x") end`, "limit"},
	{`while true do hall:echo("flood") end`, "flood"},
	{`while true do mud.broadcast(("x"):rep(5000)) end`, "flood"},
	{`while true do print("flood") end`, "limit"},
	{`local t = {} for _ = 1, 90 do t = setmetatable({}, { __index = t }) end while true do local _ = t.x end`, "instructions"},
	{`player:perform(line)`, "limit"},
}

// The server is built without the race detector, whose own memory a cap would hit.
func TestAccidentsLeaveNoTraceUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	script := counter + `function hall:ring() mud.broadcast("trace") end
mud.command("state", function(player) player:send(("state %d %d %d %d"):format(hall.n, #hall:timers(), hall:thing_count(), mud.store("s"):count())) end)
local function touch(player) hall.n = 1 hall:after(0, "ring") mud.spawn("mud/thing", hall) mud.store("s"):add(1) mud.broadcast("trace") end
`
	first := strings.Count(script, "\n") + 1
	for i, accident := range accidents {
		script += fmt.Sprintf("mud.command('oops%d', function(player) local line = 'oops%[1]d' touch(player) %s end)\n", i, accident[0])
	}
	s := startOutsideServer(t, "--scripts", gameFolder(t, map[string]string{"game.lua": script}))
	s.limit(unix.RLIMIT_DATA, 768<<20)
	player, witness := s.join("guest"), s.join("guest")
	for range 2 {
		for i, accident := range accidents {
			player.do(fmt.Sprint("oops", i), "Something went wrong")
			logged := s.log.match(t, `script failed" error="game.lua:(\d+): (.*?)" traceback=.*game.lua`)
			line, _ := strconv.Atoi(logged[1])
			if line != first+i && line != first-1 || !strings.Contains(logged[2], accident[1]) {
				t.Errorf("%s: line %d logged %s: %s", accident[0], first+i, logged[1], logged[2])
			}
			player.do("state", "state 0 0 0 0")
		}
	}
	witness.do("count", "count 1.")
	holds(t, player.String()+witness.String(), "!trace", "!flood", "!xxx")

	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	must(t, err)
	if peak, _ := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s+(\d+)`).FindSubmatch(status)[1])); peak > 300<<10 {
		t.Errorf("memory peaked at %d MiB", peak>>10)
	}
}
