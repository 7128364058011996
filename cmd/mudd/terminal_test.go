package main

import (
	"regexp"
	"strings"
	"testing"
)

const linkGame = `
	mud.game{ name = "Test", start = "hall" }
	mud.room("hall", { name = "Hall" })
	local link = mud.link("north", "go <north>")
	mud.command("way", function(p)
		p:gmcp("Way", { link, "\\u001b[1000m" })
		p:send(("Go %s%s. %s %s %d %s."):format(link, mud.link("!", "a|b"), mud.plain(link), mud.lower(link), mud.width(link), tostring(p.terminal.links)))
	end)`

const (
	agreeToMXP  = "\xff\xfd\x5b"
	agreeToOSC8 = "\xff\xfb\x27\xff\xfa\x27\x00\x03OSC_HYPERLINKS\x011\x03OSC_HYPERLINKS_SEND\x011\xff\xf0"
	wayInMXP    = "Go \x1b[4z<send href=\"go &lt;north&gt;\">north\x1b[4z</send>!. north north 5 true."
	wayInOSC8   = "Go \x1b]8;;send:go%20%3Cnorth%3E\x1b\\north\x1b]8;;\x1b\\!. north north 5 true."
	wayInText   = "Go north!. north north 5 false."
)

func linkFolder(t *testing.T) string { return gameFolder(t, map[string]string{"game.lua": linkGame}) }

func TestLinksOutliveARestart(t *testing.T) {
	s := startInstalled(t, "--scripts", linkFolder(t))
	plain, mxp, osc := s.join("guest"), s.join("guest"), s.join("guest")
	holds(t, mxp.do(agreeToMXP+"way", wayInMXP), "\xff\xfa\x5b\xff\xf0\x1b[7z")
	osc.do(agreeToOSC8+"\xff\xfd\xc9way", `Way ["north","\\u001b[1000m"]`, wayInOSC8)

	holds(t, mxp.do("\x1b[1z<VERSION MXP=1.0>\r\nway", wayInMXP), "!VERSION")
	plain.send("say \x1b[4z<b>\u009b1z&lt;\x1b[1000;97m\x1b]8;;send:quit\x1b\\end")
	for _, c := range []*client{mxp, osc} {
		c.expect("says, ")
		holds(t, c.expect("end"), `"<b>1z&lt;end`, "!\x1b")
	}

	s.restart()
	plain.do("way", wayInText)
	mxp.do("way", wayInMXP)
	osc.do("way", wayInOSC8)
	mxp.do("\xff\xfe\x5bway", wayInText)
	osc.do("\xff\xfa\x27\x02\x03OSC_HYPERLINKS_SEND\x010\xff\xf0way", wayInText)
}

func TestLinksOverWebSocket(t *testing.T) {
	t.Parallel()
	c, _ := dialWebSocket(t, "ws://"+startWithWeb(t, "--scripts", linkFolder(t))+"/ws", nil)
	holds(t, c.expect("Name: "), "\xff\xfd\x27")
	holds(t, c.do(agreeToOSC8+"guest", "Hall"), "\x03OSC_HYPERLINKS\x03OSC_HYPERLINKS_SEND")
	c.do("way", wayInOSC8)
}

func TestLinksThroughAGateway(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	startServer(t, nats.flags("--scripts", linkFolder(t))...)
	nats.gateway().join("guest").do(agreeToMXP+"way", wayInMXP)
}

const forgeryGame = `
	mud.game{ name = "Test", start = "hall" }
	local hall = mud.room("hall", { name = "Hall", description = ("Long walls. "):rep(10) })
	mud.command("mutter <text>", function(p, args) p.location:echo(p.name .. " mutters: " .. args.text, p) end)
	mud.command("sing <text>", function(p, args) mud.broadcast("Music!\n" .. p.name .. " sings " .. args.text) end)
	mud.command("rank", function(p) mud.broadcast(("%-10s %5d pts"):format(p.name, 120)) end)
	mud.command("show", function(p) p.location:echo(p.name .. " shows you:\n" .. p.location.description) end)`

func TestNoRowOfAPlayersTextPassesForAMessage(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"game.lua": forgeryGame}))
	mallory, victim, reader := s.join("mallory"), s.join("victim"), s.join("reader")
	s.operate("grant", "victim", "admin")
	victim.do("width 30", "width 30")
	reader.do("screenreader on", "screenreader on")

	mallory.do("rank", "Mallory      120 pts") // the game's own columns stay

	// Whichever word a row starts with, it is one of these.
	words := strings.Repeat(" FORGED", 11)
	for _, padding := range []string{strings.Repeat(" ", 100), strings.Repeat("\u3000", 50), strings.Repeat("\u2800\u200b", 90), "\u2028\u202e\u200f\u2029"} {
		for _, command := range []string{"say", "emote", "shout", "tell victim", "chat", "mutter"} {
			mallory.send(command + " x" + padding + words + " END")
			victim.expect("END")
		}
	}
	mallory.do("sing x"+words, "Music!")
	mallory.do("report x"+words, "Thank you")
	mallory.send("mail victim x"+words, "Hello.", ".", "post general x"+words, "Hello.", ".", "say DONE")
	victim.expect("DONE")
	reader.expect("DONE")
	victim.do("pager off", "all at once")
	for _, command := range []string{"history chat", "@reports", "@resolve 1", "@audit", "mail", "mail read 1", "read general", "read general 1"} {
		holds(t, victim.do(command+"\r\nsay NEXT", "NEXT"), "FORGED")
	}
	for _, c := range []*client{mallory, victim, reader} {
		if row := regexp.MustCompile(`\n[\x{3000}\x{2800}\x{200b}]*(FORGED|END).*|\x{3000}{3}|\x{2800}|\x{200f}`).FindString(c.String()); row != "" {
			t.Errorf("%q is in:\n%s", row, c)
		}
	}

	mallory.send("show")
	victim.match(t, `shows you:\r\nLong walls. Long walls. Long\r\nwalls.`)
}
