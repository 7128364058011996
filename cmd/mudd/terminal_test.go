package main

import (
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
