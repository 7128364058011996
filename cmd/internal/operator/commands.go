package operator

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// A Command is one of the operator's commands.
type Command struct {
	Use, Short, Example string // for the help, which omits a command with no Short
	MinArgs, MaxArgs    int

	needsServer bool
	logged      bool // because it changes something
	// prepare, if set, is called first in the command's own process, and returns the arguments to send.
	prepare func(args []string) ([]string, error)
	// run is called in the process that has the database open.
	run func(op *Operator, args []string) (control.Reply, error)
	// finish, if set, is then called in the command's own process, and returns what to print.
	finish func(args []string, reply control.Reply) (string, error)
}

// Commands returns every command.
func Commands() []Command {
	const freeText = 1000 // words
	return []Command{
		{Use: "status [json]", MaxArgs: 1, // for Status
			needsServer: true, run: (*Operator).status},
		{Use: "who", Short: "List the players who are online",
			needsServer: true, run: (*Operator).who},
		{Use: "announce TEXT", Short: "Tell every player something", MinArgs: 1, MaxArgs: freeText,
			Example:     `  mudd announce "Back in five minutes."`,
			needsServer: true, logged: true, run: (*Operator).announce},
		{Use: "kick NAME [REASON]", Short: "Log a player out", MinArgs: 1, MaxArgs: freeText,
			needsServer: true, logged: true, run: (*Operator).kick},
		{Use: "ban NAME|NETWORK [TIME] [REASON]", Short: "Keep out a name, an address or a network", MinArgs: 1, MaxArgs: freeText,
			Example: "  mudd ban mallory\n  mudd ban 192.0.2.0/24 48h spam",
			logged:  true, run: (*Operator).ban},
		{Use: "unban NAME|NETWORK", Short: "Lift a ban", MinArgs: 1, MaxArgs: 1,
			logged: true, run: (*Operator).unban},
		{Use: "bans", Short: "List the bans",
			run: (*Operator).bans},
		{Use: "accounts FILTER text|json", MinArgs: 2, MaxArgs: 2, // for ListAccounts
			run: (*Operator).accounts},
		{Use: "add-account NAME", Short: "Make an account with a random password, whatever the registration", MinArgs: 1, MaxArgs: 1,
			run: (*Operator).addAccount},
		{Use: "rename-account OLD NEW", Short: "Rename an account, or one of its characters", MinArgs: 2, MaxArgs: 2,
			run: (*Operator).renameAccount},
		{Use: "delete-account NAME [yes]", MinArgs: 1, MaxArgs: 2, // for DeleteAccount
			run: (*Operator).deleteAccount},
		{Use: "registration [open|invite|closed]", Short: "Show or change who may sign up", MaxArgs: 1,
			run: (*Operator).registration},
		{Use: "invite [TIME]", Short: "Make a code that lets one person sign up, within a week or that time", MaxArgs: 1,
			run: (*Operator).invite},
		{Use: "invites", Short: "List the open invitations",
			run: (*Operator).invites},
		{Use: "uninvite ID", Short: "Withdraw an invitation", MinArgs: 1, MaxArgs: 1,
			run: (*Operator).uninvite},
		{Use: "staff-only [on [REASON]|off]", Short: "Show or change whether only the staff may log in", MaxArgs: freeText,
			Example: `  mudd staff-only on "Back at six."`,
			run:     (*Operator).staffOnly},
		{Use: "grant NAME ROLE", Short: "Make an account a player, writer, builder or admin", MinArgs: 2, MaxArgs: 2,
			logged: true, run: (*Operator).grant},
		{Use: "area give|take|list NAME [AREA]", Short: "Say where a writer may build", MinArgs: 2, MaxArgs: 3,
			Example: "  mudd area give wren keep    the rooms and things whose ids start with keep/",
			logged:  true, run: (*Operator).area},
		{Use: "files add AREA PATH... | check", Short: "Copy files or folders into a file area, or look for lost ones", MinArgs: 1, MaxArgs: 100_000,
			Example: "  mudd files add games ~/old-bbs/games    with descriptions from FILES.BBS or FILE_ID.DIZ\n  mudd files check",
			prepare: absolutePaths, run: (*Operator).files},
		{Use: "reset-password NAME", Short: "Give an account a new, random password", MinArgs: 1, MaxArgs: 1,
			logged: true, run: (*Operator).resetPassword},
		{Use: "toss", Short: "Toss again the FidoNet mail that has been set aside",
			needsServer: true, logged: true, run: (*Operator).toss},
		{Use: "restart", // this and the next three are asked for in downtime.go
			needsServer: true, run: (*Operator).restart},
		{Use: "stop",
			needsServer: true, logged: true, run: (*Operator).stop},
		{Use: "countdown", MinArgs: 3, MaxArgs: 3,
			needsServer: true, run: (*Operator).countDown},
		{Use: "cancel-countdown",
			needsServer: true, logged: true, run: (*Operator).cancelCountdown},
		{Use: "history [COUNT]", Short: "List the revisions of the game's files", MaxArgs: 1,
			run: (*Operator).history},
		{Use: "diff [FROM [TO]]", Short: "Show what a revision changed, or compare two", MaxArgs: 2,
			Example: "  mudd diff        what the newest revision changed\n  mudd diff 3 7    from revision 3 to revision 7",
			run:     (*Operator).diff},
		{Use: "rollback REVISION", Short: "Make an earlier revision live again, as a new one", MinArgs: 1, MaxArgs: 1,
			logged: true, run: (*Operator).rollback},
		{Use: "export DIR [REVISION]", Short: "Write the game's files, and what was built in it, to a new folder", MinArgs: 1, MaxArgs: 2,
			run: (*Operator).export, finish: writeExport},
		{Use: "back-up", // for backup with no file
			needsServer: true, logged: true, run: (*Operator).backUp},
		{Use: "stream", // for backup, dump and verify
			needsServer: true, run: (*Operator).stream},
		{Use: "snapshot", // for verify, and for all three of earlier releases
			needsServer: true, run: (*Operator).snapshot},
	}
}

func (c Command) name() string { return strings.Fields(c.Use)[0] }

// Run has the server carry out the command, or opens the database and does so itself
// if no server is running. It returns the text to print.
func (c Command) Run(s *settings.Settings, args []string) (string, error) {
	req := control.Request{Command: c.name(), Args: args}
	if c.prepare != nil {
		var err error
		if req.Args, err = c.prepare(args); err != nil {
			return "", err
		}
	}
	reply, err := control.Ask(s.Data, req)
	if errors.Is(err, control.ErrNotRunning) && !c.needsServer {
		reply, err = doWithoutServer(s, req)
	}
	if err != nil {
		return "", err
	}
	if c.finish != nil {
		return c.finish(args, reply)
	}
	return reply.Text, nil
}

func doWithoutServer(s *settings.Settings, req control.Request) (control.Reply, error) {
	if err := s.Data.NeedDatabase(); err != nil {
		return control.Reply{}, err
	}
	log := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	if !filepath.IsAbs(string(s.Data)) { // the server may be running on another folder, with --data forgotten
		folder, _ := filepath.Abs(string(s.Data))
		fmt.Fprintf(os.Stderr, "No server is running on %s, so this uses its database.\n", folder)
	}
	s.LoadWhatIsValid(os.Stderr)
	w, err := world.Open(s.WorldConfig(log))
	if err != nil {
		return control.Reply{}, err
	}
	op := &Operator{World: w, Settings: s, Log: log}
	reply, err := op.Do(req)
	if err := w.Close(); err != nil {
		return control.Reply{}, err
	}
	return reply, err
}
