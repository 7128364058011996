package ansiart

import (
	"encoding/binary"
	"strings"
)

// Sauce is what a file's SAUCE record says of the work. Any field may be empty.
type Sauce struct {
	Title, Author, Group string
	Date                 string // CCYYMMDD
	Comments             []string

	width int
	ice   bool // blinking stands for a bright background
}

// The layout of SAUCE 00: a record at the very end, and comments before it.
const (
	recordBytes  = 128
	commentBytes = 64
	commentsID   = "COMNT"

	titleAt, authorAt, groupAt, dateAt, sizeAt = 7, 42, 62, 82, 90
	dataTypeAt, fileTypeAt, widthAt            = 94, 95, 96
	commentsAt, flagsAt                        = 104, 105

	characterData = 1
	ansimation    = 2 // the last of the file types that have a width and flags
)

// cutSauce returns a file without its SAUCE, and what that said.
func cutSauce(file string) (rest string, s Sauce) {
	at := len(file) - recordBytes
	if at < 0 || !strings.HasPrefix(file[at:], "SAUCE00") {
		return file, s
	}
	rest, record := file[:at], file[at:]
	s.Title, s.Author = field(record[titleAt:authorAt]), field(record[authorAt:groupAt])
	s.Group, s.Date = field(record[groupAt:dateAt]), field(record[dateAt:sizeAt])
	if record[dataTypeAt] == characterData && record[fileTypeAt] <= ansimation {
		s.width, s.ice = int(binary.LittleEndian.Uint16([]byte(record[widthAt:]))), record[flagsAt]&1 != 0
	}
	// The count is often wrong, so it holds only if the block is where it says.
	at -= len(commentsID) + commentBytes*int(record[commentsAt])
	if record[commentsAt] > 0 && at >= 0 && strings.HasPrefix(rest[at:], commentsID) {
		for block := rest[at+len(commentsID):]; block != ""; block = block[commentBytes:] {
			s.Comments = append(s.Comments, field(block[:commentBytes]))
		}
		rest = rest[:at]
	}
	return rest, s
}

// field decodes text that is padded with spaces or ended by a NUL.
func field(padded string) string {
	padded, _, _ = strings.Cut(padded, "\x00")
	var text strings.Builder
	for i := range len(padded) {
		text.WriteRune(glyph(padded[i]))
	}
	return strings.TrimRight(text.String(), " ")
}
