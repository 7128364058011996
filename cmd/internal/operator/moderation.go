package operator

import (
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/cmd/internal/control"
)

func (op *Operator) who([]string) (control.Reply, error) {
	var rows [][]any
	for _, p := range op.World.Who() {
		rows = append(rows, []any{p.Name, p.Role, p.Address, "idle " + p.Idle.String(), p.Location})
	}
	return table(rows, "Nobody is online."), nil
}

func (op *Operator) announce(args []string) (control.Reply, error) {
	op.World.Announce(strings.Join(args, " "))
	return control.Reply{Text: "Announced."}, nil
}

func (op *Operator) kick(args []string) (control.Reply, error) {
	return control.Reply{Text: args[0] + " is logged out."}, op.World.Kick(args[0], strings.Join(args[1:], " "))
}

func (op *Operator) ban(args []string) (control.Reply, error) {
	target, reason := args[0], args[1:]
	var length time.Duration
	if len(reason) > 0 && strings.IndexAny(reason[0], "0123456789") == 0 {
		var err error
		if length, err = parseBanLength(reason[0]); err != nil {
			return control.Reply{}, err
		}
		reason = reason[1:]
	}
	return control.Reply{Text: target + " is banned."}, op.World.Ban(target, strings.Join(reason, " "), length)
}

// parseBanLength reads a positive duration, which may also be a number of days.
func parseBanLength(text string) (time.Duration, error) {
	length, err := time.ParseDuration(text)
	if digits, inDays := strings.CutSuffix(text, "d"); inDays {
		var days uint64
		days, err = strconv.ParseUint(digits, 10, 15)
		length = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || length <= 0 {
		return 0, fmt.Errorf("%q is not a time such as 30m, 48h or 7d", text)
	}
	return length, nil
}

func (op *Operator) unban(args []string) (control.Reply, error) {
	return control.Reply{Text: args[0] + " is no longer banned."}, op.World.Unban(args[0])
}

func (op *Operator) bans([]string) (control.Reply, error) {
	var rows [][]any
	for _, b := range op.World.Bans() {
		until := "for ever"
		if !b.Until.IsZero() {
			until = "until " + b.Until.Local().Format(time.DateTime)
		}
		rows = append(rows, []any{b.Target, until, "by " + b.By, b.Reason})
	}
	return table(rows, "There are no bans."), nil
}

func (op *Operator) grant(args []string) (control.Reply, error) {
	return control.Reply{Text: fmt.Sprintf("%s now has the role %s.", args[0], args[1])}, op.World.Grant(args[0], args[1])
}

// randomPassword chooses a password, as one on a command line would be left in
// the shell's history.
func randomPassword() string { return strings.ToLower(rand.Text()[:14]) }

func (op *Operator) resetPassword(args []string) (control.Reply, error) {
	password := randomPassword()
	return control.Reply{Text: fmt.Sprintf("The password of %s is now: %s", args[0], password)}, op.World.ResetPassword(args[0], password)
}
