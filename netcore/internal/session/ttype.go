package session

import (
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

const maxTerminalTypes = 8

// A typeCycle is how far the server has got through a client's list of terminal
// names (TTYPE, RFC 1091), which gives one name for each request.
type typeCycle struct {
	last    string // the latest answer
	asked   uint8
	waiting bool // for an answer
	ended   bool // the client has come to the end of its list
}

// askTerminalType asks for the next name in the client's list.
func askTerminalType(c *client) {
	if r := c.editReport(); r.types.asked < maxTerminalTypes {
		r.types.asked++
		r.types.waiting = true
		c.env.out = telnet.AppendTerminalTypeRequest(c.env.out)
	}
}

// receiveTerminalType walks the client's list of names and keeps the best. By
// MTTS, a MUD client gives its own name, a terminal's, and then its features.
func receiveTerminalType(c *client, data []byte) {
	name, err := telnet.ParseTerminalType(data)
	r := c.editReport()
	if err != nil || !r.types.waiting {
		return
	}
	name, r.types.waiting = CleanName(name), false
	if repeated := strings.EqualFold(name, r.types.last); repeated || r.types.ended {
		// A terminal emulates the last name that it sent (RFC 1091, section 6), so go
		// round to the best. One that cannot go round repeats itself once more.
		stuck, onlyOne := repeated && r.types.ended, r.types.asked <= 2
		r.types.last, r.types.ended = name, true
		if !stuck && !onlyOne && !r.hasMTTS && !strings.EqualFold(name, r.terminalType) {
			askTerminalType(c)
		}
		return
	}
	if r.types.asked == 2 && r.client == "" && !IsTerminalName(r.types.last) {
		r.client, r.terminalType = r.types.last, ""
	}
	r.types.last = name
	if features, ok := telnet.ParseMTTS(name); ok {
		r.mtts, r.hasMTTS = features, true
	} else {
		noteTerminalType(c, name)
		if r.types.asked == 1 {
			noteFirstType(c, name)
			offerMXP(c, name)
		}
		askTerminalType(c)
	}
	reconsiderBBS(c)
	c.updateTerminal()
}

// noteTerminalType keeps a name if it is the best so far, and draws what follows from it.
func noteTerminalType(c *client, name string) {
	r := c.editReport()
	name = strings.ToLower(name)
	if depth := depthOf(name); depth > r.impliedDepth || r.terminalType == "" {
		r.terminalType, r.impliedDepth = name, max(depth, r.impliedDepth)
	}
	switch {
	case isBBSName(name):
		treatAsBBS(c)
	case name == "tinyfugue": // it clears the top bit of every byte
		r.impliedCharset = some(render.ASCII)
	}
}

func isBBSName(name string) bool {
	return containsAny(name, "syncterm", "ansi-bbs", "pcansi", "netrunner")
}

// treatAsBBS suits a terminal that draws in CP437, sends each key at once and
// expects the server to echo it.
func treatAsBBS(c *client) {
	r := c.editReport()
	r.impliedCharset, r.assumedBBS, c.characterMode = some(render.CP437), false, !c.echo.refused
	c.setModes()
}

// noteFirstType takes a client that leads with the name ANSI for a BBS terminal,
// such as NetRunner. Others have that name too, but later in their lists.
func noteFirstType(c *client, name string) {
	r := c.editReport()
	if (strings.EqualFold(name, "ansi") || strings.EqualFold(name, "ansi-256color")) && !r.deniesBBS() {
		treatAsBBS(c)
		r.assumedBBS = true
	}
}

// reconsiderBBS undoes noteFirstType if the client has since said more of itself.
func reconsiderBBS(c *client) {
	if r := c.editReport(); r.assumedBBS && r.deniesBBS() {
		r.impliedCharset, r.assumedBBS = optional[render.Charset]{}, false
		c.characterMode = false
		c.setModes()
	}
}

func (r *report) deniesBBS() bool {
	return r.hasMTTS || r.namedCharset.set && r.namedCharset.value != render.CP437
}

var colorTerminals = []string{
	"ansi", "color", "xterm", "linux", "screen", "tmux", "rxvt", "putty", "konsole", "gnome", "cygwin", "vtnt",
}

// IsTerminalName reports whether a name is that of a well-known kind of terminal,
// rather than of a MUD client.
func IsTerminalName(name string) bool {
	name = strings.ToLower(name)
	return containsAny(name, colorTerminals...) || strings.HasPrefix(strings.TrimPrefix(name, "dec-"), "vt") || name == "dumb"
}

// depthOf returns the colours that a terminal's name, in lower case, implies.
func depthOf(name string) render.Depth {
	switch {
	case strings.HasSuffix(name, "-m"), strings.HasSuffix(name, "-mono"):
		return render.NoColor
	case containsAny(name, "truecolor", "24bit", "-direct", "kitty", "alacritty", "ghostty", "wezterm"):
		return render.TrueColor
	case containsAny(name, "256color", "mudlet", "mushclient", "foot"):
		return render.Color256
	case containsAny(name, colorTerminals...), containsAny(name, "syncterm", "netrunner", "zmud", "cmud"):
		return render.Color16
	}
	return render.NoColor
}

func containsAny(s string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}
