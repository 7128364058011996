package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

func builderCommands() []*cobra.Command {
	return []*cobra.Command{initCommand(), checkCommand(), testCommand(), mapCommand()}
}

// folderConfig is for the tools that work on a game's folder, with no server.
func folderConfig(dir string) world.Config {
	return world.Config{Library: scripts.Library(), Scripts: dir, Logger: slog.New(slog.DiscardHandler)}
}

// luarc points the Lua language server at the definitions, which are in a
// dot-folder so that the game does not load them. It also hides what scripts lack.
const luarc = `{
  "runtime.version": "Lua 5.1",
  "runtime.builtin": {
    "coroutine": "disable",
    "debug": "disable",
    "io": "disable",
    "os": "disable",
    "package": "disable"
  },
  "workspace.library": ["` + definitionsFolder + `"],
  "workspace.checkThirdParty": false
}
`

const definitionsFolder = ".luals"

func initCommand() *cobra.Command {
	var bbs bool
	cmd := &cobra.Command{
		Use:     "init DIR",
		Short:   "Make a new game from the starter world",
		Example: "  mudd init mygame\n  mudd init --bbs myboard",
		Args:    takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			starter := scripts.Starter()
			if bbs {
				starter = scripts.BBS()
			}
			files := map[string]string{".luarc.json": luarc}
			if err := errors.Join(addFiles(files, ".", starter), addFiles(files, definitionsFolder, scripts.LuaLS())); err != nil {
				return err
			}
			if err := world.WriteFolder(args[0], files); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Made a game in %[1]s.\n"+
				"  mudd --scripts %[1]s    hosts it, and reloads each file as you save it\n"+
				"  mudd check %[1]s        finds mistakes\n"+
				"  mudd test %[1]s         plays its tests\n", args[0])
			return nil
		},
	}
	cmd.Flags().BoolVar(&bbs, "bbs", false, "start from a bulletin board system, with menus in place of rooms")
	return cmd
}

func addFiles(files map[string]string, under string, from fs.FS) error {
	return fs.WalkDir(from, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(from, name)
		files[path.Join(under, name)] = string(data)
		return err
	})
}

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check DIR",
		Short: "Find mistakes in a game's files",
		Long:  "Find mistakes in a game's files. It fails if there are errors, but not for warnings.",
		Args:  takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return world.Check(folderConfig(args[0]), cmd.OutOrStdout())
		},
	}
}

func mapCommand() *cobra.Command {
	var area, output string
	cmd := &cobra.Command{
		Use:     "map DIR",
		Short:   "Draw a game's rooms and exits as an SVG",
		Example: "  mudd map mygame > map.svg\n  mudd map mygame --area keep/ --output keep.svg",
		Args:    takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" {
				return world.Map(folderConfig(args[0]), area, cmd.OutOrStdout())
			}
			// A game that does not load must leave the last map as it was.
			var svg bytes.Buffer
			if err := world.Map(folderConfig(args[0]), area, &svg); err != nil {
				return err
			}
			return os.WriteFile(output, svg.Bytes(), 0o644)
		},
	}
	cmd.Flags().StringVar(&area, "area", "", "draw only the rooms whose ids start with `PREFIX`, or whose area it is")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`, not to standard output")
	return cmd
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
