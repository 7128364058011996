package health

import (
	"fmt"

	"github.com/mudd/mudd/world"
)

// FTN is the state of the FidoNet mail.
type FTN struct {
	Waiting     int    `json:"waiting" metric:"waiting" help:"FidoNet messages that are yet to be packed."`
	Stranded    int    `json:"stranded" metric:"stranded" help:"FidoNet messages that wait for a link which has left the settings."`
	Inbound     int    `json:"inbound_files" metric:"inbound_files" help:"Packets and bundles that are yet to be tossed."`
	SetAside    int    `json:"set_aside_files" metric:"set_aside_files" help:"Packets and bundles that have been set aside."`
	Uncollected int    `json:"outbound_files" metric:"outbound_files" help:"Packets and bundles that the mailer is yet to send."`
	Received    int    `json:"received" metric:"received_total" help:"FidoNet messages taken in or passed on."`
	Duplicates  int    `json:"duplicates" metric:"duplicates_total" help:"FidoNet messages dropped because they had come before."`
	Sent        int    `json:"sent" metric:"sent_total" help:"FidoNet messages packed, counted once for each link."`
	Failing     bool   `json:"failing" metric:"failing" help:"1 while something holds up FidoNet mail."`
	Error       string `json:"error,omitempty"`
}

func ftnOf(s *world.FTNStats) *FTN {
	if s == nil {
		return nil
	}
	return &FTN{s.Waiting, s.Stranded, s.Inbound, s.SetAside, s.Uncollected, s.Received, s.Duplicates, s.Sent, s.Error != "", s.Error}
}

func (f *FTN) String() string {
	return fmt.Sprintf("messages: %d received, %d duplicates, %d sent, %d waiting; files: %d inbound, %d outbound, %d set aside",
		f.Received, f.Duplicates, f.Sent, f.Waiting, f.Inbound, f.Uncollected, f.SetAside)
}

func (f *FTN) problems() (problems []string) {
	if f == nil {
		return nil
	}
	if f.Failing {
		problems = append(problems, "FidoNet mail is held up: "+f.Error)
	}
	if f.SetAside > 0 {
		problems = append(problems, "FidoNet mail is set aside: read the .why files in the inbound's folder bad, mend the cause, and run mudd toss")
	}
	if f.Stranded > 0 {
		problems = append(problems, "FidoNet mail waits for a link that has left the settings")
	}
	return problems
}
