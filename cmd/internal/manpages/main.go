// Command manpages writes a manual page for each command of mudd and mudbench, from
// their help. "make dist" runs it:
//
//	go run ./cmd/internal/manpages VERSION DATE FOLDER
//
// It does not use cobra/doc, which reads help as Markdown, drops the names of flags'
// values, and lists commands without saying what they do.
package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/bench"
	"github.com/mudd/mudd/cmd/internal/cli"
	"github.com/mudd/mudd/cmd/internal/settings"
)

func main() {
	if len(os.Args) != 4 {
		fmt.Fprintln(os.Stderr, "usage: manpages VERSION DATE FOLDER")
		os.Exit(2)
	}
	if err := writeAll(release{version: os.Args[1], date: os.Args[2]}, os.Args[3]); err != nil {
		fmt.Fprintln(os.Stderr, "manpages:", err)
		os.Exit(1)
	}
}

// A release is what the foot of each page names.
type release struct{ version, date string }

func writeAll(r release, folder string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for _, root := range []*cobra.Command{cli.Command(settings.Build{Version: r.version}), bench.Command()} {
		root.InitDefaultCompletionCmd()
		root.InitDefaultVersionFlag()
		if err := writeTree(root, r, folder); err != nil {
			return err
		}
	}
	return nil
}

func writeTree(cmd *cobra.Command, r release, folder string) error {
	for _, sub := range subcommands(cmd) {
		if err := writeTree(sub, r, folder); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(folder, pageName(cmd)+".1"), []byte(pageOf(cmd, r)), 0o644)
}
