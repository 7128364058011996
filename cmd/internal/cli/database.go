package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/backup"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

func databaseCommands(build settings.Build) []*cobra.Command {
	s := settings.New(build)
	command := func(use, short string, least, most int, run func(args []string, out io.Writer) error) *cobra.Command {
		cmd := &cobra.Command{Use: use, Short: short, Args: takes(least, most)}
		cmd.RunE = withData(s, func(cmd *cobra.Command, args []string) error {
			err := run(args, cmd.OutOrStdout())
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%w; choose a new name, as nothing is overwritten", err)
			}
			return err
		})
		s.AddDataFlag(cmd.Flags())
		return cmd
	}
	var replace bool
	withReplace := func(cmd *cobra.Command) *cobra.Command {
		cmd.Flags().BoolVar(&replace, "replace", false, "set the present database aside, under another name")
		return cmd
	}

	return []*cobra.Command{
		command("backup [FILE]", "Copy the database to a new file, or have the server make its next backup now", 0, 1,
			func(args []string, out io.Writer) error {
				var err error
				if len(args) == 0 {
					err = backup.Now(s.Data, out)
				} else {
					err = backup.Copy(s.Data, args[0], out)
				}
				if err == nil {
					noteFiles(s, out)
				}
				return err
			}),
		withReplace(command("restore FILE", "Put a backup in the place of a stopped server's database", 1, 1,
			func(args []string, out io.Writer) error { return backup.Restore(s.Data, args[0], replace, out) })),
		command("verify [FILE]", "Read every record of the database, or of a backup", 0, 1,
			func(args []string, out io.Writer) error {
				if len(args) == 0 {
					return backup.Verify(s.Data, out)
				}
				return backup.VerifyFile(world.Database(args[0]), out)
			}),
		command("compact", "Give a stopped server's free space back to the disk", 0, 0,
			func(_ []string, out io.Writer) error { return backup.Compact(s.Data, out) }),
		command("dump [FILE]", "Write the database as JSON Lines, to a new file or standard output", 0, 1,
			func(args []string, out io.Writer) error {
				if len(args) == 0 {
					return backup.Dump(s.Data, "-", out)
				}
				return backup.Dump(s.Data, args[0], out)
			}),
		withReplace(command("load FILE", "Make a stopped server's database from a dump; - is standard input", 1, 1,
			func(args []string, out io.Writer) error { return backup.Load(s.Data, args[0], replace, out) })),
	}
}

// noteFiles says what a backup lacks, if the server has a folder for file areas.
func noteFiles(s *settings.Settings, out io.Writer) {
	s.LoadWhatIsValid(io.Discard)
	if _, err := os.Stat(s.FilesFolder()); err == nil {
		fmt.Fprintf(out, "It has the listings of the file areas, but not the files. Copy %s too.\n", s.FilesFolder())
	}
}
