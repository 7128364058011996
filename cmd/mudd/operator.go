package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/world"
)

// An operator carries out requests, inside a running server or on the database
// of a stopped one.
type operator struct {
	world *world.World
}

// An operation is one of the operator's commands.
type operation struct {
	use, short, example string
	least, most         int // arguments
	run                 func(op *operator, args []string) (reply, error)
	// finish, if set, runs in the command's own process, with the reply.
	finish func(args []string, answer *reply) error
}

func (o operation) name() string { return strings.Fields(o.use)[0] }

func operations() []operation {
	return []operation{
		{use: "history [COUNT]", short: "List the revisions of the game's files", most: 1, run: (*operator).history},
		{use: "diff [FROM [TO]]", short: "Show what a revision changed, or compare two", most: 2, run: (*operator).diff,
			example: "  mudd diff        what the newest revision changed\n  mudd diff 3 7    from revision 3 to revision 7"},
		{use: "rollback REVISION", short: "Make an earlier revision live again, as a new one", least: 1, most: 1, run: (*operator).rollback},
		{use: "export DIR [REVISION]", short: "Write the game's files, and what was built in it, to a new folder", least: 1, most: 2,
			run: (*operator).export, finish: writeExport},
		{use: "grant NAME ROLE", short: "Make an account a player, builder or admin", least: 2, most: 2, run: (*operator).grant},
	}
}

func (op *operator) do(req request) reply {
	for _, o := range operations() {
		if o.name() == req.Command && len(req.Args) >= o.least && len(req.Args) <= o.most {
			answer, err := o.run(op, req.Args)
			if err != nil {
				return reply{Error: err.Error()}
			}
			return answer
		}
	}
	return reply{Error: "the running server does not know that command; restart it with this version"}
}

func operatorCommands() (commands []*cobra.Command) {
	for _, o := range operations() {
		s := defaultSettings()
		cmd := &cobra.Command{Use: o.use, Short: o.short, Example: o.example, Args: takes(o.least, o.most)}
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			if err := s.load(cmd.Flags()); err != nil {
				return err
			}
			answer, err := operate(s, request{o.name(), args})
			if err == nil && o.finish != nil {
				err = o.finish(args, &answer)
			}
			if err == nil && answer.Text != "" {
				fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSuffix(answer.Text, "\n"))
			}
			return err
		}
		s.addDataFlag(cmd.Flags())
		commands = append(commands, cmd)
	}
	return commands
}

// operate sends a request to the server, or carries it out here if none is running.
func operate(s *settings, req request) (reply, error) {
	answer, err := askServer(s.data, req)
	if errors.Is(err, errNotRunning) {
		answer, err = operateStopped(s, req)
	}
	if err == nil && answer.Error != "" {
		err = errors.New(answer.Error)
	}
	return answer, err
}

func operateStopped(s *settings, req request) (reply, error) {
	cfg := s.worldConfig(slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn})))
	if _, err := os.Stat(cfg.Database); err != nil {
		return reply{}, fmt.Errorf("%w; name the server's data folder with --data", err)
	}
	w, err := world.Open(cfg)
	if err != nil {
		return reply{}, err
	}
	return (&operator{world: w}).do(req), w.Close()
}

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
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, r := range revisions {
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\n", r.Number, r.Time.Local().Format(time.DateTime), r.Author, r.Summary)
	}
	err = cmp.Or(err, table.Flush())
	return reply{Text: text.String()}, err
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

func (op *operator) grant(args []string) (reply, error) {
	return reply{Text: fmt.Sprintf("%s now has the role %s.", args[0], args[1])}, op.world.Grant(args[0], args[1])
}
