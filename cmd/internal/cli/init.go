package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"path"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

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

func initCommand(base world.Config) *cobra.Command {
	var bbs, rpg bool
	cmd := &cobra.Command{
		Use:     "init DIR",
		Short:   "Make a new game from the starter world",
		Example: "  mudd init mygame\n  mudd init --bbs myboard\n  mudd init --rpg myquest",
		Args:    takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			starter := base.Starter
			switch {
			case bbs && rpg:
				return errors.New("--bbs and --rpg are different games; choose one")
			case bbs:
				starter = scripts.BBS()
			case rpg:
				starter = scripts.RPG()
			}
			files := map[string]string{".luarc.json": luarc}
			if err := addFiles(files, ".", starter); err != nil {
				return err
			}
			if err := addFiles(files, definitionsFolder, scripts.LuaLS()); err != nil {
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
	cmd.Flags().BoolVar(&rpg, "rpg", false, "start from a role-playing game, with classes, quests and a dungeon")
	return cmd
}

// addFiles adds the text of every file in from to files, with its path under a folder.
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
