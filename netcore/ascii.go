package netcore

import "github.com/mudd/mudd/netcore/internal/render"

// ToASCII returns text as a terminal with only ASCII is shown it: "é" as "e", "€" as
// "EUR", and what has no likeness as "?".
func ToASCII(text string) string {
	var t render.Transcoder
	return string(t.Append(nil, []byte(text), render.UTF8, render.ASCII))
}
