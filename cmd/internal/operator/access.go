package operator

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/world"
)

// AccessNotice returns lines that say how coming in is restricted, or "" if it is not.
func AccessNotice(w *world.World) string {
	access, text := w.Accounts().Access(), ""
	if access.Registration != "open" {
		text = registrationNotices[access.Registration] + "\n"
	}
	if access.StaffOnly {
		text += staffOnlyNotice(access) + "\n"
	}
	if text != "" && w.ClaimCode() != "" {
		text += "To make the first admin: mudd add-account NAME, and then mudd grant NAME admin\n"
	}
	return text
}

var registrationNotices = map[string]string{
	"open":   "Registration is open: anyone can sign up.",
	"invite": "Registration is by invitation: mudd invite makes a code.",
	"closed": "Registration is closed: nobody can sign up.",
}

func staffOnlyNotice(access world.Access) string {
	if !access.StaffOnly {
		return "Staff-only is off: players can log in."
	}
	return strings.TrimSpace("Staff-only is on, until mudd staff-only off. " + access.Reason)
}

func (op *Operator) registration(args []string) (reply control.Reply, err error) {
	if len(args) > 0 {
		err = op.World.Accounts().SetRegistration(args[0])
	}
	return control.Reply{Text: registrationNotices[op.World.Accounts().Access().Registration]}, err
}

func (op *Operator) staffOnly(args []string) (reply control.Reply, err error) {
	switch {
	case len(args) == 0:
	case args[0] == "on", args[0] == "off" && len(args) == 1:
		err = op.World.Accounts().SetStaffOnly(args[0] == "on", strings.Join(args[1:], " "))
	default:
		err = errors.New("give on, with a reason if you like, or off")
	}
	return control.Reply{Text: staffOnlyNotice(op.World.Accounts().Access())}, err
}

func (op *Operator) invite(args []string) (reply control.Reply, err error) {
	var length time.Duration
	if len(args) > 0 {
		if length, err = parseBanLength(args[0]); err != nil {
			return reply, err
		}
	}
	code, until, err := op.World.Accounts().Invite(length)
	reply.Text = fmt.Sprintf("%s\nThat code makes one account, until %s. It is not shown again.", code, when(until))
	if mode := op.World.Accounts().Access().Registration; mode != "invite" {
		reply.Text += fmt.Sprintf("\nRegistration is %s, so it is of no use until: mudd registration invite", mode)
	}
	return reply, err
}

func (op *Operator) invites([]string) (control.Reply, error) {
	invites, err := op.World.Accounts().Invites()
	var rows [][]any
	for _, invite := range invites {
		rows = append(rows, []any{invite.ID, "until " + when(invite.Until), "by " + invite.By})
	}
	return table(rows, "There are no open invitations."), err
}

func (op *Operator) uninvite(args []string) (control.Reply, error) {
	return control.Reply{Text: "The invitation is withdrawn."}, op.World.Accounts().Uninvite(args[0])
}
