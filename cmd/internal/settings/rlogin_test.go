package settings

import (
	"strings"
	"testing"
)

func TestBadRloginAndDoorSettingsNameTheCauseAndNoSecret(t *testing.T) {
	const board = "[rlogin.a]\nfrom = ['::1']\nsecret = 'hush-hush-hush'\n"
	for file, want := range map[string]string{
		"rlogin = 'hush'":                                                            "[rlogin.NAME]",
		"[rlogin.Big_Name]":                                                          "up to 12",
		"[rlogin.a]\nsecret = 'hush-hush-hush'":                                      "from must list",
		"[rlogin.a]\nfrom = ['hush.example.org']":                                    "from must list",
		"[rlogin.a]\nfrom = '::1'\nsecret = 'hush'":                                  "12 to 64",
		board + "port = 513":                                                         `no setting "port"`,
		board + strings.Replace(board, ".a", ".b", 1):                                "same secret",
		"[doors.x]\nrlogin = 'me:hush@host'":                                         "rlogin must be a host",
		"[doors.x]\nrlogin = 'host:0'":                                               "rlogin must be a host",
		"[doors.x]\nrlogin = 'host'\ncommand = 'sh'":                                 "a door with rlogin has",
		"[doors.x]\nrlogin = 'host'\npassword = \"hush\\u0000\"":                     "one line",
		"[doors.x]\ncommand = 'sh'\npassword = 'hush'":                               `no setting "password"`,
		"[doors.x]\ndropfile = 'chain.txt'":                                          "dorinfo1.def",
		"[doors.x]\ncommand = 'sh'\nio = 'port'":                                     "{port}",
		"[doors.x]\nguests = []":                                                     "true or false",
		"[doors.x]\ncommand = 'sh'\ndropfile = 'door.sys'\nuser-number = 'checksum'": "only door32.sys",
	} {
		if _, err := loadSettings(t, file); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestRloginAddresses(t *testing.T) {
	for text, want := range map[string]string{"example.org": "example.org:513", "::1": "[::1]:513", "[::1]": "[::1]:513", "[::1]:2513": "[::1]:2513"} {
		if got, ok := rloginAddress(text); got != want || !ok {
			t.Errorf("%q: got %q, %v", text, got, ok)
		}
	}
}
