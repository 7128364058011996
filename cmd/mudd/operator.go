package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/world"
)

// An operator carries out requests, inside a running server or on the database
// of a stopped one.
type operator struct {
	world    *world.World
	settings *settings

	// Only a running server has these.
	hub     *hub
	log     *slog.Logger
	started time.Time
	restart func() (string, error)
}

// An operation is one of the operator's commands.
type operation struct {
	use, short, example string
	live                bool // it needs a running server
	changes             bool // it is logged
	least, most         int  // arguments
	run                 func(op *operator, args []string) (reply, error)
	// finish, if set, runs in the command's own process, with the reply.
	finish func(args []string, answer *reply) error
}

func (o operation) name() string { return strings.Fields(o.use)[0] }

func operations() []operation {
	const rest = 1000 // words of free text
	return []operation{
		{use: "status", short: "Show how the server is doing", live: true, run: (*operator).status},
		{use: "who", short: "List the players who are online", live: true, run: (*operator).who},
		{use: "announce TEXT", short: "Tell every player something", live: true, least: 1, most: rest,
			changes: true, run: (*operator).announce,
			example: `  mudd announce "Back in five minutes."`},
		{use: "kick NAME [REASON]", short: "Log a player out", live: true, least: 1, most: rest,
			changes: true, run: (*operator).kick},
		{use: "ban NAME|NETWORK [TIME] [REASON]", short: "Keep out a name, an address or a network", least: 1, most: rest,
			changes: true, run: (*operator).ban,
			example: "  mudd ban mallory\n  mudd ban 192.0.2.0/24 48h spam"},
		{use: "unban NAME|NETWORK", short: "Lift a ban", least: 1, most: 1,
			changes: true, run: (*operator).unban},
		{use: "bans", short: "List the bans", run: (*operator).bans},
		{use: "grant NAME ROLE", short: "Make an account a player, builder or admin", least: 2, most: 2,
			changes: true, run: (*operator).grant},
		{use: "reset-password NAME", short: "Give an account a new, random password", least: 1, most: 1,
			changes: true, run: (*operator).resetPassword},
		{use: "restart", short: "Run the binary that is now on disk, keeping telnet players connected", live: true, run: (*operator).restartServer},
		{use: "history [COUNT]", short: "List the revisions of the game's files", most: 1, run: (*operator).history},
		{use: "diff [FROM [TO]]", short: "Show what a revision changed, or compare two", most: 2, run: (*operator).diff,
			example: "  mudd diff        what the newest revision changed\n  mudd diff 3 7    from revision 3 to revision 7"},
		{use: "rollback REVISION", short: "Make an earlier revision live again, as a new one", least: 1, most: 1,
			changes: true, run: (*operator).rollback},
		{use: "export DIR [REVISION]", short: "Write the game's files, and what was built in it, to a new folder", least: 1, most: 2,
			run: (*operator).export, finish: writeExport},
		{use: "snapshot", live: true, run: (*operator).snapshot}, // for backup, dump and verify
	}
}

func (op *operator) do(req request) reply {
	for _, o := range operations() {
		if o.name() == req.Command && len(req.Args) >= o.least && len(req.Args) <= o.most {
			answer, err := o.run(op, req.Args)
			if err != nil {
				return reply{Error: err.Error()}
			}
			if op.log != nil && o.changes {
				op.log.Info("operator", "command", req.Command, "arguments", strings.Join(req.Args, " "))
			}
			return answer
		}
	}
	return reply{Error: "the running server does not know that command; restart it with this version"}
}

func operatorCommands() (commands []*cobra.Command) {
	for _, o := range operations() {
		if o.short == "" {
			continue
		}
		s := defaultSettings()
		cmd := &cobra.Command{Use: o.use, Short: o.short, Example: o.example, Args: takes(o.least, o.most)}
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			if err := s.load(cmd.Flags()); err != nil {
				return err
			}
			answer, err := operate(s, request{o.name(), args}, o.live)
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
func operate(s *settings, req request, live bool) (reply, error) {
	answer, err := askServer(s.data, req)
	if errors.Is(err, errNotRunning) && live {
		err = fmt.Errorf("%w on the data folder %s; start one, or name its folder with --data", err, s.data)
	} else if errors.Is(err, errNotRunning) {
		answer, err = operateStopped(s, req)
	}
	if err == nil && answer.Error != "" {
		err = errors.New(answer.Error)
	}
	return answer, err
}

func operateStopped(s *settings, req request) (reply, error) {
	cfg := s.worldConfig(slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn})))
	if err := needDatabase(s); err != nil {
		return reply{}, err
	}
	w, err := world.Open(cfg)
	if err != nil {
		return reply{}, err
	}
	return (&operator{world: w, settings: s}).do(req), w.Close()
}

// table lays out rows in columns, or says that there are none.
func table(rows [][]any, none string) reply {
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
	return reply{Text: cmp.Or(text.String(), none)}
}

// printable keeps what came from the game from steering the operator's terminal.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}
