package scenarios

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/mapimport"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// Scenario is the files of a SUMO scenario. Its paths are absolute, or relative
// to the working directory. Its methods are safe for concurrent use.
type Scenario struct {
	Imported   bool   // whether it was opened as an imported folder
	Config     string // the .sumocfg; "" for a network alone
	Net        string
	Routes     []string
	Additional []string
	Begin      float64
	End        float64 // -1 if there is none
	Step       float64 // 0 if there is none
	Seed       int64   // that SUMO would use for the .sumocfg
	// Origin is zero unless the network is that of an imported folder, whichever
	// way it was opened.
	Origin Origin

	signalsOff bool // SUMO's option tls.all-off
	once       sync.Once
	network    *Network
	err        error
	buildings  onceBuildings
}

// IsScenario reports whether path is meant for Open, rather than being a trace:
// a folder, or a file that is named or starts like a network or a .sumocfg.
func IsScenario(path string) bool {
	name := strings.TrimSuffix(strings.ToLower(path), ".gz")
	if strings.HasSuffix(name, ".sumocfg") || strings.HasSuffix(name, ".net.xml") {
		return true
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // a look into a pipe would use it up
		return err == nil && info.IsDir()
	}
	root := ""
	err = xmlscan.File(path, func(s *xmlscan.Scanner) {
		s.Next()
		root = s.Name()
	})
	return err == nil && (root == "net" || isConfigRoot(root))
}

func isConfigRoot(name string) bool { return name == "configuration" || name == "sumoConfiguration" }

// Open opens a .sumocfg, a network or an imported folder. It checks that the
// scenario's files exist, but reads them only when a method asks for them.
func Open(path string) (*Scenario, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	if info.IsDir() {
		return openImported(path)
	}
	sc, err := openScenarioFile(path)
	if err != nil {
		return nil, err
	}
	if filepath.Base(sc.Net) == mapimport.NetFile {
		origin, err := mapimport.ReadOrigin(filepath.Dir(sc.Net))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		sc.Origin = Origin(origin)
	}
	return sc, nil
}

func openImported(dir string) (*Scenario, error) {
	origin, err := mapimport.ReadOrigin(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Inputf("%s: not an imported folder, since it has no %s; name a .sumocfg or .net.xml file instead", dir, mapimport.OriginFile)
	}
	if err != nil {
		return nil, err
	}
	sc, err := openScenarioFile(filepath.Join(dir, mapimport.ConfigFile))
	if err != nil {
		return nil, err
	}
	sc.Imported, sc.Origin = true, Origin(origin)
	return sc, nil
}

func openScenarioFile(path string) (*Scenario, error) {
	sc := &Scenario{End: -1}
	return sc, xmlscan.File(path, func(s *xmlscan.Scanner) {
		switch s.Next(); {
		case s.Name() == "net":
			sc.Net = path
		case isConfigRoot(s.Name()), strings.EqualFold(filepath.Ext(path), ".sumocfg"): // SUMO takes any root
			sc.Config = path
			sc.readConfig(s)
		default:
			s.Failf("neither a SUMO network nor a .sumocfg: it starts with <%.40s>", s.Name())
		}
	})
}

// Network returns the scenario's network, with the signal programs of its
// additional files in force. The files are read once, and the result is shared.
func (sc *Scenario) Network() (*Network, error) {
	sc.once.Do(func() {
		n, err := network.Read(sc.Net)
		if err == nil {
			n.Begin = sc.Begin
			err = sc.scanAdditional(n.LoadPrograms)
		}
		if err == nil && sc.signalsOff {
			n.SwitchAllOff()
		}
		sc.err = err
		if err == nil {
			sc.network = publish(n)
		}
	})
	return sc.network, sc.err
}

// maxIncludes bounds the files that additional files include, which may form a loop.
const maxIncludes = 500

// scanAdditional calls read for each additional file, and for each file that
// one includes. read must step with next, which follows the includes in SUMO's order.
func (sc *Scenario) scanAdditional(read func(s *xmlscan.Scanner, next func() bool)) error {
	var first error
	includes := 0
	var scan func(path string)
	scan = func(path string) {
		err := xmlscan.File(path, func(s *xmlscan.Scanner) {
			read(s, func() bool {
				if s.Name() == "include" && s.Err() == nil {
					if includes++; includes > maxIncludes {
						s.Failf("more than %d files are included; does one include itself?", maxIncludes)
					} else if href := s.Required("href"); href != "" {
						scan(besideFile(path, href))
					}
				}
				return first == nil && s.Next()
			})
		})
		if first == nil {
			first = err
		}
	}
	for _, path := range sc.Additional {
		scan(path)
	}
	return first
}
