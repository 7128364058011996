package settings

import (
	"strings"
	"testing"
)

func TestMistakesInFTNShowNoPassword(t *testing.T) {
	const board = "[ftn]\naddress = '21:1/142'\ninbound = 'in'\noutbound = 'out'\n"
	const link = "[ftn.links.'21:1/100']\n"
	for file, want := range map[string]string{
		"[ftn]":                                    "needs this board's address",
		board:                                      "needs a link",
		board + "insecure-inbound = 'in/'":         "must be different folders",
		board + "charset = 'klingon'":              "charset is one of",
		board + "pass-through = ['A']\n" + link:    "fewer than two links",
		board + "[ftn.links]\npassword = 'hush'":   "a table of its own",
		board + "[ftn.links.hub]":                  "an address is zone:net/node",
		board + "[ftn.links.'21:1/142']":           "own address",
		board + link + "pasword = 'hush'":          `did you mean "password"?`,
		board + link + "password = 'hush-hush-ok'": "up to 8 characters",
		board + link + "echoes = 'hush'":           "must be a list",
		board + link + "echoes = ['A B']":          "not an echo's tag",
		board + link + "zones = [0]":               "from 1 to 65535",
		board + link + "port = 1":                  "above the first table",
	} {
		if _, err := loadSettings(t, file); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}
