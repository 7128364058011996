package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// A webPage is a tab of headless Chromium. Any error on its console fails the test.
type webPage struct {
	t   *testing.T
	ctx context.Context
}

func desktopScreen() chromedp.Action[chromedp.Void] { return chromedp.EmulateViewport(1180, 680) }

func phoneScreen() chromedp.Action[chromedp.Void] {
	return chromedp.EmulateViewport(390, 720, chromedp.EmulateMobile, chromedp.EmulateTouch, chromedp.EmulateScale(2))
}

func openWebPage(t *testing.T, url string, size chromedp.Action[chromedp.Void]) *webPage {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(needs(t, "chromium")), chromedp.DisableGPU, chromedp.IgnoreCertErrors, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	browser, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(browser)
	console, ended := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(ended)
		for message, err := range console {
			if err != nil {
				return
			}
			if message.IsException() || message.Type == "error" && !strings.Contains(message.Text, "WebSocket connection") {
				t.Errorf("on the console: %v", message)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		<-ended
	})
	p := &webPage{t, ctx}
	p.do(size)
	p.prefer("dark")
	p.do(chromedp.Navigate(url))
	return p
}

// prefer sets the system's theme.
func (p *webPage) prefer(theme string) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}},
	})
	must(p.t, err)
}

func (p *webPage) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	must(p.t, chromedp.Do(ctx, steps...))
}

// value evaluates JavaScript, in which $ finds an element.
func (p *webPage) value(script string) string {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string](
		"(async ($) => String(await ("+script+")))((s) => document.querySelector(s))", chromedp.EvalAwaitPromise))
	must(p.t, err)
	return value
}

func (p *webPage) until(script string) {
	p.t.Helper()
	for deadline, tick := time.Now().Add(patience), time.Tick(20*time.Millisecond); p.value(script) != "true"; <-tick {
		if time.Now().After(deadline) {
			p.t.Fatalf("never true: %s\nThe page ends:\n%s", script, p.value("document.body.innerText.slice(-1500)"))
		}
	}
}

// is checks what a script gives now.
func (p *webPage) is(script, want string) {
	p.t.Helper()
	if got := p.value(script); got != want {
		p.t.Errorf("%s\n got: %q\nwant: %q", script, got, want)
	}
}

func (p *webPage) press(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// endsWith waits for the log to end in a match for a regular expression.
func (p *webPage) endsWith(pattern string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`new RegExp(%q + "$", "s").test([...$("#log").children].slice(-60).map((l) => l.textContent).join("\n"))`, pattern))
}

func (p *webPage) enter(line, answer string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(line + kb.Enter))
	p.endsWith(answer)
}

func (p *webPage) click(bar, label string) {
	p.t.Helper()
	p.do(chromedp.Click(chromedp.JSPath(fmt.Sprintf(`[...document.querySelectorAll("%s button")].find((b) => b.textContent === %q)`, bar, label))))
}

// goBack returns to the web client. A page that was kept does not load, which NavigateBack would wait for.
func (p *webPage) goBack() {
	p.t.Helper()
	p.value("setTimeout(() => history.back())")
	for deadline, tick := time.Now().Add(patience), time.Tick(20*time.Millisecond); time.Now().Before(deadline); <-tick {
		// This fails while one page gives way to the other.
		if back, _ := chromedp.Run(p.ctx, chromedp.Evaluate[bool](`document.getElementById("log") !== null`)); back {
			return
		}
	}
	p.t.Fatal("the page did not come back")
}

// photograph saves a screenshot in the folder that SCREENSHOTS names, if any.
func (p *webPage) photograph(name string) {
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		p.value("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
		image, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		must(p.t, err)
		must(p.t, os.WriteFile(filepath.Join(folder, name+".png"), image, 0o644))
	}
}

const browserGame = `
mud.game{ name = "<b>Tower</b>", start = "hall" }
mud.room("hall", { name = "Hall", desc = "A bare hall.", exits = { north = "stair", quit = "stair" } })
mud.room("stair", { name = "<img src=x onerror=alert(1)>", desc = "Steps.", exits = { south = "hall", east = "loft", up = "loft" } })
mud.room("loft", { name = "Loft", exits = { west = "stair" } })
mud.command("size", function(p) p:send("Width " .. p.terminal.width .. ", reader " .. tostring(p.terminal.screen_reader)) end)
mud.command("fill", function(p) p:send(("m"):rep(2 * p.terminal.width)) end)
mud.command("flood", function(p) for i = 1, 3000 do p:send("Line " .. i) end end)
mud.command("colours", function(p) p:send("\27[31mred\27[0m \27[38;5;196mcube\27[0m \27[38;2;1;2;3mtrue\27[0m \27[7mback\27[0m") end)
mud.command("grid", function(p) p:send("┌──────┐\n│█▀▄░▒▓│\n│漢字😀│\n│☺♥→éab│\n└──────┘") end)
mud.command("wide", function(p) p:send(("▓"):rep(80) .. "\nA caption\n" .. ("▄"):rep(80), { wrap = false }) end)
mud.command("menu", function(p)
  p:send("[R] Read  [Q] Quit")
  repeat
    local key = p:key("Menu> ")
    p:send("Got " .. key .. ".")
  until key == "Q"
end)
`

func startBrowserGame(t *testing.T, args ...string) (*server, string) {
	s := startServer(t, append(args, "--web-port", "0", "--scripts", gameFolder(t, map[string]string{"game.lua": browserGame}))...)
	return s, s.log.match(t, `browser: (\S+)\n`)[1]
}

func TestWebClientOnDesktop(t *testing.T) {
	s, url := startBrowserGame(t)
	p := openWebPage(t, url, desktopScreen())
	p.endsWith("Name: ")
	p.until(`document.title === "<b>Tower</b>" && $("h1").textContent === document.title`)

	// A password has a real field, and is kept nowhere.
	p.enter("alice", `Name: alice\nCreate Alice\? \(y/n\) `)
	p.enter("y", "Password: ")
	p.until(`document.activeElement.type === "password"`)
	p.enter("hunter2 sesame", "Password: \nConfirm password: ")
	p.until(`document.activeElement.ariaLabel === "Confirm password:"`)
	p.enter("hunter2 sesame", "A bare hall.*> ")
	p.until(`document.activeElement.id === "command" && $("#password").value === ""`)
	holds(t, p.value("document.body.innerHTML + JSON.stringify(localStorage)"), "!hunter2")
	p.do(chromedp.KeyEvent("draft" + kb.ArrowUp))
	p.until(`$("#command").value === "y"`)
	p.do(chromedp.KeyEvent(kb.ArrowDown))
	p.until(`$("#command").value === "draft"`)
	p.do(chromedp.KeyEvent("c", chromedp.KeyModifiers(kb.ModifierCtrl)))
	p.until(`$("#command").value === ""`)
	p.endsWith("\n> \n> ")

	// Other players' text stays text, and leaves no stale prompt.
	p.enter("look", "> look\nHall.*> ")
	s.join("bob").do("say <script>alert(1)</script> &amp;", "You say")
	p.endsWith(`Exits: [^>]*\nBob says, "<script>alert\(1\)</script> &amp;"\n> `)

	p.click("#exits", "quit") // an exit, whatever its name
	p.until(`$("#room").textContent === "<img src=x onerror=alert(1)>" && !$("body img, body script, body b")`)
	p.until(`$("#exits").innerText.split("\n").join() === "east,south,up" && $("#map").querySelectorAll("rect").length === 3`)
	p.do(chromedp.Click(chromedp.CSS("#map .unseen")))
	p.endsWith("> east\nLoft.*> ")

	p.enter("colours", "red cube true back\n> ")
	holds(t, p.value(`[...[...$("#log").children].at(-2).children].map((run) => getComputedStyle(run)).map((s) => s.color + " on " + s.backgroundColor)`),
		"rgb(224, 102, 102) on", "rgb(255, 0, 0) on", "rgb(1, 2, 3) on", "rgb(17, 19, 24) on rgb(170, 176, 188)")
	p.enter("grid", "┘\n> ")
	p.until(`((ends) => ends.length === 5 && Math.max(...ends) - Math.min(...ends) < 0.5)(
		[...$("#log").querySelectorAll(".art")].map((line) => line.lastChild.getBoundingClientRect().right))`)
	p.photograph("desktop-test")

	p.value(`((data) => { data.setData("text/plain", "say one\r\nsay two\nsay th");
		$("#command").dispatchEvent(new ClipboardEvent("paste", { clipboardData: data, cancelable: true })) })(new DataTransfer())`)
	p.endsWith(`\nYou say, "one"\nYou say, "two"\n> `)
	p.enter("ree", `"three"\n> `)

	// The scrollback is bounded, and stays put while it is being read.
	p.enter("flood", "Line 3000\n> ")
	const atEnd = `$("#log").scrollHeight - $("#log").scrollTop - $("#log").clientHeight < 8`
	p.until(`$("#log").children.length === 2000 && ` + atEnd)
	p.do(chromedp.KeyEvent(kb.PageUp))
	carol := s.join("carol")
	carol.do("north", "Steps")
	carol.do("east", "Loft")
	p.until(`!$("#latest").hidden && !(` + atEnd + `)`)
	p.click("#view", "New text ↓")
	p.until(atEnd)

	p.do(chromedp.Click(chromedp.CSS("summary")), chromedp.Click(chromedp.CSS("#reader")))
	p.enter("size", `Width 8\d, reader true\n> ?`)

	p.enter("quit", "Goodbye.\nThe connection has closed.")
	p.until(`$("#status").textContent === "Disconnected" && $("#exits").hidden`)
	p.click("header", "Reconnect")
	p.endsWith("Name: ")

	// It comes back by itself after a crash.
	s.kill()
	p.endsWith("The connection has closed.")
	s.args = append(s.args, "--web-port", strings.Trim(url[strings.LastIndex(url, ":"):], ":/"))
	s.start()
	p.endsWith("Name: ")
	p.enter("guest", "A bare hall.*> ?")

	// Leaving the page leaves the game, even though the browser keeps the page for Back.
	dave := s.join("dave")
	dave.do("who", "Guest")
	p.value("window.kept = true")
	p.do(chromedp.Navigate("about:blank"))
	dave.expect("fades away")
	holds(t, dave.do("who", "Dave", "> "), "!Guest")
	p.goBack()
	p.is(`[window.kept, $("#status").textContent, $("#reconnect").hidden]`, "true,Disconnected,false")
	p.endsWith("The connection has closed.")
	p.enter("", "Name: ?")
}

func TestWebClientAcrossARestart(t *testing.T) {
	s, url := startBrowserGame(t)
	p := openWebPage(t, url, desktopScreen())
	p.endsWith("Name: ")
	const closedAndBack = "restarting.*The connection has closed.*Name: "

	// Half a password stays hidden, and its line goes nowhere.
	p.enter("alice", `\(y/n\) `)
	p.enter("y", "Password: ")
	p.do(chromedp.KeyEvent("hunter"))
	s.restart()
	p.endsWith(closedAndBack)
	p.do(chromedp.KeyEvent("2 sesame"))
	p.until(`document.activeElement.type === "password" && $("#command").value === ""`)
	p.do(chromedp.KeyEvent(kb.Enter))
	p.until(`document.activeElement.ariaLabel === "Name:" && $("#password").value === ""`)
	p.enter("guest", "Name: guest\n.*A bare hall.*> ")
	holds(t, p.value("document.body.innerHTML"), "!sesame")

	// With the clock stopped, the close comes straight after a command.
	p.value(`((now) => performance.now = () => now)(performance.now())`)
	p.enter("say last", `"last"\n> `)
	s.restart()
	p.endsWith(`"last".*` + closedAndBack)

	// INFO is only for a change to what was asked for.
	const kinds = `(async () => {
		const { Telnet } = await import("./telnet.js"), seen = [];
		const telnet = new Telnet((b) => b[1] === 250 && seen.push(b[3]), {}, { screenReader: false });
		telnet.receive(Uint8Array.of(255, 253, 39));
		telnet.describe({ screenReader: true });
		telnet.receive(Uint8Array.of(255, 250, 39, 1, 255, 240));
		telnet.describe({ screenReader: false });
		return seen;
	})()`
	if got := p.value(kinds); got != "0,2" {
		t.Errorf("it sent NEW-ENVIRON messages of kinds %s", got)
	}
}

func TestWebClientOnPhone(t *testing.T) {
	// Over HTTPS, and with fewer connections than the browser would like.
	_, url := startBrowserGame(t, append(newTestCertificate(t).flags(), "--max-per-ip", "3")...)
	p := openWebPage(t, url, phoneScreen())
	p.endsWith("Name: ")
	p.enter("guest", "A bare hall.*> ")
	p.enter("size", `Width 4\d, reader false\n> `)

	// A line of the reported width fills one row.
	width, err := strconv.Atoi(p.value(`/Width (\d+)/.exec($("#log").textContent)[1]`))
	must(t, err)
	p.enter("fill", `m\n> `)
	p.until(fmt.Sprintf(`[...$("#log").children].find((l) => l.textContent === "m".repeat(%d)).offsetHeight < 25`, width))
	p.until(`document.documentElement.scrollWidth === 390 && $("#line").getBoundingClientRect().bottom === innerHeight`)

	p.until(`$("#gauge").checkVisibility() && /^Health \d+ of \d+$/.test($("#gauge label").textContent)`)

	// Art that is too wide shrinks as one picture.
	p.enter("wide", "▄\n> ")
	p.until(`$("#log").querySelectorAll(".art").length === 3 && $("#log").scrollWidth === $("#log").clientWidth`)

	p.click("header", "Map")
	p.until(`$("#map").checkVisibility()`)
	p.photograph("phone-test-map")
	p.click("header", "Map")

	// A phone's keyboard inserts text with no key event.
	p.do(chromedp.Focus(chromedp.CSS("#command")))
	p.enter("menu", "Menu> ")
	_, err = chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: "x"})
	must(t, err)
	p.endsWith("Got x.\nMenu> ")
	p.do(chromedp.KeyEvent(kb.ArrowUp))
	p.endsWith("Got up.\nMenu> ")
	p.photograph("phone-test-keys")
	for _, key := range []string{"Enter", "Esc", "R"} {
		p.click("#keys", key)
		p.endsWith("Got " + map[string]string{"Enter": "enter", "Esc": "escape", "R": "R"}[key] + ".\nMenu> ")
	}
	p.click("#keys", "Q")
	p.endsWith("Got Q.\n> ")
	p.enter("say lines again", `"lines again"\n> `)

	// The telnet and colour parsers give the same result wherever the stream is cut.
	const cut = `(async () => {
		const { Telnet } = await import("./telnet.js"), { Screen } = await import("./screen.js");
		const text = (s) => [...new TextEncoder().encode(s)];
		const bytes = Uint8Array.from([255, 251, 201, 255, 253, 99, ...text("é\x1b[1;32m漢\x1b[2J\x1b[0m!x\b \b\r\n"),
			255, 250, 201, ...text('A.B {"c":"é"}'), 255, 240, 255, 250, 201, 65, 255, 241, ...text("> "), 255, 239]);
		const results = new Set();
		for (let at = 0; at < bytes.length; at++) {
			const log = document.createElement("div"), screen = new Screen(log, log, document.createElement("button")), seen = [];
			const telnet = new Telnet((b) => seen.push(b.slice(0, 3).join(" ")), {
				text: (t) => screen.write(t), prompt: () => seen.push("prompt"), gmcp: (name, v) => seen.push(name + v.c) }, {});
			telnet.receive(bytes.subarray(0, at));
			telnet.receive(bytes.subarray(at));
			results.add([seen, log.textContent, log.querySelector(".bold").textContent].join("|"));
		}
		return [...results].join("\n");
	})()`
	if got, want := p.value(cut), "255 253 201,255 250 201,255 252 99,a.bé,prompt|é漢!> |漢"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
