package session

import (
	"strings"

	"github.com/mudd/mudd/netcore/internal/render"
)

// A Terminal describes a session's screen and client, after the player's Choices.
type Terminal struct {
	render.Profile
	Height                uint16
	GMCP, MSDP            bool // whether the client agreed to each
	FullScreen            bool // whether it can show a ScreenPrompt
	Type, Client, Version string
}

// DefaultTerminal is what is assumed until the client says more. It must not be changed.
var DefaultTerminal = Terminal{Profile: render.Profile{Width: 80}, Height: 24}

// Choices are what a player prefers to the client's report. A zero field leaves
// the report in force.
type Choices struct {
	Width          int
	Color, Charset string // as package render names them
	ScreenReader   *bool
}

// A RawTerminal is a peer with no telnet at all, as its transport describes it.
type RawTerminal struct {
	Width, Height         int
	Color, Charset        string // as package render names them; if empty, Type decides
	Type, Client, Version string
	ScreenReader          bool
	Echo                  bool // the server is to echo and edit
}

const maxNameRunes = 64

// CleanName makes a name that a client sent short and safe to show.
func CleanName(name string) string {
	var clean []rune
	for _, c := range strings.TrimSpace(name) {
		if len(clean) < maxNameRunes && !render.IsControl(c) {
			clean = append(clean, c)
		}
	}
	return string(clean)
}
