package main

import (
	"fmt"
	"strconv"
	"time"

	"github.com/mudd/mudd/world"
)

// numbers reads up to len(into) whole numbers.
func numbers(args []string, into ...*int) (err error) {
	for i, arg := range args {
		if *into[i], err = strconv.Atoi(arg); err != nil || *into[i] < 1 {
			return fmt.Errorf("%q is not a number from 1 up; mudd history lists the revisions", arg)
		}
	}
	return nil
}

func (op *operator) history(args []string) (reply, error) {
	count := 30
	if err := numbers(args, &count); err != nil {
		return reply{}, err
	}
	revisions, err := op.world.History(count)
	var rows [][]any
	for _, r := range revisions {
		rows = append(rows, []any{r.Number, r.Time.Local().Format(time.DateTime), r.Author, r.Summary})
	}
	return table(rows, "There are no revisions yet."), err
}

func (op *operator) diff(args []string) (answer reply, err error) {
	var from, to int
	if err = numbers(args, &from, &to); err == nil {
		answer.Text, err = op.world.Diff(from, to)
	}
	return answer, err
}

func (op *operator) rollback(args []string) (reply, error) {
	var number int
	if err := numbers(args, &number); err != nil {
		return reply{}, err
	}
	running, err := op.world.Rollback(number)
	return reply{Text: fmt.Sprintf("Revision %d is live, with the files of revision %d.", running, number)}, err
}

func (op *operator) export(args []string) (reply, error) {
	var number int
	if err := numbers(args[1:], &number); err != nil {
		return reply{}, err
	}
	files, err := op.world.Export(number)
	answer := reply{Files: map[string][]byte{}}
	for name, text := range files {
		answer.Files[name] = []byte(text)
	}
	return answer, err
}

func writeExport(args []string, answer *reply) error {
	files := map[string]string{}
	for name, data := range answer.Files {
		files[name] = string(data)
	}
	answer.Text = fmt.Sprintf("Wrote %d files to %s.", len(files), args[0])
	return world.WriteFolder(args[0], files)
}
