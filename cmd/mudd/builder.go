package main

import (
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

func builderCommands() []*cobra.Command {
	return []*cobra.Command{initCommand(), testCommand()}
}

// folderConfig is for the tools that work on a game's folder, with no server.
func folderConfig(dir string) world.Config {
	return world.Config{Library: scripts.Library(), Scripts: dir, Logger: slog.New(slog.DiscardHandler)}
}

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init DIR",
		Short: "Make a new game from the starter world",
		Args:  takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			files := map[string]string{}
			if err := addFiles(files, scripts.Starter()); err != nil {
				return err
			}
			if err := world.WriteFolder(args[0], files); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Made a game in %[1]s.\n  mudd --scripts %[1]s    hosts it, and reloads each file as you save it\n"+
				"  mudd test %[1]s         plays its tests\n", args[0])
			return nil
		},
	}
}

func addFiles(files map[string]string, from fs.FS) error {
	return fs.WalkDir(from, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(from, name)
		files[name] = string(data)
		return err
	})
}

func testCommand() *cobra.Command {
	var match string
	cmd := &cobra.Command{
		Use:     "test DIR",
		Short:   "Play a game's transcripts on a virtual clock",
		Example: "  mudd test mygame\n  mudd test mygame --only lever",
		Args:    takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return world.Test(folderConfig(args[0]), match, cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&match, "only", "", "play only the transcripts whose paths hold `TEXT`")
	return cmd
}
