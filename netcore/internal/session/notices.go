package session

import (
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
)

const (
	noticeTime     = 5 * time.Second // after which a key takes a notice away
	maxNotices     = 24
	maxNoticeBytes = 4 << 10
	coveringRows   = 3 // how many rows notices may take, even from the frame

	maxHeldBytes = 32 << 10
)

// notices are the texts that come while a display is open. The latest show at the foot
// of the screen for a while, and all are held to be shown as lines afterwards.
type notices struct {
	showing   []notice
	held      []heldText
	heldBytes int
}

type notice struct {
	text  string
	since Instant
}

// add has a text shown at the foot of the screen.
func (n *notices) add(text string, now Instant) {
	text = strings.Trim(text[:min(len(text), maxNoticeBytes)], "\n")
	if text == "" {
		return
	}
	if len(n.showing) == maxNotices {
		n.showing = slices.Delete(n.showing, 0, 1)
	}
	n.showing = append(n.showing, notice{strings.Clone(text), now})
}

// expire takes away what has been showing for long enough.
func (n *notices) expire(now Instant) {
	n.showing = slices.DeleteFunc(n.showing, func(old notice) bool { return now-old.since >= noticeTime })
}

// hold keeps a text, and reports whether that makes too much.
func (n *notices) hold(text string, layout render.Layout) (full bool) {
	n.held = append(n.held, heldText{text, layout})
	n.heldBytes += heldOverhead + len(text)
	return n.heldBytes > maxHeldBytes
}

func (n *notices) takeHeld() []heldText {
	held := n.held
	n.held, n.heldBytes = nil, 0
	return held
}

// layOver returns a frame with the notices at its foot, where they never cover the cursor.
// A frame with no cursor gets one below its last row.
func (n *notices) layOver(f render.Frame, r *render.Renderer, size screenSize) render.Frame {
	room := min(max(size.height-len(f.Rows)-1, coveringRows), size.height-1-f.Row)
	rows := n.rows(r, size.profile, max(room, 1))
	if f.Row < 0 {
		f.Row, f.Column = min(len(f.Rows), size.height-1), 0
	}
	if len(rows) == 0 {
		return f
	}
	all := make([]string, size.height)
	copy(all, f.Rows)
	if room > 0 {
		copy(all[max(size.height-len(rows), 0):], rows)
	} else {
		all[0] = rows[0]
	}
	f.Rows = all
	return f
}

// rows returns the newest notices that fit whole, or else the start of the newest.
func (n *notices) rows(r *render.Renderer, p render.Profile, room int) (rows []string) {
	p = render.Profile{Width: p.Width - 1, Depth: p.Depth} // in UTF-8, as a frame is
	for _, latest := range slices.Backward(n.showing) {
		wrapped := string(r.Append(nil, latest.text, p, render.Indented))
		own := strings.Split(strings.TrimSuffix(wrapped, "\r\n"), "\r\n")
		if len(rows) == 0 && len(own) > room {
			return own[:room]
		}
		if len(rows)+len(own) > room {
			break
		}
		rows = append(own, rows...)
	}
	return rows
}
