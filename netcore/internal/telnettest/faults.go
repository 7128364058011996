package telnettest

import "strings"

// Faults are conversations that telnet game servers are known to have got wrong.
// They are played over sockets, and seed the fuzzing of sessions.
var Faults = []struct {
	Name string
	// The client's writes are separated by "/". A step that starts with "?" waits
	// for the server to send that.
	Steps  string
	Counts map[string]int // how often the server sends each of these, in all
	Lines  []string       // if not nil, every line that the game gets
}{
	{"ECHO is on only for secrets", "'secret' NL /? WILL ECHO / DO ECHO 'a' NL 'b' NL /? WONT ECHO '> ' / DONT ECHO 'x' NL",
		map[string]int{"WILL ECHO": 1, "WONT ECHO": 1}, []string{"secret", "a", "b", "x"}},
	{"one ECHO pair round a dialogue", "WONT NAWS 'secret' NL /? WILL ECHO 'Password: ' / DO ECHO 'hunter2' NL /? NL 'Again: ' / 'b' NL",
		map[string]int{"WILL ECHO": 1, "WONT ECHO": 1, "'hunter2'": 0, "'Warning'": 0}, nil},
	{"no SGA without echoing", "DO SGA 'secret' NL /? WILL ECHO / DO ECHO 'a' NL 'b' NL",
		map[string]int{"WONT SGA": 1, "WILL SGA": 0}, nil},
	{"acknowledgements are not acknowledged", "DONT ECHO DONT ECHO DONT ECHO WILL NAWS WILL NAWS WILL NAWS",
		map[string]int{"WONT ECHO": 0, "DO NAWS": 1}, []string{}},
	{"negotiation does not leak into input", "SB TTYPE / 00 41 42 ff / f0 'l' NL", nil, []string{"l"}},
	{"Ctrl-C does not end output", "IP DO TM /? WILL TM /? 'Cancelled.' NL '> ' / IP DO TM /? WILL TM /? 'Cancelled.' NL '> '",
		map[string]int{"WILL TM": 2}, []string{}},
	{"every line end", "'ab' 0a / 'a' 0d 00 / 'b' 0d /? '[b]' / 0a", nil, []string{"ab", "a", "b"}},
	{"backspace", "'x' / 08 / 'l' / NL / 'é' 7f 'k' NL", nil, []string{"l", "k"}},
	{"255 in NAWS", "WILL NAWS SB NAWS 00 ff ff 00 18 SE 'term' NL /? '255x24' / SB NAWS 00 ff ff f0 18 SE 'term' NL /? '255x1000'" +
		"/ SB NAWS 00 ff 00 19 SE 'term' NL /? '255x25' / SB NAWS 00 00 00 00 SE 'term' NL /? '80x24'",
		nil, []string{"term", "term", "term", "term"}},
	{"unterminated subnegotiation", "SB GMCP 41 WILL NAWS 'a' NL", nil, []string{"a"}},
	{"subnegotiation with no option", "SB SE 'a' NL", nil, []string{"a"}},
	{"subnegotiation that never ends", "SB GMCP 41 NL 'a' NL /? '[a]'", map[string]int{"'did not finish'": 1}, []string{"a"}},
	{"MSSP in plain text", "'MSSP-REQUEST' NL /? NL 'MSSP-REPLY-START' NL /? NL 'NAME' 09 'mudd' NL /? NL 'MSSP-REPLY-END' NL '> '" +
		"/ 'login' NL /? 'Admitted' / 'MSSP-REQUEST' NL", map[string]int{"'MSSP-REPLY-END'": 1}, []string{"login", "MSSP-REQUEST"}},
	{"endless subnegotiation", "SB GMCP '" + strings.Repeat("A", 1<<20) + "' /? 'too long' / SE 'a' NL",
		map[string]int{"'too long'": 1}, []string{"a"}},
	{"255 in relayed text", "DO CHARSET SB CHARSET 02 'ISO-8859-1' SE 'say ' ff ff fa c9 1b '[2J' NL /? '[say ' ff ff fa c9 ']'",
		map[string]int{"1b": 0}, []string{"say ÿúÉ"}},
	{"255 from a UTF-8 client", "DO CHARSET SB CHARSET 02 'UTF-8' SE ff ff fa c9 NL", nil, []string{"\ufffd\ufffd\ufffd"}},
	{"the best terminal type is kept", Types("FOO", "XTERM", "ANSI", "ANSI", "ANSI") + " 'term' NL /? '16 utf-8 reader=false [xterm]'",
		map[string]int{"SB TTYPE 01 SE": 5}, nil},
	{"an endless list of types", Types(strings.Fields("a b c d e f g h i j k l")...),
		map[string]int{"SB TTYPE 01 SE": 8}, nil},
	{"colour goes by MTTS", Types("MUDLET", "ANSI", "MTTS 269") + " 'term' NL /? 'truecolor utf-8 reader=false [ansi] [MUDLET]'", nil, nil},
	{"CHARSET roles", "WILL CHARSET", map[string]int{"DO CHARSET": 1, "SB CHARSET": 0}, nil},
	{"UTF-8 survives", "DO CHARSET /? SB CHARSET 01 ';UTF-8' / SB CHARSET 02 'UTF-8' SE c3 / a9 NL /? '[é]'", nil, []string{"é"}},
	{"environment data", "WILL ENVIRON SB ENVIRON 00 SE SB ENVIRON 00 00 'CLIENT_NAME' 01 '" + strings.Repeat("n", 64<<10) + "' SE" +
		" SB ENVIRON 00 00 'CLIENT_NAME' 01 1b '" + strings.Repeat("m", 1000) + "' SE 'term' NL /? '[" + strings.Repeat("m", 64) + "]'",
		nil, []string{"term"}},
	{"unknown MSDP names pass quietly", "DO MSDP SB MSDP 01 'CLIENT' 02 'x' 01 'VERSION' 02 '1' SE",
		map[string]int{"SB MSDP": 0}, []string{}},
	{"every prompt is marked, and only prompts", "WONT NAWS /? GA / 'secret' NL /? 'Password: ' GA / DO ECHO NL /? 'Again: ' GA / NL /? '> ' GA",
		map[string]int{"GA": 4, "NL GA": 0, "MARK": 0}, nil},
	{"EOR replaces GA", "DO EOR /? MARK / 'a' NL /? '> ' MARK", map[string]int{"GA": 0, "MARK": 2}, nil},
	{"nothing but the offer for a peer without telnet", "'a' NL 'key' NL 'y' NL", map[string]int{"ff": 9}, []string{"a", "key"}},
	{"CP437 terminals", Types("syncterm") + " 'art' NL /? 'caf' 82 20 c4", map[string]int{"'─'": 0}, nil},
	{"a PROXY line is plain text", "'PROXY TCP4 192.0.2.1 192.0.2.2 1 2' NL", nil, []string{"PROXY TCP4 192.0.2.1 192.0.2.2 1 2"}},
	{"screen readers", Types("MTTS 65") + " 'art' NL /? 'cafe' 1b '[0m' NL / 'term' NL /? 'reader=true'", nil, nil},
}
