package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/cmd/internal/operator"
	"github.com/mudd/mudd/cmd/internal/settings"
)

func statusCommand(build settings.Build) *cobra.Command {
	s := settings.New(build)
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show how the server is doing",
		Long:    "Show how the server is doing, with any problems first. It fails only if no server answers.",
		Example: "  mudd status --json | jq -e '.problems == []'",
		Args:    takes(0, 0),
		RunE: withData(s, func(cmd *cobra.Command, _ []string) error {
			text, err := operator.Status(s.Data, asJSON)
			fmt.Fprint(cmd.OutOrStdout(), text)
			return err
		}),
	}
	s.AddDataFlag(cmd.Flags())
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}
