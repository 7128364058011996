package settings

import (
	"slices"
	"strings"
	"testing"
)

func TestSettingsPastedFromAPage(t *testing.T) {
	for _, blank := range []string{"\u00a0", "\xa0", "\u202f", "\u3000", "\u200b", "\ufeff"} {
		file := strings.ReplaceAll("# it's here\n_port_=_23_\n_\nhost = \"_::1_\"_# \"\nscripts = 'a_b'", "_", blank)
		s, err := loadSettings(t, file)
		if err != nil || s.Listen.Port != 23 || s.Listen.Host != "::1" || !strings.HasSuffix(s.scripts, "a"+strings.ToValidUTF8(blank, "\u00a0")+"b") {
			t.Errorf("%q: got %d, %q, %q, %v", blank, s.Listen.Port, s.Listen.Host, s.scripts, err)
		}
	}
	for file, want := range map[string]string{
		"# “é”\nhost = “::1”": "mudd.toml:2: U+201C '“' is not a plain quotation mark",
		"max–rate = 1":        "mudd.toml:1: U+2013 '–' is not a plain hyphen",
		"port ＝ 1":            "U+FF1D '＝' can stand only between",
	} {
		if _, err := loadSettings(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestTheBackupCommandHasNoShell(t *testing.T) {
	for value, want := range map[string][]string{
		`["a b", "$c|"]`:                  {"a b", "$c|"},
		`"rsync -e 'ssh -p 2' {file} h:"`: {"rsync", "-e", "ssh -p 2", "{file}", "h:"},
		`'/bin/x  "" h:~/"a;"'`:           {"/bin/x", "", "h:~/a;"},
		`""`:                              nil,
	} {
		if s, err := loadSettings(t, "backup-command = "+value); err != nil || !slices.Equal(s.Backups.Command, want) {
			t.Errorf("%s: got %q, %v", value, s.Backups.Command, err)
		}
	}
	for value, want := range map[string]string{
		`"gzip < {file}"`:    "no shell is used, so <",
		`"cp {file} ~/safe"`: "no shell is used, so ~",
		`"cp 'a"`:            "' is not closed",
		`["cp", 1]`:          "give a list of quoted texts",
	} {
		if _, err := loadSettings(t, "backup-command = "+value); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", value, err, want)
		}
	}
}
