package session

import (
	"fmt"

	"github.com/mudd/mudd/netcore/internal/render"
)

// heldOverhead is what each held text counts beyond its length.
const heldOverhead = 80

// A Held keeps the latest text that an Owner was given to hold.
type Held struct {
	Room int // how many more bytes may be kept

	texts  []heldText
	missed int
}

type heldText struct {
	text   string
	layout render.Layout
}

// Hold keeps a text, and drops the oldest while there are too many.
func (h *Held) Hold(text string, layout render.Layout) {
	h.texts = append(h.texts, heldText{text, layout})
	h.Room -= heldOverhead + len(text)
	for h.Room < 0 {
		h.Room += heldOverhead + len(h.texts[0].text)
		h.texts[0], h.texts = heldText{}, h.texts[1:]
		h.missed++
	}
}

// Release shows what was kept, and says how much was not.
func (h *Held) Release(s *Session) {
	if h.missed > 0 {
		s.Notify(fmt.Sprintf("Messages that came while you were away and were not kept: %d.", h.missed))
	}
	for _, held := range h.texts {
		s.Show(held.text, held.layout)
	}
}
