package main

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/mudd/mudd/cmd/mudd/internal/areas"
	"github.com/mudd/mudd/cmd/mudd/internal/areas/emit"
	"github.com/mudd/mudd/cmd/mudd/internal/areas/prose"
)

type importOptions struct {
	overwrite, skipMalformed bool
	colors, encoding         string
}

func importCommand() *cobra.Command {
	var options importOptions
	cmd := &cobra.Command{
		Use:   "import SOURCE... DIR",
		Short: "Make a game from a CircleMUD, tbaMUD, Merc or ROM world",
		Long:  "Make a game from a CircleMUD, tbaMUD, Merc or ROM world. A SOURCE is a folder, an area.lst or an area file.",
		Example: "  mudd import tbamud/lib/world mygame\n" +
			"  mudd import rom/area mygame\n" +
			"  mudd import town.are sewer.are mygame",
		Args: takes(2, 100_000),
		RunE: func(cmd *cobra.Command, args []string) error {
			return importWorld(args[:len(args)-1], args[len(args)-1], options, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	cmd.Flags().BoolVar(&options.overwrite, "overwrite", false, "replace the files of an earlier import in DIR, unless they have been edited")
	cmd.Flags().BoolVar(&options.skipMalformed, "skip-malformed", false, "leave out malformed records, and import the rest")
	cmd.Flags().StringVar(&options.colors, "colors", "", "the `MARK` that starts a colour code: @, {, & or none (default @ for tbaMUD, { for ROM)")
	cmd.Flags().StringVar(&options.encoding, "encoding", "", "the `NAME` of the encoding of files that are not Unicode, such as koi8-r or gbk (default Latin-1)")
	return cmd
}

func importWorld(sources []string, dir string, options importOptions, out, status io.Writer) error {
	codes := prose.Codes(options.colors)
	if !slices.Contains([]prose.Codes{"", prose.NoCodes, prose.At, prose.Brace, prose.Ampersand}, codes) {
		return fmt.Errorf("--colors is %q; give @, {, & or none", options.colors)
	}
	legacy, err := htmlindex.Get(options.encoding)
	if err != nil && options.encoding != "" {
		return fmt.Errorf("there is no encoding %q; give one such as windows-1251, koi8-r, gbk, big5 or shift_jis", options.encoding)
	}
	earlier, err := earlierImport(dir, options.overwrite)
	if err != nil {
		return err
	}
	w, err := areas.Read(sources, legacy, readingProgress(status))
	if err != nil {
		return err
	}
	if len(w.Latin1) > 0 {
		fmt.Fprintf(status, "%s is not UTF-8, so it and any like it were read as Latin-1; if letters came out wrong, give --encoding\n", w.Latin1[0])
	}
	if len(w.Malformed) > 0 && (!options.skipMalformed || w.Start == nil) {
		return refuseMalformed(w, status)
	}
	if w.Start == nil {
		return fmt.Errorf("%s has no rooms; give the whole world, or at least a .wld file or an area with #ROOMS", sources[0])
	}
	files := emit.Files(w, codes)
	fmt.Fprintf(status, "Writing %d files\n", len(files))

	// Writing takes a moment, and to stop in the middle would leave half a game.
	held := make(chan os.Signal, 1)
	signal.Notify(held, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(held)
	if err := writeImport(dir, files, earlier); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s\n%s lists them.\nMade a game in %[3]s.\n  mudd --scripts %[3]s    hosts it\n  mudd check %[3]s        looks for mistakes in it\n",
		emit.Summary(w), filepath.Join(dir, emit.ReportFile), dir)
	return nil
}

// readingProgress counts up in place on a terminal, and elsewhere by quarters.
func readingProgress(status io.Writer) func(done, total int) {
	terminal := false
	if file, ok := status.(*os.File); ok {
		info, err := file.Stat()
		terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return func(done, total int) {
		if done == total || !terminal && total >= 20 && 4*done/total > 4*(done-1)/total {
			fmt.Fprintf(status, "Read %d of %d files\n", done, total)
		} else if terminal {
			fmt.Fprintf(status, "Read %d of %d files\r", done, total)
		}
	}
}

func refuseMalformed(w *areas.World, status io.Writer) error {
	const mostShown = 20
	first, advice := w.Malformed[0], "correct the source"
	if w.Start != nil {
		advice += ", or add --skip-malformed to import the rest"
	}
	if len(w.Malformed) == 1 {
		return fmt.Errorf("%s: %s; %s", first.At, prose.WithoutControls(first.Text), advice)
	}
	for _, bad := range w.Malformed[:min(len(w.Malformed), mostShown)] {
		fmt.Fprintln(status, prose.WithoutControls(fmt.Sprintf("%s: %s", bad.At, bad.Text)))
	}
	return fmt.Errorf("%d records are malformed, the first at %s; %s", len(w.Malformed), first.At, advice)
}
