package session

import (
	"cmp"
	"strings"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// environRequest names the variables of MNES, less IPADDRESS, which is only a
// claim; the shell's way of announcing true colour; and Mudlet's of announcing links.
var environRequest = telnet.AppendEnvironRequest(nil,
	telnet.EnvironVar{Name: "CHARSET"},
	telnet.EnvironVar{Name: "CLIENT_NAME"},
	telnet.EnvironVar{Name: "CLIENT_VERSION"},
	telnet.EnvironVar{Name: "MTTS"},
	telnet.EnvironVar{Name: "TERMINAL_TYPE"},
	telnet.EnvironVar{Name: "COLORTERM", User: true},
	telnet.EnvironVar{Name: "OSC_HYPERLINKS", User: true},
	telnet.EnvironVar{Name: "OSC_HYPERLINKS_SEND", User: true},
)

// askEnviron asks for the client's variables by NEW-ENVIRON (RFC 1572).
func askEnviron(c *client) { c.env.out = append(c.env.out, environRequest...) }

func receiveEnviron(c *client, data []byte) {
	vars, err := telnet.ParseEnviron(data)
	if err != nil {
		return
	}
	r := c.editReport()
	for _, v := range vars {
		value := CleanName(v.Value)
		if value == "" && !strings.HasPrefix(v.Name, "OSC_") { // those are withdrawn by having none
			continue
		}
		switch v.Name {
		case "CHARSET":
			r.namedCharset = cmp.Or(charsetNamed(value), r.namedCharset)
		case "CLIENT_NAME":
			r.client = value
		case "CLIENT_VERSION":
			r.version = value
		case "MTTS":
			if features, ok := telnet.ParseMTTS("MTTS " + value); ok {
				r.mtts, r.hasMTTS = features, true
			}
		case "TERMINAL_TYPE":
			noteTerminalType(c, value)
		case "OSC_HYPERLINKS":
			r.hyperlinks = value == "1"
		case "OSC_HYPERLINKS_SEND":
			r.sendScheme = value == "1"
		case "COLORTERM":
			if value == "truecolor" || value == "24bit" {
				r.impliedDepth = render.TrueColor
			}
		}
	}
	reconsiderBBS(c)
	c.updateTerminal()
}
