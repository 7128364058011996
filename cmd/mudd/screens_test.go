package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const prose = "It was a dark and stormy night, and the rain fell in torrents except at occasional intervals."

func screensFolder(t *testing.T) string {
	game, err := os.ReadFile("../../scripts/testdata/screens/game.lua")
	must(t, err)
	return gameFolder(t, map[string]string{"game.lua": string(game)})
}

// A tmuxPane is a program in tmux, on a screen of 80 by 24.
type tmuxPane struct {
	t      *testing.T
	socket string
}

func openPane(t *testing.T, command ...string) tmuxPane {
	home, err := os.MkdirTemp("", "tmux") //nolint:usetesting // the path of a socket must be short
	must(t, err)
	p := tmuxPane{t, filepath.Join(home, "s")}
	t.Cleanup(func() {
		_ = exec.Command("tmux", "-S", p.socket, "kill-server").Run() // it ends with its program
		os.RemoveAll(home)
	})
	p.run(append([]string{"new-session", "-d", "-x", "80", "-y", "24", "timeout", "--foreground", "300", "env", "TERM=xterm-256color"}, command...)...)
	return p
}

func (p tmuxPane) run(args ...string) string {
	p.t.Helper()
	out, err := exec.Command(needs(p.t, "tmux"), append([]string{"-u", "-f", os.DevNull, "-S", p.socket}, args...)...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("tmux %s: %v: %s", args[0], err, out)
	}
	return string(out)
}

// after presses keys, and waits for the screen to match a pattern.
func (p tmuxPane) after(pattern string, keys ...string) {
	p.t.Helper()
	if len(keys) > 0 {
		p.run(append([]string{"send-keys"}, keys...)...)
	}
	wanted := regexp.MustCompile("(?ms)" + pattern)
	for deadline, tick := time.Now().Add(patience), time.Tick(20*time.Millisecond); ; <-tick {
		text := p.run("capture-pane", "-p")
		if wanted.MatchString(text) {
			return
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("the screen does not show %q:\n%s", pattern, text)
		}
	}
}

// checkScreens takes a guest at the command prompt through a lightbar and the editor.
func (p tmuxPane) checkScreens(other *client) {
	p.t.Helper()
	p.after(`\ALift\n\n>\[B\] Bell`, "lift", "Enter")
	p.after(`^>\[C\] Cellar.*^Down you go.$`, "Down", "Enter")
	p.after(`\ADown you go.\nYou step out.\n>`, "Escape")

	p.after(`\A A note`, "write", "Enter")
	p.after(`except at\noccasional intervals.$`, prose)
	other.send("say Psst")
	p.after(`occasional intervals.\n+\w+ says, "Psst"\n\z`)
	p.after(`^occasional intervals漢$`, "Left", "DC", "漢", "Home", "End")
	p.run("resize-window", "-x", "40", "-y", "12")
	p.after(`\A A note +line 1 of 1\nIt was a dark and stormy night, and\nthe rain`)

	paste := filepath.Join(p.t.TempDir(), "paste")
	must(p.t, os.WriteFile(paste, []byte(strings.Repeat("\nquit\n.", 1500)), 0o600))
	p.after(`line 1 of 1`, "C-d")
	p.run("load-buffer", paste)
	p.run("paste-buffer", "-p")
	p.after(`line 3001 of 3001`)
	p.after(`line 2991 of 3001`, "PPage")
	p.run("resize-window", "-x", "80", "-y", "24")
	p.after(`\A\w+ says, "Psst"\nWrote 10595 bytes`, "C-x")

	p.after(`\A A note`, "write", "Enter")
	p.after(`^half done$`, "half done")
	p.after(`\A>\s*\z`, "C-c")
	p.after(`starting "half done"`, "write", "Enter")
	p.after(`^half done\n\n`, "y")
}

func TestScreensInTerminals(t *testing.T) {
	s := startInstalled(t, "--ssh-port", "0", "--scripts", screensFolder(t))
	g := sshGame{server: s.server, port: s.log.match(t, `ssh -p (\d+)`)[1], knownHosts: filepath.Join(t.TempDir(), "known_hosts")}
	other := s.join("bob")
	overSSH := openPane(t, g.openSSH("guest").Args...)
	overSSH.after(`^>`)
	overSSH.checkScreens(other)

	var p tmuxPane
	for _, port := range []string{s.port, "-" + s.port} { // the second has LINEMODE
		p = openPane(t, needs(t, "inetutils-telnet"), "--", "127.0.0.1", port)
		p.after(`Name:`)
		p.after(`^>`, "guest", "Enter")
		p.checkScreens(other)
	}
	s.restart()
	p.after(`Press Enter to continue`)
	p.after(`^>\s*\z`, "Enter")
	p.after(`^> say back\nYou say`, "say back", "Enter")
}

// asSyncTERM is a client's answers to the opening offer, and its agreement to ECHO and SGA.
const asSyncTERM = "\xff\xfb\x18\xff\xfa\x18\x00syncterm\xff\xf0\xff\xfd\x01\xff\xfd\x03"

func TestScreensThroughAGatewayAndACrash(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	world := startServer(t, nats.flags("--scripts", screensFolder(t))...)
	c := nats.gateway().join("alice")
	c.do(asSyncTERM+"write", "A note")
	fmt.Fprint(c.conn, "caf\x82 noir\x1b[Hx\x7f")
	c.expect("caf", "xcaf", "af", "noir\x1b[K")
	world.join("bob") // which is told only once all before it is on disk
	world.kill()
	world.start()
	c.expect("\x1b[H\x1b[J", "was interrupted", "Press Enter")
	c.do("rest of a sentence\r\nwrite", "Get it back?")
	holds(t, c.String(), "starting \"xaf\x82 noir\"", "!\x1b[?1049", "!\x1b[?6833", "!\x1b[?25", "!don't know")
}

func TestScreensInTheWebClient(t *testing.T) {
	p := openWebPage(t, "http://"+startWithWeb(t, "--scripts", screensFolder(t)), desktopScreen())
	shows := func(pattern string) {
		t.Helper()
		p.until(fmt.Sprintf(`$("#grid").checkVisibility() && new RegExp(%q, "s").test([...$("#grid").children].map((r) => r.textContent).join("\n"))`, pattern))
	}
	p.endsWith("Name: ")
	p.enter("guest", "A hall.*> ")
	p.press("gilded" + kb.Enter)
	shows(`####>\[B\] Bell`)
	p.press(kb.ArrowDown + kb.Enter)
	shows(`>\[C\] Cellar.*Down you go`)
	p.photograph("lightbar")
	p.press("q")
	p.endsWith("Down you go.\nYou step out.\n> ")

	p.press("write" + kb.Enter)
	shows("A note")
	p.value(`((data) => { data.setData("text/plain", "` + prose + `\r\n<b>漢字</b>\x18\nquit");
		$("#command").dispatchEvent(new ClipboardEvent("paste", { clipboardData: data, cancelable: true })) })(new DataTransfer())`)
	shows("except at \noccasional intervals.\n<b>漢字</b>\nquit")
	p.press(kb.Home + kb.Delete + "s")
	shows("\nsuit")
	p.is(`[$("#grid .cursor").textContent, $("#grid b")]`, "u,")
	p.photograph("editor")

	// On a phone there are buttons, and text comes with no key event.
	p.do(phoneScreen())
	shows("stormy night, and the \nrain")
	_, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: "purs"})
	must(t, err)
	p.click("#keys", "Esc")
	shows(`\[S\] Save.*spursuit`)
	p.photograph("editor-phone")
	p.click("#keys", "S")
	p.endsWith(`spursuit>\n> `)

	p.press("write" + kb.Enter)
	shows("A note")
	p.press("kept")
	shows("kept")
	p.do(chromedp.Click(chromedp.CSS("summary")), chromedp.Click(chromedp.CSS("#reader")))
	p.endsWith(`1 kept\n2\] ?`)
	p.is(`$("#grid").checkVisibility()`, "false")
}
