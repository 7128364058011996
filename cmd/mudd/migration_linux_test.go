package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

var coins = flag.Int("migrate", 0, "how many entities TestALargeMigration makes; without it, the test is skipped")

// A coin counts the migrations that it has had.
const mint = `
mud.game({ start = "mint" })
mud.room("mint")
mud.thing("coin", { polished = 0 })

mud.command("strike <count>", function(player, args)
  for _ = 1, tonumber(args.count) do mud.spawn("coin", nil, { metal = "copper", year = 1900 }) end
  player:send("struck.")
end)

mud.command("peek", function(player) player:send("peeked.") end)

mud.command("poke", function(player)
  player.pokes = (player.pokes or 0) + 1
  player:send("poked.")
end)

mud.command("page <after>", function(player, args)
  player:send(#mud.instances("coin", { after = args.after, limit = 100 }) .. " paged.")
end)

mud.command("polished <id>", function(player, args) player:send(mud.get(args.id).polished .. " times.") end)

mud.command("assay <times> <after>", function(player, args)
  local page, right = mud.instances("coin", { after = args.after, limit = 1000 }), 0
  for _, coin in ipairs(page) do
    if coin.polished == tonumber(args.times) then right = right + 1 end
  end
  player:send(("%d of %d up to %s assayed."):format(right, #page, tostring(page[#page])))
end)
`

// This measures, so it runs only by hand:
//
//	go test ./cmd/mudd -run TestALargeMigration -v -timeout 1h -migrate 1000000
func TestALargeMigration(t *testing.T) {
	if *coins < 100_000 {
		t.Skip("give -migrate 100000 or more")
	}
	folder := gameFolder(t, map[string]string{"mint.lua": mint})
	migrate := func(name string) {
		line := fmt.Appendf(nil, `mud.migrate(%q, "coin", function(coin) coin.polished = coin.polished + 1 end)`, name)
		must(t, os.WriteFile(filepath.Join(folder, name+".lua"), line, 0o600))
	}
	s := startServer(t, "--scripts", folder, "--backup-every", "0")
	alice := s.join("alice")
	for left := *coins; left > 0; left -= 1000 {
		alice.do(fmt.Sprint("strike ", min(left, 1000)), "struck.")
	}
	s.stop()
	s.start() // so that the peak of memory is not that of making them
	alice = s.join("alice")
	ids := alice.assay(0)
	alice.timePages(ids[0], ids[len(ids)-2])

	began := time.Now()
	s.timePlay(alice, "before", func() bool { return time.Since(began) > 10*time.Second })
	began = time.Now()
	migrate("first")
	s.timePlay(alice, "during", func() bool { return s.hasFinished("first") || time.Since(began) > 20*time.Minute })
	t.Logf("migrating %d took %v", *coins, time.Since(began).Round(time.Millisecond))
	alice.assay(1)

	migrate("second")
	for _, id := range []string{ids[len(ids)/4], ids[len(ids)/2]} {
		for tick := time.Tick(10 * time.Millisecond); !strings.Contains(alice.do("polished "+id, " times."), "2 times"); {
			<-tick
		}
		s.kill()
		if s.hasFinished("second") {
			t.Fatal("the migration had finished before the kill")
		}
		s.start()
		alice = s.join("alice")
	}
	began = time.Now()
	s.timePlay(alice, "after two kills", func() bool { return s.hasFinished("second") || time.Since(began) > 20*time.Minute })
	alice.assay(2)
}

func (s *server) hasFinished(migration string) bool {
	return strings.Contains(s.log.String(), `"migration finished" name=`+migration)
}

// assay wants every coin to have had so many migrations. It returns the last id of each page.
func (c *client) assay(migrations int) (ids []string) {
	c.t.Helper()
	for after, total := "coin#", 0; ; after = ids[len(ids)-1] {
		c.send(fmt.Sprint("assay ", migrations, " ", after))
		found := c.match(c.t, `(\d+) of (\d+) up to (\S+) assayed`)
		count, _ := strconv.Atoi(found[2])
		switch total += count; {
		case found[1] != found[2]:
			c.t.Fatalf("of %d coins after %s, only %s have had %d migrations", count, after, found[1], migrations)
		case count == 0 && total != *coins:
			c.t.Fatalf("there are %d coins", total)
		case count == 0:
			return ids
		}
		ids = append(ids, found[3])
	}
}

type timings []time.Duration

func (ts *timings) add(c *client, line, answer string) {
	began := time.Now()
	c.do(line, answer)
	*ts = append(*ts, time.Since(began).Round(10*time.Microsecond))
}

func (ts *timings) summary() string {
	sorted := slices.Sorted(slices.Values(*ts))
	n := len(sorted)
	return fmt.Sprintf("p50 %v, p99 %v, worst %v, of %d", sorted[n/2], sorted[n*99/100], sorted[n-1], n)
}

func (c *client) timePages(early, late string) {
	var first, last, none timings
	for range 200 {
		first.add(c, "page "+early, "100 paged.")
		last.add(c, "page "+late, " paged.")
		none.add(c, "peek", "peeked.")
	}
	c.t.Logf("a page of 100\n at the start: %s\n at the end: %s\n no page: %s", first.summary(), last.summary(), none.summary())
}

// timePlay has a player read and write by turns until done, and logs what that took.
func (s *server) timePlay(c *client, when string, done func() bool) {
	var reads, writes timings
	ownMemory := 0
	for tick := time.Tick(10 * time.Millisecond); len(reads) == 0 || !done(); <-tick {
		reads.add(c, "peek", "peeked.")
		<-tick
		writes.add(c, "poke", "poked.")
		ownMemory = max(ownMemory, s.mebibytes("RssAnon"))
	}
	s.t.Logf("%s\n reading: %s\n writing: %s\n peak RSS: %d MiB, or %d without mapped files",
		when, reads.summary(), writes.summary(), s.mebibytes("VmHWM"), ownMemory)
}

// mebibytes reads one of the kernel's figures for the server's memory.
func (s *server) mebibytes(figure string) int {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	must(s.t, err)
	kibibytes, err := strconv.Atoi(string(regexp.MustCompile(figure + `:\s+(\d+)`).FindSubmatch(status)[1]))
	must(s.t, err)
	return kibibytes >> 10
}
