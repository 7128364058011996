package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/text"
)

func libCommand(base world.Config) *cobra.Command {
	return &cobra.Command{
		Use:     "lib [PATH]",
		Short:   "List the standard library's files, or print one",
		Example: "  mudd lib\n  mudd lib lib/rpg\n  mudd lib lib/mud/combat.lua\n  mudd lib lib.util.fight",
		Args:    takes(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			files := map[string]string{}
			if err := addFiles(files, ".", base.Library); err != nil {
				return err
			}
			if len(args) == 0 {
				return listFiles(cmd.OutOrStdout(), files)
			}
			return showLibrary(cmd.OutOrStdout(), files, args[0])
		},
	}
}

// showLibrary prints the file, or else lists the folder, that a path or a name for require stands for.
func showLibrary(out io.Writer, files map[string]string, name string) error {
	path := "lib/" + strings.TrimPrefix(strings.TrimPrefix(name, "lib/"), "lib.")
	stem := strings.ReplaceAll(strings.TrimSuffix(path, ".lua"), ".", "/")
	for _, file := range []string{path, stem + ".lua"} {
		if source, found := files[file]; found {
			_, err := io.WriteString(out, source)
			return err
		}
	}
	inside := maps.Clone(files)
	maps.DeleteFunc(inside, func(file, _ string) bool { return !strings.HasPrefix(file, strings.TrimSuffix(stem, "/")+"/") })
	if len(inside) == 0 {
		return fmt.Errorf("the library has no file %q%s", name, cmp.Or(text.DidYouMean(stem+".lua", maps.Keys(files)), "; mudd lib lists them"))
	}
	return listFiles(out, inside)
}

// listFiles prints each file's path, and the first sentence of its opening comment.
func listFiles(out io.Writer, files map[string]string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, path := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(table, "%s\t%s\n", path, summary(files[path]))
	}
	return table.Flush()
}

func summary(source string) string {
	var words []string
	for line := range strings.Lines(source) {
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0] != "--" && fields[0] != "#" {
			break
		}
		for _, word := range fields[1:] {
			words = append(words, word)
			if strings.HasSuffix(word, ".") {
				return strings.Join(words, " ")
			}
		}
	}
	return strings.Join(words, " ")
}
