package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func configCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "config",
		Short:   "Print the settings in force, as a file for --config",
		Example: "  crosstalk config --preset its-g5 > study.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := loadSettings(cmd, c)
			if err != nil {
				return err
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), s.TOML())
			return err
		},
	}
	addSettingsFlags(cmd)
	return cmd
}
