package powercut_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"regexp"
	"strings"
	"testing/fstest"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

// In this game a payment changes two purses and adds a receipt, whose padding makes
// the journal fold. All that is said in brackets must stay true, and an audit says
// it all again.
const ledger = `
mud.game({ start = "bank" })
mud.room("bank", {})
local receipts = mud.store("receipts")
local names = { "ann", "ben", "cat", "dan" }

local function fact(n)
  local r = receipts:get(n)
  return ("[%d:%s>%s:%d]"):format(n, r.from, r.to, r.sum)
end

local function latest() return receipts:count() > 0 and fact(receipts:count()) or "" end

mud.on("connect", function(session) session:send(latest() .. " ready") end)

mud.on("login", function(session, name)
  if name == "auditor" then return session:enter_as_guest() end
  if select(2, mud.account(name)) then return session:log_in(name, "secret") end
  session:sign_up(name, "secret")
end)

mud.on("join", function(player) player:send("[" .. player.name:lower() .. "] ready") end)

mud.command("pay <to>", function(player, args)
  local payee, sum = mud.player(args.to), math.random(100)
  player.gold = (player.gold or 0) - sum
  payee.gold = (payee.gold or 0) + sum
  local n = receipts:add({ from = player.name:lower(), to = args.to, sum = sum, padding = ("x"):rep(120 * sum) })
  player:send(fact(n) .. " ready")
end)

mud.command("peek", function(player) player:send(latest() .. " ready") end)

mud.command("audit", function(auditor)
  local gold, facts = {}, {}
  for n = 1, receipts:count() do
    local r = receipts:get(n)
    assert(#r.padding == 120 * r.sum, "a receipt is cut short")
    gold[r.from] = (gold[r.from] or 0) - r.sum
    gold[r.to] = (gold[r.to] or 0) + r.sum
    facts[n] = fact(n)
  end
  for _, name in ipairs(names) do
    local player = mud.player(name)
    assert((player and player.gold or 0) == (gold[name] or 0), "a purse does not match the receipts")
    if player then facts[#facts + 1] = "[" .. name .. "]" end
  end
  auditor:send(table.concat(facts, " ") .. " audited")
end)

mud.on("error", function(problem) mud.broadcast("failed: " .. problem) end)
`

const patience = 2 * time.Minute

var (
	players     = []string{"ann", "ben", "cat", "dan"}
	factPattern = regexp.MustCompile(`\[[a-z0-9:>]+\]`)
)

func database(dir string) string { return filepath.Join(dir, "world.db") }

// withBank hosts the game in dir on a loopback port, while use runs.
func withBank(dir string, use func(address string) error) (err error) {
	log := slog.New(slog.DiscardHandler)
	w, err := world.Open(world.Config{Database: database(dir), Starter: fstest.MapFS{"ledger.lua": {Data: []byte(ledger)}}, Logger: log})
	if err != nil {
		return err
	}
	limits := netcore.DefaultLimits()
	limits.Rate = 0
	server, err := netcore.NewServer(netcore.Config{Limits: limits, Logger: log}, w)
	if err != nil {
		return errors.Join(err, w.Close())
	}
	defer func() { err = errors.Join(err, w.Close(), server.Shutdown(context.Background())) }()
	if err := w.Start(server); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	go func() { _ = server.Serve(listener) }() // Shutdown ends it
	return use(listener.Addr().String())
}

type client struct {
	net.Conn
	in *bufio.Reader
}

func logIn(address, name string) (*client, error) {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return nil, err
	}
	c := &client{conn, bufio.NewReader(conn)}
	if err = conn.SetDeadline(time.Now().Add(patience)); err == nil {
		_, err = c.await("ready")
	}
	if err == nil {
		_, err = c.do(name, "ready")
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return c, nil
}

func (c *client) do(command, lastWord string) (string, error) {
	if _, err := fmt.Fprintf(c, "%s\r\n", command); err != nil {
		return "", err
	}
	return c.await(lastWord)
}

func (c *client) await(lastWord string) (string, error) {
	var seen strings.Builder
	for {
		line, err := c.in.ReadString('\n')
		seen.WriteString(line)
		switch {
		case err != nil:
			return "", fmt.Errorf("waiting for %q after %q: %w", lastWord, seen.String(), err)
		case strings.Contains(line, "failed"):
			return "", errors.New(strings.TrimSpace(line))
		case strings.Contains(line, lastWord):
			return seen.String(), nil
		}
	}
}

// play has all the players type at once. The last only reads, which must not show
// it what is not yet safe.
func play(address string, rounds int) error {
	var clients []*client
	for _, name := range players {
		c, err := logIn(address, name)
		if err != nil {
			return err
		}
		defer c.Close()
		clients = append(clients, c)
	}
	results := make(chan error)
	for i, c := range clients {
		go func() {
			var err error
			for round := 0; round < rounds && err == nil; round++ {
				command := "peek"
				if i < len(players)-1 {
					command = "pay " + players[(i+1+round%3)%len(players)]
				}
				_, err = c.do(command, "ready")
			}
			results <- err
		}()
	}
	var err error
	for range clients {
		err = errors.Join(err, <-results)
	}
	return err
}

// audit fails unless the game in dir starts, is whole, and holds every fact that
// was said.
func audit(dir, said string) error {
	var held string
	err := withBank(dir, func(address string) error {
		c, err := logIn(address, "auditor")
		if err != nil {
			return err
		}
		defer c.Close()
		held, err = c.do("audit", "audited")
		return err
	})
	if err != nil {
		return err
	}
	for _, fact := range factPattern.FindAllString(said, -1) {
		if !strings.Contains(held, fact) {
			return fmt.Errorf("%s was told, and is lost", fact)
		}
	}
	_, err = world.Database(database(dir)).Verify()
	return err
}
