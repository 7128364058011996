package operator

import (
	"encoding/json"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/datadir"
)

// Status returns what the running server says of itself, as a table or as JSON.
func Status(data datadir.Dir, asJSON bool) (string, error) {
	req := control.Request{Command: "status"}
	if asJSON {
		req.Args = []string{"json"}
	}
	reply, err := control.Ask(data, req)
	return reply.Text, err
}

// ServerRunning reports whether a server answers on the data folder.
func ServerRunning(data datadir.Dir) bool {
	_, err := Status(data, false)
	return err == nil
}

func (op *Operator) status(args []string) (control.Reply, error) {
	if len(args) == 0 {
		var rows [][]any
		for _, row := range op.Status().Rows() {
			rows = append(rows, []any{row[0], row[1]})
		}
		return table(rows, ""), nil
	}
	text, err := json.MarshalIndent(op.Status(), "", "  ")
	return control.Reply{Text: string(text) + "\n"}, err
}
