package settings

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func loadSettings(t *testing.T, file string, args ...string) (*Settings, error) {
	dir, s, flags := t.TempDir(), New(Build{}), pflag.NewFlagSet("", pflag.ContinueOnError)
	must(t, os.WriteFile(filepath.Join(dir, "mudd.toml"), []byte(file), 0o600))
	s.AddServerFlags(flags)
	must(t, flags.Parse(append(args, "--data", dir)))
	return s, s.Load(flags)
}

func TestFlagsBeatTheEnvironmentWhichBeatsTheFile(t *testing.T) {
	t.Setenv("MUDD_MAX_RATE", "2")
	t.Setenv("MUDD_MAX_BURST", "2")
	s, err := loadSettings(t, "max-per-ip = 1\nmax_rate = 1\nmax-burst = 1\nmax-login-time = \"1s\"", "--max-burst", "3", "--scripts", "here")
	must(t, err)
	if l := s.netLimits; l.PerAddress != 1 || l.Rate != 2 || l.Burst != 3 || l.LoginTime.Seconds() != 1 || s.scripts != "here" {
		t.Errorf("got %+v and scripts %q", l, s.scripts)
	}
}

func TestSettingsAsWindowsEditorsSaveThem(t *testing.T) {
	for _, e := range []encoding.Encoding{unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		file, _ := e.NewEncoder().String("# Café\r\nscripts = \"café\"\r\n")
		if s, err := loadSettings(t, file); err != nil || s.scripts != s.Data.Path("café") {
			t.Errorf("%v: got %q, %v", e, s.scripts, err)
		}
	}
}

func TestBadSettingsNameTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"prot = 1":                   `no setting "prot"; did you mean "port"?`,
		"port = 99999":               "port = 99999: give a whole number from 0 to 65535",
		"port = 1.5":                 "give a whole number",
		"\nhost = localhost":         "mudd.toml:2: ",
		"max-login-time = 120":       "give a time in seconds, minutes or hours",
		"max-rate = 1\nmax_rate = 2": "set twice",
		"host = [\"a\"]":             "one value",
	} {
		if _, err := loadSettings(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

// The example is read with its settings switched on.
func TestTheExampleAndThePageMatchTheFlags(t *testing.T) {
	example, err := os.ReadFile("../../../data/mudd.toml")
	must(t, err)
	if _, err := loadSettings(t, strings.ReplaceAll(string(example), "\n#:", "\n")); err != nil {
		t.Error(err)
	}
	page, err := os.ReadFile("../../../docs/settings.md")
	must(t, err)
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	New(Build{}).AddServerFlags(flags)
	flags.VisitAll(func(flag *pflag.Flag) {
		row := "| `" + flag.Name + "` |"
		if strings.HasPrefix(flag.Name, "max-") {
			row += " " + flag.DefValue + " |"
		}
		if !strings.Contains(string(page), row) {
			t.Errorf("docs/settings.md lacks %s", row)
		}
	})
}
