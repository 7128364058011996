package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/cli"
	"github.com/mudd/mudd/cmd/internal/settings"
)

func TestEveryVisibleCommandHasAPageThatMuddsPageNames(t *testing.T) {
	folder := t.TempDir()
	if err := writeAll(release{"1.2.3", "2027-01-01"}, folder); err != nil {
		t.Fatal(err)
	}
	read := func(name string) string {
		page, _ := os.ReadFile(filepath.Join(folder, name+".1")) // a missing one is empty
		return string(page)
	}
	for _, cmd := range cli.Command(settings.Build{}).Commands() {
		name := "mudd-" + cmd.Name()
		written, listed := read(name) != "", strings.Contains(read("mudd"), ".BR "+escape(name)+" (1)")
		if written == cmd.Hidden || listed == cmd.Hidden {
			t.Errorf("%s: hidden %v, written %v, listed %v", name, cmd.Hidden, written, listed)
		}
	}
	for name, want := range map[string]string{
		"mudd":          `\fB\-\-port\fR \fIN\fR` + "\nthe telnet port; 0 picks a free one (default 4000)",
		"mudd-kick":     `\fBmudd kick NAME [REASON] [flags]\fR`,
		"mudbench":      `\fB\-\-addr\fR \fIHOST:PORT\fR`,
		"mudbench-game": `\fB\-\-sessions\fR`, // inherited
	} {
		if !strings.Contains(read(name), want) {
			t.Errorf("%s lacks %q:\n%s", name, want, read(name))
		}
	}
}

func TestHelpIsNeverTakenForRoff(t *testing.T) {
	cmd := &cobra.Command{Use: "x", Short: "X", Long: ".creds files\n'quoted' a\\b <name>\n\n\tx --y"}
	cmd.Flags().Bool("secret", false, "")
	cmd.Flags().Lookup("secret").Hidden = true
	want := `\&.creds files` + "\n" + `\(aqquoted\(aq a\eb <name>` + "\n.PP\n.nf\n\t" + `x \-\-y` + "\n.fi\n"
	if got := pageOf(cmd, release{}); !strings.Contains(got, want) || strings.Contains(got, "secret") {
		t.Errorf("got:\n%s\nwant in it, and no hidden flag:\n%s", got, want)
	}
}
