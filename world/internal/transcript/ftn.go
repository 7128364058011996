package transcript

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/ftn/packet"
)

// ftnScreen shows what leaves for the network, and what is set aside. No player can have its name.
const ftnScreen = "ftn out"

var ftnLine = regexp.MustCompile(`^(?:in\s+(\{.*)|out([:!])\s*(.+))$`)

// parseFTN reads what follows the word "ftn".
func parseFTN(rest string) (s step, problem string) {
	match := ftnLine.FindStringSubmatch(rest)
	switch {
	case match == nil:
		return s, `write "ftn in {JSON}", "ftn out: sent" or "ftn out! not sent"`
	case match[2] == ":":
		return step{action: sees, who: ftnScreen, text: match[3]}, ""
	case match[2] == "!":
		return step{action: doesNotSee, who: ftnScreen, text: match[3]}, ""
	}
	return step{action: arrives, who: ftnScreen, text: match[1]}, ""
}

// arrive plays a message from the network.
func (r *runner) arrive(text string) error {
	m := struct {
		Echo, From, Address, To, Subject, Text, ID, Reply string
		Secure                                            bool
	}{To: "All", Address: "999:1/2", Secure: true}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&m); err != nil {
		return fmt.Errorf("a message is JSON with any of echo, from, address, to, subject, text, id, reply and secure: %w", err)
	}
	origin, ok := packet.ParseAddress(m.Address)
	if !ok {
		return errors.New("an address is zone:net/node or zone:net/node.point")
	}
	for _, p := range r.players {
		p.forget()
	}
	letter := packet.Letter{Echo: m.Echo, From: m.From, Origin: origin, To: m.To, Subject: m.Subject, Text: m.Text, ID: m.ID, Reply: m.Reply}
	var refusal ftn.Refusal
	if err := r.game.Mail.Play(r.game.FTNGame(), ftn.Arrival{Letter: letter, Secure: m.Secure}); errors.As(err, &refusal) {
		r.outsider(ftnScreen).screen += fmt.Sprintf("[set aside: %s]\n", refusal)
	} else if err != nil {
		return err
	}
	if err := r.game.RunUntilIdle(); err != nil {
		return err
	}
	return r.replyAsClients()
}

// showFTN puts on the screen what a server would now pack.
func (r *runner) showFTN() error {
	leaving, err := r.game.Mail.Take(r.game.FTNGame())
	for _, m := range leaving {
		screen := &r.outsider(ftnScreen).screen
		*screen += fmt.Sprintf("[%s] %s to %s: %s\nid %s\n", cmp.Or(m.Echo, m.Dest.String()), m.From, m.To, m.Subject, m.ID)
		if m.Reply != "" {
			*screen += "reply " + m.Reply + "\n"
		}
		*screen += m.Text + "\n"
	}
	return err
}
