package main

import (
	"io"
	"net"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
)

// A network passes connections on to a port, until it changes. Those that it had then go silent.
type network struct {
	address string
	changes atomic.Int32
}

func startNetwork(t *testing.T, to string) *network {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { l.Close() })
	n := &network{address: l.Addr().String()}
	pass := func(to, from net.Conn, era int32) {
		for buffer := make([]byte, 4096); ; {
			size, err := from.Read(buffer)
			if n.changes.Load() != era {
				<-t.Context().Done()
			}
			if _, failed := to.Write(buffer[:size]); err != nil || failed != nil || t.Context().Err() != nil {
				to.Close()
				return
			}
		}
	}
	go func() {
		for {
			near, err := l.Accept()
			if err != nil {
				return
			}
			if far, err := net.Dial("tcp", to); err != nil {
				near.Close()
			} else {
				go pass(far, near, n.changes.Load())
				go pass(near, far, n.changes.Load())
			}
		}
	}()
	return n
}

func TestWebClientComesBackLoggedIn(t *testing.T) {
	t.Parallel()
	s, url := startBrowserGame(t)
	address := strings.Trim(strings.TrimPrefix(url, "http:"), "/")
	s.args = append(s.args, "--web-port", address[strings.LastIndex(address, ":")+1:])
	phone := startNetwork(t, address)
	s.join("alice").do("north", "Steps")
	p := openWebPage(t, "http://"+phone.address+"/", desktopScreen())
	logIn := func() {
		p.endsWith("Name: ")
		p.enter("alice", "Password: ")
		p.enter(usualPassword, "Steps.*> ")
		p.until("sessionStorage.length === 1")
	}
	isBack := func(after string) {
		t.Helper()
		p.endsWith(after + ".*Steps.*> ")
		p.until(`$("#welcome").hidden`)
		p.enter("say back", `You say, "back"\n> `)
		p.value(`[...$("#log").children].forEach((line) => line.textContent = "")`)
	}
	const online = `dispatchEvent(new Event("online"))` // which also cuts short the wait to retry
	logIn()
	token := p.value(`JSON.parse(Object.values(sessionStorage)[0]).token`)
	holds(t, p.value("document.body.innerHTML + JSON.stringify(localStorage) + document.cookie")+s.log.String(), "!"+token)
	holds(t, s.operate("dump"), `"kalice"`, "!"+token)

	p.do(chromedp.Reload())
	isBack("")
	s.restart()
	isBack("restarting")
	for _, end := range []func(){s.stop, s.kill} {
		end()
		p.endsWith("The connection has closed.")
		s.start()
		p.value(online)
		isBack("closed")
	}
	if fileHolds(t, filepath.Join(s.data, databaseFile), token) {
		t.Error("the database holds the token")
	}

	// The old connection is never closed. The page's patience with it is cut short.
	p.value(`((wait) => setTimeout = (then, time) => wait(then, time === 8000 ? 200 : time))(setTimeout.bind(window))`)
	phone.changes.Add(1)
	p.value(online)
	isBack("You pick up where")

	// A copy of the tab takes the player over, and this one gives way for good.
	kept := p.value(`Object.values(sessionStorage)[0]`)
	other := s.dialGMCP("Mudd.Resume.Use " + kept)
	other.expect("Steps")
	p.until(`$("#status").textContent === "Disconnected" && sessionStorage.length === 0`)
	p.value(online)
	p.is(`$("#status").textContent`, "Disconnected")

	// A tab that is brought back later may have another person at it.
	p.click("header", "Reconnect")
	logIn()
	p.value(`Date.now = ((now) => () => now - 61_000)(Date.now())`)
	p.do(chromedp.Reload())
	p.until(`!$("#welcome").hidden && sessionStorage.length === 0`)

	logIn()
	kept = p.value(`JSON.stringify(Object.entries(sessionStorage)[0])`)
	p.enter("quit", "Goodbye.\nThe connection has closed.")
	p.until(`$("#status").textContent === "Disconnected" && sessionStorage.length === 0`)

	// A token that is refused leaves the first screen.
	p.value("sessionStorage.setItem(..." + kept + ")")
	p.do(chromedp.Reload())
	p.until(`!$("#welcome").hidden && sessionStorage.length === 0`)
}

// This game's login is a question on connecting.
const ownLogin = `
mud.on("connect", function(session)
  local name = session:ask("Who? ")
  if select(2, mud.account(name)) then session:log_in(name, "pw") else session:sign_up(name, "pw") end
end)
mud.on("join", function(player) player:send("Hello, " .. player.name .. ".") end)
mud.command("bye", function(player) player.session:close() end)
`

func TestATokenBehindAGatewayWithAGamesOwnLogin(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := startServer(t, nats.flags("--scripts", gameFolder(t, map[string]string{"game.lua": ownLogin, "lib/login.lua": ""}))...)
	g := nats.gateway("--web-port", "0")
	nats.awaitLog(g, "To play")
	web := g.log.match(t, `browser: http://(\S+)/`)[1]
	dial := func() *client {
		c, _ := dialWebSocket(t, "ws://"+web+"/ws", nil)
		_, err := io.WriteString(c.conn, "\xff\xfd\xc9")
		must(t, err)
		c.gmcp(`Core.Supports.Add ["Mudd.Resume 1"]`)
		return c
	}
	first := dial()
	first.send("alice")
	use := "Mudd.Resume.Use " + first.match(t, `Mudd.Resume.Token (\{.*?\})`)[1]

	// One session outlives the world, and another arrives while it is away.
	w.kill()
	first.expect("The game is paused")
	second := dial()
	second.expect("The game is paused")
	w.start()
	second.expect("Mudd.Resume.Ready")
	w.operate("stop", "--in", "1h")
	second.gmcp(use)
	second.expect("Hello, Alice.", "The server will shut down in", `{"success":true}`)
	first.expect("Mudd.Resume.End")
	first.expectEnd()
	second.do("bye", "Mudd.Resume.End")
	third := dial()
	third.gmcp(use)
	third.expect(`Mudd.Resume.Result {"success":false}`)
}
