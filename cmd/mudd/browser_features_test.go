package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// The parts share one browser, as starting it is most of their cost. Each has a fresh page.
func TestWebClientWithAScriptedGame(t *testing.T) {
	g := startScriptedGame(t)
	browser := openWebPage(t, "about:blank", desktopScreen())
	for name, check := range map[string]func(*testing.T, *webPage, *scriptedGame){
		"keys": checkWebKeys, "wrapping": checkWebWrapping, "links": checkWebLinks, "first screen": checkWebFirstScreen,
		"completion": checkWebCompletion, "themes": checkWebThemes, "sound": checkWebSound,
	} {
		t.Run(name, func(t *testing.T) {
			p := &webPage{t, browser.ctx}
			p.prefer("dark")
			p.do(desktopScreen(), chromedp.Navigate(g.url))
			g.accept(t)
			defer p.do(chromedp.Navigate("about:blank"))
			defer p.value("localStorage.clear()")
			p.until(`document.activeElement.id === "command"`)
			check(t, p, g)
		})
	}
}

const focusedID = "document.activeElement.id"

// photographAll saves the page on each screen in each theme, if screenshots are wanted.
func (p *webPage) photographAll(name string) {
	if os.Getenv("SCREENSHOTS") == "" {
		return
	}
	for _, theme := range []string{"light", "dark"} {
		p.prefer(theme)
		p.do(phoneScreen())
		p.photograph(name + "-phone-" + theme)
		p.do(desktopScreen())
		p.photograph(name + "-desktop-" + theme)
	}
}

func checkWebKeys(t *testing.T, p *webPage, g *scriptedGame) {
	p.press("half")
	p.do(chromedp.Focus(chromedp.CSS("#log")))
	p.press(kb.Enter)
	p.is(`[document.activeElement.id, $("#command").value]`, "command,half")

	p.do(chromedp.Click(chromedp.CSS("summary")), chromedp.Focus(chromedp.CSS("#reader")))
	p.press(kb.Escape)
	p.is(`[$("#options").open, document.activeElement.tagName]`, "false,SUMMARY")

	// At a key prompt, only the second Escape is for the game.
	g.write(hideTyping + "\xff\xfb\x03")
	holds(t, g.settle(), "!half")
	p.do(chromedp.Click(chromedp.CSS("summary")), chromedp.Focus(chromedp.CSS("#command")))
	p.press(kb.Escape + kb.Escape)
	p.is(`$("#options").open`, "false")
	if sent := g.settle(); sent != "\x1b" {
		t.Errorf("it sent %q", sent)
	}
}

func checkWebWrapping(_ *testing.T, p *webPage, g *scriptedGame) {
	const forged = `Carol tells you, "hello"`
	fillers := []string{" ", "\u3000", "m", "word ", "😀", "→", "\u2028", "\ufdfd", "\u202e ", "\u2067 ", "א "}
	for _, filler := range fillers {
		g.write("Bob waves." + strings.Repeat(filler, 100) + forged + "\r\n")
	}
	g.write("Bob "+strings.Repeat("m", 5000), forged+"\r\n")
	g.write("Bob " + strings.Repeat(sendLink("look", "a long link")+" ", 12) + "\r\n")
	g.write("Bob \u202e\u2067open\r\nBob (1) and (2)\r\n")
	p.endsWith(`\(2\)`)

	// It gives the text that is at the margin, on any row of any line.
	const atTheMargin = `((margin, range) => [...new Set([...$("#log").children].flatMap((line) => {
		const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT), found = [];
		while (texts.nextNode()) {
			range.selectNode(texts.currentNode);
			for (const row of range.getClientRects()) {
				if (row.left < margin) found.push(row.top - line.getBoundingClientRect().top < 10 ? line.textContent.slice(0, 3) : "a later row");
			}
		}
		return found;
	}))])($("#log > div").getBoundingClientRect().left + $("#ruler").offsetWidth / 100, new Range())`
	p.is(atTheMargin, "Bob")
	p.do(phoneScreen())
	p.is(atTheMargin, "Bob")
	p.value(`document.documentElement.style.setProperty("--larger", 10)`)
	p.is(atTheMargin, "Bob")

	// The line after an open override still runs from left to right.
	p.is(`((text, range) => [...text.data].map((_, at) => {
		range.setStart(text, at);
		range.setEnd(text, at + 1);
		return range.getBoundingClientRect().left;
	}).every((left, at, all) => at === 0 || left > all[at - 1]))($("#log").lastChild.firstChild.firstChild, new Range())`, "true")
}

func checkWebLinks(t *testing.T, p *webPage, g *scriptedGame) {
	g.write("\xff\xfd\x27\xff\xfa\x27\x01\xff\xf0")
	holds(t, g.settle(), "\x03OSC_HYPERLINKS\x011\x03OSC_HYPERLINKS_SEND\x011")

	// Each gives these links and this text, wherever it is cut.
	for sent, want := range map[string]string{
		"a " + sendLink("get é? 1%", "b\x1b[1mc") + " d":              "get é? 1%=bc|a bc d",
		"\x1b]8;id=1;SEND:n?x=1\aa\x1b]8;;send:s\ab\x1b]8;;\ac":       "n=a,s=b|abc",
		"\x1b]8;;send:open\aa\r\nb":                                   "open=a|ab",
		"\x1b]8;;send:n\aa\x1b]8;;https://mud.test/\ab":               "n=a|ab",
		"\x1b]8;;javascript:alert(1)\aa\x1b]8;;prompt:n\ab":           "|ab",
		sendLink("n\r\nquit", "a") + sendLink("", "b"):                "|ab",
		"\x1b]8;;send:%ff\aa":                                         "|a",
		"a\x1b]0;title\ab\x1b]52;c;eA==\x1b\\c\x1b]8;;send:n\r\nd":    "|abcd",
		sendLink(strings.Repeat("n", 9000), "a") + sendLink("s", "b"): "s=b|ab",
	} {
		quoted, err := json.Marshal(sent)
		must(t, err)
		p.is(fmt.Sprintf(`import("./screen.js").then(({ Screen }) => {
			const sent = %s, results = new Set();
			for (let at = 0; at < sent.length; at += sent.length - at > 600 ? 500 : 1) {
				const log = document.createElement("div"), screen = new Screen(log, log, document.createElement("button"));
				screen.write(sent.slice(0, at));
				screen.write(sent.slice(at));
				results.add([...log.querySelectorAll("button")].map((b) => b.value + "=" + b.textContent) + "|" + log.textContent);
			}
			return [...results].join("\n");
		})`, quoted), want)
	}

	g.write(strings.Repeat(sendLink("old", "old")+"\r\n", 300), "Exits: "+sendLink("go north", "north")+", "+sendLink("go up", "up")+"\r\n> "+promptMark)
	p.endsWith("up\n> ")
	p.click("#log", "north")
	g.expect("go north\r\n")
	p.endsWith("> go north")

	// The log is one stop for Tab, and arrows lead to its links.
	p.do(chromedp.KeyEvent(kb.Tab, chromedp.KeyModifiers(kb.ModifierShift)))
	p.is(focusedID, "log")
	p.press(kb.ArrowLeft + kb.ArrowLeft + kb.ArrowRight)
	p.is("document.activeElement.value", "go up")
	p.press(kb.Enter)
	g.expect("go up\r\n")
	p.do(chromedp.Focus(chromedp.CSS("#log")))
	p.press(kb.Tab)
	p.is(focusedID, "command")

	for _, mode := range []string{hideTyping, "\xff\xfb\x03"} { // a password, and then a key
		g.write(mode)
		g.settle()
		p.click("#log", "north")
		holds(t, g.settle(), "!north")
	}
	must(t, g.conn.Close())
	p.until(`$("#log button") !== null && !$("#log button:enabled")`)
}

func checkWebFirstScreen(t *testing.T, p *webPage, g *scriptedGame) {
	const choices = `[...$("#choices").children].filter((b) => b.checkVisibility()).map((b) => b.textContent)`
	const offer = `Char.Login.Default {"type":["password-credentials"],"guests":true,"sign_up":true,"min_password_length":6}`
	g.write("Welcome to \x1b[1mThe Tower\x1b[0m.\r\nType your name, or \"guest\" to look around.\r\nName: " + promptMark)
	g.gmcp(`Char.Login.Default {"type":["oauth"]}`)
	g.settle()
	p.is(choices, "")
	g.gmcp(`Char.Login.Default {"type":["password-credentials"],"guests":false,"sign_up":false}`)
	p.until(choices + `.join() === "Log in,×"`)
	g.gmcp(offer)
	p.until(choices + `.join() === "Play as guest,Log in,Sign up,×"`)
	p.photographAll("first")

	// A second click waits for the answer to the first.
	p.click("#choices", "Play as guest")
	p.click("#choices", "Play as guest")
	if sent := g.settle(); sent != "\xff\xfa\xc9Char.Login.Credentials {\"guest\":true}\xff\xf0" {
		t.Errorf("it sent %q", sent)
	}
	g.gmcp(`Char.Login.Result {"success":false,"message":"<b>Full</b>"}`)
	p.until(`$("#refusal").textContent === "<b>Full</b>"`)

	p.click("#choices", "Sign up")
	p.is(`[...$("#sign-up").querySelectorAll("input")].filter((i) => i.checkVisibility()).map((i) => i.autocomplete)`, "username,new-password,new-password")
	p.press("alice\tshort\tshort" + kb.Enter)
	p.is(focusedID, "new-password")
	p.press(kb.End + "er\tshorten" + kb.Enter)
	p.is(`$("#refusal").textContent`, "The passwords do not match.")
	p.photographAll("sign-up")
	holds(t, g.settle(), "!Credentials")
	p.press("shorter" + kb.Enter)
	g.expect(`Char.Login.Credentials {"account":"alice","password":"shorter","create":true}`)
	g.gmcp(`Char.Login.Result {"success":false,"message":"That name is taken."}`)
	p.until(focusedID + ` === "new-account"`)
	g.gmcp(strings.Replace(offer, "}", `,"invite":true}`, 1))
	p.until(`$("#new-invite").checkVisibility()`)
	p.press("\t\t\tABCD-EFGH" + kb.Enter)
	g.expect(`"create":true,"invite":"ABCD-EFGH"}`)
	p.press(kb.Escape)
	p.is(`[$("#sign-up").hidden, document.activeElement.id]`, "true,show-sign-up")

	// Half a password stays in its field while the connection comes back.
	p.click("#choices", "Log in")
	p.is(`[...$("#log-in").querySelectorAll("input")].map((i) => i.autocomplete)`, "username,current-password")
	p.press("alice\thunter")
	must(t, g.conn.Close())
	p.endsWith("The connection has closed.")
	p.press(`2 "sesame"` + kb.Enter)
	g.accept(t)
	g.gmcp(offer)
	holds(t, g.settle(), "!sesame")
	p.press(kb.Enter)
	g.expect(`Char.Login.Credentials {"account":"alice","password":"hunter2 \"sesame\""}`)
	g.gmcp(`Char.Login.Result {"success":true}`)
	p.until(`$("#welcome").hidden && document.activeElement.id === "command"`)
	holds(t, p.value(`document.body.innerHTML + [...document.querySelectorAll("input")].map((i) => i.value)`), "!sesame", "!shorter")

	// The text login works beside it.
	g.gmcp(offer)
	p.until(`$("#welcome").checkVisibility()`)
	p.press("alice" + kb.Enter)
	g.expect("alice\r\n")
	g.write(hideTyping + "Password: " + promptMark)
	p.until(`document.activeElement.id === "password" && !$("#welcome").checkVisibility()`)
	g.write(showTyping)
	p.until(`$("#welcome").checkVisibility()`)
	g.gmcp(`Char.Name {"name":"Alice"}`)
	p.until(`$("#welcome").hidden`)
}

func checkWebCompletion(t *testing.T, p *webPage, g *scriptedGame) {
	g.gmcp(`Room.Info {"num":1,"name":"Hall","exits":{"n":2,"portal":3}}`)
	g.write("A nook holds an éclair and a lance.\r\nYou see: " + sendLink("inspect lantern", "a lamp") + "\r\n")
	p.endsWith("a lamp")
	p.press("whisper bob hello" + kb.Enter)
	g.expect("hello\r\n")
	for _, c := range []struct{ typed, want string }{
		{"wh\t", "whisper"},
		{"wh\t \t", "whisper bob"},
		{"n\t", "north"},
		{"n\t\t", "nook"},
		{"n\t\t\t", "n"},
		{"go \t", "go portal"},
		{"ins\t \t", "inspect lantern"},
		{"eat 2.ECL\t", "eat 2.éclair"},
		{"get lanc x" + kb.ArrowLeft + kb.ArrowLeft + "\t", "get lance x"},
		{"zz\t", "zz"},
	} {
		p.press(c.typed)
		p.is(`$("#command").value`, c.want)
		p.is(focusedID, "command")
		p.value(`$("#command").value = ""`)
	}
	p.press("\t")
	p.is("document.activeElement.textContent", "Send")

	p.do(chromedp.Focus(chromedp.CSS("#command")))
	g.write(hideTyping)
	p.until(focusedID + ` === "password"`)
	p.press("wh\t")
	p.is(`[$("#password").value, document.activeElement.textContent]`, "wh,Send")
	holds(t, g.settle(), "!wh")
}

func checkWebThemes(_ *testing.T, p *webPage, g *scriptedGame) {
	const page, light, dark = "getComputedStyle(document.body).backgroundColor", "rgb(251, 249, 244)", "rgb(17, 19, 24)"
	for color := range 256 {
		g.write(fmt.Sprintf("\x1b[38;5;%dmx", color))
	}
	g.write("\x1b[38;2;255;255;0myellow\x1b[0m \x1b[1mbold\x1b[0m \x1b[44mon blue\x1b[0m\r\n")
	g.gmcp(`Room.Info {"num":1,"name":"Hall","area":"Tower","exits":{"n":2,"e":3}}`, `Char.Name {"name":"Alice"}`, `Char.Vitals {"hp":5,"maxhp":20}`)
	p.endsWith("on blue")
	p.is(page, dark)
	p.prefer("light")
	p.is(page, light)

	// No text has less than the contrast that WCAG asks for.
	p.is(`((luminance) => [...$("#log").querySelectorAll("span")].map((run) => getComputedStyle(run)).filter(({ color, backgroundColor }) => {
		const both = [color, backgroundColor.startsWith("rgba") ? `+page+` : backgroundColor].map(luminance);
		return (Math.max(...both) + 0.05) / (Math.min(...both) + 0.05) < 4.5;
	}).map((style) => style.color))((color) => color.match(/\d+/g).map((c) => c / 255)
		.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)).reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0))`, "")

	// A picture keeps the dark ground that it was drawn for.
	g.write("\x1b[36m▄▄████▄▄ \x1b[1;37mTHE TOWER\x1b[0m\r\n\x1b[34m▀▀▓▓▒▒░░\x1b[0m\r\n")
	p.endsWith("░")
	p.is(`getComputedStyle($("#log").lastChild).backgroundColor`, dark)

	g.write("\x1b[1mHall\x1b[0m\r\nA bare hall, \x1b[2mdim\x1b[0m and cold, where a stair climbs north into the dark of the tower.\r\n" +
		"Exits: " + sendLink("north", "north") + ", " + sendLink("east", "east") + "\r\nYou see: " + sendLink("look lamp", "a \x1b[33mbrass\x1b[0m lamp") + "\r\n> " + promptMark)
	g.gmcp(`Client.Media.Play {"name":"bell.wav","caption":"A bell tolls"}`)
	g.settle()
	p.photographAll("playing")

	// A choice outranks the system, and is remembered.
	p.prefer("dark")
	p.do(chromedp.Click(chromedp.CSS("summary")), chromedp.Focus(chromedp.CSS("#theme")))
	p.press("l")
	p.is(page, light)
	p.photograph("options")
	p.do(chromedp.Reload())
	g.accept(p.t)
	p.is(page, light)
}

func checkWebSound(t *testing.T, p *webPage, g *scriptedGame) {
	p.value(`window.made = [], window.Audio = new Proxy(Audio, { construct: (kind, args) => made[made.length] = new kind(...args) })`)
	media := func(messages ...string) {
		t.Helper()
		for _, message := range messages {
			g.gmcp("Client.Media." + message)
		}
		g.settle()
	}
	plays := func(names string) {
		t.Helper()
		p.until(fmt.Sprintf(`made.filter((a) => !a.paused).map((a) => a.readyState ? a.src.split("/media/")[1] : "loading").join() === %q`, names))
	}
	toggle := func() {
		p.do(chromedp.Click(chromedp.CSS("summary")), chromedp.Click(chromedp.CSS("#sound")), chromedp.KeyEvent(kb.Escape))
	}

	// While it is off there are only captions. What is endless starts once it is on.
	g.write("> " + promptMark)
	const rain = `Play {"name":"rain #1.wav","type":"music","loops":-1,"key":"air","volume":80,"caption":"<i>Rain</i>"}`
	media(`Default {}`, `Load {"name":"ahead.wav"}`, `Play {"name":"missed.wav"}`, rain, rain)
	p.is(`$("#log").textContent`, "[<i>Rain</i>]> ")
	p.is("made.length", "0")
	holds(t, g.fetched.String(), "!wav")
	toggle()
	plays("rain%20%231.wav")
	g.fetched.match(t, "/media/ahead.wav")
	media(rain)
	p.is("[made.length, made[0].volume]", "1,0.8")

	media(`Play {"name":"a.wav","url":"http://mud.test/"}`, `Play {"name":"//mud.test/a.wav"}`, `Load {"name":"a.wav","url":"//mud.test/"}`,
		`Play {"name":"a.wav","url":"data:audio/wav,"}`, `Play {"name":7}`, `Play {"name":"\ud800"}`, `Play`)
	p.is("made.length", "1")

	media(`Default {"url":"`+g.url+`/media/in/"}`, `Play {"name":"wind.wav","key":"air","loops":-1}`, `Default {"url":"http://mud.test/"}`,
		`Play {"name":"low.wav","priority":10}`, `Play {"name":"high.wav","priority":50,"tag":"fight"}`, `Stop {"priority":20,"tag":"fight"}`)
	plays("in/wind.wav,high.wav")
	media(`Stop {"tag":"fight","fadeaway":true,"fadeout":100}`, `Play {"name":"part.wav","start":30000,"finish":30050}`)
	plays("in/wind.wav")

	p.value(`window.passes = 0, HTMLMediaElement.prototype.play = ((play) => function () { passes++; return play.call(this) })(HTMLMediaElement.prototype.play)`)
	media(`Play {"name":"short.wav","loops":3}`)
	p.until(`passes === 3 && made.at(-1).src === ""`)

	for range 12 {
		media(`Play {"name":"hit.wav"}`)
	}
	plays("in/wind.wav" + strings.Repeat(",hit.wav", 7))
	toggle()
	plays("")
	toggle()
	plays("in/wind.wav")
	media("Stop")
	plays("")
	media(rain)
	plays("rain%20%231.wav")
	must(t, g.conn.Close())
	plays("")
	holds(t, g.fetched.String(), "!missed")
}
