package netcore

import (
	"cmp"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// environRequest names the variables of MNES, less IPADDRESS, which is only a
// claim, and the shell's way of announcing true colour.
var environRequest = telnet.AppendEnvironRequest(nil,
	telnet.EnvironVar{Name: "CHARSET"},
	telnet.EnvironVar{Name: "CLIENT_NAME"},
	telnet.EnvironVar{Name: "CLIENT_VERSION"},
	telnet.EnvironVar{Name: "MTTS"},
	telnet.EnvironVar{Name: "TERMINAL_TYPE"},
	telnet.EnvironVar{Name: "COLORTERM", User: true},
)

func (s *session) askEnviron() { s.host.out = append(s.host.out, environRequest...) }

func (s *session) receiveEnviron(data []byte) {
	vars, err := telnet.ParseEnviron(data)
	if err != nil {
		return
	}
	r := s.reported()
	for _, v := range vars {
		value := cleanName(v.Value)
		if value == "" {
			continue
		}
		switch v.Name {
		case "CHARSET":
			r.named = cmp.Or(charsetNamed(value), r.named)
		case "CLIENT_NAME":
			r.client = value
		case "CLIENT_VERSION":
			r.version = value
		case "MTTS":
			if features, ok := telnet.ParseMTTS("MTTS " + value); ok {
				r.mtts, r.hasMTTS = features, true
			}
		case "TERMINAL_TYPE":
			s.noteTerminalType(value)
		case "COLORTERM":
			if value == "truecolor" || value == "24bit" {
				r.depth = render.TrueColor
			}
		}
	}
	s.updateTerminal()
}
