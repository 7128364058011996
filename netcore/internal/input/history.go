package input

import "slices"

// Bounds on a History. A line of over half the bytes is not kept.
const (
	maxHistoryLines = 100
	maxHistoryBytes = 8 << 10
)

// A History is the latest lines that were entered, for Up and Down to bring back.
type History struct {
	lines []string // oldest first
	bytes int
	back  int    // how many lines Up has gone back
	draft string // what was being typed before that
}

// Add keeps a line, unless it is empty or repeats the last.
func (h *History) Add(line []byte) {
	h.Rewind()
	if len(line) == 0 || len(line) > maxHistoryBytes/2 || len(h.lines) > 0 && h.lines[len(h.lines)-1] == string(line) {
		return
	}
	h.lines, h.bytes = append(h.lines, string(line)), h.bytes+len(line)
	for len(h.lines) > maxHistoryLines || h.bytes > maxHistoryBytes {
		h.bytes -= len(h.lines[0])
		h.lines = slices.Delete(h.lines, 0, 1)
	}
}

// Rewind has the next Up start again from the latest line.
func (h *History) Rewind() { h.back, h.draft = 0, "" }

// Recall obeys Up or Down, by replacing the editor's line.
func (h *History) Recall(key byte, e *Editor) {
	back := h.back + 1
	if key == Down {
		back = h.back - 1
	}
	if back < 0 || back > len(h.lines) || e.tooLong {
		return
	}
	if h.back == 0 {
		h.draft = string(e.line)
	}
	line := h.draft
	if back > 0 {
		line = h.lines[len(h.lines)-back]
	}
	h.back, e.line, e.after = back, append(e.line[:0], line...), 0
}
