package main

import (
	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
)

func calibrateCommand(c *console) *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "calibrate LOG",
		Short: "Fit the channel to the log of a drive test",
		Long: `Fit the channel to the log of a drive test, judge it on the half of the log that it has not seen,
and write it as a config.toml for --config.

LOG is CSV with link, time_s, received or sequence, perhaps rssi_dbm, and either distance_m or both
ends: tx_x_m,tx_y_m,rx_x_m,rx_y_m or tx_lat,tx_lon,rx_lat,rx_lon.`,
		Example: `  crosstalk calibrate drive.csv --preset its-g5 --out fitted
  crosstalk run city.sumocfg --config fitted/config.toml
  crosstalk calibrate town.csv --set hearing.buildings=town.poly.xml`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := loadSettings(cmd, c)
			if err != nil {
				return err
			}
			dir, err := outdir.Claim(output.out, output.force, calibrate.Names())
			if err != nil {
				return err
			}
			fitted, summary, err := calibrate.Run(cmd.Context(), args[0], s, int(output.threads))
			if err == nil {
				err = summary.Write(dir.Path, fitted)
			}
			if err != nil {
				dir.Abandon()
				return err
			}
			for _, note := range summary.Notes {
				c.Log.Warn().Msg(note)
			}
			c.EndProgress()
			return output.deliver(cmd, dir, summary.Text())
		},
	}
	addSettingsFlags(cmd)
	output.add(cmd)
	return cmd
}
