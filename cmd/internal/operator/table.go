package operator

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/mudd/mudd/cmd/internal/control"
)

// table lays out rows in columns, or says that there are none.
func table(rows [][]any, none string) control.Reply {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = strings.Map(printable, fmt.Sprint(cell))
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	columns.Flush()
	return control.Reply{Text: cmp.Or(text.String(), none)}
}

// printable replaces control characters, with which text from the game could steer
// the operator's terminal.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}
