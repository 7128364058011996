package session

import "bytes"

// Where the server echoes a line of prose, it pads each row so that the terminal breaks
// the line between words. Only what shows is changed, and not the line.

// wrapsWords reports whether the line at the open prompt is to be shown so, once it has
// so many bytes. An editor's prompts are told by their being unpaced.
func wrapsWords(s *Session, length int) bool {
	return s.prompt.unpaced && s.client.needsEcho() && len(s.prompt.text)+length >= s.client.columns()
}

// asShown returns a line as it stands on the screen.
func asShown(s *Session, line []byte, cursor int) typing {
	if !wrapsWords(s, len(line)) {
		return typing{line, cursor}
	}
	c, renderer := &s.client, &s.client.env.renderer
	columns := c.columns()
	shown, read := typing{cursor: cursor}, 0
	column := renderer.Offset(s.prompt.text, "", c.profile, columns) % columns
	for word := range bytes.SplitAfterSeq(line, []byte(" ")) {
		bare := bytes.TrimSuffix(word, []byte(" "))
		cells := renderer.Cells(string(bare), c.profile)
		if read > 0 && column > 0 && cells > 0 && column+cells >= columns {
			shown.line = append(shown.line, bytes.Repeat([]byte(" "), columns-column)...)
			if read <= cursor {
				shown.cursor += columns - column
			}
			column = 0
		}
		shown.line = append(shown.line, word...)
		read += len(word)
		column = (column + cells + len(word) - len(bare)) % columns
	}
	return shown
}

// commonWords returns how many bytes two lines start with in common, up to a space.
func commonWords(a, b []byte) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return bytes.LastIndexByte(a[:n], ' ') + 1
}
