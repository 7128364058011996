package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strconv"
	"sync"
	"testing"
)

// Each "work" changes the player, a room, a thing's place and a store together,
// and sets a timer. Its padding makes the journal fold while crashes happen.
const ledger = `
mud.game({ start = "hall" })
local hall = mud.room("hall", { total = 0, rung = 0 })
mud.thing("token")
local jobs = mud.store("jobs")

mud.command("work", function(player)
  player.done = (player.done or 0) + 1
  hall.total = hall.total + 1
  mud.spawn("token", player)
  hall:after(0.01, "ring", jobs:add({ rings = 0, padding = ("x"):rep(3000) }))
  player:send("done " .. player.done .. ".")
end)

function hall:ring(job)
  jobs:get(job).rings = jobs:get(job).rings + 1
  self.rung = self.rung + 1
  self:echo("rung " .. self.rung .. ".")
end

mud.command("peek", function(player) player:send("total " .. hall.total .. ".") end)

mud.command("audit", function(player)
  if #hall:timers() > 0 then return end
  local sum, once = 0, 0
  for i = 1, 4 do
    local worker = mud.player("worker" .. i)
    assert(worker:thing_count() == (worker.done or 0), "tokens")
    sum = sum + (worker.done or 0)
  end
  for job = 1, jobs:count() do
    if jobs:get(job).rings == 1 then once = once + 1 end
  end
  local whole = sum == hall.total and jobs:count() == sum and once == sum and hall.rung == sum
  player:send(("%s: done %d. total %d. rung %d."):format(whole and "whole" or "torn", player.done or 0, hall.total, hall.rung))
end)
`

func highest(c *client, word string) (most int) {
	for _, match := range regexp.MustCompile(word+` (\d+)\.`).FindAllStringSubmatch(c.String(), -1) {
		n, _ := strconv.Atoi(match[1])
		most = max(most, n)
	}
	return most
}

func TestACrashLosesNothingThatAPlayerWasTold(t *testing.T) {
	t.Parallel()
	dice := rand.New(rand.NewPCG(7, 9))
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"ledger.lua": ledger}))
	var before []*client
	for round := range 9 {
		workers := make([]*client, 4)
		for i := range workers {
			workers[i] = s.join(fmt.Sprint("worker", i+1))
		}
		for i, old := range before {
			workers[i].eventually("audit", ": done")
			holds(t, workers[i].String(), "whole: ", "!torn")
			for _, word := range []string{"done", "total", "rung"} {
				if told, has := highest(old, word), highest(workers[i], word); has < told {
					t.Fatalf("round %d: worker %d was told %s %d, but it is %d", round, i+1, word, told, has)
				}
			}
		}
		// The last worker only reads, which must not show it what is not yet safe.
		var running sync.WaitGroup
		for i, c := range workers {
			command, answer := "work\n", `done \d+\.`
			if i == 3 {
				command, answer = "peek\n", `total \d+\.`
			}
			running.Go(func() {
				var err error
				for n := 0; n < 5000 && err == nil; n++ {
					if _, err = io.WriteString(c.conn, command); err == nil {
						_, err = c.await(answer)
					}
				}
			})
		}
		watcher := s.join("guest")
		for range 1 + dice.IntN(60) {
			watcher.match(t, `rung \d+`)
		}
		s.kill()
		running.Wait()
		for _, c := range workers {
			c.expectEnd()
		}
		before = workers
		s.start()
	}
}
