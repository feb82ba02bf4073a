package mapimport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/sumopath"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/osm"
)

// netconvertTimeout is far above the seconds that the largest radius takes.
const netconvertTimeout = 10 * time.Minute

// findNetconvert returns the absolute path of netconvert.
func findNetconvert(setting string) (string, error) {
	if path, err := sumopath.Find("netconvert", setting); err == nil {
		return path, nil
	}
	if setting != "" {
		return "", fault.Inputf("netconvert is not at %s; correct the setting, or leave it empty to search SUMO_HOME and PATH", setting)
	}
	return "", errors.New(`netconvert was not found in SUMO_HOME or on PATH; it comes with SUMO, which "crosstalk doctor" says how to install`)
}

// buildNetwork turns the staged roads into the staged network.
func buildNetwork(ctx context.Context, netconvert string, stage *staging, lefthand bool, lights []osm.Signal) (*network.Network, error) {
	args := []string{
		"--osm-files", mapOSMFile, "--output-file", NetFile, "--output.street-names",
		"--xml-validation", "never", // it can fail without SUMO_HOME
		"--geometry.remove", "--junctions.join", "--no-turnarounds", "--keep-edges.by-vclass", network.Car + "," + network.Bus,
		"--tls.guess-signals", "--tls.discard-simple", "--tls.join", "--tls.default-type", "static",
	}
	// Before SUMO 1.19 the map's turn arrows are misread for left-hand traffic,
	// and before 1.18 they can crash netconvert.
	side := "--osm.turn-lanes"
	if lefthand {
		side = "--lefthand"
	}
	net, err := runNetconvert(ctx, netconvert, stage, append(args, side))
	if err == nil {
		args = append(args, side)
	} else if !lefthand && !errors.Is(err, context.DeadlineExceeded) {
		net, err = runNetconvert(ctx, netconvert, stage, args)
	}
	if err != nil {
		return nil, err
	}
	if ids := droppedSignals(net, lights); len(ids) > 0 {
		return runNetconvert(ctx, netconvert, stage, append(args, "--tls.set", strings.Join(ids, ",")))
	}
	return net, nil
}

func runNetconvert(ctx context.Context, netconvert string, stage *staging, args []string) (*network.Network, error) {
	ctx, cancel := context.WithTimeout(ctx, netconvertTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, netconvert, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = stage.dir, netconvertEnvironment(), time.Second
	output, err := cmd.CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return nil, fmt.Errorf("netconvert was stopped: %w", ctx.Err())
	case err != nil && bytes.Contains(output, []byte("No edges loaded")):
		return nil, errNoCarRoads
	case err != nil:
		return nil, fmt.Errorf("netconvert failed (%w): %s", err, netconvertComplaint(output))
	}
	if err := stage.write(netconvertLogFile, output); err != nil {
		return nil, err
	}
	path := filepath.Join(stage.dir, NetFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("netconvert wrote no network: %w", err)
	}
	if !bytes.Contains(text, []byte("<edge ")) && bytes.Contains(text, []byte("</net>")) {
		return nil, errNoCarRoads
	}
	if err := stage.writeXML(NetFile, shortenCycles(text)); err != nil {
		return nil, err
	}
	net, err := network.Read(path)
	if err != nil { // no fault of the user's, so not wrapped
		return nil, fmt.Errorf("netconvert wrote an unusable network: %s", err.Error())
	}
	return net, nil
}

// netconvertEnvironment passes SUMO_HOME on only if netconvert's road types are
// there. Without the variable it has them built in; with a wrong one it fails.
func netconvertEnvironment() []string {
	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SUMO_HOME=") })
	env = append(env, sumopath.English)
	home, _ := filepath.Abs(os.Getenv("SUMO_HOME"))
	if _, err := os.Stat(filepath.Join(home, "data", "typemap", "osmNetconvert.typ.xml")); err == nil {
		env = append(env, "SUMO_HOME="+home)
	}
	return env
}

var errNoCarRoads = fault.Inputf("none of the roads there is open to cars; give --at a junction with traffic lights, or a larger --radius")

// netconvertComplaint returns the output from its first error on, or else its end.
func netconvertComplaint(output []byte) string {
	start := bytes.Index(output, []byte("Error:"))
	if start < 0 {
		start = max(0, len(output)-300)
	}
	return fmt.Sprintf("%.500s", strings.Join(strings.Fields(string(output[start:])), " "))
}
