package netcore

import (
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

const maxTerminalTypes = 8

func (s *session) askTerminalType() {
	if r := s.reported(); r.typesAsked < maxTerminalTypes {
		r.typesAsked++
		r.awaitsType = true
		s.host.out = telnet.AppendTerminalTypeRequest(s.host.out)
	}
}

// receiveTerminalType walks the client's list of names and keeps the best. By
// MTTS, a MUD client gives its own name, a terminal's, and then its features.
func (s *session) receiveTerminalType(data []byte) {
	name, err := telnet.ParseTerminalType(data)
	r := s.reported()
	if err != nil || !r.awaitsType {
		return
	}
	name, r.awaitsType = cleanName(name), false
	if repeated := strings.EqualFold(name, r.lastType); repeated || r.typesEnded {
		// A terminal emulates the last name that it sent (RFC 1091, section 6), so go
		// round to the best. One that cannot go round repeats itself once more.
		stuck, onlyOne := repeated && r.typesEnded, r.typesAsked <= 2
		r.lastType, r.typesEnded = name, true
		if !stuck && !onlyOne && !r.hasMTTS && !strings.EqualFold(name, r.terminalType) {
			s.askTerminalType()
		}
		return
	}
	if r.typesAsked == 2 && r.client == "" && !isTerminalName(r.lastType) {
		r.client, r.terminalType = r.lastType, ""
	}
	r.lastType = name
	if features, ok := telnet.ParseMTTS(name); ok {
		r.mtts, r.hasMTTS = features, true
	} else {
		s.noteTerminalType(name)
		s.askTerminalType()
	}
	s.updateTerminal()
}

func (s *session) noteTerminalType(name string) {
	r := s.reported()
	name = strings.ToLower(name)
	if depth := depthOf(name); depth > r.depth || r.terminalType == "" {
		r.terminalType, r.depth = name, max(depth, r.depth)
	}
	switch {
	case containsAny(name, "syncterm", "ansi-bbs", "pcansi", "netrunner"):
		// BBS terminals send each key at once and expect the server to echo it.
		r.implied, s.characterMode = CP437, !s.echo.refused
		s.setModes()
	case name == "tinyfugue": // it clears the top bit of every byte
		r.implied = ASCII
	}
}

var colorTerminals = []string{
	"ansi", "color", "xterm", "linux", "screen", "tmux", "rxvt", "putty", "konsole", "gnome", "cygwin", "vtnt",
}

func isTerminalName(name string) bool {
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
