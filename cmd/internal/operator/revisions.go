package operator

import (
	"fmt"
	"strconv"
	"time"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/world"
)

// parseNumbers reads each argument into a variable. The rest keep their values.
func parseNumbers(args []string, into ...*int) (err error) {
	for i, arg := range args {
		if *into[i], err = strconv.Atoi(arg); err != nil || *into[i] < 1 {
			return fmt.Errorf("%q is not a number from 1 up; mudd history lists the revisions", arg)
		}
	}
	return nil
}

func (op *Operator) history(args []string) (control.Reply, error) {
	count := 30
	if err := parseNumbers(args, &count); err != nil {
		return control.Reply{}, err
	}
	revisions, err := op.World.History(count)
	var rows [][]any
	for _, r := range revisions {
		if r.Pruned {
			r.Summary += " (pruned)"
		}
		rows = append(rows, []any{r.Number, r.Time.Local().Format(time.DateTime), r.Author, r.Summary})
	}
	return table(rows, "There are no revisions yet."), err
}

func (op *Operator) diff(args []string) (reply control.Reply, err error) {
	var from, to int
	if err = parseNumbers(args, &from, &to); err == nil {
		reply.Text, err = op.World.Diff(from, to)
	}
	return reply, err
}

func (op *Operator) rollback(args []string) (control.Reply, error) {
	var number int
	if err := parseNumbers(args, &number); err != nil {
		return control.Reply{}, err
	}
	running, err := op.World.Rollback(number)
	return control.Reply{Text: fmt.Sprintf("Revision %d is live, with the files of revision %d.", running, number)}, err
}

func (op *Operator) export(args []string) (control.Reply, error) {
	var number int
	if err := parseNumbers(args[1:], &number); err != nil {
		return control.Reply{}, err
	}
	files, err := op.World.Export(number)
	reply := control.Reply{Files: map[string][]byte{}}
	for name, text := range files {
		reply.Files[name] = []byte(text)
	}
	return reply, err
}

// writeExport runs in the command's process, as the server may not be allowed to
// write to the folder.
func writeExport(args []string, reply control.Reply) (string, error) {
	files := map[string]string{}
	for name, data := range reply.Files {
		files[name] = string(data)
	}
	return fmt.Sprintf("Wrote %d files to %s.", len(files), args[0]), world.WriteFolder(args[0], files)
}
