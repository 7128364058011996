package operator

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// ListAccounts returns the text of mudd accounts.
func ListAccounts(s *settings.Settings, filter string, asJSON bool) (string, error) {
	format := "text"
	if asJSON {
		format = "json"
	}
	return Command{Use: "accounts"}.Run(s, []string{filter, format})
}

func (op *Operator) accounts(args []string) (control.Reply, error) {
	filter, format := args[0], args[1]
	list, err := op.World.Accounts().List(filter)
	if err != nil {
		return control.Reply{}, err
	}
	if format == "json" {
		return accountsAsJSON(list)
	}
	if len(list) == 0 && filter != "" {
		return control.Reply{Text: "No account has that role, that address, or a name that starts so."}, nil
	}
	var rows [][]any
	for _, a := range list {
		rows = append(rows, []any{a.Name, a.Role, when(a.Made), when(a.LastLogin), cmp.Or(a.Address, "-"), strings.Join(a.Characters[1:], ", ")})
	}
	if rows != nil {
		rows = slices.Insert(rows, 0, []any{"NAME", "ROLE", "MADE", "LAST LOGIN", "ADDRESS", "OTHER CHARACTERS"})
	}
	return table(rows, "There are no accounts."), nil
}

func when(t time.Time) string {
	if t.IsZero() {
		return "-"
	}
	return t.Local().Format("2006-01-02 15:04")
}

func accountsAsJSON(list []world.Account) (control.Reply, error) {
	type entry struct {
		Name       string    `json:"name"`
		Role       string    `json:"role"`
		Address    string    `json:"address,omitempty"`
		Made       time.Time `json:"made,omitzero"`
		LastLogin  time.Time `json:"last_login,omitzero"`
		Characters []string  `json:"characters"`
	}
	entries := make([]entry, len(list))
	for i, a := range list {
		entries[i] = entry(a)
	}
	text, err := json.MarshalIndent(entries, "", "  ")
	return control.Reply{Text: string(text)}, err
}

func (op *Operator) addAccount(args []string) (control.Reply, error) {
	password := randomPassword()
	text := fmt.Sprintf("The account %s is made. Its password is: %s", args[0], password)
	return control.Reply{Text: text}, op.World.Accounts().Add(args[0], password)
}

func (op *Operator) renameAccount(args []string) (control.Reply, error) {
	shown, err := op.World.Accounts().Rename(args[0], args[1])
	return control.Reply{Text: fmt.Sprintf("%s is now %s, and logs in by that name with the same password.", args[0], shown)}, err
}

// DeleteAccount returns the text of mudd delete-account, which is to be printed even with an error.
func DeleteAccount(s *settings.Settings, name string, confirmed bool) (string, error) {
	if confirmed {
		return Command{Use: "delete-account"}.Run(s, []string{name, "yes"})
	}
	text, err := Command{Use: "delete-account"}.Run(s, []string{name})
	return text, cmp.Or(err, errors.New("nothing was deleted; to do it, add --yes"))
}

const deletion = `What goes, for good:
  the account %s, with its password, SSH keys and role (%s)
  its characters, with all that they carry and own: %s
  their mailboxes, drafts and marks of what they have read
What stays:
  their posts, the letters that they sent and their lines on channels, marked as by someone deleted
  any ban, the audit log, reports, and what they built or wrote in the scripts
  what doors have saved, the server's log, and backups
`

func (op *Operator) deleteAccount(args []string) (control.Reply, error) {
	a, err := op.World.Accounts().Deletable(args[0])
	if err != nil {
		return control.Reply{}, err
	}
	text := fmt.Sprintf(deletion, a.Name, a.Role, strings.Join(a.Characters, ", "))
	if !slices.Equal(args[1:], []string{"yes"}) {
		return control.Reply{Text: text}, nil
	}
	return control.Reply{Text: text + a.Name + " is deleted."}, op.World.Accounts().Delete(args[0])
}
