package cli

import (
	"bytes"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/importer"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// onFolder completes a command that works on the game in the folder that is its argument,
// with no server. run is given the limits that a server on the data folder would have.
func onFolder(build settings.Build, cmd *cobra.Command, run func(cfg world.Config, out io.Writer) error) *cobra.Command {
	s := settings.New(build)
	s.AddDataFlag(cmd.Flags())
	cmd.Flags().Lookup("data").Usage = "take the limits on scripts from mudd.toml in `DIR`"
	cmd.Args = takes(1, 1)
	cmd.RunE = withData(s, func(cmd *cobra.Command, args []string) error {
		s.LoadWhatIsValid(cmd.ErrOrStderr())
		return run(s.FolderConfig(args[0]), cmd.OutOrStdout())
	})
	return cmd
}

func checkCommand(build settings.Build) *cobra.Command {
	return onFolder(build, &cobra.Command{
		Use:   "check DIR",
		Short: "Find mistakes in a game's files",
		Long:  "Find mistakes in a game's files. It fails if there are errors, but not for warnings.",
	}, world.Check)
}

func mapCommand(build settings.Build) *cobra.Command {
	var area, output string
	cmd := onFolder(build, &cobra.Command{
		Use:     "map DIR",
		Short:   "Draw a game's rooms and exits as an SVG",
		Example: "  mudd map mygame > map.svg\n  mudd map mygame --area keep/ --output keep.svg",
	}, func(cfg world.Config, out io.Writer) error {
		if output == "" {
			return world.Map(cfg, area, out)
		}
		// A game that does not load must leave the last map as it was.
		var svg bytes.Buffer
		if err := world.Map(cfg, area, &svg); err != nil {
			return err
		}
		return os.WriteFile(output, svg.Bytes(), 0o644)
	})
	cmd.Flags().StringVar(&area, "area", "", "draw only the rooms whose ids start with `PREFIX`, or whose area it is")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`, not to standard output")
	return cmd
}

func testCommand(build settings.Build) *cobra.Command {
	var match string
	cmd := onFolder(build, &cobra.Command{
		Use:     "test DIR",
		Short:   "Play a game's transcripts on a virtual clock",
		Example: "  mudd test mygame\n  mudd test mygame --only lever",
	}, func(cfg world.Config, out io.Writer) error { return world.Test(cfg, match, out) })
	cmd.Flags().StringVar(&match, "only", "", "play only the transcripts whose paths hold `TEXT`")
	return cmd
}

func messagesCommand(build settings.Build) *cobra.Command {
	var options world.MessageOptions
	cmd := onFolder(build, &cobra.Command{
		Use:     "messages DIR",
		Short:   "Print a game's sentences and command words, to translate or reword",
		Long:    "Print a game's sentences and command words as a gettext template. Save it as lang/CODE.po, and fill it in.",
		Example: "  mudd messages mygame > mygame/lang/fr.po\n  mudd messages mygame --missing de",
	}, func(cfg world.Config, out io.Writer) error { return world.Messages(cfg, options, out) })
	cmd.Flags().BoolVar(&options.All, "all", false, "include the library's systems that the game has not turned on")
	cmd.Flags().StringVar(&options.Missing, "missing", "", "print only what the language `CODE` has no translation for")
	return cmd
}

func importCommand() *cobra.Command {
	var options importer.Options
	cmd := &cobra.Command{
		Use:   "import SOURCE... DIR",
		Short: "Make a game from the world of DikuMUD or a descendant",
		Long: "Make a game from a world of DikuMUD, CircleMUD, tbaMUD, Merc, Envy, ACK, ROM, ROT or SMAUG.\n" +
			"A SOURCE is a folder, an archive, an area.lst or an area file. Player files do not come over.",
		Example: "  mudd import tbamud/lib/world mygame\n" +
			"  mudd import rom/area mygame\n" +
			"  mudd import town.are sewer.are mygame",
		Args: takes(2, 100_000),
		RunE: func(cmd *cobra.Command, args []string) error {
			return importer.Import(args[:len(args)-1], args[len(args)-1], options, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	cmd.Flags().BoolVar(&options.Overwrite, "overwrite", false, "replace the files of an earlier import in DIR, unless they have been edited")
	cmd.Flags().BoolVar(&options.SkipMalformed, "skip-malformed", false, "leave out malformed records, and import the rest")
	cmd.Flags().StringVar(&options.Colors, "colors", "", "the `MARK` that starts a colour code: @, {, & or none (default @ for tbaMUD, { for ROM, & for SMAUG)")
	cmd.Flags().StringVar(&options.Encoding, "encoding", "", "the `NAME` of the encoding of files that are not Unicode, such as koi8-r or gbk (default Latin-1)")
	return cmd
}
