package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// programs are put on the PATH of every test, as copies of the test binary.
var programs = map[string]func(){"crosstalk": main}

func TestMain(m *testing.M) { testscript.Main(m, programs) }

// TestScripts runs testdata/*.txtar. Beyond testscript's own, they have:
//
//	[sumo]              whether SUMO is installed; in CI it must be
//	$GAME               the networks that come with sumo-tools
//	$EXAMPLES           the manual's example files
//	status N COMMAND    like exec, but wanting that exit status
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SUMO_HOME", os.Getenv("SUMO_HOME"))
			env.Setenv("GAME", gameFolder())
			examples, err := filepath.Abs("../../docs/examples")
			env.Setenv("EXAMPLES", examples)
			return err
		},
		Condition: func(name string) (bool, error) {
			if name != "sumo" {
				return false, errors.New("unknown condition " + name)
			}
			err := missingSUMO()
			if os.Getenv("CI") != "" {
				return true, err
			}
			return err == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand},
	})
}

func statusCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N COMMAND...")
	}
	if got := strconv.Itoa(exitStatus(ts.Exec(args[1], args[2:]...))); got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
}

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func gameFolder() string {
	if home := os.Getenv("SUMO_HOME"); home != "" {
		return filepath.Join(home, "tools", "game")
	}
	return "/usr/share/sumo/tools/game"
}

func missingSUMO() error {
	_, err := bridge.FindSUMO("", false)
	if err == nil {
		_, err = os.Stat(gameFolder())
	}
	return err
}

// needSUMO skips the test without SUMO and sumo-tools, or fails it in CI.
func needSUMO(t *testing.T) {
	t.Helper()
	if err := missingSUMO(); err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

// process is a program that a test runs in a folder.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func start(t *testing.T, dir, program string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), program, args...)}
	p.Dir, p.Stdout, p.Stderr = dir, &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

// ends waits for the process, and checks its status and a part of what it logged.
func (p *process) ends(t *testing.T, status int, says string) {
	t.Helper()
	if got := exitStatus(p.Wait()); got != status || !bytes.Contains(p.stderr.Bytes(), []byte(says)) {
		t.Fatalf("%q ended with status %d, want %d and %q:\n%s", p.Args, got, status, says, &p.stderr)
	}
}

func put(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
}
